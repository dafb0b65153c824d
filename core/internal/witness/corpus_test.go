package witness

import (
	"context"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/testenv"
)

// corpusCase is a row of a cases.tsv.
type corpusCase struct {
	base, stylesheet, from, fromRoot, to, toRoot, expect string
}

func corpusCases(t testing.TB, list string) (cases []corpusCase) {
	t.Helper()
	table, err := os.ReadFile(testenv.Corpus(t, list, "cases.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		c := strings.Split(row, "\t")
		cases = append(cases, corpusCase{testenv.Corpus(t, list), c[0], c[1], c[2], c[3], c[4], c[5]})
	}
	return cases
}

func (c corpusCase) lab(t testing.TB) *Lab {
	t.Helper()
	program, err := compile.File(filepath.Join(c.base, c.stylesheet))
	if err != nil {
		t.Fatal(err)
	}
	spec := func(name string) string {
		if strings.HasSuffix(name, ".dtd") {
			return filepath.Join(c.base, name)
		}
		return name
	}
	return New(context.Background(), program, loadType(t, spec(c.from), c.fromRoot), loadType(t, spec(c.to), c.toRoot).Schema, Options{})
}

// A search alone, with no skeleton, gives the verdicts of the corpus. xsltproc and xmllint confirm its witnesses.
func TestCorpus(t *testing.T) {
	// Chance seldom builds these; the static search is there for them.
	needSkeletons := []string{"forward/drop-b.xsl", "forward/rare-count.xsl"}
	for _, c := range slices.Concat(corpusCases(t, "verdicts"), corpusCases(t, "real")) {
		t.Run(c.stylesheet, func(t *testing.T) {
			lab := c.lab(t)
			found := lab.Explore(lab.everyFault(), effort)
			if len(found) > 0 && !strings.Contains(c.expect, "refuted") ||
				len(found) == 0 && c.expect == "refuted" && !slices.Contains(needSkeletons, c.stylesheet) {
				t.Errorf("%d faults, but the verdict is %s", len(found), c.expect)
			}
			const mostReplays = 3
			faults := slices.SortedFunc(maps.Keys(found), compareFaults)
			for i := 0; i < len(faults); i += 1 + len(faults)/mostReplays {
				if e := found[faults[i]]; e.Strays == "" {
					c.replay(t, lab, e)
				}
			}
		})
	}
}

func (c corpusCase) replay(t *testing.T, lab *Lab, e *Evidence) {
	t.Helper()
	xsltproc, xmllint := testenv.Program(t, "xsltproc"), testenv.Program(t, "xmllint")
	witness := writeFile(t, "witness.xml", e.Witness.Document)
	if said, err := exec.Command(xmllint, "--nonet", "--noout", "--valid", witness).CombinedOutput(); err != nil {
		if strings.Contains(string(said), "no DTD found") {
			testenv.Missing(t, "the DTD of "+c.from+" is not installed")
		}
		t.Fatalf("xmllint rejects %s: %s", e.Witness.Document, said)
	}
	plain := writeFile(t, "plain.xsl", `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
		<xsl:import href="`+filepath.ToSlash(filepath.Join(c.base, c.stylesheet))+`"/>
		<xsl:output method="xml" indent="no" encoding="UTF-8" doctype-public="`+lab.to.PublicID+`" doctype-system="`+lab.to.SystemID+`"/></xsl:stylesheet>`)
	output, err := exec.Command(xsltproc, "--nonet", "--nowrite", plain, witness).Output()
	if err != nil {
		t.Fatalf("xsltproc stops on %s: %v", e.Witness.Document, err)
	}
	if e.Fault.Rule == Root {
		return // xmllint does not know which root is meant
	}
	said, err := exec.Command(xmllint, "--nonet", "--noout", "--valid", writeFile(t, "output.xml", string(output))).CombinedOutput()
	if err == nil || !strings.Contains(string(said), "lement "+splitName(e.Fault.Element).Local) && !strings.Contains(string(said), "parser error") {
		t.Errorf("%s gives %s, but xmllint says %q", e.Witness.Input, e.Message, said)
	}
}

func BenchmarkExploreDocBook(b *testing.B) {
	cases := corpusCases(b, "real")
	c := cases[slices.IndexFunc(cases, func(c corpusCase) bool { return strings.HasPrefix(c.stylesheet, "docbook") })]
	for b.Loop() {
		lab := c.lab(b)
		b.ReportMetric(float64(instructionsOf(lab.Explore(lab.everyFault(), 50_000_000))), "refuted")
	}
}
