package xmlparse

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/uri"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// includingDocument reads a document, and then what it includes if the options ask for XInclude 1.0.
func (p *parser) includingDocument(data []byte, path string) *xmltree.Document {
	if !p.options.XInclude {
		return p.document(data, path, p.options.Strip)
	}
	x := includer{parser: p, documents: map[string]*xmltree.Document{}, counted: map[inclusion]bool{}}
	doc := p.document(data, path, nil)
	x.documents[path] = doc
	doc = x.expand(doc, inclusion{location: path})
	if p.options.Strip != nil {
		return doc.Strip(p.options.Strip)
	}
	return doc
}

type includer struct {
	parser    *parser
	documents map[string]*xmltree.Document // as parsed, by location
	active    []inclusion
	counted   map[inclusion]bool // included before, so that another inclusion is amplification
}

type inclusion struct{ location, pointer string }

func isXInclude(name xmltree.Name, local string) bool {
	// The second namespace is that of a draft, which libxml2 also accepts.
	return name.Local == local && (name.Space == "http://www.w3.org/2001/XInclude" || name.Space == "http://www.w3.org/2003/XInclude")
}

func hasInclusions(doc *xmltree.Document) bool {
	return slices.ContainsFunc(doc.Names(), func(name xmltree.Name) bool { return isXInclude(name, "include") })
}

// expand returns doc with its inclusions done.
func (x *includer) expand(doc *xmltree.Document, whole inclusion) *xmltree.Document {
	if !hasInclusions(doc) {
		return doc
	}
	x.active = append(x.active, whole)
	b := xmltree.NewBuilderLike(doc)
	x.copy(b, doc, 0)
	x.active = x.active[:len(x.active)-1]
	expanded := b.Finish()
	root := expanded.DocumentElement()
	for c := expanded.FirstChild(0); c != xmltree.None || root == xmltree.None; c = expanded.NextSibling(c) {
		if root == xmltree.None || c != root && (expanded.Kind(c) == xmltree.Element || expanded.Kind(c) == xmltree.Text) {
			failAtNode(doc, doc.DocumentElement(), "an inclusion in place of the root element must give exactly one element")
		}
	}
	return expanded
}

func (x *includer) copy(b *xmltree.Builder, doc *xmltree.Document, n xmltree.NodeID) {
	b.Copy(doc, n, func(n xmltree.NodeID) bool {
		if isXInclude(doc.Name(n), "fallback") {
			failAtNode(doc, n, "<%s> must be a child of an include element", doc.Name(n))
		}
		replaced := isXInclude(doc.Name(n), "include")
		if replaced {
			x.include(b, doc, n)
		}
		return replaced
	})
}

func failAtNode(doc *xmltree.Document, n xmltree.NodeID, format string, args ...any) {
	panic(fatal{diag.Errorf(doc.Pos(n), format, args...)})
}

func attributeOf(doc *xmltree.Document, n xmltree.NodeID, local string) string {
	if a := doc.FindAttribute(n, "", local); a != xmltree.None {
		return doc.Value(a)
	}
	return ""
}

// include adds what the include element n stands for (section 4).
func (x *includer) include(b *xmltree.Builder, doc *xmltree.Document, n xmltree.NodeID) {
	href, pointer, parse := attributeOf(doc, n, "href"), attributeOf(doc, n, "xpointer"), attributeOf(doc, n, "parse")
	target := inclusion{doc.URI, pointer}
	if href != "" {
		target.location = x.parser.options.Loader.Locate(doc.Base(n), href)
	}
	var err error
	switch {
	case strings.Contains(href, "#"):
		failAtNode(doc, n, "href cannot have a fragment: use the xpointer attribute")
	case parse == "text" && pointer == "":
		err = x.includeText(b, doc, n, target)
	case parse != "" && parse != "xml":
		failAtNode(doc, n, `parse must be "xml", or "text" with no xpointer`)
	case slices.Contains(x.active, target):
		failAtNode(doc, n, "%s includes itself", target.location)
	case len(x.active) >= x.parser.options.Limits.Nesting:
		panic(fatal{limits.Exceeded(doc.Pos(n), "the nesting of inclusions", int64(len(x.active)), limits.NestingFlag)})
	default:
		err = x.includeXML(b, doc, n, target)
	}
	if err == nil {
		return
	}
	for c := doc.FirstChild(n); c != xmltree.None && !resource.IsFatal(err); c = doc.NextSibling(c) {
		if isXInclude(doc.Name(c), "fallback") {
			for child := doc.FirstChild(c); child != xmltree.None; child = doc.NextSibling(child) {
				x.copy(b, doc, child)
			}
			return
		}
	}
	panic(fatal{locate(doc.Pos(n), "the inclusion", err)})
}

