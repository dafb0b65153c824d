package xsltc_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/xsltc/xsltc"
	"github.com/xsltc/xsltc/internal/testenv"
)

const (
	headings = `<h1>Dough</h1>`
	warm     = `<p><b>Warm</b><b> water</b> wakes the <a id="yeast" href="yeast.html" shape="rect">yeast</a>.</p>`
	lists    = `<h2>Mixing</h2><ol><li>Weigh<ul><li>flour</li><li>salt<ul><li>fine</li></ul></li></ul></li><li><b>Knead</b></li></ol>` +
		`<h2>Rising</h2><h1>Oven</h1><ul><li>Bake, as <a href="times.html" shape="rect">listed</a></li></ul>`
	page     = headings + `<div>` + warm + `</div>` + lists
	contents = `<ul class="contents"><li><span class="number">I</span> Weigh<ul><li><span class="number">I.I</span> flour</li>` +
		`<li><span class="number">I.II</span> salt</li></ul></li><li><span class="number">II</span> Knead</li>` +
		`<li><span class="number">III</span> Bake, as listed</li></ul>`
)

// samples are the paper's seven transformations, with the body that each makes of samples/xhtml/page.xhtml.
var samples = []struct {
	name      string
	body      string
	witnesses map[string]string // by offending element: the body of an input; none for a proof
}{
	{"unwrap-b", strings.NewReplacer("<b>", "", "</b>", "").Replace(page), map[string]string{"a": "<p><a><b><a/></b></a></p>"}},
	{"unwrap-div", headings + warm + lists, map[string]string{"body": "<div>x</div>", "map": `<p><map id="x"><div/></map></p>`}},
	{"collect-links", `<div class="links"><a href="yeast.html" shape="rect">yeast</a><a href="times.html" shape="rect">listed</a></div>` + page, nil},
	{"merge-b", strings.ReplaceAll(page, "</b><b>", ""), nil},
	{"outline", `<ul><li>Dough<ul><li>Mixing</li><li>Rising</li></ul></li><li>Oven</li></ul>`, nil},
	{"toc", contents + page, nil},
	{"toc-only", contents, nil},
}

func bodyOf(document string) string {
	match := regexp.MustCompile(`<body>(.*)</body>`).FindStringSubmatch(strings.ReplaceAll(document, "\n", ""))
	if match == nil {
		return document
	}
	return match[1]
}

func TestSamples(t *testing.T) {
	strict, err := xsltc.LoadType("xhtml1-strict", nil)
	if err != nil {
		t.Fatal(err)
	}
	input, err := os.ReadFile("samples/xhtml/page.xhtml")
	if err != nil {
		t.Fatal(err)
	}
	for _, sample := range samples {
		t.Run(sample.name, func(t *testing.T) {
			stylesheet, err := xsltc.Compile(t.Context(), "samples/xhtml/"+sample.name+".xsl")
			if err != nil {
				t.Fatal(err)
			}
			var out strings.Builder
			if err := stylesheet.Run(t.Context(), strings.NewReader(string(input)), &out, xsltc.WithValidation(strict, strict)); err != nil && sample.witnesses == nil {
				t.Errorf("with validation: %v", err)
			}
			out.Reset()
			if err := stylesheet.Run(t.Context(), strings.NewReader(string(input)), &out); err != nil || bodyOf(out.String()) != sample.body {
				t.Errorf("it writes %s, %v\nwant %s", bodyOf(out.String()), err, sample.body)
			}
			report, err := stylesheet.Check(t.Context(), strict, strict)
			if err != nil {
				t.Fatal(err)
			}
			if proved := sample.witnesses == nil; proved != (report.Verdict == xsltc.Proved) || proved && len(report.Findings) > 0 {
				t.Errorf("%s: %v", report.Verdict, report.Findings)
			}
			found := map[string]string{}
			for _, f := range report.Findings {
				if f.Severity != xsltc.SeverityError {
					t.Fatalf("%v is no error", f)
				}
				found[f.Element] = bodyOf(f.Witness.Document)
			}
			for element, want := range sample.witnesses {
				if found[element] != want {
					t.Errorf("the witness for <%s> is %q, want %q", element, found[element], want)
				}
			}
		})
	}
}

func TestXsltprocRunsTheSamples(t *testing.T) {
	xsltproc := testenv.Program(t, "xsltproc")
	for _, sample := range samples {
		out, err := exec.Command(xsltproc, "--nonet", "--novalid", "samples/xhtml/"+sample.name+".xsl", "samples/xhtml/page.xhtml").Output()
		if want := strings.ReplaceAll(sample.body, ` shape="rect"`, ""); err != nil || bodyOf(string(out)) != want {
			t.Errorf("%s: it writes %s, %v\nwant %s", sample.name, bodyOf(string(out)), err, want)
		}
	}
}
