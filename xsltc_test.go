package xsltc_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"github.com/xsltc/xsltc"
)

func stylesheet(body string) []byte {
	return []byte(`<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:exsl="http://exslt.org/common"
		extension-element-prefixes="exsl"><xsl:output omit-xml-declaration="yes"/><xsl:param name="p"/>
		<xsl:template match="/" name="main">` + body + `</xsl:template></xsl:stylesheet>`)
}

func compiled(t *testing.T, body string) *xsltc.Stylesheet {
	t.Helper()
	sheet, err := xsltc.CompileFS(t.Context(), fstest.MapFS{"s.xsl": {Data: stylesheet(body)}}, "s.xsl")
	if err != nil {
		t.Fatal(err)
	}
	return sheet
}

func run(sheet *xsltc.Stylesheet, input string, options ...xsltc.Option) (string, error) {
	var out strings.Builder
	err := sheet.Run(context.Background(), strings.NewReader(input), &out, options...)
	return strings.TrimSpace(out.String()), err
}

func kind(err error) xsltc.ErrorKind {
	if e, ok := errors.AsType[*xsltc.Error](err); ok && len(e.Diagnostics) > 0 {
		return e.Kind
	}
	return xsltc.ErrorKind(fmt.Sprint("untyped: ", err))
}

func loadType(t *testing.T, name, root string) *xsltc.Type {
	t.Helper()
	loaded, err := xsltc.LoadType(name, []string{root})
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

func TestKindsOfError(t *testing.T) {
	list, ul := loadType(t, "testdata/list.dtd", "list"), loadType(t, "testdata/ul.dtd", "ul")
	none := xsltc.WithLimits(xsltc.Limits{})
	for _, c := range []struct {
		body, input string
		option      xsltc.Option
		want        xsltc.ErrorKind
	}{
		{"", "<a>", none, xsltc.BadInput},
		{"", "<a/>", xsltc.WithParam("p", "1 +"), xsltc.BadArgument},
		{"", "<a/>", xsltc.WithStringParam("p", "\x00"), xsltc.BadArgument},
		{"", "<a/>", xsltc.WithValidation(list, nil), xsltc.Invalid},
		{"<ul/>", "<list/>", xsltc.WithValidation(list, ul), xsltc.Invalid},
		{`<ul><li><xsl:text disable-output-escaping="yes">&lt;b/></xsl:text></li></ul>`, "<a/>", xsltc.WithValidation(nil, ul), xsltc.Invalid},
		{`<xsl:message terminate="yes"/>`, "<a/>", none, xsltc.Terminated},
		{`<xsl:for-each select="$p"/>`, "<a/>", none, xsltc.RunTimeError},
		{`<a><xsl:call-template name="main"/></a>`, "<a/>", xsltc.WithLimits(xsltc.Limits{Depth: 9}), xsltc.LimitExceeded},
		{`<exsl:document href="x"/>`, "<a/>", none, xsltc.NotGranted},
	} {
		if _, err := run(compiled(t, c.body), c.input, c.option); kind(err) != c.want {
			t.Errorf("%s on %s: got %s (%v), want %s", c.body, c.input, kind(err), err, c.want)
		}
	}

	if _, err := xsltc.Compile(t.Context(), "testdata/none.xsl"); kind(err) != xsltc.BadStylesheet || !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing stylesheet gives %v", err)
	}
	reader, writer := io.Pipe()
	reader.Close()
	if err := compiled(t, "<a/>").Run(t.Context(), strings.NewReader("<a/>"), writer); kind(err) != xsltc.WriteFailed || !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a closed writer gives %v", err)
	}
}

