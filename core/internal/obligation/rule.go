package obligation

import (
	"slices"
	"strings"

	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/internal/schema"
)

// Rule is what the content of an element must keep: a content model, or the definition of one attribute.
// Obligations with one rule share their work.
type Rule struct {
	to *schema.Schema

	automaton           *schema.Automaton // nil for an attribute
	content             schema.Content
	isRoot, isPrincipal bool

	attributeKey
}

// attributeKey says which attributes a rule is about, and what it asks of them.
type attributeKey struct {
	// Exactly one of these four is set.
	name           string
	prefix         string
	exactly        skeleton.Name
	namespaceNodes bool

	forbidden, required bool
	kind                schema.AttributeType
	isFixed             bool
	values              string // the fixed one, or those of an enumeration with "|" between them
}

func keyOf(name string, declared *schema.Attribute) attributeKey {
	if declared == nil {
		return attributeKey{name: name, forbidden: true}
	}
	key := attributeKey{name: name, required: declared.Presence == schema.Required, kind: declared.Type, values: strings.Join(declared.Values, "|")}
	if declared.Presence == schema.Fixed {
		key.isFixed, key.values = true, declared.Default
		key.forbidden = !declared.Accepts(declared.Default)
	}
	return key
}

func (r *Rule) isAbout(name skeleton.Name) bool {
	switch {
	case r.name != "":
		return !name.Unknown && spelling(name.Name, r.to) == r.name
	case r.prefix != "":
		return name.Prefix == r.prefix
	}
	return !r.namespaceNodes && name == r.exactly
}

// words lists the values of an attribute, where there are finitely many.
func (r *Rule) words() (words []string, finite bool) {
	isEntity := r.kind == schema.ENTITY || r.kind == schema.ENTITIES
	switch {
	case r.isFixed && isEntity && !slices.Contains(r.to.UnparsedEntities, r.values):
		return nil, true
	case r.isFixed:
		return []string{r.values}, true
	case isEntity:
		return r.to.UnparsedEntities, true
	case r.values != "":
		return strings.Split(r.values, "|"), true
	}
	return nil, false
}

// ruleTable interns rules.
type ruleTable map[Rule]*Rule

func (t ruleTable) intern(r Rule) *Rule {
	if t[r] == nil {
		t[r] = &r
	}
	return t[r]
}

func (t ruleTable) content(to *schema.Schema, decl *schema.Element) *Rule {
	return t.intern(Rule{to: to, automaton: decl.Automaton, content: decl.Content})
}

func (t ruleTable) attribute(to *schema.Schema, key attributeKey) *Rule {
	return t.intern(Rule{to: to, attributeKey: key})
}

// In the automaton of a root, these stand for a raw DOCTYPE and for the writing of another document.
// They sort before every name.
const doctypeName, documentName = "!DOCTYPE", "!DOCUMENT"

// root is the rule of a whole document: perhaps a DOCTYPE, then one of the roots. The principal
// result may instead stay empty, on a run that writes other documents.
func (t ruleTable) root(to *schema.Schema, isPrincipal bool) *Rule {
	for _, r := range t {
		if r.isRoot && r.to == to && r.isPrincipal == isPrincipal {
			return r
		}
	}
	const start, declared, done, elsewhere schema.StateID = 0, 1, 2, 3
	var roots []schema.Edge
	for _, e := range to.Elements {
		if len(to.Roots) == 0 || slices.Contains(to.Roots, e.Name) {
			roots = append(roots, schema.Edge{Name: e.Name, To: done})
		}
	}
	slices.SortFunc(roots, func(a, b schema.Edge) int { return strings.Compare(a.Name, b.Name) })
	opening := append([]schema.Edge{{Name: doctypeName, To: declared}, {Name: documentName, To: elsewhere}}, roots...)
	states := []schema.State{
		start:     {Edges: opening},
		declared:  {Edges: append([]schema.Edge{{Name: documentName, To: declared}}, roots...)},
		done:      {Final: true, Edges: []schema.Edge{{Name: documentName, To: done}}},
		elsewhere: {Final: true, Edges: opening},
	}
	return t.intern(Rule{to: to, automaton: &schema.Automaton{States: states}, content: schema.Children, isRoot: true, isPrincipal: isPrincipal})
}
