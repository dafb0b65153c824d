package machine_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/testenv"
)

// These tests hold random programs against xsltproc. The generator stays clear of the differences
// that docs/xsltproc-differences.md lists.

// generator expands a grammar in which {name} is a choice. At depth 0 it takes one of the first two.
type generator struct{ *rand.Rand }

var grammar = map[string][]string{
	"name":  {"a", "b", "c"},
	"test":  {"{name}", "*", "node()", "node()", "text()", "comment()"},
	"digit": {"1", "2", "3", "0"},
	"axis": {
		"", "descendant::", "", "descendant-or-self::", "self::", "parent::", "ancestor::", "ancestor-or-self::",
		"following-sibling::", "preceding-sibling::", "following::", "preceding::",
	},
	"predicate": {
		"[{digit}]", "[@k]", "[last()]", "[{boolean}]", "[{boolean}]", "[{number}]", "[position() {relation} {digit}]", "[$n]", "[$s]",
		"[position() = $n]", "[last() - 1]", "[{nodes}]", "[position() mod 2 = 0]",
	},
	"step": {"{axis}{test}", "{axis}{test}", "{axis}{test}{predicate}", "{axis}{test}{predicate}{predicate}", "..", "."},
	"nodes": {
		"{step}", "$v", "{step}/{step}", "{step}//{axis}{test}", "//{step}", "/*/{step}", "({nodes} | {nodes})", "({nodes}){predicate}",
		"({nodes})/{step}", "key('k', {string})", "key('k', {values})", "current()",
		"//*[@k = current()/@k]/{step}", "//*[current()/*/@k = .//@k and {boolean}]", "(//*)[* = string(current())]{predicate}", "//*[@k = count(current()/*)]",
	},
	"values":   {"@k", "{nodes}", "({nodes})/@k", "({nodes})/@*", "../@k"},
	"relation": {"=", "!=", "&lt;", "&lt;=", ">", ">="},
	"any":      {"{values}", "{string}", "{number}", "{boolean}", "$f"},
	"boolean": {
		"true()", "boolean({values})", "({any} {relation} {any})", "({any} {relation} {any})", "({values} {relation} {any})", "not({any})",
		"({any} and {any})", "({any} or {any})", "contains({string}, {string})", "starts-with({string}, {string})",
	},
	"number": {
		"{digit}", "$n", "count({values})", "position()", "last()", "string-length({string})", "({number} + {number})", "(- {number})",
		"({number} mod {number})", "round({number} div 2)", "floor({number} div {number})", "sum(({nodes})/@k)", "({digit} * @k)",
	},
	"string": {
		"'1'", "$s", "''", "' é 2  x'", "string({any})", "name({values})", "concat({any}, {any})", "substring({string}, {number})",
		"substring({string}, {number} div 2, {number})", "substring-before({string}, {string})", "substring-after({string}, {string})",
		"normalize-space({any})", "translate({string}, '1éx1', 'zy')",
	},
	"whole":   {"#", "0", "#,###", "#,##0", "000", "##,00"},
	"picture": {"{whole}", "{whole}.##", "{whole}.00", "{whole}.0#", ".##", "{whole}.#%", "${whole} x", "{whole};({whole})"},
	"amount":  {"0", "{digit}", "0.125", "-0.5", "-1234567.891", "(count(preceding::*) div 8)", "99.999", "'x'"},
	"format":  {"1", "01", "a", "I", "(A) ", "1.a", "001-i."},
	"year":    {"2000", "1999", "2024", "1970", "2021"},
	"day":     {"{year}-01-31", "{year}-02-29", "{year}-12-31", "{year}-0{digit}-1{digit}", "{year}-01-01"},
	"zone":    {"", "Z", "", "+02:00", "-05:30"},
	"date":    {"{day}", "{day}T1{digit}:30:0{digit}{zone}", "{day}{zone}", "{day}T00:00:00", "{year}", "{year}-0{digit}", "23:0{digit}:59.5{zone}", "--02-29", "---0{digit}", "x"},
	"span":    {"P{digit}D", "PT{digit}5H", "-P{digit}0DT1M", "P{digit}M", "P1Y{digit}M3DT4H5M6.5S", "-P{digit}Y", "P", "PT86400S"},
	"part": {
		"date", "time", "year", "leap-year", "month-in-year", "month-name", "month-abbreviation", "week-in-year", "week-in-month", "day-in-year",
		"day-in-month", "day-of-week-in-month", "day-in-week", "day-name", "day-abbreviation", "hour-in-day", "minute-in-hour", "second-in-minute", "seconds",
	},
	"dated": {
		"d:{part}('{date}')", "d:{part}('{date}')", "d:add('{date}', '{span}')", "d:difference('{date}', '{date}')", "d:seconds('{span}')",
		"d:add-duration('{span}', '{span}')", "d:duration(({digit} - 1) * 456789.5)",
	},
	"local":   {"{digit}", "@k", "last()", "@k = 1", "{name}", "position() > 1", "not({name})", "following-sibling::{name}"},
	"match":   {"{name}", "*", "{name}[{local}]", "*[{local}]", "*[{local}][{local}]"},
	"pattern": {"{match}", "{match}", "{match}/{match}", "{name}//{match}", "/*/{match}", "{pattern}|{pattern}"},
	"tree":    {"<{name}/>", "<a>{digit}</a>", "<a>{forest}</a>", `<b k="{digit}">{digit}{forest}</b>`, `<c j="x" k="1"><!--2-->{forest}</c>`},
	"forest":  {"{tree}", "{tree}{tree}", "{tree}{tree}{tree}{tree}"},
	"html": {
		"t&amp;é", "<br/>", "<p>{page}</p>", "<div>{page}</div>", "<UL><li>{html}</li>{page}</UL>", "<pre>{page}</pre>", "<span>{page}</span>",
		"<hr/>", "<div/>", `<a href=" a b?é&amp;" title='"é"&amp;'>{page}</a>`, `<input checked="checked" value="&gt;'&quot;"/>`, "<script>a &lt; b</script>",
		"<xsl:comment>c</xsl:comment>", `<s:g xmlns:s="urn:s">{page}</s:g>`, "<table><tr><td>{page}</td></tr></table>", "<other>{page}</other>",
	},
	"page": {"{html}", "{html}{html}", "{html}{html}{html}"},
}