// charge counts size against the limit on entities, unless target is included for the first time.
func (x *includer) charge(target inclusion, size int, doc *xmltree.Document, n xmltree.NodeID) {
	p := x.parser
	if x.counted[target] {
		p.expanded += int64(size)
	}
	if x.counted[target] = true; p.expanded > p.options.Limits.EntityBytes {
		panic(fatal{limits.Exceeded(doc.Pos(n), "the size of repeated inclusions, in bytes,", p.options.Limits.EntityBytes, limits.EntityBytesFlag)})
	}
}

func (x *includer) includeText(b *xmltree.Builder, doc *xmltree.Document, n xmltree.NodeID, target inclusion) error {
	data, err := x.parser.options.Loader.Read(target.location)
	if err != nil {
		return err
	}
	x.charge(target, len(data), doc, n)
	source, err := decode(data, target.location, attributeOf(doc, n, "encoding"))
	if err != nil {
		panic(fatal{err})
	}
	b.Text(source.Text)
	return nil
}

func (x *includer) includeXML(b *xmltree.Builder, doc *xmltree.Document, n xmltree.NodeID, target inclusion) error {
	from, err := x.read(target.location)
	if err != nil {
		return err
	}
	nodes := []xmltree.NodeID{0}
	if target.pointer != "" {
		// A pointer sees another document with its inclusions done, and its own as it was parsed.
		if whole := (inclusion{location: target.location}); !slices.Contains(x.active, whole) {
			from = x.expand(from, whole)
		}
		if nodes, err = x.point(from, target.pointer); err != nil {
			return fmt.Errorf("xpointer=%q in %s: %w", target.pointer, target.location, err)
		}
	}
	x.active = append(x.active, target)
	size := 0
	for _, node := range nodes {
		size += weight(from, node)
	}
	x.charge(inclusion{location: target.location}, size, doc, n)
	for _, node := range nodes {
		if node != 0 {
			x.place(b, from, node, doc, n)
			continue
		}
		for c := from.FirstChild(0); c != xmltree.None; c = from.NextSibling(c) {
			x.place(b, from, c, doc, n)
		}
	}
	x.active = x.active[:len(x.active)-1]
	return nil
}

// weight estimates the bytes of a subtree.
func weight(doc *xmltree.Document, n xmltree.NodeID) (size int) {
	for i := n; i < doc.End(n); i++ {
		size += xmltree.NodeSize + len(doc.Value(i))
	}
	return size
}

func (x *includer) read(location string) (*xmltree.Document, error) {
	if doc := x.documents[location]; doc != nil {
		return doc, nil
	}
	options := x.parser.options
	data, err := options.Loader.Read(location)
	if err != nil {
		return nil, err
	}
	options.Type, options.Encoding = nil, ""
	p := newParser(options)
	p.expanded = x.parser.expanded
	doc := p.document(data, location, nil)
	x.parser.expanded, x.parser.warnings = p.expanded, append(x.parser.warnings, p.warnings...)
	x.documents[location] = doc
	return doc, nil
}

// place copies a top-level included node in place of the include element n. Like libxml2, it gives an
// element an xml:base only where the folder changes (section 4.5.5), which keeps most documents valid.
func (x *includer) place(b *xmltree.Builder, from *xmltree.Document, node xmltree.NodeID, doc *xmltree.Document, n xmltree.NodeID) {
	if from.Kind(node) == xmltree.Attribute {
		failAtNode(doc, n, "an attribute cannot be included")
	}
	base := relative(doc.Base(doc.Parent(n)), from.Base(node))
	if from.Kind(node) != xmltree.Element || isXInclude(from.Name(node), "include") || !strings.Contains(base, "/") {
		x.copy(b, from, node)
		return
	}
	b.StartCopy(from, node)
	if from.FindAttribute(node, xmltree.XMLNamespace, "base") == xmltree.None {
		source, offset := doc.Source(n)
		b.SetSource(source)
		b.At(offset)
		b.Attribute(xmltree.Name{Space: xmltree.XMLNamespace, Prefix: "xml", Local: "base"}, base)
	}
	for c := from.FirstChild(node); c != xmltree.None; c = from.NextSibling(c) {
		x.copy(b, from, c)
	}
	b.EndElement()
}

// relative spells the location target as a reference from the location base.
func relative(base, target string) string {
	if uri.Scheme(base) == "" && uri.Scheme(target) == "" {
		if name, err := filepath.Rel(filepath.Dir(base), target); err == nil {
			return uri.Reference(name)
		}
	}
	return uri.Reference(target)
}
