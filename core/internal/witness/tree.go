package witness

import (
	"slices"

	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// node is a node of an input that is being edited. Every edit keeps the content models; what spans
// the document, such as IDs, is restored by settle.
type node struct {
	kind     xmltree.Kind
	typ      *elementType // of an element or the root
	target   string       // of a processing instruction
	value    string
	attrs    []attribute // only those that are written
	absent   []string    // attributes that settle must not add
	parent   *node
	children []*node
	index    int // in specimen.nodes
}

// attribute is a specified attribute. An empty ID or IDREF stands for any value that is valid.
type attribute struct {
	*schema.Attribute
	value string
}

// specimen is an input with the values of the open parameters. Once settled it is valid and
// immutable, and goroutines may share it.
type specimen struct {
	nodes  []*node // in document order, from the root
	params []param
	weight weight
}

// param is the value of Options.AnyParams[index]. Those that are not listed have their defaults.
type param struct {
	index int
	value string
}

func (s *specimen) root() *node { return s.nodes[0] }

func newSpecimen(root *node) *specimen { return &specimen{nodes: []*node{root}} }

// edit returns a copy to be changed. Until that is settled, its nodes have the indexes of the original.
func (s *specimen) edit() *specimen {
	block, children := make([]node, len(s.nodes)), make([]*node, 0, len(s.nodes))
	c := &specimen{nodes: make([]*node, len(s.nodes)), params: slices.Clone(s.params)}
	for i, old := range s.nodes {
		n := &block[i]
		*n = *old
		n.attrs = slices.Clone(old.attrs)
		if old.parent != nil {
			n.parent = &block[old.parent.index]
		}
		first := len(children)
		for _, child := range old.children {
			children = append(children, &block[child.index])
		}
		n.children, c.nodes[i] = slices.Clip(children[first:]), n
	}
	return c
}

func (n *node) clone() *node {
	c := *n
	c.parent, c.attrs, c.children = nil, slices.Clone(n.attrs), make([]*node, len(n.children))
	for i, child := range n.children {
		c.children[i] = child.clone()
		c.children[i].parent = &c
	}
	return &c
}

func textNode(value string) *node { return &node{kind: xmltree.Text, value: value} }

// bare returns an element with its required attributes, and no children yet.
func (t *elementType) bare() *node {
	n := &node{kind: xmltree.Element, typ: t}
	if t.Name == "" {
		n.kind = xmltree.Root
	}
	for _, a := range t.required {
		n.attrs = append(n.attrs, attribute{a, plainValue(a)})
	}
	return n
}

// minimal returns the lightest valid subtree.
func (t *elementType) minimal() *node {
	n := t.bare()
	n.setChildren(nil, nil)
	return n
}

// subtree appends n and its descendants to list.
func (n *node) subtree(list []*node) []*node {
	list = append(list, n)
	for _, c := range n.children {
		list = c.subtree(list)
	}
	return list
}

// elements returns n, if it is the root or an element, and the elements below it.
func (n *node) elements() []*node {
	return slices.DeleteFunc(n.subtree(nil), func(n *node) bool { return n.typ == nil })
}

// contains reports whether other is n or lies below it.
func (n *node) contains(other *node) bool {
	for other != nil && other != n {
		other = other.parent
	}
	return other != nil
}

func (n *node) position() int { return slices.Index(n.parent.children, n) }

func (n *node) attribute(a *schema.Attribute) *attribute {
	for i := range n.attrs {
		if n.attrs[i].Attribute == a {
			return &n.attrs[i]
		}
	}
	return nil
}

// set gives n the attribute, unless the value is not of its type.
func (n *node) set(a *schema.Attribute, value string) bool {
	if !admits(a, value) {
		return false
	}
	if old := n.attribute(a); old != nil {
		old.value = a.Normalize(value)
	} else {
		n.attrs = append(n.attrs, attribute{a, a.Normalize(value)})
	}
	return true
}

// unset removes an attribute that is not required.
func (n *node) unset(a *schema.Attribute) bool {
	had := len(n.attrs)
	n.attrs = slices.DeleteFunc(n.attrs, func(b attribute) bool { return b.Attribute == a && a.Presence != schema.Required })
	return len(n.attrs) < had
}

func (n *node) unsetAll() {
	n.attrs = slices.DeleteFunc(n.attrs, func(a attribute) bool { return a.Presence != schema.Required })
}

// tolerates reports whether the kind of content allows a child that is no element.
func (n *node) tolerates(c *node) bool {
	switch {
	case n.typ.Content == schema.Empty:
		return false
	case c.kind == xmltree.Text:
		return n.typ.holdsText() || n.kind == xmltree.Element && xmltree.IsSpace(c.value)
	}
	return true
}

// setChildren gives n these children and whatever else its model needs. It may drop the expendable
// ones. If nothing will do, it changes nothing and returns false.
func (n *node) setChildren(children []*node, expendable func(*node) bool) bool {
	children = slices.DeleteFunc(slices.Clone(children), func(c *node) bool { return c.typ == nil && !n.tolerates(c) })
	children, ok := n.typ.model.repair(children, expendable)
	if !ok {
		return false
	}
	for _, c := range n.children {
		if c.parent == n {
			c.parent = nil
		}
	}
	n.children = children
	for _, c := range children {
		c.parent = n
	}
	return true
}

func always(*node) bool { return true }

// replace puts others in the place of n, at the cost of its siblings if need be.
func (n *node) replace(others ...*node) bool {
	if n.parent == nil {
		return false
	}
	at, siblings := n.position(), n.parent.children
	return n.parent.setChildren(slices.Concat(siblings[:at], others, siblings[at+1:]), except(others))
}

func except(kept []*node) func(*node) bool {
	return func(n *node) bool { return !slices.Contains(kept, n) }
}

// setText makes text the string value of n, if n or some element that it may hold takes text.
func (n *node) setText(text string) bool {
	if n.typ == nil {
		n.value = text
		return true
	}
	var holder *node
	for _, e := range n.elements() {
		e.setChildren(those(e.children, func(c *node) bool { return c.kind != xmltree.Text }), nil)
		if holder == nil && e.typ.holdsText() {
			holder = e
		}
	}
	if text == "" {
		return true
	}
	if holder == nil && xmltree.IsSpace(text) {
		holder = n
	}
	if holder != nil {
		return holder.insertAt(0, nil, textNode(text))
	}
	for _, h := range n.typ.model.children {
		if c := h.minimal(); slices.ContainsFunc(c.elements(), func(e *node) bool { return e.typ.holdsText() }) {
			if c.setText(text) && n.insert(len(n.children), nil, c) {
				return true
			}
		}
	}
	return false
}
