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

	automaton *schema.Automaton // nil for an attribute
	content   schema.Content
	isRoot    bool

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

// doctypeName stands for a raw DOCTYPE in the automaton of a root. It sorts before every name.
const doctypeName = "!DOCTYPE"

// root is the rule of a whole document: perhaps a DOCTYPE, then one of the roots.
func (t ruleTable) root(to *schema.Schema) *Rule {
	for _, r := range t {
		if r.isRoot && r.to == to {
			return r
		}
	}
	var roots []schema.Edge
	for _, e := range to.Elements {
		if len(to.Roots) == 0 || slices.Contains(to.Roots, e.Name) {
			roots = append(roots, schema.Edge{Name: e.Name, To: 2})
		}
	}
	slices.SortFunc(roots, func(a, b schema.Edge) int { return strings.Compare(a.Name, b.Name) })
	states := []schema.State{{Edges: append([]schema.Edge{{Name: doctypeName, To: 1}}, roots...)}, {Edges: roots}, {Final: true}}
	return t.intern(Rule{to: to, automaton: &schema.Automaton{States: states}, content: schema.Children, isRoot: true})
}
