package serialize

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// xhtml is the state for the guidelines of XHTML 1.0 appendix C, which xsltproc applies under the
// doctypes of XHTML 1.0. Its copying of name to id (C.8) is left out, as it can make a page invalid.
type xhtml struct {
	headStart int // where in the held buffer the content of <head> starts
	hasType   bool
}

func isXHTML(output mtt.Output) bool {
	for _, flavour := range []string{"Strict", "Transitional", "Frameset"} {
		if output.DoctypePublic == "-//W3C//DTD XHTML 1.0 "+flavour+"//EN" ||
			output.DoctypeSystem == "http://www.w3.org/TR/xhtml1/DTD/xhtml1-"+strings.ToLower(flavour)+".dtd" {
			return true
		}
	}
	return false
}

func (w *xmlWriter) startXHTML(name *xmltree.Name, declarations []xmltree.Binding, attributes []Attribute) {
	if len(w.open) == 0 && *name == (xmltree.Name{Local: "html"}) && len(declarations) == 0 {
		w.out.write(` xmlns="http://www.w3.org/1999/xhtml"`)
	}
	var language *Attribute
	languages := 0
	for i := range attributes {
		a := &attributes[i]
		value := a.Value
		switch local := a.Name.Local; {
		case local == "lang" && (a.Name.Space == "" || a.Name.Space == xmltree.XMLNamespace):
			language = a
			languages++
		case value == "" && a.Name.Space == "" && isBoolean(local):
			value = local // C.10
		case local == "http-equiv" && name.Local == "meta" && strings.EqualFold(value, "Content-Type"):
			w.xhtml.hasType = true
		}
		w.attribute(a.Name, value)
	}
	if languages == 1 { // C.7
		other := xmltree.Name{Local: "lang"}
		if language.Name.Space == "" {
			other.Prefix = "xml"
		}
		w.attribute(&other, language.Value)
	}
	if len(w.open) == 1 && name.Local == "head" && w.open[0].Local == "html" {
		*w.xhtml = xhtml{headStart: len(w.out.buffer) + len(">")}
		w.out.held = true
	}
}

// endHead opens <head> with the encoding, unless it turned out to give one itself (C.9).
func (w *xmlWriter) endHead() {
	if w.out.held = false; w.xhtml.hasType {
		return
	}
	meta := `<meta http-equiv="Content-Type" content="text/html; charset=` + cmp.Or(w.output.Encoding, "UTF-8") + `" />`
	const margin = "\n    "
	if indents(w.output) && strings.HasPrefix(string(w.out.buffer[w.xhtml.headStart:]), margin+"<") {
		meta = margin + meta
	}
	w.out.buffer = slices.Insert(w.out.buffer, w.xhtml.headStart, []byte(meta)...)
}
