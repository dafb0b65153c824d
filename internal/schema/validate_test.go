package schema_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/testenv"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
)

const rules = `<!ELEMENT a (b, (c | d)*)> <!ELEMENT b EMPTY> <!ELEMENT c (#PCDATA | b)*> <!ELEMENT d ANY>
<!ATTLIST a xmlns CDATA #FIXED "urn:u" xmlns:p CDATA #IMPLIED>
<!ATTLIST b i ID #IMPLIED r IDREFS #IMPLIED t NMTOKEN #IMPLIED k (x | y) "x" e ENTITY #IMPLIED f CDATA #FIXED "1">
<!ATTLIST d n CDATA #REQUIRED>
<!NOTATION gif SYSTEM "gif"> <!ENTITY x SYSTEM "x.gif" NDATA gif>`

func load(t testing.TB) *schema.Schema {
	d, _, err := xmlparse.ParseDTD([]byte(rules), "rules.dtd", xmlparse.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := d.Compile(limits.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	s.Roots = []string{"a"}
	return s
}

func parse(t testing.TB, text string) *xmltree.Document {
	doc, err := xmlparse.Parse([]byte(text), "doc.xml", xmlparse.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func summary(violations []schema.Violation) string {
	var lines []string
	for _, v := range violations {
		lines = append(lines, fmt.Sprintf("%s %d %d %s: %s", v.Kind, v.Element, v.Child, v.Attribute, v.Message))
	}
	return strings.Join(lines, "\n")
}

func TestViolations(t *testing.T) {
	s := load(t)
	for text, want := range map[string]string{
		`<a xmlns="urn:u"> <!----><b i=" j " r="j  j" k=" y" e="x"/><c>t<b/></c></a>`: "",

		`<b/>`:                               "root 1 -1 : the root is <b>, but must be <a>",
		`<a/>`:                               "content-model 1 -1 : <a> ends too early: expected <b>",
		`<a><b/><b/><b/></a>`:                "content-model 1 3 : <a> cannot hold <b> here: expected <c>, <d> or </a>",
		`<a><b/>t</a>`:                       "content-model 1 3 : <a> holds text, but needs (b, (c | d)*)",
		`<a><b><!----></b></a>`:              "content-model 2 3 : <b> holds a comment, but must be empty",
		`<a><b/><d/></a>`:                    "missing-attribute 3 -1 n: <d> lacks the required attribute n",
		`<a z=""><b/></a>`:                   "undeclared-attribute 1 2 z: <a> has the attribute z, which is not declared for it",
		`<a><b k="z"/></a>`:                  `attribute-value 2 3 k: <b> has k="z", but needs one of (x | y)`,
		`<a><b f=" 1"/></a>`:                 `attribute-value 2 3 f: <b> has f=" 1", but needs the fixed value "1"`,
		`<a><b t="&#9;x"/></a>`:              `attribute-value 2 3 t: <b> has t="\tx", but needs a name token (NMTOKEN)`,
		`<a><b r=" "/></a>`:                  `attribute-value 2 3 r: <b> has r=" ", but needs names (IDREFS)`,
		`<a><b e="y"/></a>`:                  `attribute-value 2 3 e: <b> has e="y", but y is no unparsed entity`,
		`<a><b r="j"/></a>`:                  `dangling-idref 2 3 r: r of <b> refers to the ID "j", which no element has`,
		`<a xmlns="urn:v"><b/></a>`:          `namespace-declaration 1 -1 xmlns: <a> has xmlns="urn:v", but needs the fixed value "urn:u"`,
		`<a><b xmlns:p="urn:v"/></a>`:        `namespace-declaration 2 -1 xmlns:p: <b> has xmlns:p="urn:v", which is not declared for it`,
		`<a><b i="j"/><c><b i="j"/></c></a>`: `duplicate-id 5 6 i: <b> has i="j", an ID that is already taken`,
		`<a><b/><c><z/></c></a>`: "content-model 3 4 : <c> cannot hold <z> here: expected text, <b> or </c>\n" +
			"undeclared-element 4 -1 : <z> is not declared",
	} {
		if got := summary(s.Validate(parse(t, text))); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestResultTreeNeedsOneRoot(t *testing.T) {
	s := load(t)
	s.Roots = nil
	if got, want := summary(s.Validate(xmltree.NewBuilder().Finish())), "root 0 -1 : there is no root element"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	b := xmltree.NewBuilder()
	b.StartElement(xmltree.Name{Local: "b"})
	b.EndElement()
	b.Text("t")
	if got, want := summary(s.Validate(b.Finish())), "root 0 2 : there is text beside the root element"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestHTMLNamesMatchInAnyCase(t *testing.T) {
	s, doc := load(t), parse(t, `<A><b/><D N=""/></A>`)
	if s.Validate(doc) == nil {
		t.Error("XML names matched in another case")
	}
	if s.HTML = true; s.Validate(doc) != nil {
		t.Error(summary(s.Validate(doc)))
	}
}

func randomDocument(r *rand.Rand) string {
	pick := func(options ...string) string { return options[r.IntN(len(options))] }
	b := func() string {
		return "<b" + pick("", "", " "+pick("i", "r", "t", "k", "e", "f", "z")+`="`+pick("x", " x ", "x y", "1", "")+`"`) + pick("/>", "/>", "/>", "/>", "></b>", "> </b>")
	}
	text := "<a" + pick("", "", "", ` xmlns="urn:u"`, ` xmlns="urn:v"`, ` xmlns:p="urn:v"`, ` xmlns:q="urn:v"`) + ">" + pick(b(), b(), b(), " "+b(), "")
	for range r.IntN(3) {
		text += pick("<c>t"+b()+"</c>", `<d n="">`+pick(b(), "t", "<z/>")+"</d>", "<c/>", "<?p?> ", pick("<d/>", "t", b()))
	}
	return text + "</a>"
}

func TestAgreesWithLibxml2(t *testing.T) {
	xmllint, s, r := testenv.Program(t, "xmllint"), load(t), rand.New(rand.NewPCG(1, 2))
	t.Chdir(t.TempDir())
	const documents = 1000
	var names, texts []string
	for i := range documents {
		names, texts = append(names, fmt.Sprintf("doc%d.xml", i)), append(texts, randomDocument(r))
		if err := os.WriteFile(names[i], []byte("<!DOCTYPE a ["+rules+"]>"+texts[i]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	output, err := exec.Command(xmllint, append([]string{"--noout", "--valid", "--nonet"}, names...)...).CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		t.Fatalf("xmllint found no invalid document: %v", err)
	}
	valid := 0
	for i, text := range texts {
		if got := s.Validate(parse(t, text)); (got != nil) != strings.Contains(string(output), names[i]+":") {
			t.Errorf("xmllint disagrees on %s\nours: %s", text, summary(got))
		} else if got == nil {
			valid++
		}
	}
	if valid < documents/10 || valid > documents*9/10 {
		t.Errorf("%d of %d documents are valid, so one answer is hardly tested", valid, documents)
	}
}

func BenchmarkValidate(b *testing.B) {
	s, doc := load(b), parse(b, `<a><b k="y"/>`+strings.Repeat(`<c>t<b t="x"/></c><d n=""/>`, 10)+"</a>")
	b.ReportAllocs()
	for b.Loop() {
		s.Validate(doc)
	}
}
