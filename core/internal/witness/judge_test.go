package witness

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/schema"
)

// faultsOf runs the lightest book. It gives each fault with the start of its instruction.
func (f fixture) faultsOf() string {
	var faults []string
	for _, s := range f.try(f.complete(nil, nil)).sightings {
		start := ""
		if s.Pos.Col > 0 {
			start = f.source[s.Pos.Col-1:]
			start = start[:strings.IndexAny(start, " />")]
		}
		faults = append(faults, strings.Join(strings.Fields(fmt.Sprint(s.Rule, " ", s.Element, " ", s.Attribute, " ", start)), " "))
	}
	return strings.Join(faults, "; ")
}

func raw(text string) string {
	return `<xsl:text disable-output-escaping="yes"><![CDATA[` + text + `]]></xsl:text>`
}

func TestFaults(t *testing.T) {
	root := func(body string) string { return `<xsl:template match="/">` + body + `</xsl:template>` }
	for stylesheet, want := range map[string]string{
		page(`<p/>`):                              "",
		root(``):                                  "root",
		root(`<p/>`):                              "root",
		root(`<page/><page/>`):                    "root",
		root(`<page/>x`):                          "root",
		page(`<q a="1"><ul/></q>`):                "content page <page; undeclared q <q; content ul <ul",
		page(`<p align="up" title=""/>`):          "attribute p align <p; attribute p title <p",
		page(`<p xmlns:n="urn:n"/>`):              "namespace p xmlns:n <p",
		page(`<p id="a"/><p id="a" for="none"/>`): "",

		page(`<xsl:variable name="v"><ul/></xsl:variable><xsl:copy-of select="$v"/>`): "content ul <ul",

		page(`<p>` + raw("&nbsp;<b>x</b>") + `</p>`):                                     "",
		root(raw(`<!DOCTYPE page [<!--'--><!ENTITY % e SYSTEM "a>b">%e;]>`) + `<page/>`): "",
		page(raw("<ul>") + `<li/>` + raw("</ul>")):                                       "",
		page(raw("<!--") + `<ul/>` + raw("-->") + `<hr>x</hr>`):                          "content hr <hr",
		page(`<p>` + raw("<hr>x</hr>") + `</p>`):                                         "content p <p; content hr <xsl:text",
		page(raw("<p>")):                                                                 "root",
		page(`<p>` + raw("a & b") + `</p>`):                                              "root",

		page(`<p/><xsl:attribute name="a"/>`):         "stops <xsl:attribute",
		page(`<xsl:message terminate="yes"/>`):        "terminates <xsl:message",
		root(`<xsl:apply-templates select="."/><p/>`): "loops",
	} {
		if got := newFixture(t, stylesheet, Options{}).faultsOf(); got != want {
			t.Errorf("%s:\ngot  %q\nwant %q", stylesheet, got, want)
		}
	}
}

func TestHTMLNamesMatchInAnyCase(t *testing.T) {
	f := fixtureFor(t, `<xsl:template match="/"><HTML><Head><TITLE/></Head><BODY><UL CLASS="c"/></BODY></HTML></xsl:template>`,
		loadType(t, bookDTD, "book"), loadType(t, "html4-strict", "html"), Options{})
	if got, want := f.faultsOf(), "content ul <UL"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEachDocumentIsJudgedByItsOwnType(t *testing.T) {
	list := loadType(t, pageDTD, "ul").Schema
	f := newFixture(t, page(`<exsl:document href="a" doctype-system="list"><hr>x</hr></exsl:document><exsl:document href="b"><q/></exsl:document>`),
		Options{DocumentType: func(_, system string) *schema.Schema { return map[string]*schema.Schema{"list": list}[system] }})
	want := []Fault{{list, f.pos("<exsl:document"), "", Root, ""}, {list, f.pos("<hr"), "hr", Content, ""}}
	if _, got := f.Sample(1); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if e := f.Confirm(nil, nil, want[1]); e == nil || e.Witness.Output != "<hr>x</hr>" {
		t.Errorf("got %+v", e)
	}
}

func TestLints(t *testing.T) {
	const list = `<book><title/><chapter><title/><list/></chapter></book>`
	countdown := func(from string) string {
		return on("//list", `<xsl:call-template name="down"/>`) + `<xsl:template name="down"><xsl:param name="n" select="` + from + `"/>` +
			`<xsl:if test="$n != 0"><xsl:call-template name="down"><xsl:with-param name="n" select="$n - 1"/></xsl:call-template></xsl:if></xsl:template>`
	}
	for _, c := range []struct {
		stylesheet, at string
		rule           Rule
		want           string
	}{
		{on("//list", `<xsl:message terminate="yes"/>`), "<xsl:message", Terminates, list},
		{on("//list", `<p/><xsl:attribute name="a"/>`), "<xsl:attribute", Stops, list},
		{countdown("-1"), "", Loops, list},
		{countdown("5000"), "", Loops, "none"},
	} {
		f := newFixture(t, c.stylesheet, Options{})
		f.to = nil
		fault := Fault{Rule: c.rule}
		if c.at != "" {
			fault.Pos = f.pos(c.at)
		}
		e := f.Explore([]Target{{Fault: fault}}, effort)[fault]
		if inputOf(e) != c.want || e != nil && (e.Err == nil || e.Message == "") {
			t.Errorf("%s: got %+v", c.stylesheet, e)
		}
	}
}

func TestWitnessesAvoidWhereLibxsltStrays(t *testing.T) {
	const passes = `<xsl:template match="/"><page><xsl:apply-templates select="book/*"><xsl:with-param name="item" select="1"/></xsl:apply-templates></page></xsl:template>` +
		`<xsl:template match="text()"/><xsl:template match="para"><xsl:param name="item"/><ul><xsl:if test="$item and not(%s)"><li/></xsl:if></ul></xsl:template>`
	const strips = `<xsl:strip-space elements="*"/>`
	const preserved = `<book xml:space="preserve"><title> </title></book>`
	for _, c := range []struct{ stylesheet, skeleton, input, strays string }{
		{fmt.Sprintf(passes, "0"), `<book><note/></book>`, "<para/>", "built-in rules"},
		{fmt.Sprintf(passes, "@role"), `<book><note/></book>`, "role=", ""},
		{strips + when("//title", ". = ' '"), preserved, "xml:space", "xml:space"},
		{strips + when("//title", "text()"), preserved, "<title>x</title>", ""},
		{when("//figure", "unparsed-entity-uri(@file)"), `<book><chapter><figure/></chapter></book>`, `[<!ENTITY x SYSTEM "x" NDATA tex>]>`, "internal subset"},
	} {
		f := newFixture(t, c.stylesheet, Options{})
		e := f.Confirm(skeletonOf(t, c.skeleton), nil, f.fault("ul", Content, ""))
		if e == nil || !strings.Contains(e.Witness.Document, c.input) || !strings.Contains(e.Strays, c.strays) || c.strays == "" && e.Strays != "" {
			t.Errorf("%s: got %+v", c.stylesheet, e)
		}
	}
}

func TestInheritedNamespacesAreMarked(t *testing.T) {
	f := newFixture(t, `<xsl:template match="/" xmlns:n="urn:n"><xsl:if test="book/note"><p/></xsl:if><page/></xsl:template>`, Options{})
	for element, strays := range map[string]bool{"page": false, "p": true} {
		e := f.Confirm(skeletonOf(t, "<book><note/></book>"), nil, f.fault(element, Namespace, "xmlns:n"))
		if e == nil || e.Value != "urn:n" || (e.Strays != "") != strays {
			t.Errorf("<%s>: got %+v", element, e)
		}
	}
}
