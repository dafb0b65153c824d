package xmlparse

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/xmltree"
)

const xi = ` xmlns:xi="http://www.w3.org/2001/XInclude"`

func includeOptions(t *testing.T, more ...string) Options {
	options := files(t, append(more,
		"b.xml", `<!--c--><b><c xml:id="k">1</c><c>2</c></b>`,
		"sub/d.xml", `<d`+xi+`><xi:include href="e.xml"/></d>`,
		"sub/e.xml", `<e/>`,
		"latin.txt", "<\xe9>",
		"broken.xml", "<b>",
		"loop.xml", `<l`+xi+`><xi:include href="loop.xml"/></l>`)...)
	options.XInclude = true
	options.Select = func(doc *xmltree.Document, xpath string, _ []xmltree.Binding) ([]xmltree.NodeID, error) {
		return []xmltree.NodeID{doc.ElementByID(strings.Trim(xpath, "id(')"))}, nil
	}
	return options
}

func TestXInclude(t *testing.T) {
	for content, want := range map[string]string{
		`<xi:include href="b.xml"/>`:                                          `!"c" b(c(@xml:id="k" "1") c("2"))`,
		`<xi:include href="b.xml" xpointer="k"/>`:                             `c(@xml:id="k" "1")`,
		`<xi:include href="b.xml" xpointer="element(/9) element(/1/2)"/>`:     `c("2")`,
		`<xi:include href="b.xml" xpointer="xpointer(id('k'))"/>`:             `c(@xml:id="k" "1")`,
		`<s xml:id="s"/><xi:include xpointer="s"/>`:                           `s(@xml:id="s") s(@xml:id="s")`,
		`x<xi:include href="latin.txt" parse="text" encoding="latin1"/>y`:     `"x<é>y"`,
		`<xi:include href="sub/d.xml"/>`:                                      `d(@xml:base="sub/d.xml" e())`,
		`<xi:include href="no"><xi:fallback>f<g/></xi:fallback></xi:include>`: `"f" g()`,
	} {
		wantTree(t, "<a"+xi+">"+content+"</a>", includeOptions(t), "a("+want+")")
	}
	doc := parse(t, "<a"+xi+`><xi:include href="sub/d.xml"/></a>`, includeOptions(t))
	if d := doc.FirstChild(1); doc.Base(d) != "sub/d.xml" || doc.Pos(d).String() != "sub/d.xml:1:1" {
		t.Errorf("the included element has the base %s and is at %s", doc.Base(d), doc.Pos(d))
	}
}

func TestXIncludeErrors(t *testing.T) {
	for content, want := range map[string]string{
		`<xi:include href="absent.xml"/>`:                           "cannot read absent.xml",
		`<xi:include href="broken.xml"><xi:fallback/></xi:include>`: "broken.xml:1:1: <b> is never closed",
		`<xi:include href="loop.xml"/>`:                             "loop.xml includes itself",
		`<xi:include xpointer="element(/1)"/>`:                      "doc.xml includes itself",
		`<xi:include href="b.xml" xpointer="absent"/>`:              "selects nothing",
		`<xi:include href="b.xml" parse="html"/>`:                   "parse must be",
		`<xi:fallback/><xi:include href="b.xml"/>`:                  "must be a child of an include",
	} {
		wantError(t, "<a"+xi+">"+content+"</a>", includeOptions(t), want)
	}
	wantError(t, `<xi:include`+xi+` href="no"><xi:fallback/></xi:include>`, includeOptions(t), "exactly one element")

	levels := []string{"0.xml", "<a/>"}
	for i := range 30 {
		levels = append(levels, fmt.Sprint(i+1, ".xml"), "<a"+xi+">"+strings.Repeat(fmt.Sprintf(`<xi:include href="%d.xml"/>`, i), 10)+"</a>")
	}
	options := includeOptions(t, levels...)
	options.Limits.EntityBytes = 100_000
	wantError(t, levels[len(levels)-1], options, limits.EntityBytesFlag)
}
