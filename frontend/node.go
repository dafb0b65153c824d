package frontend

import (
	"iter"
	"slices"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// node is an element or a text of a stylesheet, once its comments, its processing instructions
// and its white space are gone (XSLT 1.0 sections 3 and 3.4).
type node struct {
	tree       *xmltree.Document
	id         xmltree.NodeID
	pos        diag.Pos
	name       xmltree.Name // zero for text
	text       string
	namespaces []xmltree.Binding // in scope, outermost first
	children   []*node
	inherited  // set by whatever reads the parent
}

// inherited is what an element takes from those around it.
type inherited struct {
	forwards    bool // forwards-compatible mode
	conditional bool // a run can pass it by
	designated  *designation
}

// designation is a list of the namespaces that are excluded from the result, or are those of extensions.
type designation struct {
	uri         string
	isExtension bool
	next        *designation
}

func (d *designation) find(uri string) (excluded, isExtension bool) {
	for ; d != nil; d = d.next {
		if d.uri == uri {
			excluded, isExtension = true, isExtension || d.isExtension
		}
	}
	return excluded, isExtension
}

// prune builds the node of an element of a module.
func prune(tree *xmltree.Document, id xmltree.NodeID, outer []xmltree.Binding, preserve bool) *node {
	e := &node{tree: tree, id: id, pos: tree.Pos(id), name: tree.Name(id), namespaces: extend(outer, tree.Declarations(id))}
	if space, ok := e.attribute(xmltree.XMLNamespace, "space"); ok {
		preserve = space == "preserve"
	}
	text, first := "", xmltree.None
	endText := func() {
		if text != "" {
			e.children = append(e.children, &node{tree: tree, id: first, pos: tree.Pos(first), text: text})
		}
		text = ""
	}
	for child := tree.FirstChild(id); child != xmltree.None; child = tree.NextSibling(child) {
		switch tree.Kind(child) {
		case xmltree.Text:
			// XSLT 1.0 does not say whether comments go before white space does. As in xsltproc, they go after.
			if !preserve && !e.is("text") && xmltree.IsSpace(tree.Value(child)) {
				continue
			}
			if text == "" {
				first = child
			}
			text += tree.Value(child)
		case xmltree.Element:
			endText()
			e.children = append(e.children, prune(tree, child, e.namespaces, preserve))
		}
	}
	endText()
	return e
}

// extend returns the namespaces in scope under some declarations. With none it shares outer.
func extend(outer, declared []xmltree.Binding) []xmltree.Binding {
	if len(declared) == 0 {
		return outer
	}
	scope := slices.Clone(outer)
	for _, b := range declared {
		scope = slices.DeleteFunc(scope, func(old xmltree.Binding) bool { return old.Prefix == b.Prefix })
		if b.URI != "" && b.Prefix != "xml" {
			scope = append(scope, b)
		}
	}
	return scope
}

func (e *node) isText() bool  { return e.name.Local == "" }
func (e *node) isBlank() bool { return e.isText() && xmltree.IsSpace(e.text) }

// is reports whether e is the element of XSLT with this name.
func (e *node) is(name string) bool { return e.name.Local == name && e.name.Space == xsltNamespace }

// has reports whether some child is the element of XSLT with this name.
func (e *node) has(name string) bool {
	return slices.ContainsFunc(e.children, func(child *node) bool { return child.is(name) })
}

func (e *node) attribute(space, local string) (string, bool) {
	if a := e.tree.FindAttribute(e.id, space, local); a != xmltree.None {
		return e.tree.Value(a), true
	}
	return "", false
}

// attributes yields the name and the value of each attribute.
func (e *node) attributes() iter.Seq2[xmltree.Name, string] {
	return func(yield func(xmltree.Name, string) bool) {
		for a := e.tree.FirstAttribute(e.id); a != xmltree.None && yield(e.tree.Name(a), e.tree.Value(a)); {
			a = e.tree.NextAttribute(a)
		}
	}
}

func (e *node) lookup(prefix string) (uri string, ok bool) {
	for _, b := range e.namespaces {
		if b.Prefix == prefix {
			return b.URI, true
		}
	}
	if prefix == "xml" {
		return xmltree.XMLNamespace, true
	}
	return "", false
}
