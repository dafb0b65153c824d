package xmlparse

import (
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// ParseDTD reads a file that defines a document type: a DTD, or a document. For a document it reads no
// further than the DOCTYPE, which it returns too. Every part of the DTD must be readable.
func ParseDTD(data []byte, path string, options Options) (*schema.Declarations, *xmltree.Doctype, error) {
	options.Type, options.NoExternalDTD = nil, false
	p := newParser(options)
	p.strict = true
	dtd, err := run(p, func() *schema.Declarations {
		source := decodeOrFail(data, path, "")
		p.input = input{text: source.Text, source: source}
		if !startsDocument(p.input) {
			p.subsetIn(source)
			return p.dtd
		}
		p.builder = xmltree.NewBuilder()
		p.xmlDeclaration(false)
		if p.misc(); !p.lookingAt("<!DOCTYPE") {
			p.fail("this document has no DOCTYPE, so it defines no type; name a DTD or a built-in type")
		}
		p.doctypeDeclaration()
		return p.dtd
	})
	return dtd, p.doctype, err
}

// startsDocument reports whether the first markup that a DTD could not hold is a DOCTYPE or a tag.
func startsDocument(in input) bool {
	for {
		in.space()
		end := "-->"
		if in.skip("<?") {
			end = "?>"
		} else if !in.skip("<!--") {
			return in.lookingAt("<!DOCTYPE") || in.skip("<") && startsName(in.text[in.at:])
		}
		for !in.atEnd() && !in.skip(end) {
			in.at++
		}
	}
}
