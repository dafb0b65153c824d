package serialize

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// htmlWriter is the html method (section 16.2).
type htmlWriter struct {
	out    *sink
	doc    *xmltree.Document
	output mtt.Output
	lower  []string // by NameID: the name in lower case, or empty if it is in a namespace
}

func writeHTML(out *sink, doc *xmltree.Document, output mtt.Output) {
	w := htmlWriter{out: out, doc: doc, output: output}
	for _, name := range doc.Names() {
		if name.Space != "" {
			name.Local = ""
		}
		w.lower = append(w.lower, strings.ToLower(name.Local))
	}
	first := doc.DocumentElement()
	for n := doc.FirstChild(0); n != xmltree.None; n = doc.NextSibling(n) {
		if n == first {
			w.doctype()
		}
		w.node(n)
	}
	if doc.Len() > 1 {
		out.write("\n")
	}
}

// doctype follows xsltproc in deriving a doctype from the version.
func (w *htmlWriter) doctype() {
	public, system := w.output.DoctypePublic, w.output.DoctypeSystem
	switch version := w.output.Version; {
	case public == "" && system == "about:legacy-compat":
		system = ""
	case public != "" || system != "" || version == "5" || version == "5.0":
	case version == "4.0" || version == "4.01":
		public, system = "-//W3C//DTD HTML 4.01 Transitional//EN", "http://www.w3.org/TR/html4/loose.dtd"
	case version == "3.2":
		public = "-//W3C//DTD HTML 3.2//EN"
	default:
		return
	}
	w.out.doctype(&xmltree.Name{Local: "html"}, public, system)
	w.out.write("\n")
}

func (w *htmlWriter) nameOf(n xmltree.NodeID) string { return w.lower[w.doc.NameID(n)] }

func (w *htmlWriter) isText(n xmltree.NodeID) bool { return w.doc.Kind(n) == xmltree.Text }

func (w *htmlWriter) node(n xmltree.NodeID) {
	d := w.doc
	switch d.Kind(n) {
	case xmltree.Element:
		w.element(n)
	case xmltree.Comment:
		w.out.comment(d.Value(n))
	case xmltree.ProcessingInstruction:
		w.out.instruction(d.Name(n).Local, d.Value(n), ">")
	default:
		if parent := w.nameOf(d.Parent(n)); parent == "script" || parent == "style" {
			w.out.verbatim(d.Value(n))
			break
		}
		d.TextParts(n, func(text string, raw bool) {
			if raw {
				w.out.characters(text)
			} else {
				w.out.text(text)
			}
		})
	}
	w.out.mayFlush()
}

// keepsLine reports whether no line is broken directly within n. xsltproc goes by a first letter p.
func (w *htmlWriter) keepsLine(n xmltree.NodeID) bool {
	return n == 0 || w.doc.Name(n).Local[0] == 'p' || w.nameOf(n) == "pre"
}

// element breaks lines where xsltproc does: around the tags of blocks, and never next to text.
func (w *htmlWriter) element(n xmltree.NodeID) {
	d, out, lower := w.doc, w.out, w.nameOf(n)
	name := &d.Names()[d.NameID(n)]
	out.write("<")
	out.name(name)
	out.declarations(d.Declarations(n))
	for a := d.FirstAttribute(n); a != xmltree.None; a = d.NextAttribute(a) {
		w.attribute(n, a)
	}
	out.write(">")

	block := w.output.Indent != "no" && isBlock(lower)
	first, addsType := d.FirstChild(n), lower == "head" && w.lacksContentType(n)
	spread := block && !w.keepsLine(n) && first != xmltree.None && (addsType || d.NextSibling(first) != xmltree.None)
	if spread && (addsType || !w.isText(first)) {
		out.write("\n")
	}
	if addsType {
		out.write(`<meta http-equiv="Content-Type" content="`)
		out.attributeValue(w.contentType())
		if out.write(`">`); spread && !w.isText(first) {
			out.write("\n")
		}
	}
	for child := first; child != xmltree.None; child = d.NextSibling(child) {
		w.node(child)
	}
	if spread && !w.isText(d.LastChild(n)) {
		out.write("\n")
	}
	if !isVoid(lower) {
		out.write("</")
		out.name(name)
		out.write(">")
	}
	if next := d.NextSibling(n); block && next != xmltree.None && !w.isText(next) && !w.keepsLine(d.Parent(n)) {
		out.write("\n")
	}
}

