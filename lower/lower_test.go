package lower_test

import (
	"context"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/xsltc/xsltc"
)

// Each folder of the archive has main.xsl and its modules, without their xsl:stylesheet tags, and
// what they give for in.xml. Each is run as it is lowered, and again from its listing.
func TestMeaning(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/meaning.txtar")
	if err != nil {
		t.Fatal(err)
	}
	files := fstest.MapFS{}
	for _, f := range archive.Files {
		text := strings.TrimSpace(string(f.Data))
		if strings.HasSuffix(f.Name, ".xsl") && !strings.Contains(text, "xmlns:xsl") {
			text = `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">` + text +
				`<xsl:output omit-xml-declaration="yes"/></xsl:stylesheet>`
		}
		files[f.Name] = &fstest.MapFile{Data: []byte(text)}
	}
	for _, f := range archive.Files {
		folder, isCase := strings.CutSuffix(f.Name, "/out")
		if !isCase {
			continue
		}
		t.Run(folder, func(t *testing.T) {
			for _, name := range []string{"/main.xsl", "/main.mtt"} {
				sheet, err := xsltc.CompileFS(context.Background(), files, folder+name)
				if err != nil {
					t.Fatal(err)
				}
				files[folder+"/main.mtt"] = &fstest.MapFile{Data: sheet.Transducer(folder + "/main.mtt")}
				var out strings.Builder
				if err := sheet.Run(context.Background(), strings.NewReader(string(files["in.xml"].Data)), &out); err != nil {
					out.Reset()
					out.WriteString(err.Error())
				}
				got := strings.TrimSpace(strings.TrimPrefix(out.String(), `<?xml version="1.0"?>`))
				if want := string(files[f.Name].Data); got != want {
					t.Errorf("%s gives\n%s\nwant\n%s", name, got, want)
				}
			}
		})
	}
}
