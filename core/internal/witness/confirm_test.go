package witness

import (
	"context"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

func TestCompleteMakesSkeletonsValid(t *testing.T) {
	f := newFixture(t, page(""), Options{})
	for _, c := range []struct{ name, skeleton, elsewhere, want string }{
		{"nothing", ``, ``, `<book><title/><note><para/></note></book>`},
		{"missing children", `<book><note/><index/></book>`, ``, `<book><title/><note><para/></note><index><entry name="x"/></index></book>`},
		{"what the type lacks", `<book what="1">text<what/><note/></book>`, ``, `<book><title/><note><para/></note></book>`},
		{"free and invalid values", `<book><chapter kind="tall" id="?"/></book>`, ``, `<book><title/><chapter kind="plain" id="a"><title/></chapter></book>`},
		{"equal IDs", `<book><chapter id="a"/><chapter id="a"/></book>`, ``,
			`<book><title/><chapter id="a"><title/></chapter><chapter id="b"><title/></chapter></book>`},
		{"a target that is there", `<book><chapter><para><ref to="k"/></para></chapter></book>`, ``,
			`<book><title/><chapter id="k"><title/><para><ref to="k"/></para></chapter></book>`},
		{"a target that must be added", `<book><note><para><ref/></para></note></book>`, ``,
			`<book><title/><note><para><ref to="a"/></para></note><index><entry name="x" id="a"/></index></book>`},
		{"an ID that must stay absent", `<book><chapter id="!"><para><ref/></para></chapter></book>`, ``,
			`<book><title/><chapter><title/><para><ref to="a"/></para></chapter><index><entry name="x" id="a"/></index></book>`},
		{"a prefix", `<book><note><para><x:mark/></para></note></book>`, ``, `<book><title/><note><para xmlns:x="urn:x"><x:mark/></para></note></book>`},
		{"elsewhere", `<book><chapter/></book>`, `<item/><item/>`,
			`<book><title/><chapter><title/><list><item><para/></item><item><para/></item></list></chapter></book>`},
		{"elsewhere with a sibling that does not fit", `<book><chapter/></book>`, `<list/><entry/>`, `<book><title/><chapter><title/><list/></chapter></book>`},
	} {
		s := f.complete(skeletonOf(t, c.skeleton), []*Node{skeletonOf(t, c.elsewhere)})
		if s == nil {
			t.Errorf("%s: no document", c.name)
		} else if _, got := f.grammar().text(s); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestCompleteGivesAnElementItsText(t *testing.T) {
	f, text := newFixture(t, page(""), Options{}), "a<b"
	skeleton := skeletonOf(t, `<book><chapter><list/></chapter></book>`)
	skeleton.Children[0].Children[0].Children[0].Text = &text
	want := `<book><title/><chapter><title/><list><item><para>a&lt;b</para></item></list></chapter></book>`
	if _, got := f.grammar().text(f.complete(skeleton, nil)); got != want {
		t.Errorf("got %s", got)
	}
}

func TestConfirmShrinks(t *testing.T) {
	const clutter = `<!--c--><book xml:lang="en"><title>T</title><chapter id="one"><title/><para role="r">a<em>b<em>c</em></em></para>
		<chapter rank="2"><title/><list><item><para><ref to="one"/><em><note><para label="long label">deep</para></note></em></para></item></list>
		<list/></chapter></chapter><index><entry name="n" see="one"/></index></book>`
	for _, c := range []struct{ stylesheet, want string }{
		{when("//list", "not(item)"), `<book><title/><chapter><title/><list/></chapter></book>`},
		{when("//note", "1"), `<book><title/><note><para/></note></book>`},
		{when("//para", "@label"), `<book><title/><note><para label="x"/></note></book>`},
		{when("//em", "em"), `<book><title/><note><para><em><em/></em></para></note></book>`},
		{when("//entry", "id(@see)/self::chapter"), `<book><title/><chapter id="x"><title/></chapter><index><entry name="x" see="x"/></index></book>`},
		{when("//chapter", "@rank > 1"), `<book><title/><chapter rank="2"><title/></chapter></book>`},
	} {
		f := newFixture(t, c.stylesheet, Options{})
		if got := inputOf(f.Confirm(skeletonOf(t, clutter), nil, f.fault("ul", Content, ""))); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.stylesheet, got, c.want)
		}
	}
}

const identity = `<xsl:template match="@*|node()"><xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template>`

func TestConfirmPrefersThePlainPlace(t *testing.T) {
	f := fixtureFor(t, identity, loadType(t, "xhtml1-transitional", "html"), loadType(t, "xhtml1-strict", "html"), Options{})
	e := f.Confirm(skeletonOf(t, `<html><head><object><div align="left"/></object></head></html>`), nil,
		Fault{f.to, f.pos("<xsl:copy"), "div", Attribute, "align"})
	want := `<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Transitional//EN" "http://www.w3.org/TR/xhtml1/DTD/xhtml1-transitional.dtd">
<html><head><title/></head><body><div align="left"/></body></html>
`
	if e == nil || e.Witness.Document != want {
		t.Errorf("got %+v", e)
	}
}

func TestConfirmTriesOtherData(t *testing.T) {
	const skeleton = `<book><chapter rank="?"><para role="?" label="?"/></chapter><chapter rank="?"/></book>`
	for _, stylesheet := range []string{
		when("//para", "@role = 'warning'"),
		when("//para", "@role != @label"),
		when("//para", "contains(., '::')"),
		when("//chapter", "@rank * 2 = 84"),
		on("//chapter", `<xsl:sort select="@rank"/><xsl:if test="position() = 1 and preceding-sibling::chapter"><ul/></xsl:if>`),
		`<xsl:key name="k" match="chapter" use="@rank"/>` + when("//para", "not(key('k', @role))"),
	} {
		f := newFixture(t, stylesheet, Options{})
		if f.Confirm(skeletonOf(t, skeleton), nil, f.fault("ul", Content, "")) == nil {
			t.Errorf("no witness for %s", stylesheet)
		}
	}
}

func TestConfirmFindsNothingThatIsNotThere(t *testing.T) {
	for _, c := range []struct{ stylesheet, skeleton string }{
		{when("//item", "not(para)"), `<book><chapter><list><item/></list></chapter></book>`},
		{when("//ref", "not(id(@to))"), `<book><note><para><ref to="nowhere"/></para></note></book>`},
		{when("//chapter", "not(@kind)"), `<book><chapter/></book>`},
		{when("//endless", "1"), `<book><endless/></book>`},
	} {
		f := newFixture(t, c.stylesheet, Options{})
		if e := f.Confirm(skeletonOf(t, c.skeleton), nil, f.fault("ul", Content, "")); e != nil {
			t.Errorf("%s: got %s", c.stylesheet, e.Witness.Input)
		}
	}
}

func TestEvidence(t *testing.T) {
	f := newFixture(t, on("//list", `<p/><p>a<xsl:comment/><hr/></p>`), Options{})
	fault := Fault{f.to, f.pos("<p>"), "p", Content, ""}
	e := f.Confirm(nil, []*Node{skeletonOf(t, "<list/>").Children[0]}, fault)
	if e == nil {
		t.Fatal("no witness")
	}
	w := e.Witness
	got := []any{w.Output, w.Path, w.Output[w.FaultStart:w.FaultEnd], e.Children, e.Culprit, e.CulpritName, e.Input, e.Violation.Kind, e.Strays}
	want := []any{
		"<page><p/><p>a<!----><hr/></p></page>", "/page/p[2]", "<p>a<!----><hr/></p>", []string{"#text", "#comment", "hr"},
		f.pos("<hr"), "hr", "list", schema.WrongContent, "",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestOpenParameters(t *testing.T) {
	const stylesheet = `<xsl:param name="unused"/><xsl:param name="style" select="'plain'"/>`
	closed := newFixture(t, stylesheet+when("book", "$style = 'fancy'"), Options{})
	if e := closed.Confirm(nil, nil, closed.fault("ul", Content, "")); e != nil {
		t.Errorf("a parameter that is not open was changed: %s", e.Message)
	}
	open := newFixture(t, stylesheet+when("book", "$style = 'fancy'"), Options{AnyParams: []xmltree.Name{{Local: "unused"}, {Local: "style"}}})
	if e := open.Confirm(nil, nil, open.fault("ul", Content, "")); e == nil || !strings.HasSuffix(e.Message, ", with $style = 'fancy'") {
		t.Errorf("got %+v", e)
	}
}

func TestAnEndedContextGivesNothing(t *testing.T) {
	f := newFixture(t, when("//list", "1"), Options{})
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	lab, fault := New(ctx, f.program, f.from, f.to, Options{}), f.fault("ul", Content, "")
	if found := lab.Explore([]Target{{Fault: fault}}, 1<<40); len(found) > 0 || lab.Confirm(nil, nil, fault) != nil {
		t.Error("the search went on")
	}
}

func TestATypeWithNoDocument(t *testing.T) {
	f := fixtureFor(t, page("<ul/>"), loadType(t, bookDTD, "endless"), loadType(t, pageDTD, "page"), Options{})
	fault := f.fault("ul", Content, "")
	if document, _ := f.Sample(1); document != "" || f.Confirm(nil, nil, fault) != nil || len(f.Explore([]Target{{Fault: fault}}, effort)) > 0 {
		t.Error("got a document")
	}
}

func BenchmarkConfirm(b *testing.B) {
	f := fixtureFor(b, identity, loadType(b, "xhtml1-transitional", "html"), loadType(b, "xhtml1-strict", "html"), Options{})
	skeleton := skeletonOf(b, `<html><head><object><div align="left"/></object></head></html>`)
	fault := Fault{f.to, f.pos("<xsl:copy"), "div", Attribute, "align"}
	b.Run("first", func(b *testing.B) {
		for b.Loop() {
			New(context.Background(), f.program, f.from, f.to, Options{}).Confirm(skeleton, nil, fault)
		}
	})
	b.Run("further", func(b *testing.B) {
		for b.Loop() {
			f.memo.outcomes = nil
			f.Confirm(skeleton, nil, fault)
		}
	})
	b.Run("in vain", func(b *testing.B) {
		for b.Loop() {
			f.Confirm(skeleton, nil, Fault{f.to, fault.Pos, "div", Attribute, "id"})
		}
	})
}
