package xsltc_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/xsltc/xsltc"
)

func ExampleStylesheet_Check() {
	ctx := context.Background()
	sheet, err := xsltc.Compile(ctx, "testdata/list.xsl")
	if err != nil {
		log.Fatal(err)
	}
	from, err := xsltc.LoadType("testdata/list.dtd", []string{"list"})
	if err != nil {
		log.Fatal(err)
	}
	to, err := xsltc.LoadType("testdata/ul.dtd", []string{"ul"})
	if err != nil {
		log.Fatal(err)
	}
	report, err := sheet.Check(ctx, from, to)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Verdict)
	for _, f := range report.Findings {
		if f.Severity == xsltc.SeverityError {
			fmt.Println(f.Position, f.Code, f.Element, "at", f.Witness.Path)
		}
	}
	// Output:
	// refuted
	// testdata/list.xsl:5:5 content-model ul at /ul
}

func ExampleStylesheet_Lint() {
	ctx := context.Background()
	sheet, err := xsltc.Compile(ctx, "testdata/list.xsl")
	if err != nil {
		log.Fatal(err)
	}
	from, err := xsltc.LoadType("testdata/list.dtd", []string{"list"})
	if err != nil {
		log.Fatal(err)
	}
	warnings, err := sheet.Lint(ctx, from)
	if err != nil {
		log.Fatal(err)
	}
	for _, w := range warnings {
		fmt.Println(w.Position, w.Severity)
	}
	// Output: testdata/list.xsl:10:3 warning
}

func ExampleSubtype() {
	before, err := xsltc.LoadType("testdata/full-list.dtd", []string{"list"})
	if err != nil {
		log.Fatal(err)
	}
	after, err := xsltc.LoadType("testdata/list.dtd", []string{"list"})
	if err != nil {
		log.Fatal(err)
	}
	report, err := xsltc.Subtype(context.Background(), before, after)
	if err != nil {
		log.Fatal(err)
	}
	if err := report.Write(os.Stdout, xsltc.Text); err != nil {
		log.Fatal(err)
	}
	// Output: proved: every document fits (<list> of testdata/full-list.dtd -> testdata/list.dtd)
}
