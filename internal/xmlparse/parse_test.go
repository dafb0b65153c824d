package xmlparse

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// outline prints a subtree with expanded names, and with quotes around each value.
func outline(doc *xmltree.Document, n xmltree.NodeID) string {
	name := doc.Name(n).String()
	if space := doc.Name(n).Space; space != "" && space != xmltree.XMLNamespace {
		name = "{" + space + "}" + name
	}
	switch doc.Kind(n) {
	case xmltree.Attribute:
		return fmt.Sprintf("@%s=%q", name, doc.Value(n))
	case xmltree.Text:
		return fmt.Sprintf("%q", doc.Value(n))
	case xmltree.Comment:
		return fmt.Sprintf("!%q", doc.Value(n))
	case xmltree.ProcessingInstruction:
		return fmt.Sprintf("?%s%q", name, doc.Value(n))
	}
	var parts []string
	for a := doc.FirstAttribute(n); a != xmltree.None; a = doc.NextAttribute(a) {
		parts = append(parts, outline(doc, a))
	}
	for c := doc.FirstChild(n); c != xmltree.None; c = doc.NextSibling(c) {
		parts = append(parts, outline(doc, c))
	}
	if n == 0 {
		return strings.Join(parts, " ")
	}
	return name + "(" + strings.Join(parts, " ") + ")"
}

// files returns options that serve the given names and contents, and nothing else.
func files(t testing.TB, pairs ...string) Options {
	t.Helper()
	folder := fstest.MapFS{}
	for i := 0; i < len(pairs); i += 2 {
		folder[pairs[i]] = &fstest.MapFile{Data: []byte(pairs[i+1])}
	}
	loader, err := resource.New(resource.Config{FS: folder})
	if err != nil {
		t.Fatal(err)
	}
	return Options{Loader: loader}
}

func parse(t testing.TB, text string, options Options) *xmltree.Document {
	t.Helper()
	doc, err := Parse([]byte(text), "doc.xml", options)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return doc
}

func wantTree(t *testing.T, text string, options Options, want string) {
	t.Helper()
	if got := outline(parse(t, text, options), 0); got != want {
		t.Errorf("%s\n got %s\nwant %s", text, got, want)
	}
}

func wantError(t *testing.T, text string, options Options, want string) {
	t.Helper()
	if _, err := Parse([]byte(text), "doc.xml", options); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.200s\n got %v\nwant %s", text, err, want)
	}
}

var wellFormed = []struct{ text, want string }{
	{`<?xml version="1.0"?><!--c--><a b='1' c = "2"/><?p d ?>`, `!"c" a(@b="1" @c="2") ?p"d "`},
	{"<a>x\r\ny\rz&#13;</a>", `a("x\ny\nz\r")`},
	{`<a>1<![CDATA[<&]]>&lt;&#x32;&#51;<![CDATA[]]></a >`, `a("1<&<23")`},
	{"<a b='x\ty\n&#10;&apos;\"'/>", `a(@b="x y \n'\"")`},
	{`<a xmlns="u" xmlns:p="v" p:b="" b=""><p:c xmlns:p="w"/><p:c xmlns=""><d/></p:c><d/></a>`,
		`{u}a(@{v}p:b="" @b="" {w}p:c() {v}p:c(d()) {u}d())`},
	{`<!DOCTYPE a [<!ENTITY e "1<b>&f;</b>"><!ENTITY f "&#38;#60;"><!ENTITY f "no">]><a c="&f;">0&e;2</a>`,
		`a(@c="<" "01" b("<") "2")`},
	{`<!DOCTYPE a [<!ATTLIST a t NMTOKENS #IMPLIED d CDATA " x " xmlns:p CDATA #FIXED "u" p:e (y|z) "y">]><a t=" 1  2 "/>`,
		`a(@t="1 2" @d=" x " @{u}p:e="y")`},
	{`<!DOCTYPE a [<!ATTLIST a p:e CDATA "y">]><a/>`, `a(@p:e="y")`},
	{`<!DOCTYPE a [<!ENTITY % p "<!ENTITY e 'x'>">%p;]><a>&e;</a>`, `a("x")`},
	{xhtmlDoctype + `<html><a>&nbsp;&euro;</a></html>`,
		`{http://www.w3.org/1999/xhtml}html({http://www.w3.org/1999/xhtml}a(@shape="rect" "\u00a0€"))`},
	{`<!DOCTYPE a [<!ENTITY % l PUBLIC "-//W3C//ENTITIES Latin 1 for XHTML//EN" "absent.ent">%l;]><a>&eacute;</a>`, `a("é")`},
	{`<!DOCTYPE a SYSTEM ""><a/>`, "a()"},
	{"<é·/>", "é·()"},
}

func TestWellFormed(t *testing.T) {
	for _, c := range wellFormed {
		wantTree(t, c.text, files(t), c.want)
	}
}

