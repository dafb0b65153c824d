package report

import (
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/testenv"
)

const source = `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:template match="list">
    <div><ul><xsl:apply-templates select="item"/></ul></div>
  </xsl:template>
  <xsl:template match="*">
    <xsl:copy/><xsl:element name="{@kind}"/>
  </xsl:template>
</xsl:stylesheet>
`

// sample has a finding of each shape. Every text in it ends with suffix.
func sample(suffix string) View {
	at := func(line, col int) diag.Pos { return diag.Pos{File: "my manual.xsl" + suffix, Line: line, Col: col} }
	witness := func(child, before, fault, after, path string) *Witness {
		input := "<manual>" + child + "</manual>" + suffix
		return &Witness{
			Document: "<!DOCTYPE manual SYSTEM \"manual.dtd\">\n" + input, Input: input, Path: path + suffix,
			Output: before + fault + after + suffix, FaultStart: len(before), FaultEnd: len(before + fault),
		}
	}
	leak := func(name string) *Finding {
		return &Finding{
			Diagnostic: diag.Diagnostic{Severity: diag.Error, Code: "undeclared-element", Pos: at(6, 5), Message: "<" + name + "> is not declared" + suffix},
			Element:    name + suffix, Cause: "copy", Witness: witness("<"+name+"/>", "<body>", "<"+name+"/>", "</body>", "/body/"+name),
		}
	}
	return View{
		Subject: "my manual.xsl" + suffix, Version: "1.0",
		Renderer: diag.Renderer{Sources: diag.NewSources(func(string) string { return strings.ReplaceAll(source, "\n", suffix+"\n") })},
		Report: &Report{
			From: "manual.dtd" + suffix, To: "xhtml1-strict",
			Assumes:      Assumptions{FromRoots: []string{"manual" + suffix}, Params: map[string]string{"draft": "1" + suffix}},
			Instructions: []Instruction{{at(3, 5), Proved}, {at(3, 10), Refuted}, {at(6, 5), Refuted}, {at(6, 16), Unproven}},
			Findings: []*Finding{{
				Diagnostic: diag.Diagnostic{
					Severity: diag.Error, Code: "content-model", Pos: at(3, 10), Message: "<ul> can be empty, but needs (li)+" + suffix,
					Notes: []diag.Note{{Pos: diag.Pos{File: "manual.dtd", Line: 10}, Message: "<list> may have no <item>" + suffix}},
					Help:  `wrap the <ul> in <xsl:if test="item">` + suffix,
				},
				Element: "ul", Witness: witness("<list>\n</list>", "<body><div>", "<ul/>", "</div></body>", "/body/div/ul"),
			}, leak("note"), leak("tip"), leak("warning"), {
				Diagnostic: diag.Diagnostic{Severity: diag.Unproven, Code: "computed-name", Pos: at(6, 16), Message: "the name {@kind} is not known" + suffix},
				Element:    "*",
			}},
		},
	}
}

func TestText(t *testing.T) {
	const want = `my manual.xsl:3:10: error: <ul> can be empty, but needs (li)+  [content-model]
    3 |     <div><ul><xsl:apply-templates select="item"/></ul></div>
      |          ^^^^
  this valid input: <manual><list>&#10;</list></manual>
  gives:            <ul/>  at /body/div/ul
  note: manual.dtd:10: <list> may have no <item>
  help: wrap the <ul> in <xsl:if test="item">

my manual.xsl:6:5: error: <note> is not declared  [undeclared-element]
    6 |     <xsl:copy/><xsl:element name="{@kind}"/>
      |     ^^^^^^^^^
  this valid input: <manual><note/></manual>
  gives:            <note/>  at /body/note
  likewise: <tip>, <warning>

my manual.xsl:6:16: unproven: the name {@kind} is not known  [computed-name]
    6 |     <xsl:copy/><xsl:element name="{@kind}"/>
      |                ^^^^^^^^^^^^

assuming: $draft is 1
refuted: 2 errors, 1 open question, 1 of 4 instructions proved (<manual> of manual.dtd -> xhtml1-strict)
`
	if diff := cmp.Diff(want, string(sample("").Text())); diff != "" {
		t.Error(diff)
	}
}

