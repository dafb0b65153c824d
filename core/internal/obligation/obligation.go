// Package obligation splits an output type into local rules, and decides them on a skeleton.
//
// A DTD is an intersection of rules about one element each. An obligation is one such rule, at one
// constructing instruction, for one element name. Its automaton has a handful of states, where the
// automaton of a whole large DTD could not even be built. A view maps the skeleton's terms to what
// they do to those states, and package infer does the rest.
package obligation

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// Obligation is the claim that a fault never reaches the output. Several may share one fault.
type Obligation struct {
	// Fault has witness.Any for a name that is not known.
	Fault witness.Fault
	// Targets are the terms that construct the element, the document or the raw text.
	Targets []skeleton.Node
	// Beyond is set where the targets cannot be analysed, so that only being unreachable proves them.
	Beyond Beyond

	rule      *Rule // that the targets' content must keep; nil if the target itself is the fault
	namespace *declaration
}

// Beyond is a reason why an obligation is beyond proof.
type Beyond uint8

// The reasons.
const (
	UnknownElement Beyond = iota + 1
	UnknownAttribute
	CopiedNamespace
	RawText
	UnknownDoctype
)

// Rule returns what the obligation shares with others. It may be nil.
func (o *Obligation) Rule() *Rule { return o.rule }

// Types gives the type of each result document, or nil for one that is not checked.
type Types func(skeleton.Output) *schema.Schema

// Listing is all that must be shown of a skeleton.
type Listing struct {
	Obligations []*Obligation
	// Instructions are the reachable ones that construct elements.
	Instructions []diag.Pos
	// Unchecked are the documents that have no type.
	Unchecked []skeleton.Output
}

type obligationKey struct {
	fault     witness.Fault
	rule      *Rule
	namespace declaration
	beyond    Beyond
}

type lister struct {
	*skeleton.Skeleton
	Listing
	rules   ruleTable
	byKey   map[obligationKey]*Obligation
	counted map[diag.Pos]bool
	// uris lists the namespaces that each prefix has anywhere in the output.
	uris map[string][]string
	// onAttributes holds the prefixes that some element may declare for the sake of an attribute alone.
	onAttributes map[string]bool
}

// List finds the obligations, in source order. It leaves out those that hold on their face.
func List(s *skeleton.Skeleton, types Types) Listing {
	l := &lister{
		Skeleton: s, rules: ruleTable{}, byKey: map[obligationKey]*Obligation{}, counted: map[diag.Pos]bool{},
		uris: map[string][]string{}, onAttributes: map[string]bool{},
	}
	var order []*schema.Schema
	documents := map[*schema.Schema][]skeleton.Node{}
	for _, n := range s.Reachable {
		switch t := s.Terms[n]; t.Form {
		case skeleton.Element:
			for _, b := range s.Elements[t.Ref].Bindings {
				l.bind(b)
			}
			for _, a := range s.Attributes(t.Left) {
				if s.Terms[a].Form == skeleton.Attribute {
					name := s.Names[s.Terms[a].Ref]
					_, bound := bindingOf(s.Elements[t.Ref], name.Prefix)
					l.onAttributes[name.Prefix] = l.onAttributes[name.Prefix] || name.Prefix != "" && !bound
				}
			}
		case skeleton.Attribute:
			if name := s.Names[t.Ref]; name.Prefix != "" {
				l.bind(xmltree.Binding{Prefix: name.Prefix, URI: name.Space})
			}
		case skeleton.Document:
			output := s.Documents[t.Ref]
			switch to := types(output); {
			case output.Computed:
				l.add(n, obligationKey{fault: witness.Fault{Pos: output.Instruction.Pos, Element: witness.Any}, beyond: UnknownDoctype})
			case to == nil:
				if !slices.Contains(l.Unchecked, output) {
					l.Unchecked = append(l.Unchecked, output)
				}
			default:
				if documents[to] = append(documents[to], n); !slices.Contains(order, to) {
					order = append(order, to)
				}
			}
		}
	}
	for _, to := range order {
		l.documents(to, documents[to])
	}
	slices.SortStableFunc(l.Obligations, func(a, b *Obligation) int { return CompareFaults(a.Fault, b.Fault) })
	slices.SortFunc(l.Instructions, ComparePositions)
	return l.Listing
}