var illFormed = []struct{ text, want string }{
	{"", "doc.xml:1:1: expected the root element, but found the end of the file"},
	{"<a>\n<b></a>", "doc.xml:2:4: </a> does not match <b>, which is open since line 2"},
	{"<a>\n <b>", "doc.xml:2:2: <b> is never closed"},
	{"<a>é & b</a>", `doc.xml:1:6: "&" starts no reference`},
	{"<a>1 < 2</a>", `doc.xml:1:7: expected a name after "<"`},
	{"<a>&nbsp;</a>", "doc.xml:1:4: the entity &nbsp; is not declared"},
	{`<!DOCTYPE a SYSTEM "absent.dtd"><a>&e;</a>`, "it may be in the DTD, which was not read"},
	{`<!DOCTYPE a [<!ENTITY e SYSTEM "absent.xml">]><a>&e;</a>`, "the entity e is not available: cannot read absent.xml"},
	{`<!DOCTYPE a [<!ENTITY e SYSTEM "http://example.invalid/e">]><a>&e;</a>`, "never uses the network"},
	{`<!DOCTYPE a [<!ENTITY e "&f;"><!ENTITY f "&e;">]><a>&e;</a>`, "the entity e refers to itself"},
	{`<!DOCTYPE a [<!ENTITY e "</a>">]><a>&e;`, "closes no element that this entity opens (in the entity e)"},
	{"<a b='1' b='2'/>", "doc.xml:1:10: <a> has the attribute b twice"},
	{`<a xmlns:p="u" xmlns:q="u" p:b="" q:b=""/>`, "q:b repeats an attribute"},
	{`<a><b xmlns:p="u"><p:c/></b><p:c/></a>`, "doc.xml:1:29: the prefix of p:c is not declared"},
	{`<a xmlns:p=""/>`, "xmlns:p cannot be empty"},
	{`<a xmlns:xml="u"/>`, "reserved"},
	{`<a:b:c/>`, "no qualified name"},
	{"<a>\x01</a>", "doc.xml:1:4: the character U+0001 is not allowed"},
	{"<a>&#0;</a>", "&#0; refers to a character that is not allowed"},
	{"<a>&#99999999999;</a>", "refers to a character that is not allowed"},
	{"\n<?xml version='1.0'?><a/>", "doc.xml:2:1: an XML declaration is spelled"},
	{"<a/><b/>", "doc.xml:1:5: only comments"},
}

func TestIllFormed(t *testing.T) {
	for _, c := range illFormed {
		wantError(t, c.text, files(t), c.want)
	}
}

