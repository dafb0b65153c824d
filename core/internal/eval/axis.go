package eval

import (
	"slices"

	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// lastToFirst is the child axis backwards, which answers x[last()] without a walk over all children.
const lastToFirst = xpath.Namespace + 1

// cursor yields the nodes of an axis that pass a test, in the order of the axis (XPath 1.0 section 2.2).
type cursor struct {
	test   *Test
	axis   xpath.Axis
	tree   *Tree
	at     xmltree.NodeID // the next candidate, or None
	end    xmltree.NodeID // for an axis that is a range: its end; for preceding: the next ancestor to skip
	walked uint32
	listed []xmltree.NodeID // the rest of the axis, if it is known
	extra  []Node           // namespace nodes, which come before the rest
}

func (u *cursor) start(axis xpath.Axis, test *Test, origin Node) {
	d, id := origin.Tree.Doc, origin.ID
	u.test, u.axis, u.tree, u.at = test, axis, origin.Tree, xmltree.None
	if origin.namespace != 0 {
		u.startAtNamespace(origin)
		return
	}
	switch axis {
	case xpath.Self, xpath.AncestorOrSelf:
		u.at = id
	case xpath.Child:
		u.at = d.FirstChild(id)
	case lastToFirst:
		u.at = d.LastChild(id)
	case xpath.Attribute:
		u.at = d.FirstAttribute(id)
	case xpath.Parent, xpath.Ancestor:
		u.at = d.Parent(id)
	case xpath.FollowingSibling:
		u.at = d.NextSibling(id)
	case xpath.PrecedingSibling:
		u.at = d.PreviousSibling(id)
	case xpath.Descendant:
		u.startRange(id+1, d.End(id))
	case xpath.DescendantOrSelf:
		if d.Kind(id) == xmltree.Attribute {
			u.axis, u.at = xpath.Self, id
		} else {
			u.startRange(id, d.End(id))
		}
	case xpath.Following:
		u.startRange(d.End(id), xmltree.NodeID(d.Len()))
	case xpath.Preceding:
		u.at, u.end = id-1, d.Parent(id)
	case xpath.Namespace:
		if d.Kind(id) == xmltree.Element {
			for i := range len(d.InScope(id)) + 1 {
				u.extra = append(u.extra, Node{origin.Tree, id, int32(i + 1)})
			}
		}
	}
}

func (u *cursor) startAtNamespace(origin Node) {
	d, element := origin.Tree.Doc, origin.ID
	if u.axis == xpath.Self || u.axis == xpath.AncestorOrSelf || u.axis == xpath.DescendantOrSelf {
		u.extra = []Node{origin}
	}
	switch u.axis {
	case xpath.Parent, xpath.Ancestor, xpath.AncestorOrSelf:
		u.at = element
	case xpath.Following:
		u.startRange(element+1, xmltree.NodeID(d.Len()))
	case xpath.Preceding:
		u.at, u.end = element-1, d.Parent(element)
	default:
	}
}

func (u *cursor) startRange(first, end xmltree.NodeID) {
	u.axis, u.at, u.end = xpath.Descendant, first, end
	const shortRange = 128
	if _, named := u.test.Symbol(); end-first < shortRange || !named {
		return
	}
	if ids := u.tree.listed(u.test, xmltree.None, int(end-first)); ids != nil {
		lo, _ := slices.BinarySearch(ids, first)
		hi, _ := slices.BinarySearch(ids, end)
		u.at, u.listed = xmltree.None, ids[lo:hi]
	}
}

// next returns the next node, or no node.
func (u *cursor) next() Node {
	if len(u.listed) > 0 {
		return u.nextListed()
	}
	for len(u.extra) > 0 {
		n := u.extra[0]
		if u.extra = u.extra[1:]; u.test.Accepts(n) {
			return n
		}
	}
	d, kinds, symbol := u.tree.Doc, u.test.source.Kinds, u.test.symbol
	symbols := u.tree.symbolTable()
	if u.axis == xpath.Descendant || u.axis == xpath.Preceding {
		kinds &^= 1 << xmltree.Attribute
	}
	for at := u.at; at != xmltree.None; {
		if u.walked++; u.walked%longWalk == 0 && u.leap(at) {
			return u.nextListed()
		}
		id := at
		switch u.axis {
		case xpath.Child, xpath.FollowingSibling:
			at = d.NextSibling(id)
		case xpath.Attribute:
			at = d.NextAttribute(id)
		case xpath.Descendant:
			if at++; id >= u.end {
				return Node{}
			}
		case xpath.Ancestor, xpath.AncestorOrSelf:
			at = d.Parent(id)
		case xpath.PrecedingSibling, lastToFirst:
			at = d.PreviousSibling(id)
		case xpath.Preceding:
			if at--; id == u.end {
				u.end = d.Parent(id)
				continue
			}
		default:
			at = xmltree.None
		}
		if kind := d.Kind(id); kinds.Has(kind) && (symbol == Symbol{} || symbols[d.NameID(id)] == symbol) &&
			(!u.test.loose || u.test.source.Accepts(kind, d.Name(id))) {
			u.at = at
			return Node{Tree: u.tree, ID: id}
		}
	}
	return Node{}
}

// covers reports whether the axis from a holds all that it holds from b. It may miss that it does.
func covers(axis xpath.Axis, a, b Node) bool {
	if a.Tree != b.Tree || !xpath.ChildKinds.Has(b.Kind()) || a.Kind() == xmltree.Attribute || a.namespace != 0 {
		return false
	}
	d := a.Tree.Doc
	switch axis {
	case xpath.Descendant, xpath.DescendantOrSelf:
		return a.ID <= b.ID && b.ID < d.End(a.ID)
	case xpath.FollowingSibling:
		return a.ID <= b.ID && d.Parent(a.ID) == d.Parent(b.ID)
	case xpath.PrecedingSibling:
		return a.ID >= b.ID && d.Parent(a.ID) == d.Parent(b.ID)
	case xpath.Following:
		return d.End(a.ID) <= d.End(b.ID)
	case xpath.Preceding:
		return a.ID >= b.ID
	default:
		return false
	}
}