func TestContextEndsARun(t *testing.T) {
	sheet := compiled(t, strings.Repeat(`<xsl:for-each select="//*">`, 9)+`<xsl:value-of select="."/>`+strings.Repeat(`</xsl:for-each>`, 9))
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	err := sheet.Run(ctx, strings.NewReader("<r>"+strings.Repeat("<a/>", 99)+"</r>"), io.Discard)
	if kind(err) != xsltc.Canceled || !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestOneStylesheetServesManyGoroutines(t *testing.T) {
	sheet := compiled(t, `<xsl:value-of select="concat($p, a)"/>`)
	doc, _ := xmlquery.Parse(strings.NewReader("<r><a>x</a></r>"))
	expr := xpath.MustCompile("//a")
	var all sync.WaitGroup
	for i := range 32 {
		all.Go(func() {
			param, want := xsltc.WithStringParam("p", fmt.Sprint(i)), fmt.Sprint(i, "x")
			if got, err := run(sheet, "<a>x</a>", param); got != want {
				t.Errorf("Run gives %q, %v; want %q", got, err, want)
			}
			if got, err := sheet.RunSelected(t.Context(), doc, expr, param); err != nil || got[0].InnerText() != want {
				t.Errorf("RunSelected gives %v, %v; want %q", got, err, want)
			}
		})
	}
	all.Wait()
}

func TestOnlyWhatIsGrantedIsRead(t *testing.T) {
	top := t.TempDir()
	own := filepath.Join(top, "own")
	err := os.CopyFS(top, fstest.MapFS{
		"outside.xml":    {Data: []byte("<s>outside</s>")},
		"own/beside.xml": {Data: []byte("<s>beside</s>")},
		"own/s.xsl":      {Data: stylesheet(`<xsl:value-of select="."/><xsl:if test="$p"><xsl:value-of select="document($p)"/></xsl:if>`)},
	})
	if err != nil {
		t.Fatal(err)
	}
	sheet, err := xsltc.Compile(t.Context(), filepath.Join(own, "s.xsl"), xsltc.WithInputPath(filepath.Join(own, "in.xml")))
	if err != nil {
		t.Fatal(err)
	}
	const entity = `<!DOCTYPE a [<!ENTITY e SYSTEM "beside.xml">]><a>&e;</a>`
	reading := func(href string) xsltc.Option { return xsltc.WithStringParam("p", href) }
	for i, c := range []struct {
		input   string
		options []xsltc.Option
		want    string
		fails   bool
	}{
		{"<a/>", []xsltc.Option{reading("beside.xml")}, "beside", false},
		{"<a/>", []xsltc.Option{reading("../outside.xml")}, "", true},
		{"<a/>", []xsltc.Option{reading("../outside.xml"), xsltc.WithFolder(top)}, "outside", false},
		{"<a/>", []xsltc.Option{reading("beside.xml"), xsltc.WithFS(nil)}, "", false},
		{entity, nil, "", true},
		{entity, []xsltc.Option{xsltc.WithFolder(own)}, "beside", false},
	} {
		if got, err := run(sheet, c.input, c.options...); got != c.want || (err != nil) != c.fails {
			t.Errorf("case %d gives %q, %v", i, got, err)
		}
	}
}

func TestOutputFolder(t *testing.T) {
	folder := t.TempDir()
	sheet := compiled(t, `<exsl:document href="{$p}" method="text">chunk</exsl:document>`)
	if _, err := run(sheet, "<a/>", xsltc.WithOutputFolder(folder), xsltc.WithStringParam("p", "part/a.txt")); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(filepath.Join(folder, "part", "a.txt")); string(got) != "chunk" {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := run(sheet, "<a/>", xsltc.WithOutputFolder(folder), xsltc.WithStringParam("p", "../a.txt")); kind(err) != xsltc.NotGranted {
		t.Errorf("leaving the folder gives %v", err)
	}
}

func TestWarningsAndMessages(t *testing.T) {
	var heard []string
	_, err := run(compiled(t, `<xsl:message>hello</xsl:message><xsl:copy-of select="document('none.xml')"/>`), "<a/>",
		xsltc.WithMessages(func(at xsltc.Position, text string) { heard = append(heard, fmt.Sprint(at.Line, text)) }),
		xsltc.WithWarnings(func(d xsltc.Diagnostic) { heard = append(heard, fmt.Sprint(d.Position.Line, d.Severity)) }))
	if got := strings.Join(heard, " "); err != nil || got != "3hello 3warning" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestNodesKeepTheirMeaning(t *testing.T) {
	identity := compiled(t, `<xsl:copy-of select="."/>`)
	doc, _ := xmlquery.Parse(strings.NewReader(`<?xml version="1.0"?>
<r xmlns="urn:d" xmlns:p="urn:p"><p:a p:x="1&#10;&quot;" xml:lang="en"> <b>&lt;<![CDATA[&]]></b><!--c--><?t d?></p:a></r>`))
	results, err := identity.RunSelected(t.Context(), doc, xpath.MustCompile("/*/*"))
	if err != nil || len(results) != 1 {
		t.Fatal(results, err)
	}
	a := results[0].FirstChild
	b := a.FirstChild.NextSibling
	got := fmt.Sprintf("%q", []string{a.NamespaceURI, a.SelectAttr("p:x"), a.SelectAttr("xml:lang"), a.FirstChild.Data,
		b.NamespaceURI, b.InnerText(), b.NextSibling.Data, a.LastChild.ProcInst.Inst})
	if want := `["urn:p" "1\n\"" "en" " " "urn:d" "<&" "c" "d"]`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}

	for _, selects := range []string{"count(//*)", "//@*"} {
		if _, err := identity.RunSelected(t.Context(), doc, xpath.MustCompile(selects)); err == nil {
			t.Errorf("%s gives no error", selects)
		}
	}
	if _, err := identity.RunNode(t.Context(), &xmlquery.Node{Type: xmlquery.ElementNode, Data: "a b='c'"}); kind(err) != xsltc.BadInput {
		t.Errorf("a wrong name gives %v", err)
	}
}
