// Package xmltree holds a document as flat arrays over its input bytes. A node is an index, and the
// order of indexes is document order: an element, then its attributes, then its descendants. Adjacent
// text is always one node, and no text node is empty. A finished Document is immutable, so goroutines
// may share it.
package xmltree

import (
	"sort"
	"strings"
	"unsafe"
)

// NodeID is a node of one document. The root is 0.
type NodeID int32

// None is the absent node.
const None NodeID = -1

// NameID indexes Document.Names. Names that differ only in their prefix have different IDs.
// ID 0 is the empty name, which the nodes that have no name bear.
type NameID int32

// Flags are the marks on a text node or an attribute.
type Flags uint32

// The marks.
const (
	// Plain promises that the value has none of < > & and carriage return; an attribute's value
	// also has no double quote, tab or line feed. It may have any other character.
	Plain Flags = 1 << 3
	// Defaulted marks an attribute that the DTD supplied.
	Defaulted Flags = 1 << 4

	hasRaw   Flags = 1 << 4 // of text: some part is listed in Document.raw
	declares Flags = 1 << 4 // of an element: it is listed in Document.scopes
	inArena  Flags = 1 << 5 // the value is in Document.arena, not in Document.input

	kindMask  = 7
	nameShift = 6
)

// MaxNames is the number of distinct names that a document can hold.
const MaxNames = 1 << (32 - nameShift)

// node has no pointers, so the collector never scans a tree.
type node struct {
	head   uint32 // name, flags and kind
	parent NodeID
	offset uint32 // in its source
	// Of the root and of an element: the index after its attributes, and after its subtree.
	// Of any other node: the bounds of its value.
	lo, hi uint32
}

// NodeSize is the bytes that a node takes, without its value.
const NodeSize = int(unsafe.Sizeof(node{}))

func (n *node) kind() Kind       { return Kind(n.head & kindMask) }
func (n *node) has(f Flags) bool { return Flags(n.head)&f != 0 }

// Document is a tree of nodes. Namespace nodes are not stored: see InScope.
type Document struct {
	// URI is the path that the document was read from, or empty.
	URI string
	// Doctype is nil where there is no document type declaration.
	Doctype *Doctype

	nodes []node
	names []Name
	input string
	arena []byte // the values that are no substring of input

	scopes   []scope // sorted by element
	bindings []Binding
	raw      []rawPart // sorted by node, then by place
	ids      *idIndex  // nil where there are none
	spans    []span    // sorted by node
}

// Doctype is what a tree keeps of its document type declaration.
type Doctype struct {
	Name, PublicID, SystemID string
	InternalSubset           string // as it is written, without its brackets
	// UnparsedEntities gives the resolved system identifier of each unparsed entity.
	UnparsedEntities map[string]string
}

// rawPart is a stretch of a text node's value for which output escaping is disabled.
type rawPart struct {
	node   NodeID
	lo, hi int
}

// Len returns the number of nodes.
func (d *Document) Len() int { return len(d.nodes) }

// Size returns roughly how many bytes the tree occupies.
func (d *Document) Size() int {
	return len(d.nodes)*NodeSize + len(d.input) + len(d.arena)
}

// Names returns the table that NameID indexes. The caller must not change it.
func (d *Document) Names() []Name { return d.names }

// Kind returns the kind of n.
func (d *Document) Kind(n NodeID) Kind { return d.nodes[n].kind() }

// NameID returns the interned name of n.
func (d *Document) NameID(n NodeID) NameID { return NameID(d.nodes[n].head >> nameShift) }

// Name returns the name of n. The target of a processing instruction is its local name.
func (d *Document) Name(n NodeID) Name { return d.names[d.NameID(n)] }

// Parent returns the parent of n, which for an attribute is its element.
func (d *Document) Parent(n NodeID) NodeID { return d.nodes[n].parent }

// End returns the first index after the subtree of n, which may be Len.
func (d *Document) End(n NodeID) NodeID {
	if x := &d.nodes[n]; x.kind() <= Element {
		return NodeID(x.hi)
	}
	return n + 1
}

// FirstChild returns the first child of n, or None.
func (d *Document) FirstChild(n NodeID) NodeID {
	if x := &d.nodes[n]; x.kind() <= Element && x.lo < x.hi {
		return NodeID(x.lo)
	}
	return None
}

// LastChild returns the last child of n, or None.
func (d *Document) LastChild(n NodeID) NodeID {
	if d.FirstChild(n) == None {
		return None
	}
	return d.childAbove(n, d.End(n)-1)
}

// childAbove returns the child of parent whose subtree holds n.
func (d *Document) childAbove(parent, n NodeID) NodeID {
	for d.nodes[n].parent != parent {
		n = d.nodes[n].parent
	}
	return n
}

