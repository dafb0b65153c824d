package checker

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/testenv"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// typeAround returns a DTD that fits a document closely or, if strict, one that any content or attribute of it breaks.
func typeAround(t *testing.T, doc *xmltree.Document, strict bool) *xmlparse.Type {
	type usage struct {
		children   map[string]bool
		attributes map[string]string
	}
	usages, root := map[string]usage{}, ""
	for n := range xmltree.NodeID(doc.Len()) {
		if doc.Kind(n) != xmltree.Element {
			continue
		}
		name := doc.Name(n).String()
		if _, known := usages[name]; !known {
			usages[name] = usage{map[string]bool{"#PCDATA": true}, map[string]string{}}
		}
		if parent := doc.Parent(n); parent != 0 {
			usages[doc.Name(parent).String()].children[name] = true
		} else {
			root = name
		}
		for a := doc.FirstAttribute(n); a != xmltree.None; a = doc.NextAttribute(a) {
			usages[name].attributes[doc.Name(a).String()] = "CDATA #IMPLIED"
		}
		for _, b := range doc.Declarations(n) {
			usages[name].attributes[schema.DeclarationName(b)] = fmt.Sprintf("CDATA #FIXED %q", b.URI)
		}
	}
	var b strings.Builder
	for _, name := range slices.Sorted(maps.Keys(usages)) {
		if strict {
			fmt.Fprintf(&b, "<!ELEMENT %s EMPTY>\n", name)
			continue
		}
		fmt.Fprintf(&b, "<!ELEMENT %s (%s)*>\n", name, strings.Join(slices.Sorted(maps.Keys(usages[name].children)), "|"))
		for _, a := range slices.Sorted(maps.Keys(usages[name].attributes)) {
			fmt.Fprintf(&b, "<!ATTLIST %s %s %s>\n", name, a, usages[name].attributes[a])
		}
	}
	folder := t.TempDir()
	if root == "" {
		root = "none"
		b.WriteString("<!ELEMENT none EMPTY>")
	}
	if err := os.WriteFile(filepath.Join(folder, "type.dtd"), []byte(b.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	return typeIn(t, folder, "type.dtd", root)
}

// The suites use every corner of XSLT. Whatever a run of theirs writes, the checker must find possible.
func TestWhatTheSuitesWriteIsNeverRuledOut(t *testing.T) {
	stride := 8
	if *seedCount > 0 {
		stride = 1
	}
	for _, suite := range []string{"xslt-conformance", "exslt", "xsltmark"} {
		folder, judged := testenv.Corpus(t, suite), 0
		for i, row := range casesIn(t, folder) {
			if i%stride == 0 && (suite != "xsltmark" || stride == 1) {
				t.Run(row["stylesheet"], func(t *testing.T) {
					judged += judgeRun(t, filepath.Join(folder, row["stylesheet"]), filepath.Join(folder, row["input"]))
				})
			}
		}
		t.Logf("%s: %d faults were foreseen", suite, judged)
	}
}

func judgeRun(t *testing.T, stylesheet, input string) int {
	program, err := compile.File(stylesheet)
	if err != nil {
		t.Skip(err)
	}
	doc, err := xmlparse.ParseFile(input, xmlparse.Options{})
	if err != nil {
		t.Skip(err)
	}
	result, err := machine.New(program).Build(t.Context(), doc, machine.Options{})
	if err != nil {
		t.Skip(err)
	}
	s := &subject{program: program, from: typeAround(t, doc, false), to: typeAround(t, result.Doc, true)}
	shown := map[witness.Fault]string{}
	if text := readFile(t, input); !strings.Contains(text, "<!DOCTYPE") && s.input(text) != nil {
		for _, fault := range s.faultsOn(s.input(text)) {
			shown[fault] = input
		}
	}
	s.sampled(shown, 3)
	if err := s.falseProof(t.Context(), shown); err != nil {
		t.Error(err)
	}
	return len(shown)
}
