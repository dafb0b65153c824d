// Package xmlparse reads XML 1.0 (fifth edition) with namespaces, and the whole syntax of DTDs.
// What it returns is well-formed, has its entities expanded and its attributes normalised and defaulted.
// No text is ever dropped: what cannot be read is a located error.
package xmlparse

import (
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// Options say how a document is read. The zero Options read it as a validating parser would.
type Options struct {
	Loader *resource.Loader
	Limits limits.Limits
	Warn   func(*diag.Diagnostic) // may be nil

	// Strip says in which elements white space is left out (XSLT 1.0 section 3.4). It may be nil.
	Strip func(parent xmltree.Name) bool

	// Encoding, if not empty, overrides the declared encoding of the document, but not of its entities.
	// ParseLocation ignores it.
	Encoding string

	NoExternalDTD bool // do not read the external subset
	NoDefaults    bool // supply no attribute defaults, other than namespace declarations
	XInclude      bool
	// Select evaluates the XPath of an xpointer() in XInclude. Without it that scheme is an error.
	Select func(doc *xmltree.Document, xpath string, namespaces []xmltree.Binding) ([]xmltree.NodeID, error)

	// Undeclared, if not nil, defers the error for an undeclared entity where XML makes that a matter of
	// validity (section 4.1). It receives the error, and the tree gets a Hole, which nobody may then read.
	Undeclared func(*diag.Diagnostic)

	// Type replaces the document's own DTD, of which only the internal subset's entities and
	// notations still count.
	Type *Type
}

// Hole stands for the unknown text of an undeclared entity. XML allows this character nowhere.
const Hole = "\uFFFF"

// Type is a document type as both the parser and the checker need it.
type Type struct {
	Schema       *schema.Schema
	Declarations *schema.Declarations
}

// Parse reads the document in data, whose relative references start from path. The tree keeps data,
// so the caller must not change it afterwards.
func Parse(data []byte, path string, options Options) (*xmltree.Document, error) {
	p := newParser(options)
	return run(p, func() *xmltree.Document { return p.includingDocument(data, path) })
}

// ParseFile reads a document that the user named.
func ParseFile(path string, options Options) (*xmltree.Document, error) {
	data, err := options.Loader.ReadInput(path)
	if err != nil {
		return nil, err
	}
	return Parse(data, path, options)
}

// ParseLocation reads a document that another asked for, at a location that Loader.Locate gave.
func ParseLocation(location string, options Options) (*xmltree.Document, error) {
	data, err := options.Loader.Read(location)
	if err != nil {
		return nil, err
	}
	options.Encoding = ""
	return Parse(data, location, options)
}

// parser reads one document or one DTD.
type parser struct {
	input         // the entity being read
	outer []input // those that are suspended, outermost first

	options Options
	// strict makes a part of the DTD that cannot be read an error, as whoever relies on its rules needs.
	strict     bool
	validating bool
	invalid    diag.List // what only the parser can see to be invalid

	inputs    int // how many have been opened
	expanding map[*schema.Entity]bool
	sources   map[*schema.Entity]*xmltree.Source
	expanded  int64 // bytes that entities have added

	prolog
	tree
}

func newParser(options Options) *parser {
	options.Limits = options.Limits.OrDefaults()
	options.Loader = options.Loader.OrDefault()
	return &parser{
		options:   options,
		expanding: map[*schema.Entity]bool{},
		sources:   map[*schema.Entity]*xmltree.Source{},
		prolog:    prolog{dtd: schema.NewDeclarations(), parameters: map[string]*schema.Entity{}},
	}
}

// fatal unwinds the parser to run: XML allows no recovery from an error (section 1.2).
type fatal struct{ err error }

func run[T any](p *parser, parse func() T) (result T, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case fatal:
			err = r.err
		default:
			panic(r)
		}
	}()
	defer p.flushWarnings()
	return parse(), nil
}

func (p *parser) flushWarnings() {
	if p.options.Warn != nil {
		for _, w := range p.warnings {
			p.options.Warn(w)
		}
	}
}

