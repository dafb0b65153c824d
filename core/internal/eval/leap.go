package eval

import (
	"slices"

	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file keeps preceding-sibling::heading[1], ../heading and count(../item) from costing a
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
	d, top := t.Doc, max(parent, 0)
	if list.scanned += scanned; list.scanned <= int(d.End(top)-top) {
		return nil
	}
	list.ids = []xmltree.NodeID{}
	for id := top; id < d.End(top); id++ {
		if d.Kind(id) != xmltree.Attribute && (parent == xmltree.None || d.Parent(id) == parent) && test.Accepts(Node{Tree: t, ID: id}) {
			list.ids = append(list.ids, id)
		}
	}
	return list.ids
}

// leap goes on from the candidate at in a list, if the axis and the tree have one.
func (u *cursor) leap(at xmltree.NodeID) bool {
	parent := xmltree.None
	if u.axis == xpath.Child || u.axis == xpath.FollowingSibling || u.axis == xpath.PrecedingSibling {
		parent = u.tree.Doc.Parent(at)
	} else if u.axis != xpath.Preceding {
		return false
	}
	ids := u.tree.listed(u.test, parent, longWalk)
	if ids == nil {
		return false
	}
	if u.at = xmltree.None; !u.axis.IsReverse() {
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

// charge counts a long walk as work, whatever it found.
func (u *cursor) charge(c *Context) {
	if u.walked >= longWalk {
		c.Charge(int(u.walked) * BytesPerStep / 8)
	}
}

// count returns the number of nodes that are left.
func (u *cursor) count(c *Context) int {
	n := 0
	for len(u.listed) == 0 && u.next().Exists() {
		n++
	}
	u.charge(c)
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
	if !ok || !isChain(p, true) || len(p.Steps[len(p.Steps)-1].Predicates) > 0 {
		return reduce(func(nodes []Node) float64 { return float64(len(nodes)) }, k.nodesArgument(e))
	}
	origin, last := k.chain(&xpath.Path{Steps: p.Steps[:len(p.Steps)-1]}), k.step(p.Steps[len(p.Steps)-1])
	return func(c *Context) float64 {
		n := origin(c)
		if !n.Exists() {
			return 0
		}
		var u cursor
		u.start(last.axis, &last.test, n)
		return float64(u.count(c))
	}
}
