package main

import (
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/schema"
)

const findingsPage = "../../docs/findings.md"

var updateFindings = flag.Bool("update-findings", false, "write what the examples print into docs/findings.md")

func readFindingsPage(t *testing.T) string {
	page, err := os.ReadFile(findingsPage)
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

// A fenced block with a file's name writes that file. A console block runs its first line, and
// has the first line of each finding, among which must be the code of its section.
func TestEveryExampleOfAFindingRuns(t *testing.T) {
	folder, code, shown := t.TempDir(), "", true
	parts := regexp.MustCompile("(?ms)^### (\\S+)$|^```(\\w+) ?(\\S*)\n(.*?)^```$")
	page := parts.ReplaceAllStringFunc(readFindingsPage(t), func(part string) string {
		m := parts.FindStringSubmatch(part)
		heading, language, file, text := m[1], m[2], m[3], m[4]
		switch {
		case heading != "":
			if !shown {
				t.Errorf("no example shows %s", code)
			}
			code, shown = heading, false
		case language == "console":
			line, _, _ := strings.Cut(text, "\n")
			words := strings.Fields(line)
			program := exec.Command(words[1], words[2:]...)
			program.Dir = folder
			out, _ := program.CombinedOutput() // most findings set the exit status
			got := line + "\n" + strings.Join(regexp.MustCompile(`(?m)^\S.*  \[[a-z-]+\]\n`).FindAllString(string(out), -1), "")
			if shown = strings.Contains(got, "["+code+"]"); !shown || got != text && !*updateFindings {
				t.Errorf("%s: the page has\n%sbut the program prints\n%s", code, text, out)
			}
			return "```console\n" + got + "```"
		default:
			if language == "xml" {
				text = `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" ` +
					`xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl">` + "\n" + text + "</xsl:stylesheet>"
			}
			if err := os.WriteFile(filepath.Join(folder, file), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		return part
	})
	if !shown {
		t.Errorf("no example shows %s", code)
	}
	if *updateFindings {
		if err := os.WriteFile(findingsPage, []byte(page), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// codesIn returns the strings that a file gives to something named code, or to a function named warn first.
func codesIn(file *ast.File) (codes []string) {
	note := func(name, value ast.Expr, wanted string) {
		if selector, ok := name.(*ast.SelectorExpr); ok {
			name = selector.Sel
		}
		id, isName := name.(*ast.Ident)
		if literal, ok := value.(*ast.BasicLit); ok && isName && strings.EqualFold(id.Name, wanted) && literal.Kind == token.STRING {
			codes = append(codes, strings.Trim(literal.Value, `"`))
		}
	}
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.AssignStmt:
			for i, value := range n.Rhs {
				note(n.Lhs[i], value, "code")
			}
		case *ast.ValueSpec:
			for i, value := range n.Values {
				note(n.Names[i], value, "code")
			}
		case *ast.KeyValueExpr:
			note(n.Key, n.Value, "code")
		case *ast.CallExpr:
			if len(n.Args) > 0 {
				note(n.Fun, n.Args[0], "warn")
			}
		}
		return true
	})
	return codes
}

func TestThePageHasExactlyTheCodesOfTheSource(t *testing.T) {
	var inSource, onPage []string
	for kind := range schema.DanglingIDREF + 1 {
		inSource = append(inSource, kind.String())
	}
	for _, folder := range []string{"checker", "lint", "subtype"} {
		paths, _ := filepath.Glob("../../core/internal/" + folder + "/*.go")
		for _, path := range slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
			if err != nil {
				t.Fatal(err)
			}
			inSource = append(inSource, codesIn(file)...)
		}
	}
	for _, m := range regexp.MustCompile(`(?m)^### (.*)$`).FindAllStringSubmatch(readFindingsPage(t), -1) {
		onPage = append(onPage, m[1])
	}
	slices.Sort(inSource)
	slices.Sort(onPage)
	if inSource = slices.Compact(inSource); !slices.Equal(inSource, onPage) {
		t.Errorf("the source has %s\nbut the page has %s", inSource, onPage)
	}
}
