package xmltree

import (
	"sort"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/uri"
)

// Source is the decoded text of a document or an external entity.
type Source struct {
	File, Text string

	once  sync.Once
	marks []mark
}

// markStride is the distance in bytes between marks. It bounds the cost of Pos, on a long line too.
const markStride = 256

// mark is the line and column, counted from 0, at a multiple of markStride.
type mark struct{ line, col int32 }

func (m mark) after(text string) mark {
	if i := strings.LastIndexByte(text, '\n'); i >= 0 {
		m = mark{line: m.line + int32(strings.Count(text, "\n"))}
		text = text[i+1:]
	}
	for i := range len(text) {
		if utf8.RuneStart(text[i]) {
			m.col++
		}
	}
	return m
}

// Pos returns the line and column of a byte offset.
func (s *Source) Pos(offset int) diag.Pos {
	s.once.Do(func() {
		s.marks = make([]mark, len(s.Text)/markStride+1)
		for i := 1; i < len(s.marks); i++ {
			s.marks[i] = s.marks[i-1].after(s.Text[(i-1)*markStride : i*markStride])
		}
	})
	offset = min(offset, len(s.Text))
	m := s.marks[offset/markStride].after(s.Text[offset-offset%markStride : offset])
	return diag.Pos{File: s.File, Line: int(m.line) + 1, Col: int(m.col) + 1}
}

// span says that the nodes from first on, up to the next span, come from source.
type span struct {
	first  NodeID
	source *Source
}

// Source returns the entity that n was read from and its byte offset there, or nil for a built node.
// What an internal entity supplies is placed at the reference to it.
func (d *Document) Source(n NodeID) (source *Source, offset int) {
	i := sort.Search(len(d.spans), func(i int) bool { return d.spans[i].first > n })
	if i == 0 {
		return nil, 0
	}
	return d.spans[i-1].source, int(d.nodes[n].offset)
}

// Pos returns where n starts: the "<" of an element, the name of an attribute.
func (d *Document) Pos(n NodeID) diag.Pos {
	source, offset := d.Source(n)
	if source == nil {
		return diag.Pos{File: d.URI}
	}
	return source.Pos(offset)
}

// Base returns the base URI of n (XML Base section 4.2): a path for a local file, else a URI.
func (d *Document) Base(n NodeID) string {
	source, _ := d.Source(n)
	base := d.URI
	if source != nil {
		base = source.File
	}
	var references []string
	for ; n > 0; n = d.Parent(n) {
		if s, _ := d.Source(n); s != source {
			break
		}
		if a := d.FindAttribute(n, XMLNamespace, "base"); a != None {
			// An xml:base that XInclude added belongs to the including file, and says what source says.
			if s, _ := d.Source(a); s == source {
				references = append(references, d.Value(a))
			}
		}
	}
	for i := len(references) - 1; i >= 0; i-- {
		base = uri.Resolve(base, references[i])
	}
	return base
}
