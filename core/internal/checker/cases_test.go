package checker

import (
	"fmt"
	"maps"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/txtar"

	"github.com/xsltc/xsltc/internal/diag"
)

const stylesheetTag = `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:exsl="http://exslt.org/common"` +
	` xmlns:func="http://exslt.org/functions" xmlns:my="urn:my" extension-element-prefixes="exsl func" exclude-result-prefixes="my">`

// expand completes the text of a case, and keeps its lines. What has no top-level element is the body of <r>.
func expand(text string) string {
	if !strings.Contains(text, "<xsl:template") {
		text = `<xsl:template match="/"><r>` + text + `</r></xsl:template>`
	}
	return stylesheetTag + text + "</xsl:stylesheet>"
}

func TestCornerCases(t *testing.T) { checkCases(t, "testdata/corners.txtar") }
func TestIdioms(t *testing.T)      { checkCases(t, "testdata/idioms.txtar") }

func checkCases(t *testing.T, file string) {
	archive, err := txtar.ParseFile(file)
	if err != nil {
		t.Fatal(err)
	}
	folders := map[string]map[string]string{}
	for _, f := range archive.Files {
		folder, name, found := strings.Cut(f.Name, "/")
		if !found {
			folder, name = "", f.Name
		}
		if folders[folder] == nil {
			folders[folder] = map[string]string{}
		}
		folders[folder][name] = string(f.Data)
	}
	for _, f := range archive.Files {
		name, isCase := strings.CutSuffix(f.Name, ".xsl")
		if !isCase || path.Dir(name) != "." {
			continue
		}
		t.Run(name, func(t *testing.T) {
			files := maps.Clone(folders[""])
			maps.Copy(files, folders[name])
			files["main.xsl"] = expand(string(f.Data))
			if diff := cmp.Diff(expectedIn(files["main.xsl"]), verdictsOn(t, files)); diff != "" {
				t.Errorf("findings by line (-want +got):\n%s", diff)
			}
		})
	}
}

func expectedIn(source string) map[string]string {
	want, mark := map[string]string{}, regexp.MustCompile(`<!-- (error|unproven) -->`)
	for i, line := range strings.Split(source, "\n") {
		if m := mark.FindStringSubmatch(line); m != nil {
			want[fmt.Sprint("main.xsl:", i+1)] = m[1]
		}
	}
	return want
}

func verdictsOn(t *testing.T, files map[string]string) map[string]string {
	s, err := subjectOf(files)
	if err != nil {
		t.Fatal(err)
	}
	_, s.to.Schema.HTML = files["html"]
	r, err := Check(t.Context(), s.program, s.from, s.to, s.Options)
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]string{}
	for _, f := range r.Findings {
		if line := fmt.Sprint(f.Pos.File, ":", f.Pos.Line); f.Severity == diag.Error {
			got[line] = "error"
		} else if f.Severity == diag.Unproven && got[line] == "" {
			got[line] = "unproven"
		}
	}
	return got
}
