// Package serialize writes a result tree by the methods of XSLT 1.0 section 16. Where the
// specification leaves a choice it writes what xsltproc writes, unless that would lose content or
// make valid output invalid. It writes exactly the namespace declarations that it is given.
//
// The text method, and XML that is not indented, stream. Indentation and HTML depend on what
// follows, so they are written from a tree.
package serialize

import (
	"fmt"
	"io"
	"strings"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// Escaping says what must be done to text.
type Escaping uint8

// The kinds of text.
const (
	Escaped   Escaping = iota
	Unchanged          // known to hold no markup, as xmltree.Plain promises
	Raw                // disable-output-escaping
)

// Attribute is an attribute of a start tag.
type Attribute struct {
	Name  *xmltree.Name
	Value string
}

// Handler takes a tree as events in document order. It may keep names and strings, but not slices.
// Text is never empty.
type Handler interface {
	StartElement(name *xmltree.Name, declarations []xmltree.Binding, attributes []Attribute)
	EndElement()
	LeafHandler
}

// LeafHandler is the part of Handler for the nodes that have no children.
type LeafHandler interface {
	Text(text string, escaping Escaping)
	Comment(text string)
	ProcessingInstruction(target, data string)
}

// Serializer is the Handler that writes bytes. After an error it writes no more.
type Serializer struct {
	Handler

	out    *sink
	output mtt.Output
	tree   Recorder // holds the events, unless they stream
	xml    *xmlWriter
}

// New returns a serializer, which must be closed. Warn may be nil.
func New(w io.Writer, output mtt.Output, warn func(message string)) *Serializer {
	s := &Serializer{out: newSink(w, output.Encoding, warn), output: output}
	if s.out.encoding == "" {
		s.output.Encoding = ""
	}
	switch output.Method {
	case "xml", "html", "text":
		s.choose(output.Method)
	default:
		if output.Method != "" {
			s.out.warn(fmt.Sprintf("the output method %q is not known, so XML is written", output.Method))
			s.choose("xml")
			break
		}
		s.tree = NewRecorder()
		s.Handler = undecided{s.tree, s}
	}
	return s
}

// choose fixes the method, and passes on what came before it was known.
func (s *Serializer) choose(method string) {
	s.output.Method = method
	earlier := s.tree
	switch {
	case method == "text":
		s.Handler = textWriter{s.out}
	case method == "html" || indents(s.output):
		s.tree = NewRecorder()
		s.Handler = s.tree
	default:
		s.tree, s.xml = Recorder{}, newXMLWriter(s.out, s.output)
		s.Handler = s.xml
	}
	if earlier.Builder != nil {
		replay(earlier.Builder.Finish(), 0, s.Handler)
	}
}

// Tree returns the builder of the tree that is held until Close, or nil if the output streams.
func (s *Serializer) Tree() *xmltree.Builder { return s.tree.Builder }

// Err returns the first error so far.
func (s *Serializer) Err() error { return s.out.err }

// Close writes what is left, and returns the first error. It does not close the writer.
func (s *Serializer) Close() error {
	if _, open := s.Handler.(undecided); open {
		s.choose("xml")
	}
	switch {
	case s.xml != nil:
		s.xml.finish()
	case s.output.Method == "html":
		writeHTML(s.out, s.tree.Builder.Finish(), s.output)
	case s.output.Method == "xml":
		writeIndented(newXMLWriter(s.out, s.output), s.tree.Builder.Finish())
	}
	return s.out.close()
}

// undecided waits for what decides the default method: the first element, or text before it.
type undecided struct {
	Recorder
	s *Serializer
}

func (u undecided) StartElement(name *xmltree.Name, declarations []xmltree.Binding, attributes []Attribute) {
	if name.Space == "" && strings.EqualFold(name.Local, "html") {
		u.s.choose("html")
	} else {
		u.s.choose("xml")
	}
	u.s.StartElement(name, declarations, attributes)
}

func (u undecided) Text(text string, escaping Escaping) {
	if u.Recorder.Text(text, escaping); !xmltree.IsSpace(text) {
		u.s.choose("xml")
	}
}

// textWriter is the text method (section 16.3).
type textWriter struct{ out *sink }

func (textWriter) StartElement(*xmltree.Name, []xmltree.Binding, []Attribute) {}
func (textWriter) EndElement()                                                {}
func (textWriter) Comment(string)                                             {}
func (textWriter) ProcessingInstruction(string, string)                       {}

func (w textWriter) Text(text string, _ Escaping) {
	w.out.verbatim(text)
	w.out.mayFlush()
}

// Document writes a whole tree. Warn may be nil.
func Document(w io.Writer, doc *xmltree.Document, output mtt.Output, warn func(message string)) error {
	s := New(w, output, warn)
	replay(doc, 0, s)
	return s.Close()
}

// Plain returns a tree as XML with nothing added, and the bounds within that of the node mark, which
// for an attribute are those of its element.
func Plain(doc *xmltree.Document, mark xmltree.NodeID) (text string, lo, hi int) {
	var b strings.Builder
	w := newXMLWriter(newSink(&b, "UTF-8", nil), mtt.Output{Encoding: "UTF-8", OmitXMLDeclaration: "yes", Indent: "no"})
	if mark > 0 && doc.Kind(mark) == xmltree.Attribute {
		mark = doc.Parent(mark)
	}
	var visit func(n xmltree.NodeID)
	visit = func(n xmltree.NodeID) {
		if n == mark {
			w.content()
			lo = b.Len() + len(w.out.buffer)
			defer func() { hi = b.Len() + len(w.out.buffer) }()
		}
		if mark <= n || mark >= doc.End(n) {
			replay(doc, n, w)
			return
		}
		if n > 0 {
			w.StartElement(&doc.Names()[doc.NameID(n)], doc.Declarations(n), AppendAttributes(nil, doc, n))
			defer w.EndElement()
		}
		for child := doc.FirstChild(n); child != xmltree.None; child = doc.NextSibling(child) {
			visit(child)
		}
	}
	visit(0)
	w.out.flush()
	return b.String(), lo, hi
}
