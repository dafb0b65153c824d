package arbitrary

import (
	"fmt"
	"strings"

	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

type document struct {
	*Source
	strings.Builder
	schema    *schema.Schema
	room, ids int
}

// Document returns a small document that is likely to be valid. The caller must validate it.
func (s *Source) Document(t *schema.Schema) string {
	d := &document{Source: s, schema: t, room: 1 + s.IntN(12)}
	d.WriteString(s.sometimes(10, "<!--x-->"))
	d.element(t.Roots[0])
	return d.String() + s.sometimes(10, "<?x y?>")
}

// giveUp is how far past its room a document may grow in search of an end.
const giveUp = -30

func (d *document) element(name string) {
	e := d.schema.ByName[name]
	if d.room--; e == nil || d.room < giveUp {
		return
	}
	d.WriteString("<" + name)
	for _, a := range e.Attributes {
		if a.Presence == schema.Required || a.Presence != schema.Fixed && d.OneIn(2) {
			fmt.Fprintf(d, ` %s="%s"`, a.Name, d.valueOf(a))
		}
	}
	d.WriteString(">")
	for state := e.Automaton.States[0]; e.Content != schema.Empty && d.room > giveUp; {
		if e.Content != schema.Children && d.OneIn(2) {
			d.WriteString(d.value())
		}
		d.WriteString(d.sometimes(7, d.pick(" ", " ", "\n", "<!--x-->", "<!---->", "<?x y?>", "<?a?>")))
		if len(state.Edges) == 0 || state.Final && (d.room <= 0 || d.OneIn(4)) {
			break
		}
		edge := state.Edges[d.IntN(len(state.Edges))]
		d.element(edge.Name)
		state = e.Automaton.States[edge.To]
	}
	d.WriteString("</" + name + ">")
}

func (d *document) valueOf(a *schema.Attribute) string {
	id := func(n int) string { return [...]string{"x", "y", "a"}[n%3] + strings.Repeat("y", n/3) }
	switch {
	case len(a.Values) > 0:
		return d.pick(a.Values...)
	case strings.HasPrefix(a.Name, "xmlns"):
		return d.word("urn:p urn:p urn:q urn:z")
	case a.Name == "xml:space":
		return d.word("default preserve x")
	case a.Type == schema.ID:
		d.ids++
		return id(d.ids - 1)
	case a.Type == schema.IDREF:
		return id(d.IntN(d.ids + 1))
	case a.Type == schema.IDREFS:
		return id(d.IntN(d.ids+1)) + d.sometimes(2, " x")
	case a.Type == schema.CDATA:
		return d.value()
	}
	return d.word("x y a 1 2 -1.5") + d.sometimes(4, map[schema.AttributeType]string{schema.NMTOKENS: " y"}[a.Type])
}

// Pin returns a forward test that holds at the root of this document, and of hardly any other. Under
// it, a claim about all inputs is a claim about this one, so that no wrong condition can hide.
func Pin(doc *xmltree.Document) string { return "self::node()" + pin(doc, 0) }

func pin(doc *xmltree.Document, n xmltree.NodeID) string {
	equals := func(n xmltree.NodeID) string { return "='" + strings.ReplaceAll(doc.Value(n), "\n", "&#10;") + "'" }
	switch doc.Kind(n) {
	case xmltree.Text:
		return "[self::text()][." + equals(n) + "]"
	case xmltree.Comment:
		return "[self::comment()][." + equals(n) + "]"
	case xmltree.ProcessingInstruction:
		return "[self::processing-instruction('" + doc.Name(n).Local + "')][." + equals(n) + "]"
	}
	count, values := 0, ""
	for a := doc.FirstAttribute(n); a != xmltree.None; a = doc.NextAttribute(a) {
		count++
		values += fmt.Sprintf("[@*[name()='%s']%s]", doc.Name(a), equals(a))
	}
	return fmt.Sprintf("[name()='%s'][count(@*)=%d]%s%s", doc.Name(n), count, values, pinForest(doc, "child", doc.FirstChild(n)))
}

func pinForest(doc *xmltree.Document, axis string, first xmltree.NodeID) string {
	if first == xmltree.None {
		return "[not(" + axis + "::node())]"
	}
	return "[" + axis + "::node()[1]" + pin(doc, first) + pinForest(doc, "following-sibling", doc.NextSibling(first)) + "]"
}
