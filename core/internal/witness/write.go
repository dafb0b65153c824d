package witness

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// text returns a specimen as a whole document, and its content alone.
func (g *grammar) text(s *specimen) (document, content string) {
	content = string(s.root().write(nil))
	source := g.source.Schema
	doctype := "<!DOCTYPE " + s.rootElement().typ.Name
	if source.PublicID != "" {
		doctype += " PUBLIC " + quoted(source.PublicID) + " " + quoted(source.SystemID)
	} else if source.SystemID != "" {
		doctype += " SYSTEM " + quoted(source.SystemID)
	}
	if subset := source.InternalSubset + g.subset(s); subset != "" {
		doctype += " [" + subset + "]"
	}
	return doctype + ">\n" + content + "\n", content
}

func quoted(literal string) string {
	if strings.Contains(literal, `"`) {
		return "'" + literal + "'"
	}
	return `"` + literal + `"`
}

func (s *specimen) rootElement() *node {
	children := s.root().children
	return children[slices.IndexFunc(children, func(n *node) bool { return n.typ != nil })]
}

// undeclared returns the unparsed entities and the notations that s names and its type lacks.
func (g *grammar) undeclared(s *specimen) (entities, notations []string) {
	note := func(list *[]string, declared []string, value string) {
		for name := range strings.FieldsSeq(value) {
			if !slices.Contains(declared, name) && !slices.Contains(*list, name) {
				*list = append(*list, name)
			}
		}
	}
	for _, n := range s.nodes {
		n.eachAttribute(func(a attribute) {
			if isEntity(a.Attribute) {
				note(&entities, g.source.Schema.UnparsedEntities, a.value)
			} else if a.Type == schema.Notation {
				note(&notations, g.source.Schema.Notations, a.value)
			}
		})
	}
	return entities, notations
}

func (g *grammar) subset(s *specimen) string {
	entities, notations := g.undeclared(s)
	known := slices.Concat(g.source.Schema.Notations, notations)
	if len(known) == 0 && len(entities) > 0 {
		known, notations = []string{"n"}, []string{"n"}
	}
	var text strings.Builder
	for _, name := range notations {
		fmt.Fprintf(&text, `<!NOTATION %s SYSTEM "%[1]s">`, name)
	}
	for _, name := range entities {
		fmt.Fprintf(&text, `<!ENTITY %s SYSTEM "%[1]s" NDATA %s>`, name, known[0])
	}
	return text.String()
}

// eachAttribute visits the attributes that a parser delivers: those written, then the defaults.
func (n *node) eachAttribute(visit func(attribute)) {
	if n.kind != xmltree.Element {
		return
	}
	for _, a := range n.attrs {
		visit(a)
	}
	for _, a := range n.typ.defaults {
		if n.attribute(a) == nil {
			visit(attribute{a, a.Default})
		}
	}
}

func (n *node) write(text []byte) []byte {
	switch n.kind {
	case xmltree.Text:
		return escape(text, n.value, "&<>\r")
	case xmltree.Comment:
		return append(append(append(text, "<!--"...), n.value...), "-->"...)
	case xmltree.ProcessingInstruction:
		if text = append(append(text, "<?"...), n.target...); n.value != "" {
			text = append(append(text, ' '), n.value...)
		}
		return append(text, "?>"...)
	case xmltree.Element:
		text = append(append(text, '<'), n.typ.Name...)
		for _, a := range n.attrs {
			text = append(append(append(text, ' '), a.Name...), `="`...)
			text = append(escape(text, a.value, "&<>\"\t\n\r"), '"')
		}
		if len(n.children) == 0 {
			return append(text, "/>"...)
		}
		text = append(text, '>')
	}
	for _, c := range n.children {
		text = c.write(text)
	}
	if n.kind == xmltree.Element {
		text = append(append(append(text, "</"...), n.typ.Name...), '>')
	}
	return text
}

func escape(text []byte, value, special string) []byte {
	for {
		at := strings.IndexAny(value, special)
		if at < 0 {
			return append(text, value...)
		}
		text = append(text, value[:at]...)
		if named := strings.IndexByte(`&<>"`, value[at]); named >= 0 {
			text = append(text, [...]string{"&amp;", "&lt;", "&gt;", "&quot;"}[named]...)
		} else {
			text = fmt.Appendf(text, "&#%d;", value[at])
		}
		value = value[at+1:]
	}
}