func TestExternalEntities(t *testing.T) {
	options := files(t,
		"my dtd/main.dtd", `<!ENTITY % on "IGNORE"><![%on;[<!ATTLIST b d CDATA "1">]]>
			<!ENTITY part SYSTEM "é/part.xml"><!ATTLIST b i ID #IMPLIED>
			<!NOTATION n SYSTEM "n"><!ENTITY u SYSTEM "u.png" NDATA n>`,
		"my dtd/é/part.xml", "<?xml encoding='UTF-8'?>\n <b i=' k '><c xml:base='x/y'/></b>")
	wantTree(t, `<!DOCTYPE a SYSTEM "my%20dtd/main.dtd" [<!ENTITY % on "INCLUDE">]><b/>`, options, `b(@d="1")`)
	wantTree(t, `<!DOCTYPE a SYSTEM "my dtd/main.dtd" [<!ENTITY part "mine">]><b>&part;</b>`, options, `b("mine")`)

	doc := parse(t, "<!DOCTYPE a SYSTEM 'my dtd/main.dtd'>\n<a>&part;<z/></a>", options)
	b := doc.ElementByID("k")
	got := fmt.Sprint(doc.Pos(b), "|", doc.Pos(b+1), "|", doc.Base(doc.FirstChild(b)), "|",
		doc.Pos(doc.NextSibling(b)), "|", doc.UnparsedEntityURI("u"))
	if want := "my dtd/é/part.xml:2:2|my dtd/é/part.xml:2:5|my dtd/é/x/y|doc.xml:2:10|my%20dtd/u.png"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestEntityOfALaterVersion(t *testing.T) {
	const text = `<!DOCTYPE a [<!ENTITY e SYSTEM "e.xml">]><a>&e;</a>`
	options := files(t, "e.xml", `<?xml version="1.1" encoding="UTF-8"?>x`)
	wantError(t, text, options, "cannot use an entity of XML 1.1")
	wantTree(t, `<?xml version="1.1"?>`+text, options, `a("x")`)
}

func TestUndeclaredEntityCanBeDeferred(t *testing.T) {
	var deferred diag.List
	options := files(t, "a.dtd", "")
	options.Undeclared = func(d *diag.Diagnostic) { deferred = append(deferred, d) }
	wantTree(t, `<!DOCTYPE a SYSTEM "a.dtd"><a b="&e;">x&f;</a>`, options, `a(@b="\uffff" "x\uffff")`)
	if len(deferred) != 2 {
		t.Errorf("deferred %v", deferred)
	}
	wantError(t, `<a>&e;</a>`, options, "&e; is not declared")
}

func TestSharedSubsetIsReadOnceAndStaysUnchanged(t *testing.T) {
	dtd := &fstest.MapFile{Data: []byte(`<!ENTITY e "shared"><!ATTLIST a d CDATA "&e;" f CDATA "1">`)}
	plain := &fstest.MapFile{Data: []byte(`<!ATTLIST a d CDATA "first">`)}
	loader, err := resource.New(resource.Config{FS: fstest.MapFS{"e.dtd": dtd, "plain.dtd": plain}})
	if err != nil {
		t.Fatal(err)
	}
	options := Options{Loader: loader}
	wantTree(t, `<!DOCTYPE a SYSTEM "e.dtd" [<!ENTITY e "own">]><a/>`, options, `a(@d="own" @f="1")`)
	wantTree(t, `<!DOCTYPE a SYSTEM "e.dtd" [<!ATTLIST a f CDATA "2">]><a/>`, options, `a(@f="2" @d="shared")`)
	wantTree(t, `<!DOCTYPE a SYSTEM "e.dtd"><a/>`, options, `a(@d="shared" @f="1")`)

	wantTree(t, `<!DOCTYPE a SYSTEM "plain.dtd"><a/>`, options, `a(@d="first")`)
	plain.Data = []byte("not read again")
	wantTree(t, `<!DOCTYPE a SYSTEM "plain.dtd"><a/>`, options, `a(@d="first")`)
}

func TestOptions(t *testing.T) {
	const text = `<!DOCTYPE a SYSTEM "a.dtd" [<!ATTLIST a i CDATA "1" xmlns CDATA "u">]><a> <b xml:space="preserve"> <b> </b></b></a>`
	const inner = `{u}b(@xml:space="preserve" " " {u}b(" "))`
	options := files(t, "a.dtd", `<!ATTLIST a e CDATA "2">`)
	options.NoExternalDTD = true
	wantTree(t, text, options, `{u}a(@i="1" " " `+inner+`)`)
	options.NoExternalDTD, options.NoDefaults = false, true
	wantTree(t, text, options, `{u}a(" " `+inner+`)`)
	options.NoDefaults, options.Strip = false, func(xmltree.Name) bool { return true }
	wantTree(t, text, options, `{u}a(@i="1" @e="2" `+inner+`)`)
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		`<!DOCTYPE a SYSTEM "absent.dtd"><a/>`:                "doc.xml:1:1: the DTD is not available: cannot read absent.dtd",
		`<!DOCTYPE a [<!ENTITY lt "&#60;">]><a>&lt;</a>`:      "the predefined entity lt is redeclared wrongly",
		`<!DOCTYPE a [<!ENTITY lt "&#38;#x3C;">]><a>&lt;</a>`: "",
		`<!DOCTYPE a [<!ENTITY % m SYSTEM "absent">%m;]><a/>`: "the DTD module %m; is not available",
	} {
		var got diag.List
		options := files(t)
		options.Warn = func(d *diag.Diagnostic) { got = append(got, d) }
		parse(t, text, options)
		if !strings.Contains(got.Error(), want) || (want == "") != (len(got) == 0) {
			t.Errorf("%s\n got %v\nwant %s", text, got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	laughs := func(declare, refer string) (dtd string) {
		dtd = "<!ENTITY " + declare + `e0 "">`
		for i := range 12 {
			dtd += fmt.Sprintf(`<!ENTITY %se%d "%s">`, declare, i+1, strings.Repeat(fmt.Sprintf(refer, i), 10))
		}
		return dtd
	}
	options := files(t, "laughs.dtd", strings.Replace(laughs("% ", "%%e%d;"), `""`, `"ha"`, 1), "big.txt", strings.Repeat("x", 1000))
	options.Limits = limits.Limits{EntityBytes: 100_000, Nesting: 50}
	for text, flag := range map[string]string{
		"<!DOCTYPE a [" + laughs("", "&e%d;") + "]><a>&e12;</a>":                                                             limits.EntityBytesFlag,
		"<!DOCTYPE a [" + laughs("", "&e%d;") + "]><a b='&e12;'/>":                                                           limits.EntityBytesFlag,
		"<!DOCTYPE a SYSTEM 'laughs.dtd'><a/>":                                                                               limits.EntityBytesFlag,
		"<!DOCTYPE a [<!ENTITY e SYSTEM 'big.txt'>]><a>" + strings.Repeat("&e;", 200) + "</a>":                               limits.EntityBytesFlag,
		"<!DOCTYPE a [<!ATTLIST b c CDATA '" + strings.Repeat("x", 1000) + "'>]><a>" + strings.Repeat("<b/>", 1000) + "</a>": limits.EntityBytesFlag,
		strings.Repeat("<a>", 51):                             limits.NestingFlag,
		"<!DOCTYPE a [<!ELEMENT a " + strings.Repeat("(", 51): limits.NestingFlag,
	} {
		if _, err := Parse([]byte(text), "doc.xml", options); !limits.Is(err) || !strings.Contains(err.Error(), flag) {
			t.Errorf("%.60s: got %v, want a limit that names %s", text, err, flag)
		}
	}
	parse(t, strings.Repeat("<a>", 50)+strings.Repeat("</a>", 50), options)
}
