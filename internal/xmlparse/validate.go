package xmlparse

import (
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xhtml"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// Validate parses a document and returns the validity constraints that it breaks: those of options.Type,
// or else of its own DTD. A document with neither is invalid. The error is for input that is ill-formed or
// cannot be read. Validation sees the document with its defaults and inclusions, before any stripping.
func Validate(data []byte, path string, options Options) (doc *xmltree.Document, invalid diag.List, err error) {
	strip := options.Strip
	options.Strip, options.NoExternalDTD, options.NoDefaults = nil, false, false
	p := newParser(options)
	p.strict, p.validating = true, true
	if doc, err = run(p, func() *xmltree.Document { return p.includingDocument(data, path) }); err != nil {
		return nil, nil, err
	}
	if invalid, err = p.validate(doc); err != nil {
		return nil, nil, err
	}
	if strip != nil {
		doc = doc.Strip(strip)
	}
	return doc, invalid, nil
}

func (p *parser) validate(doc *xmltree.Document) (invalid diag.List, err error) {
	var rules *schema.Schema
	switch {
	case p.options.Type != nil:
		rules = p.options.Type.Schema
	case p.doctype == nil:
		d := diag.Errorf(doc.Pos(doc.DocumentElement()), "the document has no DTD to be valid for")
		d.Help = "add a DOCTYPE, or name a type with --type"
		return diag.List{d}, nil
	default:
		if rules, err = p.ownSchema(); err != nil {
			return nil, err
		}
		invalid = p.dtd.Check()
	}
	invalid = append(invalid, p.invalid...)
	for _, v := range rules.Validate(doc) {
		invalid = append(invalid, rules.Diagnostic(doc, v))
	}
	if p.standalone {
		invalid = append(invalid, dependentSpace(doc, rules)...)
	}
	return invalid, nil
}

// ownSchema compiles the document's DTD, once for all the documents that share it.
func (p *parser) ownSchema() (*schema.Schema, error) {
	compile := func() (*schema.Schema, error) { return p.dtd.Compile(p.options.Limits) }
	var compiled *schema.Schema
	var err error
	if p.sharesDTD {
		compiled, err = resource.Shared(p.options.Loader, schemaKey{p.dtd}, compile)
	} else {
		compiled, err = compile()
	}
	if err != nil {
		return nil, err
	}
	rooted := *compiled
	rooted.Roots = []string{p.doctype.Name}
	if b := xhtml.Identified(p.doctype.PublicID, p.doctype.SystemID); b != nil && b.Rules != "" {
		rooted.HTML, rooted.Roots[0] = true, strings.ToLower(p.doctype.Name)
	}
	return &rooted, nil
}

type schemaKey struct{ dtd *schema.Declarations }

// dependentSpace finds white space that only an external declaration shows to be ignorable, which a
// standalone document must not have (section 2.9).
func dependentSpace(doc *xmltree.Document, rules *schema.Schema) diag.List {
	for n := range xmltree.NodeID(doc.Len()) {
		if doc.Kind(n) != xmltree.Text || !xmltree.IsSpace(doc.Value(n)) {
			continue
		}
		if e := rules.ByName[doc.Name(doc.Parent(n)).String()]; e != nil && e.External && e.Content == schema.Children {
			return diag.List{diag.Errorf(doc.Pos(n), `<%s> holds white space and is declared externally, but the document says standalone="yes"`, e.Name)}
		}
	}
	return nil
}
