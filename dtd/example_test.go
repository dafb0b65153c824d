package dtd_test

import (
	"fmt"
	"log"
	"strings"
	"testing/fstest"

	"github.com/xsltc/xsltc/dtd"
)

func ExampleLoad() {
	files := fstest.MapFS{"list.dtd": {Data: []byte("<!ELEMENT list (item+)> <!ELEMENT item (#PCDATA)>")}}
	list, err := dtd.Load("list.dtd", dtd.Options{FS: files, GuessRoot: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(list.Name(), list.Roots())
	// Output: list.dtd [list]
}

func ExampleValidate() {
	xhtml, err := dtd.Load("xhtml1-strict", dtd.Options{})
	if err != nil {
		log.Fatal(err)
	}
	page := strings.NewReader("<html><head><title>Empty&nbsp;list</title></head>\n<body><ul/></body></html>")
	problems, err := dtd.Validate(page, "page.xhtml", xhtml, dtd.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(problems)
	// Output: [page.xhtml:2:7: <ul> ends too early: expected <li>]
}
