package witness

import (
	"slices"

	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// Misfit completes a skeleton as Confirm does, and reads the document's text under both the lab's
// input type and another. It returns nil unless the first takes it, and the second finds a violation
// that is wanted. No program is run, so the lab needs none.
func (l *Lab) Misfit(skeleton *Node, elsewhere []*Node, other *xmlparse.Type, wanted func(element string, v schema.Violation) bool) (*report.Witness, schema.ViolationKind) {
	s := l.complete(skeleton, elsewhere)
	if s == nil {
		return nil, 0
	}
	for _, part := range slices.Concat(siblingsOf(skeleton), elsewhere) {
		s.respell(part)
	}
	document, content := l.grammar().text(s)
	own, invalid, err := xmlparse.Validate([]byte(document), witnessFile, xmlparse.Options{Loader: l.options.Loader, Type: l.from})
	if err != nil || len(invalid) > 0 {
		return nil, 0
	}
	doc, err := xmlparse.Parse([]byte(document), witnessFile, xmlparse.Options{Loader: l.options.Loader, Type: other})
	if err != nil { // it lacks the default that binds a prefix, so it refuses the text either way
		doc = own
	}
	for _, v := range other.Schema.Validate(doc) {
		if doc.Kind(v.Element) == xmltree.Element && wanted(doc.Name(v.Element).String(), v) {
			return &report.Witness{Document: document, Input: content, Path: pathOf(doc, v.Element)}, v.Kind
		}
	}
	return nil, 0
}

// respell puts back the spaces that normalising took from the attributes of a skeleton. Only another
// type can tell the difference.
func (s *specimen) respell(part *Node) {
	for _, given := range part.Attrs {
		for _, n := range s.nodes {
			for i, a := range n.attrs {
				if n.typ.Name == part.Name && a.Name == given.Name && a.value == a.Normalize(given.Value) {
					n.attrs[i].value = given.Value
				}
			}
		}
	}
	for _, child := range part.Children {
		s.respell(child)
	}
}
