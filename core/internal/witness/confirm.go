package witness

import (
	"cmp"
	"slices"

	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// confirmPatience is search.patience for a skeleton that does not fail as it stands.
const confirmPatience = 60

// confirmEffort bounds the search around such a skeleton. A program has them in proportion to its size,
// so they share a fixed sum: DocBook's thousands get a handful of runs each.
func (l *Lab) confirmEffort() steps {
	const most, shared = 1_000_000, 150_000_000
	return steps(min(most, shared/len(l.outline().regions)))
}

// Confirm makes a valid document of a skeleton that shows the wanted fault, and shrinks it. It returns
// nil if it finds none. Each of elsewhere must occur somewhere in the document: an element, or a Root
// whose children are an element and its following siblings.
func (l *Lab) Confirm(skeleton *Node, elsewhere []*Node, want Fault) *Evidence {
	s := l.complete(skeleton, elsewhere)
	if s == nil {
		return nil
	}
	var fallback *Evidence
	o := l.try(s)
	if seen, ok := o.find(want); ok {
		if fallback = l.shrink(find{s, seen, o}, thoroughShrink).evidence; fallback != nil && fallback.Strays == "" {
			return fallback
		}
	}
	search := l.newSearch([]Target{{Fault: want}}, l.confirmEffort())
	search.patience, search.single = confirmPatience, true
	search.run(append([]*specimen{s}, l.otherData(s)...))
	return cmp.Or(search.first, fallback, search.evidence[want])
}

// Stopped reports how the run on a skeleton's document ends, if it does not finish.
func (l *Lab) Stopped(skeleton *Node, elsewhere []*Node) (Fault, bool) {
	if s := l.complete(skeleton, elsewhere); s != nil {
		if seen := l.try(s).sightings; len(seen) > 0 && seen[0].Rule >= Stops {
			return seen[0].Fault, true
		}
	}
	return Fault{}, false
}

// otherData returns copies of s in which every value that can be is odd, empty, rising or falling.
func (l *Lab) otherData(s *specimen) (variants []*specimen) {
	for _, value := range []func(serial int) string{
		func(int) string { return "a b" },
		func(int) string { return "" },
		func(serial int) string { return string(rune('1' + serial%9)) },
		func(serial int) string { return string(rune('9' - serial%9)) },
	} {
		c := s.edit()
		for _, n := range c.nodes {
			if n.typ != nil && n.typ.holdsText() && len(n.children) == 0 {
				n.setText("x")
			}
		}
		c.nodes = c.root().subtree(nil)
		for i, v := range c.values() {
			if v.attribute == nil || v.attribute.Type != schema.ID && !isReference(v.attribute) && !isDeclaration(v.attribute.Name) {
				v.put(value(i))
			}
		}
		if l.grammar().settle(c) {
			variants = append(variants, c)
		}
	}
	return variants
}

// complete returns the valid specimen that is nearest to a skeleton, or nil.
func (l *Lab) complete(skeleton *Node, elsewhere []*Node) *specimen {
	g := l.grammar()
	if g.document.least >= impossible {
		return nil
	}
	root := g.document.bare()
	given := map[*node]bool{}
	if !root.setChildren(g.fleshOut(siblingsOf(skeleton), given), always) {
		return nil
	}
	filler := func(n *node) bool { return !given[n] }
	for _, part := range elsewhere {
		nodes := g.fleshOut(siblingsOf(part), given)
		nodes = nodes[max(0, slices.IndexFunc(nodes, func(n *node) bool { return n.typ != nil })):]
		for len(nodes) > 0 && nodes[0].typ != nil && !root.graft(filler, nodes...) {
			nodes = nodes[:len(nodes)-1]
		}
	}
	if s := newSpecimen(root); g.settle(s) {
		return s
	}
	return nil
}

func siblingsOf(n *Node) []*Node {
	switch {
	case n == nil:
		return nil
	case n.Kind == xmltree.Root:
		return n.Children
	}
	return []*Node{n}
}

// fleshOut makes valid subtrees of parts of a skeleton, and leaves out what the type does not have.
// It notes in given the nodes that are not its own additions.
func (g *grammar) fleshOut(parts []*Node, given map[*node]bool) (nodes []*node) {
	for _, part := range parts {
		n := &node{kind: part.Kind, value: part.Value}
		switch part.Kind {
		case xmltree.Element:
			t := g.byName[part.Name]
			if t == nil {
				continue
			}
			n = g.fleshOutElement(t, part, given)
		case xmltree.Text:
			if n.value == "" {
				n.value = "x"
			}
		case xmltree.ProcessingInstruction:
			if n.target = part.Name; n.target == "" {
				n.target = "p"
			}
		case xmltree.Comment:
		default:
			continue
		}
		nodes, given[n] = append(nodes, n), true
	}
	return nodes
}

func (g *grammar) fleshOutElement(t *elementType, part *Node, given map[*node]bool) *node {
	n := t.bare()
	n.absent = part.Absent
	for _, attr := range part.Attrs {
		if a := t.Attribute(attr.Name); a != nil && (attr.Free || !n.set(a, attr.Value)) {
			n.set(a, plainValue(a))
		}
	}
	n.setChildren(g.fleshOut(part.Children, given), always)
	if part.Text != nil {
		n.setText(*part.Text)
	}
	return n
}
