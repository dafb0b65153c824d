package machine_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/core/internal/machine"
)

// idioms are the ways of writing XSLT that take quadratic time in a simple processor.
func idioms() map[string]string {
	each := func(body string) string {
		return atRoot(`<xsl:for-each select="r/a"><xsl:sort select="position()" data-type="number" order="descending"/>` + body + `</xsl:for-each>`)
	}
	value := func(e string) string { return each(`<xsl:value-of select="` + e + `"/>`) }
	return map[string]string{
		"number":     each(`<xsl:number/>`),
		"number-any": each(`<xsl:number level="any" count="a|b"/>`),
		"neighbours": value(`concat(preceding-sibling::a[1]/@k, following-sibling::*[1]/@k, preceding::b[1], following::b[2])`),
		"far":        value(`concat(preceding-sibling::c[1], following-sibling::c[1], preceding::c[1], following::c[1])`),
		"counts":     value(`count(preceding-sibling::a) + count(following-sibling::*) + count(preceding::b) + count(following::b)`),
		"parent":     value(`concat(../c, count(../a))`),
		"member":     `<xsl:variable name="all" select="//b"/>` + value(`concat(concat('x', @id) = $all, //a/@k = @id, (@id|b) = //a[@k = 1]/@id)`),
		"local-join": atRoot(`<xsl:variable name="all" select="r/a"/><xsl:for-each select="$all">` +
			`<xsl:value-of select="$all[@id = current()/@k]"/></xsl:for-each>`),
		"list-recursion": atRoot(`<xsl:call-template name="t"><xsl:with-param name="list" select="r/a"/></xsl:call-template>`) +
			`<xsl:template name="t"><xsl:param name="list"/><xsl:if test="$list"><xsl:value-of select="$list[1]"/>` +
			`<xsl:call-template name="t"><xsl:with-param name="list" select="$list[position() > 1]"/></xsl:call-template></xsl:if></xsl:template>`,
		"some":       value(`boolean(preceding-sibling::a) and not(following-sibling::a) or ../a[last()]/@k = ../a[1]/@k`),
		"descendant": value(`count(//b) + count(/r/a[@k = 1])`),
		"join":       value(`count(//a[@id = current()/@id and b]/b) + count(/r/a[current()/b = @id])`),
		"index":      `<xsl:variable name="all" select="//a"/>` + each(`<xsl:variable name="i" select="position()"/><xsl:value-of select="$all[$i]/@k"/>`),
		"siblings":   atRoot(`<xsl:value-of select="count(r/a/following-sibling::a | r/a/preceding::b | //*//b)"/>`),
		"sets":       atRoot(`<xsl:value-of select="//a/@k = //b"/>`),
		"pattern":    `<xsl:template match="a[position() mod 2 = 0]|a[last()]|b[1]"><xsl:apply-templates/></xsl:template>`,
		"grouping":   `<xsl:key name="k" match="a" use="@k"/>` + value(`count(. | key('k', @k)[1]) + count(key('k', @k))`),
		"string-recursion": atRoot(`<xsl:call-template name="t"><xsl:with-param name="s" select="string()"/></xsl:call-template>`) +
			`<xsl:template name="t"><xsl:param name="s"/><xsl:param name="done"/><xsl:if test="string-length($s) > 0">` +
			`<xsl:call-template name="t"><xsl:with-param name="s" select="substring($s, 2)"/>` +
			`<xsl:with-param name="done" select="concat($done, substring($s, 1, 1))"/></xsl:call-template></xsl:if></xsl:template>`,
	}
}

func rows(n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, `<a id="%d" k="%d"><b>x%d</b></a>`, i, i%3, i%10)
	}
	return "<r>" + b.String() + "</r>"
}

// Steps stand for time, and are the same on every machine.
func TestIdiomsTakeLinearSteps(t *testing.T) {
	for name, declarations := range idioms() {
		var steps []int64
		for _, n := range []int{500, 5000} {
			m, doc := load(t, stylesheet(declarations), rows(n))
			result, err := m.Build(t.Context(), doc, machine.Options{})
			if err != nil {
				t.Fatal(name, err)
			}
			steps = append(steps, result.Steps)
		}
		if steps[1] > 12*steps[0] {
			t.Errorf("%s: ten times the input takes %d steps in place of %d", name, steps[1], steps[0])
		}
	}
}

// The input is long enough for every index to be made.
func TestIdiomsAgreeWithXsltproc(t *testing.T) {
	for name, declarations := range idioms() {
		if got, want := bothResults(t, stylesheet(declarations), rows(100)); got != want {
			t.Errorf("%s\ngot  %.300s\nwant %.300s", name, got, want)
		}
	}
}

func BenchmarkIdioms(b *testing.B) {
	for name, declarations := range idioms() {
		for _, n := range []int{5000, 50_000} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				m, doc := load(b, stylesheet(declarations), rows(n))
				for b.Loop() {
					if err := m.Run(b.Context(), doc, io.Discard, machine.Options{}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
