package witness

import (
	"cmp"
	"slices"
)

// insertAt adds nodes before the child at a position.
func (n *node) insertAt(at int, expendable func(*node) bool, added ...*node) bool {
	if slices.ContainsFunc(added, func(c *node) bool { return c.typ == nil && !n.tolerates(c) }) {
		return false
	}
	return n.setChildren(slices.Concat(n.children[:at], added, n.children[at:]), sparing(added, expendable))
}

func sparing(kept []*node, expendable func(*node) bool) func(*node) bool {
	if expendable == nil {
		return nil
	}
	return func(n *node) bool { return !slices.Contains(kept, n) && expendable(n) }
}

// insert adds nodes side by side where they need the least repair; of equal places, at the first
// from the preferred one on.
func (n *node) insert(preferred int, expendable func(*node) bool, added ...*node) bool {
	for _, c := range added {
		if c.typ != nil && !n.typ.holds(c.typ) {
			return false
		}
	}
	places := len(n.children) + 1
	var list []*node
	with := func(at int) []*node {
		list = append(append(append(list[:0], n.children[:at]...), added...), n.children[at:]...)
		return list
	}
	for i := range places {
		if at := (preferred + i) % places; n.typ.model.accepts(with(at)) {
			return n.insertAt(at, nil, added...)
		}
	}
	// Each plan is linear in the children, so a long list is tried at a sample of its places.
	const mostPlans = 12
	best, least := -1, impossible
	for i := 0; i < places; i += 1 + places/mostPlans {
		at := (preferred + i) % places
		if _, _, w := n.typ.model.plan(with(at), sparing(added, expendable)); w < least {
			best, least = at, w
		}
	}
	return best >= 0 && n.insertAt(best, expendable, added...)
}

// wrap returns the lightest element of type t that has the nodes, side by side, as descendants. It
// returns nil where they do not fit together.
func (t *elementType) wrap(nodes ...*node) *node {
	next := t.toward(nodes[0].typ, 1)
	if len(next) == 0 {
		return nil
	}
	if next[0].elementType != nodes[0].typ {
		inner := next[0].wrap(nodes...)
		if inner == nil {
			return nil
		}
		nodes = []*node{inner}
	}
	if n := t.bare(); n.setChildren(nodes, nil) {
		return n
	}
	return nil
}

// graft adds an element, with siblings after it, at the valid place in or below n where that adds
// the least weight. It displaces expendable nodes only where there is no room otherwise.
func (n *node) graft(expendable func(*node) bool, nodes ...*node) bool {
	distances := nodes[0].typ.distances()
	hosts := slices.DeleteFunc(n.elements(), func(h *node) bool { return distances[h.typ.index] >= impossible })
	slices.SortStableFunc(hosts, func(a, b *node) int { return cmp.Compare(distances[a.typ.index], distances[b.typ.index]) })
	const mostHosts = 16
	hosts = hosts[:min(len(hosts), mostHosts)]
	return slices.ContainsFunc(hosts, func(h *node) bool { return h.lodge(nil, nodes) }) ||
		expendable != nil && slices.ContainsFunc(hosts, func(h *node) bool { return h.lodge(expendable, nodes) })
}

// lodge adds the nodes as children of n, or within a new child.
func (n *node) lodge(expendable func(*node) bool, nodes []*node) bool {
	const mostWays = 4
	for _, way := range n.typ.toward(nodes[0].typ, mostWays) {
		added := nodes
		if way.elementType != nodes[0].typ {
			if added = []*node{way.wrap(nodes...)}; added[0] == nil {
				continue
			}
		}
		if n.insert(len(n.children), expendable, added...) {
			return true
		}
	}
	return false
}

// slice removes below n all that is not on the way to one of the kept nodes. Those keep their own
// subtrees where whole holds of them.
func (n *node) slice(kept []*node, whole func(*node) bool) {
	if n.typ == nil || slices.Contains(kept, n) && whole(n) {
		return
	}
	children := slices.DeleteFunc(slices.Clone(n.children), func(c *node) bool { return !slices.ContainsFunc(kept, c.contains) })
	for _, c := range children {
		c.slice(kept, whole)
	}
	n.setChildren(children, nil)
}
