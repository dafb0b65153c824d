package xmlparse

import (
	"bytes"
	"testing"

	"pgregory.net/rapid"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/serialize"
	"github.com/xsltc/xsltc/internal/testenv"
	"github.com/xsltc/xsltc/internal/xmltree"
)

func randomElement(t *rapid.T, b *xmltree.Builder, depth int) {
	awkward := rapid.StringOfN(rapid.SampledFrom([]rune("a <>&\"']\t\n\r;#é€😀\u0085\u2028")), 0, 6, -1)
	name := xmltree.Name{
		Space: rapid.SampledFrom([]string{"", "u", "a&b"}).Draw(t, "space"),
		Local: rapid.SampledFrom([]string{"a", "b", "c.1"}).Draw(t, "name"),
	}
	if name.Space != "" {
		name.Prefix = rapid.SampledFrom([]string{"", "p"}).Draw(t, "prefix")
	}
	b.StartElement(name)
	b.Declare(xmltree.Binding{Prefix: name.Prefix, URI: name.Space})
	b.Attribute(xmltree.Name{Local: "x"}, awkward.Draw(t, "value"))
	if name.Prefix != "" {
		b.Attribute(name, awkward.Draw(t, "value"))
	}
	for range rapid.IntRange(0, depth).Draw(t, "children") {
		switch rapid.IntRange(0, 4).Draw(t, "kind") {
		case 0:
			b.Comment("<&- ")
		case 1:
			b.ProcessingInstruction("p", "<&>?")
		case 2:
			b.Text(awkward.Draw(t, "text"))
		default:
			randomElement(t, b, depth-1)
		}
	}
	b.EndElement()
}

// The second round writes a parsed tree, and so relies on the marks that spare text its escaping.
func TestSerializeAndParseRoundTrip(t *testing.T) {
	testenv.Seed(t)
	rapid.Check(t, func(t *rapid.T) {
		b := xmltree.NewBuilder()
		randomElement(t, b, 4)
		doc := b.Finish()
		want := outline(doc, 0)
		for range 2 {
			output := mtt.Output{Method: "xml", Encoding: rapid.SampledFrom([]string{"UTF-8", "UTF-16", "US-ASCII", "ISO-8859-1", "Shift_JIS"}).Draw(t, "encoding")}
			var text bytes.Buffer
			err := serialize.Document(&text, doc, output, func(warning string) { t.Error(warning) })
			if err == nil {
				doc, err = Parse(text.Bytes(), "doc.xml", Options{})
			}
			if err != nil {
				t.Fatalf("%q: %v", &text, err)
			}
			if got := outline(doc, 0); got != want {
				t.Fatalf("%q\n got %s\nwant %s", &text, got, want)
			}
		}
	})
}
