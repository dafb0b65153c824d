package witness

import (
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// instance returns a new node that passes a test, for a parent or an ancestor; or nil.
func (m *mutator) instance(test xpath.NodeTest, above *node) *node {
	if test.Name.Local != "" && test.Kinds.Has(xmltree.Element) {
		if t := pick(m, m.grammar.byLocal[test.Name.Local]); t != nil {
			return m.generate(t, m.IntN(3))
		}
		return nil
	}
	if t := pick(m, above.typ.model.children).elementType; t != nil && test.Kinds.Has(xmltree.Element) && !m.oneIn(4) {
		return m.generate(t, m.IntN(3))
	}
	kinds := those([]xmltree.Kind{xmltree.Text, xmltree.Text, xmltree.Text, xmltree.Comment, xmltree.ProcessingInstruction}, test.Kinds.Has)
	if len(kinds) == 0 {
		return nil
	}
	return m.leaf(above, pick(m, kinds), test.Name.Local)
}

// create adds a node that passes a test on an axis of n, and returns it; or nil.
func (m *mutator) create(axis xpath.Axis, test xpath.NodeTest, n *node) *node {
	host := n.parent
	switch axis {
	case xpath.Parent, xpath.Ancestor, xpath.AncestorOrSelf:
		t := pick(m, m.grammar.byLocal[test.Name.Local])
		if test.Name.Local == "" && n.typ != nil {
			t = pick(m, n.typ.parents).elementType
		}
		if t == nil || t == m.grammar.document {
			return nil
		}
		// Enclosing the parent too keeps what a test on the parent has asked for.
		if axis != xpath.Parent && host != nil && host.kind == xmltree.Element && t.reaches(host.typ) && !m.oneIn(3) {
			n = host
		}
		return m.enclose(n, t, axis == xpath.Parent)
	case xpath.Child, xpath.Descendant, xpath.DescendantOrSelf:
		host = n
	}
	if host == nil || host.typ == nil {
		return nil
	}
	added, done := m.instance(test, host), false
	switch {
	case added == nil:
	case axis == xpath.Self:
		done = m.substitute(n, added)
	case axis == xpath.Child:
		done = m.adopt(host, added)
	case axis == xpath.Descendant || axis == xpath.DescendantOrSelf:
		done = m.addBelow(host, added)
	case axis == xpath.FollowingSibling || axis == xpath.Following:
		done = host.insertAt(n.position()+1, except([]*node{n}), added)
	case axis == xpath.PrecedingSibling || axis == xpath.Preceding:
		done = host.insertAt(max(n.position(), 0), except([]*node{n}), added)
	}
	if !done && added != nil && added.typ != nil && (axis == xpath.Following || axis == xpath.Preceding) {
		done = m.addNear(host, added)
	}
	if !done {
		return nil
	}
	return added
}

// substitute puts added where n is, or as near as it fits. It takes over the ID of n, and with it
// whatever comes to n by reference.
func (m *mutator) substitute(n, added *node) bool {
	if added.typ == nil {
		return n.parent != nil && m.adopt(n.parent, added) || n.typ != nil && m.adopt(n, added)
	}
	if n.typ != nil && n.typ.id != nil && added.typ.id != nil {
		if id := n.attribute(n.typ.id); id != nil {
			added.set(added.typ.id, id.value)
			if !n.unset(n.typ.id) {
				id.value = ""
			}
		}
	}
	if parent := n.parent; parent != nil && parent.typ.holds(added.typ) {
		return m.oneIn(2) && n.replace(added) || m.adopt(parent, added)
	}
	return m.addNear(n, added)
}

// clear removes what e selects from a spot, as far as validity allows. It ignores predicates, but
// that of the last step may be falsified instead.
func (m *mutator) clear(e *xpath.Path, from spot, f *frame) {
	if e.From != nil {
		from = m.reach(e.From, from, f, false)
	} else if e.Absolute {
		from = spot{node: m.root()}
	}
	if from.node == nil || len(e.Steps) == 0 {
		return
	}
	nodes, last := []*node{from.node}, e.Steps[len(e.Steps)-1]
	for _, step := range e.Steps {
		var next []*node
		for _, n := range nodes {
			if step.Axis != xpath.Attribute {
				next = append(next, passing(m.along(n, step.Axis), step.Test)...)
			} else if n.typ != nil {
				for _, a := range attributesPassing(n.typ, step.Test) {
					n.unset(a)
				}
			}
		}
		nodes = next[:min(len(next), 4*mostCopies)]
	}
	for _, n := range nodes {
		switch {
		case len(last.Predicates) > 0 && m.oneIn(2):
			m.satisfy(pick(m, last.Predicates), false, spot{node: n}, f)
		case !n.contains(from.node):
			m.remove(n)
		case n != from.node && from.typ != nil:
			if t := pick(m, from.typ.parents).elementType; t != nil && t != n.typ {
				m.enclose(from.node, t, true)
			}
		}
	}
}

// remove drops n. Where the model would only bring back its like, another child takes its place.
func (m *mutator) remove(n *node) {
	parent := n.parent
	if parent == nil {
		return
	}
	if n.typ != nil && !parent.typ.model.accepts(those(parent.children, except([]*node{n}))) {
		if t := pick(m, parent.typ.model.children).elementType; t != n.typ && n.replace(t.minimal()) {
			return
		}
	}
	n.replace()
}
