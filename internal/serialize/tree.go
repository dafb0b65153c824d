package serialize

import "github.com/xsltc/xsltc/internal/xmltree"

// Recorder is the Handler that builds a tree.
type Recorder struct{ Builder *xmltree.Builder }

// NewRecorder returns a recorder of an empty tree.
func NewRecorder() Recorder { return Recorder{xmltree.NewBuilder()} }

// StartElement opens an element.
func (r Recorder) StartElement(name *xmltree.Name, declarations []xmltree.Binding, attributes []Attribute) {
	r.Builder.StartElement(*name)
	if len(declarations) > 0 {
		r.Builder.SetDeclarations(declarations)
	}
	for _, a := range attributes {
		r.Builder.AddAttribute(r.Builder.Intern(*a.Name), a.Value, 0)
	}
}

// EndElement closes it.
func (r Recorder) EndElement() { r.Builder.EndElement() }

// Text adds text.
func (r Recorder) Text(text string, escaping Escaping) {
	switch escaping {
	case Raw:
		r.Builder.RawText(text)
	case Unchanged:
		r.Builder.AddText(text, xmltree.Plain)
	case Escaped:
		r.Builder.Text(text)
	}
}

// Comment adds a comment.
func (r Recorder) Comment(text string) { r.Builder.Comment(text) }

// ProcessingInstruction adds a processing instruction.
func (r Recorder) ProcessingInstruction(target, data string) {
	r.Builder.ProcessingInstruction(target, data)
}

// AppendAttributes appends the attributes of an element to list.
func AppendAttributes(list []Attribute, doc *xmltree.Document, element xmltree.NodeID) []Attribute {
	for a := doc.FirstAttribute(element); a != xmltree.None; a = doc.NextAttribute(a) {
		list = append(list, Attribute{&doc.Names()[doc.NameID(a)], doc.Value(a)})
	}
	return list
}

// Leaf sends a text node, comment or processing instruction to a handler.
func Leaf(doc *xmltree.Document, n xmltree.NodeID, h LeafHandler) {
	switch kind := doc.Kind(n); {
	case kind == xmltree.Comment:
		h.Comment(doc.Value(n))
	case kind == xmltree.ProcessingInstruction:
		h.ProcessingInstruction(doc.Name(n).Local, doc.Value(n))
	case doc.HasRaw(n):
		doc.TextParts(n, func(text string, raw bool) {
			if raw {
				h.Text(text, Raw)
			} else {
				h.Text(text, Escaped)
			}
		})
	case doc.IsPlain(n):
		h.Text(doc.Value(n), Unchanged)
	default:
		h.Text(doc.Value(n), Escaped)
	}
}

// replay sends the subtree of top to a handler.
func replay(doc *xmltree.Document, top xmltree.NodeID, h Handler) {
	var attributes []Attribute
	var ends []xmltree.NodeID
	for n := max(top, 1); n < doc.End(top); n++ {
		if doc.Kind(n) == xmltree.Element {
			attributes = AppendAttributes(attributes[:0], doc, n)
			h.StartElement(&doc.Names()[doc.NameID(n)], doc.Declarations(n), attributes)
			ends = append(ends, doc.End(n))
			n += xmltree.NodeID(len(attributes))
		} else {
			Leaf(doc, n, h)
		}
		for ; len(ends) > 0 && ends[len(ends)-1] == n+1; ends = ends[:len(ends)-1] {
			h.EndElement()
		}
	}
}