// ComparePositions orders positions by file, line and column.
func ComparePositions(a, b diag.Pos) int {
	return cmp.Or(strings.Compare(a.File, b.File), a.Line-b.Line, a.Col-b.Col)
}

// CompareFaults orders faults as a report lists them.
func CompareFaults(a, b witness.Fault) int {
	name := func(s *schema.Schema) string {
		if s == nil {
			return ""
		}
		return s.Name
	}
	return cmp.Or(ComparePositions(a.Pos, b.Pos), int(a.Rule)-int(b.Rule), strings.Compare(a.Element, b.Element),
		strings.Compare(a.Attribute, b.Attribute), strings.Compare(name(a.Type), name(b.Type)))
}

func (l *lister) bind(b xmltree.Binding) {
	if !slices.Contains(l.uris[b.Prefix], b.URI) {
		l.uris[b.Prefix] = append(l.uris[b.Prefix], b.URI)
	}
}

func (l *lister) add(target skeleton.Node, key obligationKey) {
	o := l.byKey[key]
	if o == nil {
		o = &Obligation{Fault: key.fault, Beyond: key.beyond, rule: key.rule}
		if key.namespace.exists {
			o.namespace = &key.namespace
		}
		l.byKey[key] = o
		l.Obligations = append(l.Obligations, o)
	}
	if len(o.Targets) == 0 || o.Targets[len(o.Targets)-1] != target {
		o.Targets = append(o.Targets, target)
	}
}

func (l *lister) count(pos diag.Pos) {
	if !l.counted[pos] {
		l.counted[pos] = true
		l.Instructions = append(l.Instructions, pos)
	}
}

// contents visits the parts of a term whose nodes become nodes of the same document.
func contents(s *skeleton.Skeleton, n skeleton.Node, visit func(skeleton.Node)) {
	switch t := s.Terms[n]; t.Form {
	case skeleton.Attribute, skeleton.StringOf, skeleton.Effect, skeleton.Filled, skeleton.Document, skeleton.Raw:
	case skeleton.Sorted:
		visit(t.Left)
	case skeleton.Call:
		visit(s.Instances[s.Calls[t.Ref].Callee].Body)
	default:
		s.Parts(n, visit)
	}
}

// documents lists the obligations of all that may land in documents of one type.
func (l *lister) documents(to *schema.Schema, documents []skeleton.Node) {
	seen := make([]bool, len(l.Terms))
	var landing []skeleton.Node
	land := func(n skeleton.Node) {
		if !seen[n] {
			seen[n] = true
			landing = append(landing, n)
		}
	}
	for _, n := range documents {
		fault := witness.Fault{Type: to, Rule: witness.Root}
		if in := l.Documents[l.Terms[n].Ref].Instruction; in != nil {
			fault.Pos = in.Pos
			l.count(in.Pos)
		}
		l.add(n, obligationKey{fault: fault, rule: l.rules.root(to, fault.Pos == diag.Pos{})})
		land(l.Terms[n].Left)
	}
	for i := 0; i < len(landing); i++ {
		contents(l.Skeleton, landing[i], land)
	}
	scopes := &scopes{lister: l, documents: documents, inherited: map[string][]uriSet{}}
	for _, n := range landing {
		switch t := l.Terms[n]; {
		case t.Form == skeleton.Element:
			l.element(n, to, scopes)
		case t.Form == skeleton.Raw && t.Right == skeleton.Nothing:
			l.count(l.Positions[t.Ref])
			l.add(n, obligationKey{fault: witness.Fault{Type: to, Pos: l.Positions[t.Ref], Element: witness.Any, Rule: witness.Content}, beyond: RawText})
		}
	}
}

// spelling returns a name as the type's declarations would have it.
func spelling(name xmltree.Name, to *schema.Schema) string {
	if to.HTML {
		return strings.ToLower(name.String())
	}
	return name.String()
}