func TestJSON(t *testing.T) {
	var got struct {
		Verdict      string
		Assumes      map[string]json.RawMessage
		Instructions map[string]int
		Findings     []struct {
			Element, File, Witness string
			Line, Column           int
		}
	}
	v := sample("")
	if err := json.Unmarshal(v.JSON(), &got); err != nil {
		t.Fatal(err)
	}
	first := got.Findings[0]
	if got.Verdict != "refuted" || string(got.Assumes["toRoots"]) != "[]" || got.Instructions["refuted"] != 2 || len(got.Findings) != 5 ||
		first.Element != "ul" || first.File != "my manual.xsl" || first.Line != 3 || first.Column != 10 || first.Witness != v.Findings[0].Witness.Document {
		t.Errorf("got %+v", got)
	}
}

func TestSARIF(t *testing.T) {
	var log sarifLog
	if err := json.Unmarshal(sample("").SARIF(), &log); err != nil {
		t.Fatal(err)
	}
	run, fingerprints := log.Runs[0], map[string]bool{}
	for _, result := range run.Results {
		fingerprints[result.PartialFingerprints["instruction/v1"]] = true
		if run.Tool.Driver.Rules[result.RuleIndex].ID != result.RuleID {
			t.Errorf("the index of %s is that of another rule", result.RuleID)
		}
	}
	last := run.Results[4]
	if place := last.Locations[0].Physical; len(fingerprints) != 5 || run.Results[0].Level != "error" || last.Level != "warning" ||
		place.Artifact.URI != "my%20manual.xsl" || *place.Region != (sarifRegion{6, 16}) || !strings.Contains(last.Message.Text, "{{@kind}}") {
		t.Errorf("got %+v", run)
	}
}

func TestABaselineCountsFindingsThatLookAlike(t *testing.T) {
	v := sample("")
	known, err := ParseBaseline(v.Baseline("known.json", v.Sources), "known.json")
	if err != nil {
		t.Fatal(err)
	}
	twin := *v.Findings[0]
	v.Findings = append(v.Findings, &twin)
	v.Findings[1].Severity, v.Findings[4].Severity = diag.Unproven, diag.Error
	stale := known.Mark(v.Report, v.Sources)
	if fresh := v.NewFindings(); stale != 1 || len(fresh) != 2 || fresh[0] != v.Findings[4] || fresh[1] != &twin {
		t.Errorf("%d entries are stale, and new are %v", stale, fresh)
	}
}

const hostile = "\"'></title></pre><img src=x><script>document.title='ran'</script>\x1b[2J\u009b\u202e\a"

func TestNoFormatHasControlCharacters(t *testing.T) {
	for _, format := range []string{"text", "json", "sarif", "html"} {
		if text := string(sample(hostile).Render(format)); text == "" || strings.ContainsAny(text, "\x1b\u009b\u202e\a") {
			t.Errorf("%s: %q", format, text)
		}
	}
}

func TestHTMLInABrowser(t *testing.T) {
	browser, folder := testenv.Program(t, "chromium"), t.TempDir()
	page := filepath.Join(folder, "report.html")
	if err := os.WriteFile(page, sample(hostile).HTML(), 0o666); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	out, err := exec.CommandContext(ctx, browser, "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
		"--user-data-dir="+filepath.Join(folder, "profile"), "--dump-dom", "file://"+filepath.ToSlash(page)).Output()
	if err != nil {
		t.Fatal(err)
	}
	// The browser writes its tree back with every "<" of text and of attributes escaped.
	dom := string(out)
	if strings.Contains(dom, "<img") || strings.Contains(dom, "<script") {
		t.Errorf("text became markup:\n%s", dom)
	}
	for _, want := range []string{
		"<title>refuted: my manual.xsl", "&lt;div&gt;<mark>&lt;ul/&gt;</mark>&lt;/div&gt;",
		`<mark class="proved" title="proved">&lt;div&gt;</mark><mark class="refuted" title="refuted">&lt;ul&gt;</mark>`,
	} {
		if !strings.Contains(dom, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
	for _, link := range regexp.MustCompile(`<a [^>]*href="([^"]*)"`).FindAllStringSubmatch(dom, -1) {
		if !strings.Contains(dom, ` id="`+strings.TrimPrefix(link[1], "#")+`"`) {
			t.Errorf("the link to %s leads nowhere on the page", link[1])
		}
	}
}