func (w *htmlWriter) contentType() string {
	return cmp.Or(w.output.MediaType, "text/html") + "; charset=" + cmp.Or(w.output.Encoding, "UTF-8")
}

// lacksContentType reports whether head is the page's, and has no <meta> for its encoding.
func (w *htmlWriter) lacksContentType(head xmltree.NodeID) bool {
	if parent := w.doc.Parent(head); parent != 0 && w.nameOf(parent) != "html" {
		return false
	}
	for n := w.doc.FirstChild(head); n != xmltree.None; n = w.doc.NextSibling(n) {
		if w.isContentType(n) {
			return false
		}
	}
	return true
}

func (w *htmlWriter) isContentType(n xmltree.NodeID) bool {
	for a := w.doc.FirstAttribute(n); a != xmltree.None; a = w.doc.NextAttribute(a) {
		if w.nameOf(a) == "http-equiv" && strings.EqualFold(w.doc.Value(a), "Content-Type") {
			return w.nameOf(n) == "meta"
		}
	}
	return false
}

func (w *htmlWriter) attribute(element, a xmltree.NodeID) {
	out, lower, value := w.out, w.nameOf(a), w.doc.Value(a)
	out.write(" ")
	out.name(&w.doc.Names()[w.doc.NameID(a)])
	switch owner := w.nameOf(element); {
	case owner == "":
	case isBoolean(lower) && (value == "" || strings.EqualFold(value, lower)):
		return
	case lower == "href" || lower == "src" || lower == "action" || lower == "name" && owner == "a":
		value = escapeURI(value)
	case lower == "content" && w.isContentType(element) &&
		!strings.Contains(strings.ToLower(value), strings.ToLower(cmp.Or(w.output.Encoding, "UTF-8"))):
		value = w.contentType()
	}
	quote := `"`
	if strings.Contains(value, `"`) && !strings.Contains(value, "'") {
		quote = "'"
	}
	out.write("=")
	out.write(quote)
	done := 0
	for i := range len(value) {
		c := value[i]
		if c == quote[0] || c == '>' || c == '\r' || c == '&' && !strings.HasPrefix(value[i:], "&{") {
			out.characters(value[done:i])
			out.write(entity(c))
			done = i + 1
		}
	}
	out.characters(value[done:])
	out.write(quote)
}

// escapeURI escapes what no URI can hold (HTML 4.0 appendix B.2.1).
func escapeURI(uri string) string {
	uri = strings.TrimLeft(uri, " \t\r\n")
	var escaped []byte
	done := 0
	for i := range len(uri) {
		if c := uri[i]; c <= ' ' || c > '~' || strings.IndexByte("\"\\^`{|}", c) >= 0 {
			escaped = fmt.Appendf(append(escaped, uri[done:i]...), "%%%02X", c)
			done = i + 1
		}
	}
	return string(escaped) + uri[done:]
}

// isVoid reports whether an element of HTML 4.0 has no end tag.
func isVoid(name string) bool {
	switch name {
	case "area", "base", "basefont", "br", "col", "frame", "hr", "img", "input", "isindex", "link", "meta", "param":
		return true
	}
	return false
}

// isBoolean reports whether an attribute of HTML 4.0 has its name as its only value.
func isBoolean(name string) bool {
	switch name {
	case "checked", "compact", "declare", "defer", "disabled", "ismap", "multiple", "nohref", "noresize",
		"noshade", "nowrap", "readonly", "selected":
		return true
	}
	return false
}

// isBlock reports whether white space next to the tags of an element of HTML 4.0 is not rendered.
func isBlock(name string) bool {
	switch name {
	case "address", "area", "base", "blockquote", "body", "caption", "center", "col", "colgroup", "dd", "dir", "div",
		"dl", "dt", "fieldset", "form", "frame", "frameset", "h1", "h2", "h3", "h4", "h5", "h6", "head", "hr", "html",
		"isindex", "legend", "li", "link", "menu", "meta", "noframes", "noscript", "ol", "optgroup", "option", "p",
		"param", "pre", "style", "table", "tbody", "td", "tfoot", "th", "thead", "title", "tr", "ul":
		return true
	}
	return false
}
