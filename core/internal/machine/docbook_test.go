package machine_test

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/testenv"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

func TestDocBookChunksAgreeWithXsltproc(t *testing.T) {
	chunker := testenv.File(t, "/usr/share/xml/docbook/stylesheet/docbook-xsl/html/chunk.xsl")
	input := testenv.Corpus(t, "real", "docbook-xhtml", "gdp-handbook.xml")
	ours, theirs := t.TempDir(), t.TempDir()
	peer := exec.CommandContext(t.Context(), testenv.Program(t, "xsltproc"), "--nonet", "--stringparam", "base.dir", theirs+"/", chunker, input)
	if err := peer.Run(); err != nil {
		t.Fatal(err)
	}

	program, err := compile.File(chunker)
	if err != nil {
		t.Fatal(err)
	}
	doc, err := xmlparse.ParseFile(input, xmlparse.Options{})
	if err != nil {
		t.Fatal(err)
	}
	err = machine.New(program).Run(t.Context(), doc, io.Discard, machine.Options{
		Params:     map[xmltree.Name]xpath.Expr{{Local: "base.dir"}: &xpath.Literal{Value: "pages/"}},
		OutputPath: filepath.Join(ours, "out"),
	})
	if err != nil {
		t.Fatal(err)
	}

	generated := regexp.MustCompile(`id[mp]?\d+`)
	read := func(path ...string) string {
		page, err := os.ReadFile(filepath.Join(path...))
		if err != nil {
			t.Fatal(err)
		}
		return generated.ReplaceAllString(string(page), "id")
	}
	pages, err := os.ReadDir(theirs)
	if len(pages) < 2 {
		t.Fatalf("xsltproc wrote %d pages: %v", len(pages), err)
	}
	for _, page := range pages {
		if read(ours, "pages", page.Name()) != read(theirs, page.Name()) {
			t.Errorf("%s differs", page.Name())
		}
	}
}