// document reads production 1.
func (p *parser) document(data []byte, path string, strip func(xmltree.Name) bool) *xmltree.Document {
	source := decodeOrFail(data, path, p.options.Encoding)
	p.input = input{text: source.Text, source: source}
	// Counting costs less than growing the array would. Room that stays unused is never touched.
	tags, ends := strings.Count(p.text, "<"), strings.Count(p.text, "</")
	nodes := min(2*tags+strings.Count(p.text, "=")-ends, len(p.text)/len("<a/>"))
	p.startTree(xmltree.NewSourceBuilder(source, nodes), strip)

	p.xmlDeclaration(false)
	// The standalone declaration speaks of the document's own DTD.
	p.standalone = p.standalone && p.options.Type == nil
	p.misc()
	if p.lookingAt("<!DOCTYPE") {
		p.doctypeDeclaration()
		p.misc()
	} else if p.options.Type != nil {
		p.dtd = p.options.Type.Declarations
	}
	if p.peek() != '<' || p.lookingAt("</") || p.lookingAt("<!") {
		p.expected("the root element")
	}
	p.startTag()
	if len(p.open) > 0 {
		p.content(0)
	}
	if p.misc(); !p.atEnd() {
		p.fail("only comments and processing instructions may follow the root element")
	}
	doc := p.builder.Finish()
	doc.Doctype = p.finishDoctype()
	return doc
}

// misc reads the comments, processing instructions and white space outside the root (production 27).
func (p *parser) misc() {
	for {
		p.space()
		p.builder.At(p.at)
		switch {
		case p.lookingAt("<!--"):
			p.builder.Comment(p.comment())
		case p.lookingAt("<?"):
			p.builder.ProcessingInstruction(p.processingInstruction())
		default:
			return
		}
	}
}

// xmlDeclaration reads production 23, or in an external entity production 77, if one is there.
func (p *parser) xmlDeclaration(inEntity bool) {
	if !p.lookingAt("<?xml") || !xmltree.IsSpaceByte(p.peekAt(len("<?xml"))) {
		return
	}
	p.at += len("<?xml")
	field := func(name string, required bool, valid func(string) bool) string {
		start := p.at
		if !p.space() || !p.skip(name) {
			if required {
				p.expected(name + `="..." in the XML declaration`)
			}
			p.at = start
			return ""
		}
		p.equals()
		start = p.at
		value := p.quoted("the " + name)
		if !valid(value) {
			p.failAt(start, "%q is not a legal value for %s", value, name)
		}
		return value
	}
	version := field("version", !inEntity, func(s string) bool {
		minor, ok := strings.CutPrefix(s, "1.")
		return ok && minor != "" && strings.Trim(minor, "0123456789") == ""
	})
	if len(p.outer) == 0 {
		p.version = version
	} else if version == "1.1" && p.version != version && p.doctype != nil {
		p.fail("an XML 1.0 document cannot use an entity of XML 1.1") // section 4.3.4
	}
	field("encoding", inEntity, isEncodingName)
	if !inEntity {
		p.standalone = field("standalone", false, func(s string) bool { return slices.Contains([]string{"yes", "no"}, s) }) == "yes"
	}
	p.space()
	p.expect("?>")
}

// comment reads production 15.
func (p *parser) comment() string {
	start := p.at
	p.at += len("<!--")
	text := p.until("--", start, "comment")
	if !p.skip(">") {
		p.failAt(p.at-len("--"), `a comment cannot hold "--"`)
	}
	return text
}

// processingInstruction reads production 16.
func (p *parser) processingInstruction() (target, data string) {
	start := p.at
	p.at += len("<?")
	target = p.name("the target of a processing instruction")
	if strings.EqualFold(target, "xml") {
		p.failAt(start, `an XML declaration is spelled <?xml version="1.0"?>, with nothing before it in the file`)
	}
	if !p.space() && !p.lookingAt("?>") {
		p.expected(`white space or "?>"`)
	}
	return target, p.until("?>", start, "processing instruction")
}
