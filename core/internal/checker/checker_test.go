package checker

import (
	"context"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/testenv"
)

func TestTheReportIsTheSameOnAnyNumberOfCores(t *testing.T) {
	folder := testenv.Corpus(t, "real")
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, row := range casesIn(t, folder) {
		if name := filepath.Dir(row["stylesheet"]); name != "wayland-protocol" && name != "forrest-howto" && name != "musicxml-to31" {
			continue
		}
		program, err := compile.File(filepath.Join(folder, row["stylesheet"]))
		if err != nil {
			t.Fatal(err)
		}
		from, to := typeIn(t, folder, row["from"], row["from_root"]), typeIn(t, folder, row["to"], row["to_root"])
		var reports []string
		for _, cores := range []int{1, 7} {
			runtime.GOMAXPROCS(cores)
			r, err := Check(t.Context(), program, from, to, Options{})
			if err != nil || r.Verdict() != report.Refuted {
				t.Fatalf("%s: %v, %v", row["stylesheet"], r, err)
			}
			reports = append(reports, string(report.View{Report: r}.JSON()))
		}
		if diff := cmp.Diff(reports[0], reports[1]); diff != "" {
			t.Errorf("%s (-one core +seven):\n%s", row["stylesheet"], diff)
		}
	}
}

func subjectWith(t *testing.T, stylesheet string) *subject {
	const dtd = `<!ELEMENT r (a*)> <!ELEMENT a (a*)>`
	s, err := subjectOf(map[string]string{"from.dtd": dtd, "to.dtd": dtd, "main.xsl": expand(stylesheet)})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestACheckThatIsStoppedProvesNothingThatItHasNotDone(t *testing.T) {
	s := subjectWith(t, `<xsl:for-each select="r/a"><a><xsl:if test="a"><r/></xsl:if></a></xsl:for-each>`)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r, err := Check(ctx, s.program, s.from, s.to, s.Options)
	if err != nil || r.Verdict() != report.Unproven {
		t.Fatalf("%v, %v", r, err)
	}
	for _, f := range r.Findings {
		if f.Severity == diag.Unproven && f.Help != helpInterrupted {
			t.Errorf("%v gives the help %q", f.Diagnostic, f.Help)
		}
	}
}

func TestTheCopyingBound(t *testing.T) {
	const below = `<xsl:template match="a" mode="m"><a><xsl:apply-templates select="a" mode="m"/></a></xsl:template>`
	const once = `<xsl:apply-templates select="r/a" mode="m"/>`
	for stylesheet, want := range map[string]int{
		`<xsl:template match="/">` + once + `</xsl:template>` + below:                         1,
		`<xsl:template match="/">` + once + once + once + `</xsl:template>` + below:           3,
		`<xsl:template match="*"><xsl:apply-templates/><xsl:apply-templates/></xsl:template>`: 0,
	} {
		if got := shapeOf(subjectWith(t, stylesheet).program).CopyBound; got != want {
			t.Errorf("%s: bound %d, want %d", stylesheet, got, want)
		}
	}
}
