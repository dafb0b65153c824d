package xsltc_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"
	"testing/fstest"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"github.com/xsltc/xsltc"
)

func ExampleCompile() {
	ctx := context.Background()
	sheet, err := xsltc.Compile(ctx, "testdata/list.xsl")
	if err != nil {
		log.Fatal(err)
	}
	if err := sheet.Run(ctx, strings.NewReader("<list><item>tea</item></list>"), os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output: <ul title="Shopping"><li>tea</li></ul>
}

func ExampleCompileFS() {
	files := fstest.MapFS{"slip.xsl": {Data: []byte(`<p xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:value-of select="$title"/>
  <xsl:copy-of/>
</p>`)}}
	_, err := xsltc.CompileFS(context.Background(), files, "slip.xsl")
	if failure, ok := errors.AsType[*xsltc.Error](err); ok {
		fmt.Println(failure.Kind)
		for _, d := range failure.Diagnostics {
			fmt.Println(d.Position.Line, d.Message)
		}
	}
	// Output:
	// bad stylesheet
	// 2 $title is not declared
	// 3 xsl:copy-of needs a select attribute
}

func ExampleStylesheet_Run() {
	ctx := context.Background()
	sheet, err := xsltc.Compile(ctx, "testdata/list.xsl")
	if err != nil {
		log.Fatal(err)
	}
	in := strings.NewReader("<list><item>Lisbon</item></list>")
	if err := sheet.Run(ctx, in, os.Stdout, xsltc.WithStringParam("title", "Trips & tours")); err != nil {
		log.Fatal(err)
	}
	// Output: <ul title="Trips &amp; tours"><li>Lisbon</li></ul>
}

func ExampleStylesheet_RunNode() {
	ctx := context.Background()
	sheet, err := xsltc.Compile(ctx, "testdata/list.xsl")
	if err != nil {
		log.Fatal(err)
	}
	doc, err := xmlquery.Parse(strings.NewReader("<list><item>tea</item><item>milk</item></list>"))
	if err != nil {
		log.Fatal(err)
	}
	result, err := sheet.RunNode(ctx, doc)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(xmlquery.FindOne(result, "/ul/li[2]").InnerText())
	// Output: milk
}

func ExampleStylesheet_RunSelected() {
	ctx := context.Background()
	sheet, err := xsltc.Compile(ctx, "testdata/list.xsl")
	if err != nil {
		log.Fatal(err)
	}
	doc, err := xmlquery.Parse(strings.NewReader("<week><list/><list><item>tea</item></list></week>"))
	if err != nil {
		log.Fatal(err)
	}
	results, err := sheet.RunSelected(ctx, doc, xpath.MustCompile("//list[item]"))
	if err != nil {
		log.Fatal(err)
	}
	for _, result := range results {
		fmt.Println(result.OutputXML(false))
	}
	// Output: <ul title="Shopping"><li>tea</li></ul>
}

func ExampleStylesheet_Transducer() {
	ctx := context.Background()
	sheet, err := xsltc.Compile(ctx, "testdata/list.xsl")
	if err != nil {
		log.Fatal(err)
	}
	kept := fstest.MapFS{"list.mtt": {Data: sheet.Transducer("list.mtt")}}
	if sheet, err = xsltc.CompileFS(ctx, kept, "list.mtt"); err != nil {
		log.Fatal(err)
	}
	if err := sheet.Run(ctx, strings.NewReader("<list/>"), os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output: <ul title="Shopping"/>
}

func ExampleLoadType() {
	page, err := xsltc.LoadType("xhtml1-strict", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(page.Name(), page.Roots())
	// Output: xhtml1-strict [html]
}