// NextSibling returns the next child of n's parent, or None. An attribute has no siblings.
func (d *Document) NextSibling(n NodeID) NodeID {
	x := &d.nodes[n]
	next := n + 1
	switch x.kind() {
	case Root, Attribute:
		return None
	case Element:
		next = NodeID(x.hi)
	}
	if uint32(next) < d.nodes[x.parent].hi {
		return next
	}
	return None
}

// PreviousSibling returns the previous child of n's parent, or None.
func (d *Document) PreviousSibling(n NodeID) NodeID {
	parent := d.nodes[n].parent
	if parent == None || uint32(n) <= d.nodes[parent].lo {
		return None
	}
	return d.childAbove(parent, n-1)
}

// DocumentElement returns the first element child of the root, or None.
func (d *Document) DocumentElement() NodeID {
	n := d.FirstChild(0)
	for n != None && d.Kind(n) != Element {
		n = d.NextSibling(n)
	}
	return n
}

// FirstAttribute returns the first attribute of n, or None. Namespace declarations are not attributes.
func (d *Document) FirstAttribute(n NodeID) NodeID {
	if x := &d.nodes[n]; x.kind() == Element && uint32(n)+1 < x.lo {
		return n + 1
	}
	return None
}

// NextAttribute returns the attribute after the attribute n on the same element, or None.
func (d *Document) NextAttribute(n NodeID) NodeID {
	if int(n)+1 < len(d.nodes) && d.nodes[n+1].kind() == Attribute {
		return n + 1
	}
	return None
}

// FindAttribute returns the attribute of n that has the given expanded name, or None.
func (d *Document) FindAttribute(n NodeID, space, local string) NodeID {
	for a := d.FirstAttribute(n); a != None; a = d.NextAttribute(a) {
		if name := &d.names[d.NameID(a)]; name.Local == local && name.Space == space {
			return a
		}
	}
	return None
}

// Value returns the text of an attribute, text node, comment or processing instruction without
// copying it. The root and elements have none.
func (d *Document) Value(n NodeID) string {
	x := &d.nodes[n]
	switch {
	case x.kind() <= Element:
		return ""
	case x.has(inArena):
		// The arena only grows, so the bytes under the string never change.
		return unsafe.String(unsafe.SliceData(d.arena[x.lo:]), x.hi-x.lo)
	}
	return d.input[x.lo:x.hi]
}

// StringValue returns the string-value of n (XPath 1.0 section 5). It copies only to join several texts.
func (d *Document) StringValue(n NodeID) string {
	x := &d.nodes[n]
	if x.kind() > Element {
		return d.Value(n)
	}
	last, size := "", 0
	for i := NodeID(x.lo); i < NodeID(x.hi); i++ {
		if d.Kind(i) == Text {
			last = d.Value(i)
			size += len(last)
		}
	}
	if size == len(last) {
		return last
	}
	var joined strings.Builder
	joined.Grow(size)
	for i := NodeID(x.lo); i < NodeID(x.hi); i++ {
		if d.Kind(i) == Text {
			joined.WriteString(d.Value(i))
		}
	}
	return joined.String()
}

// IsPlain reports whether the text or attribute n is known to need no escaping: see Plain.
func (d *Document) IsPlain(n NodeID) bool { return d.nodes[n].has(Plain) }

// IsDefaulted reports whether n is an attribute that the DTD supplied.
func (d *Document) IsDefaulted(n NodeID) bool {
	return d.Kind(n) == Attribute && d.nodes[n].has(Defaulted)
}

// HasRaw reports whether n is text with a part for which output escaping is disabled.
func (d *Document) HasRaw(n NodeID) bool { return d.Kind(n) == Text && d.nodes[n].has(hasRaw) }

// TextParts calls visit for each stretch of the text n, saying whether its output escaping is disabled.
func (d *Document) TextParts(n NodeID, visit func(text string, raw bool)) {
	value, done := d.Value(n), 0
	first := sort.Search(len(d.raw), func(i int) bool { return d.raw[i].node >= n })
	for _, part := range d.raw[first:] {
		if part.node != n {
			break
		}
		if done < part.lo {
			visit(value[done:part.lo], false)
		}
		visit(value[part.lo:part.hi], true)
		done = part.hi
	}
	if done < len(value) {
		visit(value[done:], false)
	}
}

// UnparsedEntityURI returns the URI of the named unparsed entity, or the empty string.
func (d *Document) UnparsedEntityURI(name string) string {
	if d.Doctype == nil {
		return ""
	}
	return d.Doctype.UnparsedEntities[name]
}