func (g generator) expand(text string, depth int) string {
	before, rest, _ := strings.Cut(text, "{")
	name, after, found := strings.Cut(rest, "}")
	choices := grammar[name]
	if !found || choices == nil {
		return text
	}
	if depth <= 0 {
		choices = choices[:2]
	}
	return before + g.expand(choices[g.IntN(len(choices))], depth-1) + g.expand(after, depth)
}

// agree runs each case as a template body at every element, and compares the results case by case.
func agree(t *testing.T, declarations string, cases []string, input string) {
	t.Helper()
	source := declarations + `<xsl:template match="/">`
	for _, body := range cases {
		source += `<xsl:for-each select="//*">` + body + `;</xsl:for-each>¶`
	}
	source = stylesheet(source + `</xsl:template>`)
	got, want := bothResults(t, source, input)
	gotCases, wantCases := strings.Split(got, "¶"), strings.Split(want, "¶")
	for i, body := range cases {
		if gotCases[i] != wantCases[i] {
			t.Errorf("%s\non   %s\ngot  %.300s\nwant %.300s", body, input, gotCases[i], wantCases[i])
		}
	}
}

func bothResults(t *testing.T, source, input string) (ours, theirs string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t.xsl")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	peer := exec.CommandContext(t.Context(), testenv.Program(t, "xsltproc"), path, "-")
	peer.Stdin = strings.NewReader(input)
	want, err := peer.Output()
	if err != nil {
		t.Fatal(err)
	}
	if ours, err = transform(t, source, input, machine.Options{}); err != nil {
		t.Fatal(err)
	}
	return ours, string(want)
}

func eachSeed(test func(g generator)) {
	for seed := range uint64(6) {
		test(generator{rand.New(rand.NewPCG(seed, 0))})
	}
}

func (g generator) document() string { return g.expand("<a>{forest}{forest}{forest}</a>", 6) }

func TestExpressionsAgreeWithXsltproc(t *testing.T) {
	const declarations = `<xsl:key name="k" match="*" use="@k"/><xsl:variable name="v" select="//b"/><xsl:variable name="n" select="2"/>` +
		`<xsl:variable name="s" select="'2'"/><xsl:variable name="f">1</xsl:variable>`
	eachSeed(func(g generator) {
		var cases []string
		for i := range 100 {
			cases = append(cases,
				`<xsl:value-of select="`+g.expand("{any}", 3+i%4)+`"/>`,
				`<xsl:for-each select="`+g.expand("{nodes}", 2+i%4)+`"><xsl:value-of select="concat(name(), count(preceding::node()), ' ')"/></xsl:for-each>`)
		}
		agree(t, declarations, cases, g.document())
	})
}

func TestPatternsAndNumberingAgreeWithXsltproc(t *testing.T) {
	eachSeed(func(g generator) {
		var declarations string
		var cases []string
		for i := range 40 {
			pattern := g.expand("{pattern}", 4)
			declarations += fmt.Sprintf(`<xsl:template match="*" mode="m%d" priority="-1"/><xsl:template match="%s" mode="m%[1]d">y</xsl:template>`, i, pattern)
			cases = append(cases,
				fmt.Sprintf(`<xsl:apply-templates select="." mode="m%d"/><xsl:if test="0">%s</xsl:if>`, i, pattern),
				fmt.Sprintf(`<xsl:number level="%s" count="%s" format="1.a-I"/>`, []string{"single", "multiple", "any"}[i%3], g.expand("{name}|{match}", 1)),
				g.expand(`<xsl:value-of select="format-number({amount}, '{picture}')"/>`, 3),
				g.expand(`<xsl:number value="{digit} * 999 + position()" format="{format}"/>`, 3),
				g.expand(`<xsl:number level="multiple" count="*" from="{name}"/>,<xsl:number count="{name}" from="{name}"/>`, 1),
				fmt.Sprintf(`<xsl:number level="any" from="%s"/>`, g.expand("{name}", 1)))
		}
		agree(t, declarations, cases, g.document())
	})
}

func TestDatesAgreeWithXsltproc(t *testing.T) {
	eachSeed(func(g generator) {
		var cases []string
		for range 300 {
			cases = append(cases, g.expand(`<xsl:value-of xmlns:d="http://exslt.org/dates-and-times" select="{dated}"/>`, 9))
		}
		agree(t, "", cases, "<r/>")
	})
}

func TestSerialisationAgreesWithXsltproc(t *testing.T) {
	eachSeed(func(g generator) {
		page := atRoot(g.expand("<html><head><title>t</title></head><body>{page}{page}{page}</body></html>", 7))
		for _, output := range []string{
			`method="html" indent="yes"`, `method="html" encoding="US-ASCII" version="4.0"`, `method="xml" indent="yes" encoding="ISO-8859-1"`,
			`method="xml" doctype-system="http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd"`, `method="text"`,
		} {
			source := strings.Replace(stylesheet(page), `omit-xml-declaration="yes" indent="no"`, output, 1)
			if got, want := bothResults(t, source, "<r/>"); got != want {
				t.Errorf("%s\ngot  %s\nwant %s", output, got, want)
			}
		}
	})
}
