package machine

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/internal/serialize"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// writer builds one result. It holds a start tag back until its attributes are known, and fixes up
// namespaces: an element declares those of its namespace nodes, and of the bindings that its name
// and its attributes need, that its parent does not have in scope.
type writer struct {
	// handler is nil while a fragment is only text, which is then in texts.
	handler serialize.Handler
	texts   []string
	log     *originLog // nil unless origins are recorded

	open       []openElement
	scope      []xmltree.Binding // the declarations of the open elements, outermost first
	inTag      bool              // the innermost has no child yet
	own        []xmltree.Binding // its namespace nodes
	attributes []serialize.Attribute
	positions  map[xmltree.Name]int // of the attributes, once they are many
}

type openElement struct {
	name  *xmltree.Name
	scope int // where its declarations start
	// source, if it exists, is an element whose namespace nodes are all in scope here.
	source eval.Node
}

func (w *writer) innermost() *openElement { return &w.open[len(w.open)-1] }

func (w *writer) lookup(prefix string) string {
	for i := len(w.scope) - 1; i >= 0; i-- {
		if w.scope[i].Prefix == prefix {
			return w.scope[i].URI
		}
	}
	return ""
}

func (w *writer) declare(prefix, uri string) {
	if prefix != "xml" && w.lookup(prefix) != uri {
		w.scope = append(w.scope, xmltree.Binding{Prefix: prefix, URI: uri})
	}
}

// child makes ready for a node that is not an attribute.
func (w *writer) child() {
	if w.inTag {
		w.closeTag()
	} else if w.handler == nil {
		w.needTree()
	}
}

func (w *writer) needTree() {
	w.handler = serialize.NewRecorder()
	for _, text := range w.texts {
		w.handler.Text(text, serialize.Escaped)
	}
}

// start opens an element. Its own name wins over a namespace node of the same prefix.
func (w *writer) start(name *xmltree.Name, namespaces []xmltree.Binding) {
	w.child()
	w.open = append(w.open, openElement{name: name, scope: len(w.scope)})
	for _, b := range namespaces {
		if b.URI != "" && (b.Prefix != name.Prefix || b.URI == name.Space) {
			w.declare(b.Prefix, b.URI)
		}
	}
	if len(w.scope) > 0 || name.Space != "" {
		w.declare(name.Prefix, name.Space)
	}
	w.inTag, w.own, w.attributes = true, namespaces, w.attributes[:0]
	if w.log != nil {
		w.log.add()
	}
}

func (w *writer) end() {
	if w.inTag {
		w.closeTag()
	}
	w.handler.EndElement()
	w.scope, w.open = w.scope[:w.innermost().scope], w.open[:len(w.open)-1]
	if w.log != nil {
		w.log.inText = false
	}
}

// attribute reports false if it comes after a child. Outside any element it is dropped.
func (w *writer) attribute(name *xmltree.Name, value string) bool {
	if !w.inTag {
		return len(w.open) == 0
	}
	i := w.positionOf(name)
	if i == len(w.attributes) {
		w.attributes = append(w.attributes, serialize.Attribute{Name: name, Value: value})
		if w.log != nil {
			w.log.add()
		}
		return true
	}
	w.attributes[i] = serialize.Attribute{Name: name, Value: value}
	if w.log != nil {
		w.log.replace(len(w.attributes) - i)
	}
	return true
}

// positionOf returns where the attribute of this name is, or else where it will go.
func (w *writer) positionOf(name *xmltree.Name) int {
	const fewAttributes = 32
	if len(w.attributes) <= fewAttributes {
		for i, a := range w.attributes {
			if a.Name.Local == name.Local && a.Name.Space == name.Space {
				return i
			}
		}
		return len(w.attributes)
	}
	if w.positions == nil {
		w.positions = map[xmltree.Name]int{}
	}
	for i := len(w.positions); i < len(w.attributes); i++ {
		w.positions[w.attributes[i].Name.Expanded()] = i
	}
	if i, ok := w.positions[name.Expanded()]; ok {
		return i
	}
	return len(w.attributes)
}

// namespace adds a namespace node, unless the element has one of that prefix. Its result is as for attribute.
func (w *writer) namespace(b xmltree.Binding) bool {
	if !w.inTag {
		return len(w.open) == 0
	}
	element := w.innermost()
	taken := func(other xmltree.Binding) bool { return other.Prefix == b.Prefix && other.URI != "" }
	if source := element.source; source.Exists() {
		w.own, element.source = source.Tree.Doc.InScope(source.ID), eval.Node{}
	}
	if b.Prefix != element.name.Prefix && !slices.ContainsFunc(w.own, taken) {
		w.own = append(slices.Clip(w.own), b)
		w.declare(b.Prefix, b.URI)
	}
	return true
}

func (w *writer) closeTag() {
	for i := range w.attributes {
		if a := &w.attributes[i]; a.Name.Space != "" && a.Name.Prefix != "xml" {
			a.Name = w.bindAttribute(a.Name)
		}
	}
	element := w.innermost()
	w.handler.StartElement(element.name, w.scope[element.scope:], w.attributes)
	if w.inTag = false; w.positions != nil {
		w.positions = nil
	}
}

// bindAttribute keeps the written prefix unless it is empty, or in scope for another namespace.
func (w *writer) bindAttribute(name *xmltree.Name) *xmltree.Name {
	if bound := w.lookup(name.Prefix); name.Prefix != "" && (bound == name.Space || bound == "") {
		w.declare(name.Prefix, name.Space)
		return name
	}
	renamed := *name
	for _, b := range w.scope {
		if b.Prefix != "" && b.URI == name.Space && w.lookup(b.Prefix) == b.URI {
			renamed.Prefix = b.Prefix
			return &renamed
		}
	}
	for n := 1; ; n++ {
		if renamed.Prefix = cmp.Or(name.Prefix, "ns") + "_" + strconv.Itoa(n); w.lookup(renamed.Prefix) == "" {
			w.declare(renamed.Prefix, renamed.Space)
			return &renamed
		}
	}
}

// Text adds text. Empty text is no child.
func (w *writer) Text(text string, escaping serialize.Escaping) {
	switch {
	case text == "":
		return
	case w.log != nil:
		w.log.addText(text, escaping)
	case w.handler == nil && escaping != serialize.Raw:
		w.texts = append(w.texts, text)
		return
	}
	w.child()
	w.handler.Text(text, escaping)
}

func (w *writer) Comment(text string) {
	w.child()
	w.handler.Comment(text)
	if w.log != nil {
		w.log.add()
	}
}

func (w *writer) ProcessingInstruction(target, data string) {
	w.child()
	w.handler.ProcessingInstruction(target, data)
	if w.log != nil {
		w.log.add()
	}
}
