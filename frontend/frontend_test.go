package frontend_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/xsltc/xsltc/frontend"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/settings"
	"github.com/xsltc/xsltc/lower"
)

const xsl = `xmlns:xsl="http://www.w3.org/1999/XSL/Transform"`

func parse(files fstest.MapFS, name string) (sheet *frontend.Stylesheet, found diag.List) {
	sheet, err := frontend.Parse(context.Background(), name, files[name].Data, func(s *settings.Settings) {
		s.Files = resource.Config{FS: files}
		s.Parse.Warn = func(d *diag.Diagnostic) { found = append(found, d) }
	})
	if err != nil {
		found = append(found, diag.All(err)...)
	}
	return sheet, found
}

// Each file of an archive whose name has no folder is a principal module. A comment "error: RE" or
// "warning: RE" expects a diagnostic on its line, and there must be no other.
func TestDiagnostics(t *testing.T) {
	archives, _ := filepath.Glob("testdata/*.txtar")
	expectation := regexp.MustCompile(`<!-- ((?:error|warning): .*?) -->`)
	for _, path := range archives {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			files, wanted := fstest.MapFS{}, map[diag.Pos][]string{}
			for _, f := range archive.Files {
				files[f.Name] = &fstest.MapFile{Data: []byte(strings.ReplaceAll(string(f.Data), "XSL ", xsl+" "))}
				for i, line := range strings.Split(string(f.Data), "\n") {
					for _, match := range expectation.FindAllStringSubmatch(line, -1) {
						at := diag.Pos{File: f.Name, Line: i + 1}
						wanted[at] = append(wanted[at], match[1])
					}
				}
			}
			for _, f := range archive.Files {
				if strings.Contains(f.Name, "/") {
					continue
				}
				_, found := parse(files, f.Name)
				for _, d := range found {
					at, text := diag.Pos{File: d.Pos.File, Line: d.Pos.Line}, fmt.Sprintf("%s: %s; %s", d.Severity, d.Message, d.Help)
					if list := wanted[at]; len(list) > 0 && regexp.MustCompile(strings.Replace(list[0], ": ", ": .*", 1)).MatchString(text) {
						wanted[at] = list[1:]
					} else {
						t.Errorf("%s: unexpected %s", d.Pos, text)
					}
				}
			}
			for at, list := range wanted {
				for _, text := range list {
					t.Errorf("%s: no %s", at, text)
				}
			}
		})
	}
}

func module(content string) *fstest.MapFile {
	return &fstest.MapFile{Data: []byte(`<xsl:stylesheet version="1.0" ` + xsl + `>` + content + `</xsl:stylesheet>`)}
}

func TestImportsThatDoubleMeetALimit(t *testing.T) {
	files := fstest.MapFS{"60.xsl": module("")}
	for i := range 60 {
		files[fmt.Sprint(i, ".xsl")] = module(strings.Repeat(fmt.Sprintf(`<xsl:import href="%d.xsl"/>`, i+1), 2))
	}
	if _, found := parse(files, "0.xsl"); len(found) != 1 || !limits.Is(found) {
		t.Errorf("got %v, want one limit", found)
	}
}

func TestNothingIsGrantedByDefault(t *testing.T) {
	other := filepath.Join(t.TempDir(), "other.xsl")
	if err := os.WriteFile(other, module("").Data, 0o666); err != nil {
		t.Fatal(err)
	}
	_, err := frontend.Parse(context.Background(), "main.xsl", module(`<xsl:import href="`+filepath.ToSlash(other)+`"/>`).Data)
	if err == nil || !strings.Contains(err.Error(), "granted") {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := frontend.Parse(ctx, "main.xsl", module("").Data); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// Any text gives a located error, or a stylesheet that can be lowered.
func FuzzParse(f *testing.F) {
	archives, _ := filepath.Glob("testdata/*.txtar")
	for _, path := range archives {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			f.Fatal(err)
		}
		for _, file := range archive.Files {
			for line := range strings.Lines(string(file.Data)) {
				f.Add(line)
			}
		}
	}
	f.Fuzz(func(t *testing.T, content string) {
		for _, text := range []string{content, `<xsl:template match="/" name="t">` + content + `</xsl:template>`} {
			sheet, found := parse(fstest.MapFS{"main.xsl": module(text)}, "main.xsl")
			if sheet != nil {
				lower.Lower(sheet)
			}
			for _, d := range found {
				if d.Pos.Line == 0 {
					t.Errorf("%v has no line", d)
				}
			}
		}
	})
}
