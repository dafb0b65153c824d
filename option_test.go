package xsltc_test

import (
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"testing/fstest"

	"github.com/xsltc/xsltc"
	"github.com/xsltc/xsltc/core"
	"github.com/xsltc/xsltc/frontend"
	"github.com/xsltc/xsltc/lower"
)

func TestAnOpenParameterIsCheckedForEveryString(t *testing.T) {
	sheet := compiled(t, `<ul><xsl:if test="$p != 'bare'"><li/></xsl:if></ul>`)
	from, to := loadType(t, "testdata/list.dtd", "list"), loadType(t, "testdata/ul.dtd", "ul")
	var settled, all atomic.Int64
	progress := xsltc.WithProgress(func(done, total int) {
		settled.Add(1)
		all.Store(int64(total))
	})
	report, err := sheet.Check(t.Context(), from, to, progress)
	if err != nil || report.Verdict != xsltc.Proved || settled.Load() == 0 || settled.Load() != all.Load() {
		t.Errorf("with the default: %v, %v; %d of %d obligations were told", report, err, settled.Load(), all.Load())
	}
	report, err = sheet.Check(t.Context(), from, to, xsltc.WithAnyParam("p"))
	if err != nil || report.Verdict != xsltc.Refuted || !strings.Contains(report.String(), "$p = 'bare'") {
		t.Errorf("with any value: %v, %v", report, err)
	}
}

func TestCatalogsAndXIncludeAreUsedOnRequest(t *testing.T) {
	files := xsltc.WithFS(fstest.MapFS{
		"catalog.xml": {Data: []byte(`<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><uri name="http://example.org/part" uri="part.xml"/></catalog>`)},
		"part.xml":    {Data: []byte(`<p>part</p>`)},
	})
	const input = `<r xmlns:xi="http://www.w3.org/2001/XInclude">a <xi:include href="http://example.org/part"/></r>`
	sheet := compiled(t, `<xsl:value-of select="."/>`)
	if got, err := run(sheet, input, files, xsltc.WithXInclude(), xsltc.WithCatalogs("catalog.xml")); got != "a part" || err != nil {
		t.Errorf("with both: %q, %v", got, err)
	}
	if got, err := run(sheet, input, files, xsltc.WithXInclude()); err == nil {
		t.Errorf("with no catalog: %q", got)
	}
	if got, err := run(sheet, input, files); got != "a" || err != nil {
		t.Errorf("with neither: %q, %v", got, err)
	}
}

func TestTheStagesJoinUp(t *testing.T) {
	source, err := os.ReadFile("testdata/list.xsl")
	if err != nil {
		t.Fatal(err)
	}
	sheet, err := frontend.Parse(t.Context(), "list.xsl", source)
	if err != nil {
		t.Fatal(err)
	}
	report, err := core.New(lower.Lower(sheet)).Check(t.Context(), loadType(t, "testdata/list.dtd", "list"), loadType(t, "testdata/ul.dtd", "ul"))
	if err != nil || report.Verdict() != "refuted" || !strings.Contains(report.String(), "<ul> can be empty") {
		t.Errorf("%v, %v", report, err)
	}
}