func (l *lister) element(n skeleton.Node, to *schema.Schema, scopes *scopes) {
	c := l.Elements[l.Terms[n].Ref]
	fault := witness.Fault{Type: to, Pos: c.Instruction.Position(), Element: spelling(c.Name.Name, to), Rule: witness.Undeclared}
	l.count(fault.Pos)
	decl := to.ByName[fault.Element]
	switch {
	case c.Name.Unknown:
		fault.Element = witness.Any
		l.add(n, obligationKey{fault: fault, beyond: UnknownElement})
		return
	case decl == nil:
		l.add(n, obligationKey{fault: fault})
		return
	}
	if fault.Rule = witness.Content; l.Has(l.Terms[n].Left, skeleton.WritesChild) || !decl.Automaton.States[0].Final {
		l.add(n, obligationKey{fault: fault, rule: l.rules.content(to, decl)})
	}
	fault.Rule = witness.Attribute
	added := l.attributes(n, fault, decl)
	fault.Rule = witness.Namespace
	scopes.obligations(n, fault, decl, added)
}

// attributes lists the obligations on an element's attributes. It returns the bindings that they may add.
func (l *lister) attributes(n skeleton.Node, fault witness.Fault, decl *schema.Element) (added []xmltree.Binding) {
	to, own := fault.Type, l.Elements[l.Terms[n].Ref].Bindings
	written := l.Attributes(l.Terms[n].Left)
	for _, a := range written {
		t := l.Terms[a]
		if fault.Attribute = witness.Any; t.Form == skeleton.Namespace {
			copied := fault
			copied.Rule = witness.Namespace
			l.add(n, obligationKey{fault: copied, rule: l.rules.attribute(to, attributeKey{namespaceNodes: true}), beyond: CopiedNamespace})
			continue
		}
		name := l.Names[t.Ref]
		binding := xmltree.Binding{Prefix: name.Prefix, URI: name.Space}
		if name.Unknown || name.Space != "" && name.Prefix != "xml" && !l.keepsPrefix(name.Name, own, written) {
			l.add(n, obligationKey{fault: fault, rule: l.rules.attribute(to, attributeKey{exactly: name, forbidden: true}), beyond: UnknownAttribute})
			continue
		}
		if name.Space != "" && name.Prefix != "xml" && !slices.Contains(own, binding) && !slices.Contains(added, binding) {
			added = append(added, binding)
		}
		fault.Attribute = spelling(name.Name, to)
		if declared := decl.Attribute(fault.Attribute); declared == nil || !l.surelyValid(t.Left, declared) {
			key := keyOf(fault.Attribute, declared)
			if to.HTML { // in HTML, K is judged as k but does not replace it
				key.name, key.exactly, key.required = "", name, false
			}
			l.add(n, obligationKey{fault: fault, rule: l.rules.attribute(to, key)})
		}
	}
	for _, declared := range decl.Attributes {
		if _, isNamespace := source.DeclaredPrefix(declared.Name); declared.Presence == schema.Required && !isNamespace {
			fault.Attribute = declared.Name
			l.add(n, obligationKey{fault: fault, rule: l.rules.attribute(to, keyOf(declared.Name, declared))})
		}
	}
	return added
}

// keepsPrefix reports whether an attribute in a namespace is sure to be written as it is named.
func (l *lister) keepsPrefix(name xmltree.Name, own []xmltree.Binding, siblings []skeleton.Node) bool {
	rival := func(n skeleton.Node) bool {
		if l.Terms[n].Form != skeleton.Attribute {
			return false
		}
		other := l.Names[l.Terms[n].Ref]
		return other.Expanded() == name.Expanded() && other.Prefix != name.Prefix
	}
	bound := source.Lookup(own, name.Prefix)
	return name.Prefix != "" && (bound == name.Space || bound == "" && len(l.uris[name.Prefix]) == 1) && !slices.ContainsFunc(siblings, rival)
}

// surelyValid spares most attributes an obligation of their own.
func (l *lister) surelyValid(value skeleton.Node, declared *schema.Attribute) bool {
	t := l.Terms[value]
	switch {
	case declared.Type == schema.CDATA && declared.Presence != schema.Fixed:
		return true
	case t.Form != skeleton.Text || declared.Type == schema.ENTITY || declared.Type == schema.ENTITIES:
		return false
	}
	switch c := l.Texts[t.Ref]; {
	case c.Literal != "":
		return declared.Accepts(c.Literal)
	case c.Of != nil && c.Of.Values != nil:
		return !slices.ContainsFunc(c.Of.Values, func(v string) bool { return !declared.Accepts(v) })
	default:
		return declared.Values == nil && declared.Presence != schema.Fixed && c.Class.Within(text.Accepted(declared.Type))
	}
}
