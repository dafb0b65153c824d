package eval

import (
	"slices"

	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file keeps preceding-sibling::heading[1] and count(preceding-sibling::item) from costing a
// walk over all the siblings for each of them. A cursor that has walked far goes on in a list of the
// nodes that pass its test, which is made once the walks have cost as much as the list will.

// longWalk is how many nodes a cursor passes between two looks for a list.
const longWalk = 32

// listSite is the children of a parent or, for None, all the nodes of a tree but attributes.
type listSite struct {
	test   xpath.NodeTest
	parent xmltree.NodeID
}

// nodeList is nil until enough has been scanned to pay for it.
type nodeList struct {
	scanned int
	ids     []xmltree.NodeID
}

// listed returns the nodes of a site, or nil if it is still cheaper to scan some more.
func (t *Tree) listed(test *Test, parent xmltree.NodeID, scanned int) []xmltree.NodeID {
	site := listSite{test.source, parent}
	list := t.index().lists[site]
	if list == nil {
		list = &nodeList{}
		put(&t.indexes.lists, site, list)
	}
	if list.ids != nil {
		return list.ids
	}
	all, size := cursor{test: test, axis: xpath.Descendant, tree: t, end: xmltree.NodeID(t.Doc.Len())}, t.Doc.Len()
	if parent != xmltree.None {
		all.axis, all.at, size = xpath.Child, t.Doc.FirstChild(parent), int(t.Doc.End(parent)-parent)
	}
	if list.scanned += scanned; list.scanned > size {
		list.ids = []xmltree.NodeID{}
		for n := all.next(); n.Exists(); n = all.next() {
			list.ids = append(list.ids, n.ID)
		}
	}
	return list.ids
}

// leap goes on from the candidate at in a list, if the axis and the tree have one.
func (u *cursor) leap(at xmltree.NodeID) bool {
	parent := xmltree.None
	if u.axis == xpath.FollowingSibling || u.axis == xpath.PrecedingSibling {
		parent = u.tree.Doc.Parent(at)
	} else if u.axis != xpath.Preceding {
		return false
	}
	ids := u.tree.listed(u.test, parent, longWalk)
	if ids == nil {
		return false
	}
	if u.at = xmltree.None; u.axis == xpath.FollowingSibling {
		lo, _ := slices.BinarySearch(ids, at)
		u.listed = ids[lo:]
	} else {
		hi, _ := slices.BinarySearch(ids, at+1)
		u.listed = ids[:hi]
	}
	return true
}

// nextListed returns the next node of the list, or no node.
func (u *cursor) nextListed() Node {
	for len(u.listed) > 0 {
		id := u.listed[0]
		if u.axis.IsReverse() {
			id, u.listed = u.listed[len(u.listed)-1], u.listed[:len(u.listed)-1]
		} else {
			u.listed = u.listed[1:]
		}
		if u.axis != xpath.Preceding || !u.isAncestor(id) {
			return Node{Tree: u.tree, ID: id}
		}
	}
	return Node{}
}

// isAncestor reports, on the preceding axis, whether a node is among the ancestors still to skip.
func (u *cursor) isAncestor(id xmltree.NodeID) bool { return id <= u.end && u.end < u.tree.Doc.End(id) }

// count returns the number of nodes that are left.
func (u *cursor) count(c *Context) int {
	n := 0
	for len(u.listed) == 0 && u.next().Exists() {
		c.Step()
		n++
	}
	for above := u.end; u.axis == xpath.Preceding && above != xmltree.None; above = u.tree.Doc.Parent(above) {
		if _, found := slices.BinarySearch(u.listed, above); found {
			n--
		}
	}
	return n + len(u.listed)
}

// count compiles count(e).
func (k Compiler) count(e xpath.Expr) NumberFunc {
	p, ok := e.(*xpath.Path)
	if !ok || p.From != nil || p.Absolute || len(p.Steps) != 1 || len(p.Steps[0].Predicates) > 0 {
		return reduce(func(nodes []Node) float64 { return float64(len(nodes)) }, k.nodesArgument(e))
	}
	only := k.step(p.Steps[0])
	return func(c *Context) float64 {
		var u cursor
		u.start(only.axis, &only.test, c.Node)
		return float64(u.count(c))
	}
}
