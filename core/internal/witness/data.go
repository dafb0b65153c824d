package witness

import (
	"slices"

	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// oddValues are on either side of what guards test and output types demand: empty, blank, no token,
// no name, numbers, an order, separators, markup, dates.
var oddValues = [...]string{
	"a b", "a b", "a b", "", "", " ", "x", "x", "z", "A", "1", "1", "0", "2", "3", "-1", "1.5", "10",
	"a,b", "a\nb", "a/b.c", "#a", "5%", "<x/>", "<", "2001-02-03", "20010203T040506Z",
}

func (m *mutator) value() string {
	switch kind := m.IntN(8); {
	case kind < 2 && len(m.outline.words) > 0:
		return pick(m, m.outline.words)
	case kind == 2:
		if n := pick(m, m.root().subtree(nil)); len(n.attrs) > 0 {
			return pick(m, n.attrs).value
		} else if n.kind == xmltree.Text {
			return n.value
		}
	}
	return pick(m, oddValues[:])
}

// setRandom gives n the attribute, with any value of its type.
func (m *mutator) setRandom(n *node, a *schema.Attribute) {
	switch {
	case a == nil || a.Presence == schema.Fixed:
	case len(a.Values) > 0:
		n.set(a, pick(m, a.Values))
	case a.Type == schema.ID:
		if n.attribute(a) == nil {
			n.set(a, "")
		}
	case isReference(a):
		n.set(a, m.identify(m.referent()))
	case isEntity(a):
		if known := m.grammar.source.Schema.UnparsedEntities; len(known) > 0 {
			n.set(a, pick(m, known))
		} else if m.oneIn(8) {
			n.set(a, "x")
		}
	case isDeclaration(a.Name):
		n.set(a, plainValue(a))
	case !n.set(a, m.value()):
		n.set(a, pick(m, []string{"1", "x", "-"}))
	}
}

// referent returns an element that can carry an ID, old or new; or nil.
func (m *mutator) referent() *node {
	if t := pick(m, m.grammar.carriers); t != nil && m.oneIn(2) {
		if n := t.minimal(); m.root().graft(nil, n) {
			return n
		}
	}
	return pick(m, those(m.root().elements(), func(n *node) bool { return n.typ.id != nil }))
}

// identify returns the ID of n, which it gives one if need be. It is empty if n cannot have one.
func (m *mutator) identify(n *node) string {
	if n == nil || n.typ == nil || n.typ.id == nil {
		return ""
	}
	if a := n.attribute(n.typ.id); a == nil || a.value == "" {
		n.set(n.typ.id, idNumber(m.IntN(100)))
	}
	return n.attribute(n.typ.id).value
}

// referTo adds an element that refers to n, and returns it; or nil.
func (m *mutator) referTo(n *node) *node {
	referrers := those(m.grammar.referrers, func(t *elementType) bool { return slices.ContainsFunc(t.required, isReference) })
	if len(referrers) == 0 || m.oneIn(4) {
		referrers = m.grammar.referrers
	}
	if id, t := m.identify(n), pick(m, referrers); id != "" && t != nil {
		referrer := t.minimal()
		a := pick(m, those(t.required, isReference))
		if a == nil {
			a = pick(m, t.references)
		}
		if referrer.set(a, id) && m.root().graft(nil, referrer) {
			return referrer
		}
	}
	return nil
}
