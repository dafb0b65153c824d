package serialize_test

import (
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/serialize"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
)

func parse(t *testing.T, text string) *xmltree.Document {
	t.Helper()
	doc, err := xmlparse.Parse([]byte(text), "t.xml", xmlparse.Options{})
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return doc
}

func write(t *testing.T, doc *xmltree.Document, output mtt.Output) string {
	t.Helper()
	var b strings.Builder
	if err := serialize.Document(&b, doc, output, nil); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestMethods(t *testing.T) {
	const strict = "-//W3C//DTD XHTML 1.0 Strict//EN"
	for _, test := range []struct {
		output      mtt.Output
		input, want string
	}{
		{mtt.Output{}, `<!--c--><a b="é"/>`, "<!--c-->\n<a b=\"&#xE9;\"/>\n"},
		{mtt.Output{}, `<?p d?><HTML><br/></HTML>`, "<?p d><HTML><br></HTML>\n"},
		{mtt.Output{}, `<html xmlns="urn:x"><br/></html>`, "<html xmlns=\"urn:x\"><br/></html>\n"},
		{mtt.Output{Method: "text"}, `<a b="c">&lt;<!--d-->e</a>`, "<e"},
		{mtt.Output{Encoding: "ISO-8859-1"}, `<a>é€</a>`, "<a>\xe9&#8364;</a>\n"},
		{mtt.Output{DoctypeSystem: `a"b`}, `<p:a xmlns:p="u"/>`, "<!DOCTYPE p:a SYSTEM 'a\"b'>\n<p:a xmlns:p=\"u\"/>\n"},
		{
			mtt.Output{Encoding: "ascii", CDATASectionElements: []xmltree.Name{{Local: "a"}}},
			`<a>]]&gt;é<b>&lt;</b></a>`, "<a><![CDATA[]]]]><![CDATA[>]]>&#233;<b>&lt;</b></a>\n",
		},
		{
			mtt.Output{Indent: "yes"}, `<a><b>t<c><d/></c></b><e xml:space="preserve"><f/></e></a>`,
			"<a>\n  <b>t<c><d/></c></b>\n  <e xml:space=\"preserve\"><f/></e>\n</a>\n",
		},
		{mtt.Output{Indent: "yes", Standalone: "yes", DoctypeSystem: "s"}, `<a><b/></a>`, "<!DOCTYPE a SYSTEM \"s\">\n<a><b/></a>\n"},
		{
			mtt.Output{Method: "xml", DoctypePublic: strict}, `<p><br/><a name="1"/><b lang="en"/></p>`,
			"<p><br /><a name=\"1\"></a><b lang=\"en\" xml:lang=\"en\"></b></p>\n",
		},
		{
			mtt.Output{Method: "html", Indent: "no"},
			`<html><head><meta http-equiv="content-type" content="text/html; charset=koi8-r"/></head><a title="&lt;&amp;{" checked="no"/></html>`,
			`<html><head><meta http-equiv="content-type" content="text/html; charset=UTF-8"></head><a title="<&{" checked="no"></a></html>` + "\n",
		},
	} {
		test.output.OmitXMLDeclaration = "yes"
		if got := write(t, parse(t, test.input), test.output); got != test.want {
			t.Errorf("%s:\ngot  %q\nwant %q", test.input, got, test.want)
		}
	}
}

func TestRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", " ", "\n", "\r", "\t", "<", ">", "&", `"`, "'", "]]", "é", "€", "日", "😀", `\`}
	text := func() (s string) {
		for range random.IntN(6) {
			s += pieces[random.IntN(len(pieces))]
		}
		return s
	}
	for range 50 {
		b := xmltree.NewBuilder()
		for range 1 + random.IntN(5) {
			b.StartElement(xmltree.Name{Local: []string{"a", "b"}[random.IntN(2)]})
			b.Attribute(xmltree.Name{Local: "k"}, text())
			b.Text(text())
		}
		doc := b.Finish()
		want, _, _ := serialize.Plain(doc, xmltree.None)
		for _, encoding := range []string{"", "UTF-16", "US-ASCII", "ISO-8859-15", "Shift_JIS", "ISO-2022-JP"} {
			output := mtt.Output{Encoding: encoding, CDATASectionElements: []xmltree.Name{{Local: "b"}}}
			if got, _, _ := serialize.Plain(parse(t, write(t, doc, output)), xmltree.None); got != want {
				t.Errorf("in %s, %q comes back as %q", encoding, want, got)
			}
		}
	}
}

func TestPlainMarksANode(t *testing.T) {
	doc := parse(t, `<a><b k="1">t</b><c/></a>`)
	for mark, want := range []string{`<a><b k="1">t</b><c/></a>`, `<a><b k="1">t</b><c/></a>`, `<b k="1">t</b>`, `<b k="1">t</b>`, "t", "<c/>"} {
		if text, lo, hi := serialize.Plain(doc, xmltree.NodeID(mark)); text[lo:hi] != want {
			t.Errorf("node %d: got %s, want %s", mark, text[lo:hi], want)
		}
	}
}

func TestErrors(t *testing.T) {
	if err := serialize.Document(io.Discard, parse(t, "<é/>"), mtt.Output{Encoding: "US-ASCII"}, nil); err == nil {
		t.Error("a name that the encoding lacks was written")
	}
	reader, closed := io.Pipe()
	_ = reader.Close()
	if err := serialize.Document(closed, parse(t, "<a/>"), mtt.Output{}, nil); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v from a closed pipe", err)
	}
}
