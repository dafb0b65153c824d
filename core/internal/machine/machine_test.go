package machine_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// stylesheet puts declarations in a stylesheet that starts on the same line.
func stylesheet(declarations string) string {
	return `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:exsl="http://exslt.org/common"` +
		` extension-element-prefixes="exsl"><xsl:output omit-xml-declaration="yes" indent="no"/>` + declarations + `</xsl:stylesheet>`
}

func atRoot(body string) string { return `<xsl:template match="/">` + body + `</xsl:template>` }

func load(t testing.TB, source, input string) (*machine.Machine, *xmltree.Document) {
	t.Helper()
	program, err := compile.FS(fstest.MapFS{"t.xsl": {Data: []byte(source)}}, "t.xsl")
	if err != nil {
		t.Fatal(err)
	}
	doc, err := xmlparse.Parse([]byte(input), "in.xml", xmlparse.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return machine.New(program), doc
}

func transform(t testing.TB, source, input string, options machine.Options) (string, error) {
	t.Helper()
	m, doc := load(t, source, input)
	var out strings.Builder
	err := m.Run(t.Context(), doc, &out, options)
	return out.String(), err
}

func TestInstructions(t *testing.T) {
	const input = `<r xmlns:p="urn:p"><p:a k="b"/><p:a k="B"/><p:a k="a"/><p:a k="é"/></r>`
	each := func(sort string) string {
		return `<xsl:for-each select="//@k"><xsl:sort ` + sort + `/><xsl:value-of select="."/></xsl:for-each>`
	}
	for _, test := range [][2]string{
		{`<a xmlns="urn:d"><xsl:element name="b" namespace=""/><c/></a>`, `<a xmlns="urn:d"><b xmlns=""/><c/></a>`},
		{`<a><xsl:attribute name="x" namespace="urn:x">1</xsl:attribute></a>`, `<a xmlns:ns_1="urn:x" ns_1:x="1"/>`},
		{`<p:a xmlns:p="urn:q"><xsl:attribute name="p:x" namespace="urn:x"/></p:a>`, `<p:a xmlns:p="urn:q" xmlns:p_1="urn:x" p_1:x=""/>`},
		{`<a x="1" y="2"><xsl:value-of select="''"/><xsl:attribute name="x">3</xsl:attribute></a>`, `<a x="3" y="2"/>`},
		{`<xsl:attribute name="x"/><a><xsl:copy-of select="r/namespace::*"/></a>`, `<a xmlns:p="urn:p"/>`},
		{`<xsl:copy-of select="r/*[1]"/>`, `<p:a xmlns:p="urn:p" k="b"/>`},
		{`<xsl:comment>a---b-</xsl:comment><xsl:processing-instruction name="p">?></xsl:processing-instruction>`, `<!--a- - -b- --><?p ? >?>`},
		{`<xsl:variable name="v">&lt;<xsl:text disable-output-escaping="yes">&lt;</xsl:text></xsl:variable><xsl:copy-of select="$v"/>`, `&lt;<`},
		{`<xsl:variable name="v">t</xsl:variable><xsl:value-of select="count(exsl:node-set($v) | exsl:node-set($v))"/>`, `1`},
		{`<xsl:number value="1234567" grouping-separator="," grouping-size="3" format="[1]"/>`, `[1,234,567]`},
		{each(``), `Babé`},
		{each(`lang="en" order="descending"`), `éBba`},
		{each(`case-order="upper-first"`), `aBbé`},
	} {
		if got, err := transform(t, stylesheet(atRoot(test[0])), input, machine.Options{}); got != test[1] || err != nil {
			t.Errorf("%s\ngot  %s, %v\nwant %s", test[0], got, err, test[1])
		}
	}
}

func TestLongRecursion(t *testing.T) {
	const n = 200_000
	input := "<r>" + strings.Repeat("<a/>", n) + "</r>"
	next := `<xsl:apply-templates select="following-sibling::a[1]"/>`
	first := atRoot(`<xsl:apply-templates select="r/a[1]"/>`)
	got, err := transform(t, stylesheet(first+`<xsl:template match="a">`+next+`x</xsl:template>`), input, machine.Options{})
	if len(got) != n || err != nil {
		t.Errorf("nested calls gave %d bytes, %v", len(got), err)
	}
	shallow := machine.Options{Parse: xmlparse.Options{Limits: limits.Limits{Depth: 10}}}
	got, err = transform(t, stylesheet(first+`<xsl:template match="a">x`+next+`</xsl:template>`), input, shallow)
	if len(got) != n || err != nil {
		t.Errorf("tail calls gave %d bytes, %v", len(got), err)
	}
}

func TestStops(t *testing.T) {
	loop := func(argument, after string) string {
		return atRoot(`<xsl:call-template name="ping"/>`) +
			`<xsl:template name="ping"><xsl:param name="p" select="1"/><xsl:call-template name="pong">` +
			`<xsl:with-param name="p" select="` + argument + `"/></xsl:call-template>` + after + `</xsl:template>` +
			`<xsl:template name="pong"><xsl:param name="p"/><xsl:call-template name="ping">` +
			`<xsl:with-param name="p" select="$p"/></xsl:call-template></xsl:template>`
	}
	for _, test := range []struct {
		declarations string
		steps        int64
		cause        machine.Cause
		says         string
	}{
		{atRoot(`<xsl:message terminate="yes">no</xsl:message>`), 0, machine.Terminated, "stopped the run: no"},
		{atRoot(`<a>t<xsl:attribute name="x"/></a>`), 0, machine.LateAttribute, "x is added to <a> after a child"},
		{atRoot(`<xsl:element name="{1}"/>`), 0, machine.Failed, `"1" is not a valid name`},
		{atRoot(`<xsl:variable name="v"><a/></xsl:variable><xsl:copy-of select="$v/a"/>`), 0, machine.Failed, "exsl:node-set()"},
		{atRoot(`<xsl:value-of select="key(name(*), 1)"/>`), 0, machine.Failed, `no key named "r"`},
		{loop("$p", ""), 0, machine.Recursion, "endless"},
		{loop("$p + 1", ""), 0, machine.Recursion, "pong -> "},
		{loop("$p", "x"), 0, machine.Recursion, "pong -> "},
		{loop("concat($p, $p)", ""), 0, machine.OutOfMemory, limits.MemoryFlag},
		{`<xsl:template match="/" name="grow"><xsl:param name="p"/><xsl:call-template name="grow"><xsl:with-param name="p">` +
			`<xsl:copy-of select="$p"/><a>x</a></xsl:with-param></xsl:call-template></xsl:template>`, 0, machine.Recursion, "the size of the fragments"},
		{loop("$p + 1", ""), 500, machine.OutOfSteps, "500 steps"},
	} {
		options := machine.Options{Steps: test.steps, Parse: xmlparse.Options{Limits: limits.Limits{Depth: 30_000, Memory: 64 << 20}}}
		_, err := transform(t, stylesheet(test.declarations), "\n<r/>", options)
		stop, ok := errors.AsType[*machine.Error](err)
		if !ok || stop.Cause != test.cause || !strings.Contains(stop.Message, test.says) || stop.Pos.Line != 1 ||
			limits.Is(err) != (test.cause >= machine.Recursion) {
			t.Errorf("%s: got %v, want cause %d and %q", test.declarations, err, test.cause, test.says)
		}
	}
}

func TestErrorGivesNodeAndChain(t *testing.T) {
	_, err := transform(t, stylesheet(atRoot(`<xsl:apply-templates select="r/a"/>`)+"\n"+
		`<xsl:template match="a"><xsl:call-template name="n"/></xsl:template>`+"\n"+
		`<xsl:template name="n">`+"\n"+`<xsl:element name="{.}"/></xsl:template>`), "<r>\n\n\n\n<a/></r>", machine.Options{})
	d, ok := errors.AsType[*diag.Diagnostic](err)
	if !ok {
		t.Fatal(err)
	}
	lines := []int{d.Pos.Line}
	for _, note := range d.Notes {
		lines = append(lines, note.Pos.Line)
	}
	if want := []int{4, 5, 3, 2, 1}; !slices.Equal(lines, want) {
		t.Errorf("got the lines %v of %v, want %v", lines, d.Notes, want)
	}
}

func TestCancellation(t *testing.T) {
	m, doc := load(t, stylesheet(""), "<r/>")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := m.Run(ctx, doc, io.Discard, machine.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestOrigins(t *testing.T) {
	m, doc := load(t, stylesheet(`<xsl:template match="r"><xsl:variable name="v">
		<b x="1"/></xsl:variable>
		<a y="1">
		<xsl:attribute name="y">2</xsl:attribute>
		<xsl:text> </xsl:text>
		<xsl:value-of select="1" disable-output-escaping="yes"/>
		<xsl:copy-of select="exsl:node-set($v)/b | *"/>
		<exsl:document href="{name()}.txt" method="text">
		<d/></exsl:document></a></xsl:template>`), "<r><c/></r>")
	result, err := m.Build(t.Context(), doc, machine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, tree := range []machine.Tree{result.Tree, result.Documents[0].Tree} {
		for n := xmltree.NodeID(1); int(n) < tree.Doc.Len(); n++ {
			o := tree.Origins[n]
			got = append(got, fmt.Sprint(tree.Doc.Name(n), ":", o.Instruction.Position().Line, o.Current.Doc.Name(o.Current.Node)))
		}
	}
	if want := "a:3 r,y:4 r,:6 r,c:7 r,b:7 r,x:7 r,d:9 r"; strings.Join(got, ",") != want {
		t.Errorf("got %q, want %s", got, want)
	}
	if second := result.Documents[0]; !result.Raw || second.Raw || second.Href != "r.txt" || second.Output.Method != "text" {
		t.Errorf("got %+v and %+v", result, second)
	}
	if _, err := os.Stat("r.txt"); err == nil {
		t.Error("Build wrote a file")
	}
}

func TestSecondaryDocumentsAreRelativeToTheirResult(t *testing.T) {
	dir := t.TempDir()
	_, err := transform(t, stylesheet(atRoot(`<exsl:document href="sub/a.txt" method="text">a`+
		`<exsl:document href="b.txt" method="text">b</exsl:document></exsl:document>`)), "<r/>",
		machine.Options{OutputPath: filepath.Join(dir, "main.xml")})
	a, _ := os.ReadFile(filepath.Join(dir, "sub", "a.txt"))
	b, _ := os.ReadFile(filepath.Join(dir, "sub", "b.txt"))
	if string(a) != "a" || string(b) != "b" || err != nil {
		t.Errorf("got %q, %q, %v", a, b, err)
	}
}

func withFiles(t *testing.T, files fstest.MapFS, warnings *[]string) machine.Options {
	t.Helper()
	loader, err := resource.New(resource.Config{FS: files})
	if err != nil {
		t.Fatal(err)
	}
	warn := func(d *diag.Diagnostic) { *warnings = append(*warnings, d.Message) }
	return machine.Options{Parse: xmlparse.Options{Loader: loader, Warn: warn}}
}

func TestDocumentFunction(t *testing.T) {
	var warnings []string
	options := withFiles(t, fstest.MapFS{"d.xml": {Data: []byte("<d> <e/> </d>")}}, &warnings)
	got, err := transform(t, stylesheet(`<xsl:strip-space elements="*"/>`+
		atRoot(`<xsl:copy-of select="document('d.xml') | document('./d.xml') | document('none.xml')"/>`)), "<r/>", options)
	if got != "<d><e/></d>" || err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], "none.xml") {
		t.Errorf("got %s, %v, %q", got, err, warnings)
	}
}

func TestRunsShareTheKeysOfStableFiles(t *testing.T) {
	options := withFiles(t, fstest.MapFS{"d.xml": {Data: []byte(rows(30))}}, nil)
	options.StableFiles = true
	m, doc := load(t, stylesheet(`<xsl:key name="k" match="a[b]" use="@k"/>`+
		atRoot(`<xsl:for-each select="document('d.xml')"><xsl:value-of select="count(key('k', r/a[position() &lt; 3]/@k))"/></xsl:for-each>`)), "<r/>")
	var steps []int64
	for range 2 {
		result, err := m.Build(t.Context(), doc, options)
		if err != nil || result.Doc.StringValue(0) != "20" {
			t.Fatalf("got %+v, %v", result, err)
		}
		steps = append(steps, result.Steps)
	}
	if steps[0] != steps[1] {
		t.Errorf("equal runs took %v steps", steps)
	}
}

func TestUndeclaredEntityStopsOnlyItsReader(t *testing.T) {
	files := fstest.MapFS{"d.dtd": {}, "d.xml": {Data: []byte(`<!DOCTYPE d SYSTEM "d.dtd"><d><a>ok</a><b>&one;</b><c>&two;</c></d>`)}}
	for body, want := range map[string]string{
		`<xsl:value-of select="document('d.xml')//a"/>`: "ok",
		`<xsl:value-of select="document('d.xml')//c"/>`: "&two; is not declared",
		`<xsl:copy-of select="document('d.xml')"/>`:     "&one; is not declared",
	} {
		var warnings []string
		got, err := transform(t, stylesheet(atRoot(body)), "<r/>", withFiles(t, files, &warnings))
		if err != nil {
			got = err.Error()
		}
		if !strings.HasSuffix(got, want) || len(warnings) != 1 {
			t.Errorf("%s: got %s with the warnings %q, want %s", body, got, warnings, want)
		}
	}
}

func TestGoroutinesShareAMachine(t *testing.T) {
	m, doc := load(t, stylesheet(`<xsl:key name="k" match="a" use="."/><xsl:variable name="g" select="count(key('k', 'x'))"/>`+
		`<xsl:template match="a[1]"><xsl:value-of select="translate(format-number($g, '0.0'), '.', ',')"/></xsl:template>`),
		"<r><a>x</a><a>x</a></r>")
	var profile machine.Profile
	var group sync.WaitGroup
	const runs = 8
	for range runs {
		group.Go(func() {
			var out strings.Builder
			if err := m.Run(t.Context(), doc, &out, machine.Options{Profile: &profile}); err != nil || out.String() != "2,0x" {
				t.Errorf("got %q, %v", out.String(), err)
			}
		})
	}
	group.Wait()
	if !slices.ContainsFunc(profile.Entries(), func(e machine.Entry) bool { return e.Proc.Pos.Col > 1 && e.Calls == runs && e.Total >= e.Self }) {
		t.Errorf("the profile is %v", profile.Entries())
	}
}
