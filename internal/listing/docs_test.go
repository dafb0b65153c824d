package listing_test

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/listing"
)

func TestTheExampleInTheDocs(t *testing.T) {
	page, err := os.ReadFile("../../docs/transducer.md")
	if err != nil {
		t.Fatal(err)
	}
	block := func(language string) string {
		_, rest, _ := strings.Cut(string(page), "```"+language+"\n")
		text, _, _ := strings.Cut(rest, "```")
		return text
	}
	program, err := compile.FS(fstest.MapFS{"list.xsl": {Data: []byte(block("xml"))}}, "list.xsl")
	if err != nil {
		t.Fatal(err)
	}
	if got := string(listing.Print(program, "")); got != block("mtt") {
		t.Errorf("docs/transducer.md should show:\n%s", got)
	}
}
