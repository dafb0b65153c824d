package serialize

import (
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// xmlWriter is the xml method (section 16.1), without indentation.
type xmlWriter struct {
	out    *sink
	output mtt.Output
	xhtml  *xhtml // nil unless the doctype is XHTML 1.0

	open  []*xmltree.Name
	state state

	started, hasElement bool
	brackets            int // how many ] end the open CDATA section
}

// state says what the last event left unfinished.
type state uint8

const (
	settled state = iota
	atStart
	inStartTag
	inCDATA
	afterTopComment
)

func newXMLWriter(out *sink, output mtt.Output) *xmlWriter {
	w := &xmlWriter{out: out, output: output, state: atStart}
	if isXHTML(output) {
		w.xhtml = &xhtml{}
	}
	return w
}

// content makes ready for the next node.
func (w *xmlWriter) content() {
	if w.state == inStartTag {
		w.out.buffer = append(w.out.buffer, '>')
		w.state = settled
	} else if w.state != settled {
		w.settle()
	}
}

func (w *xmlWriter) settle() {
	switch w.state {
	case atStart:
		w.started = true
		w.declaration()
	case inCDATA:
		w.out.write("]]>")
	default:
		w.lineBreak()
	}
	w.state = settled
}

// lineBreak ends a line outside the document element, unless indent is "no".
func (w *xmlWriter) lineBreak() {
	if w.output.Indent != "no" {
		w.out.write("\n")
	}
}

func (w *xmlWriter) declaration() {
	if w.output.OmitXMLDeclaration == "yes" {
		return
	}
	version := "1.0"
	if w.output.Version == "1.1" {
		version = "1.1"
	}
	w.out.write(`<?xml version="` + version + `"`)
	if w.output.Encoding != "" {
		w.out.write(` encoding="` + w.output.Encoding + `"`)
	}
	if w.output.Standalone != "" {
		w.out.write(` standalone="` + w.output.Standalone + `"`)
	}
	w.out.write("?>\n")
}

func (w *xmlWriter) finish() {
	if w.started {
		w.lineBreak()
	}
}

func (w *xmlWriter) StartElement(name *xmltree.Name, declarations []xmltree.Binding, attributes []Attribute) {
	w.content()
	if !w.hasElement {
		if w.hasElement = true; w.output.DoctypeSystem != "" {
			w.out.doctype(name, w.output.DoctypePublic, w.output.DoctypeSystem)
			w.lineBreak()
		}
	}
	out := w.out
	out.buffer = append(out.buffer, '<')
	out.name(name)
	if len(declarations) > 0 {
		out.declarations(declarations)
	}
	if w.xhtml != nil {
		w.startXHTML(name, declarations, attributes)
	} else {
		for i := range attributes {
			w.attribute(attributes[i].Name, attributes[i].Value)
		}
	}
	w.open, w.state = append(w.open, name), inStartTag
}

func (w *xmlWriter) attribute(name *xmltree.Name, value string) {
	out := w.out
	out.buffer = append(out.buffer, ' ')
	out.name(name)
	out.buffer = append(out.buffer, '=', '"')
	out.attributeValue(value)
	out.buffer = append(out.buffer, '"')
}

func (w *xmlWriter) EndElement() {
	out, name := w.out, w.open[len(w.open)-1]
	w.open = w.open[:len(w.open)-1]
	switch {
	case w.state == inStartTag && w.xhtml == nil:
		out.buffer = append(out.buffer, '/', '>')
	case w.state == inStartTag && name.Prefix == "" && isVoid(name.Local):
		out.write(" />")
	default:
		w.content()
		if out.held && len(w.open) == 1 {
			w.endHead()
		}
		out.buffer = append(out.buffer, '<', '/')
		out.name(name)
		out.buffer = append(out.buffer, '>')
	}
	w.state = settled
	out.mayFlush()
}

func (w *xmlWriter) Text(text string, escaping Escaping) {
	if w.output.CDATASectionElements != nil && escaping != Raw && w.wantsCDATA() {
		w.cdata(text)
	} else if w.content(); escaping == Escaped {
		w.out.text(text)
	} else {
		w.out.characters(text)
	}
	w.out.mayFlush()
}

func (w *xmlWriter) wantsCDATA() bool {
	return len(w.open) > 0 && slices.ContainsFunc(w.output.CDATASectionElements, func(name xmltree.Name) bool {
		return name.Expanded() == w.open[len(w.open)-1].Expanded()
	})
}

// cdata leaves the section for "]]>" and for any character that would not survive in one.
func (w *xmlWriter) cdata(text string) {
	for _, r := range text {
		if r == '\r' || w.out.lacks(r) {
			w.content()
			w.out.reference(r)
			continue
		}
		if w.state != inCDATA || r == '>' && w.brackets >= 2 {
			w.content()
			w.out.write("<![CDATA[")
			w.state, w.brackets = inCDATA, 0
		}
		if w.brackets++; r != ']' {
			w.brackets = 0
		}
		w.out.write(string(r))
	}
}

func (w *xmlWriter) Comment(text string) {
	w.content()
	if w.out.comment(text); len(w.open) == 0 {
		w.state = afterTopComment
	}
	w.out.mayFlush()
}

func (w *xmlWriter) ProcessingInstruction(target, data string) {
	w.content()
	w.out.instruction(target, data, "?>")
	w.out.mayFlush()
}

// indents reports whether white space may be added. In a standalone document, white space in element
// content that an external DTD declares is invalid (XML 1.0 section 2.9).
func indents(output mtt.Output) bool {
	return output.Indent == "yes" && (output.Standalone != "yes" || output.DoctypeSystem == "")
}

// writeIndented puts each child on a line of its own, down to the first element that has text or
// preserves space. Below that it adds nothing, so mixed content never changes.
func writeIndented(w *xmlWriter, doc *xmltree.Document) {
	const deepestIndent = 30
	margin := "\n" + strings.Repeat("  ", deepestIndent)
	var attributes []Attribute
	var write func(n xmltree.NodeID, depth int)
	write = func(n xmltree.NodeID, depth int) {
		if doc.Kind(n) != xmltree.Element {
			Leaf(doc, n, w)
			return
		}
		attributes = AppendAttributes(attributes[:0], doc, n)
		w.StartElement(&doc.Names()[doc.NameID(n)], doc.Declarations(n), attributes)
		indent := depth >= 0 && mayIndent(doc, n)
		for child := doc.FirstChild(n); child != xmltree.None; child = doc.NextSibling(child) {
			if indent {
				w.Text(margin[:1+2*min(depth+1, deepestIndent)], Raw)
				write(child, depth+1)
			} else {
				write(child, -1)
			}
		}
		if indent {
			w.Text(margin[:1+2*min(depth, deepestIndent)], Raw)
		}
		w.EndElement()
	}
	for n := doc.FirstChild(0); n != xmltree.None; n = doc.NextSibling(n) {
		write(n, 0)
	}
	w.finish()
}

func mayIndent(doc *xmltree.Document, n xmltree.NodeID) bool {
	for child := doc.FirstChild(n); child != xmltree.None; child = doc.NextSibling(child) {
		if doc.Kind(child) == xmltree.Text {
			return false
		}
	}
	space := doc.FindAttribute(n, xmltree.XMLNamespace, "space")
	return doc.FirstChild(n) != xmltree.None && (space == xmltree.None || doc.Value(space) != "preserve")
}
