package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

const (
	samples   = "samples/xhtml"
	smallPage = samples + "/page.xhtml"
)

// groups returns all that is measured.
func (b *bench) groups() ([]group, error) {
	if _, err := os.Stat(smallPage); err != nil {
		return nil, fmt.Errorf("run it at the top of the repository: %w", err)
	}
	cases, err := b.xsltmarkCases()
	return []group{
		{"check", "`check` of the XHTML samples", "one test: xsltproc and xmllint on a small page", target{mean: 1, time: 2}, b.checks()},
		{"page", "A 20 MB XHTML page", "xsltproc", target{time: 0.5, memory: 0.4}, []row{b.largePage("identity"), b.largePage("drop-b-where-safe")}},
		{"db10000", "XSLTMark on `db10000.xml`", "xsltproc", target{mean: 0.5, time: 1}, b.database()},
		{"docbook", "DocBook XSL, compilation included", "xsltproc", target{time: 0.7}, []row{{"gdp-handbook", b.docbook}}},
		{"batch", "200 small XHTML pages in one command", "xsltproc", target{time: 0.4}, []row{{"toc", b.batch}}},
		{"scale", "A 100 MB input", "xsltc on 10 MB", target{time: 12, memory: 12}, []row{{"identity", b.scale}}},
		{name: "xsltmark", work: "All XSLTMark cases", rows: cases},
		{name: "growth", work: "`run` on ten times the input", rows: b.runGrowth()},
		{name: "check-growth", work: "`check` of ten times the stylesheet or type", rows: b.checkGrowth()},
	}, err
}

func (b *bench) xsltcSide(args ...string) side {
	return side{name: "xsltc", processes: []process{command(append([]string{b.xsltc}, args...)...)}}
}

func xsltprocSide(args ...string) side {
	return side{name: "xsltproc", processes: []process{command(append([]string{"xsltproc", "--nonet"}, args...)...)}}
}

// transformation is one stylesheet on one document, by every processor.
func (b *bench) transformation(stylesheet, document string) trial {
	t := trial{ours: b.xsltcSide("run", stylesheet, document), reference: xsltprocSide(stylesheet, document)}
	t.agreeing = []side{t.ours, t.reference}
	for _, r := range b.rivals {
		t.rivals = append(t.rivals, side{name: r.name, processes: []process{r.transform(stylesheet, document)}})
	}
	return t
}

// checks sets a proof for all inputs against a test of one. The exit status holds each to its verdict.
func (b *bench) checks() (rows []row) {
	const proved, refuted = 0, 1
	for _, sample := range []struct {
		name   string
		status int
	}{
		{"unwrap-b", refuted}, {"unwrap-div", refuted}, {"collect-links", proved}, {"merge-b", proved},
		{"outline", proved}, {"toc", proved}, {"toc-only", proved},
	} {
		rows = append(rows, row{sample.name, func(*inputs) trial {
			stylesheet := filepath.Join(samples, sample.name+".xsl")
			t := trial{ours: b.xsltcSide("check", stylesheet, "--from", "xhtml1-strict"), reference: xsltprocSide(stylesheet, smallPage)}
			t.ours.processes[0].status = sample.status
			t.reference.name = "xsltproc and xmllint"
			t.reference.processes = append(t.reference.processes, command("xmllint", "--nonet", "--noout", "--valid", smallPage))
			return t
		}})
	}
	return rows
}

func (b *bench) forward(name string) string {
	return filepath.Join(b.corpus, "verdicts", "forward", name+".xsl")
}

func (b *bench) largePage(stylesheet string) row {
	return row{stylesheet, func(in *inputs) trial { return b.transformation(b.forward(stylesheet), in.page(20)) }}
}

func (b *bench) xsltmark(file string) string { return filepath.Join(b.corpus, "xsltmark", file) }

func (b *bench) database() (rows []row) {
	for name := range strings.FieldsSeq("alphabetize avts creation dbonerow encrypt identity patterns prettyprint stringsort") {
		rows = append(rows, row{name, func(*inputs) trial {
			return b.transformation(b.xsltmark(name+".xsl"), b.xsltmark("db10000.xml"))
		}})
	}
	return rows
}

func (b *bench) xsltmarkCases() (rows []row, err error) {
	// In these, libxslt strays from the specifications.
	unspecified := map[string]*regexp.Regexp{
		"metric": regexp.MustCompile(`\.\d{7,}`), // it prints too few digits to tell a number from its neighbours
		"number": regexp.MustCompile(`-`),        // it leaves the minus sign out of a negative subpattern
	}
	list, err := os.ReadFile(b.xsltmark("cases.tsv"))
	_, cases, _ := strings.Cut(string(list), "\n")
	for line := range strings.Lines(cases) {
		stylesheet, document, _ := strings.Cut(strings.TrimSpace(line), "\t")
		name := strings.TrimSuffix(stylesheet, ".xsl")
		if strings.Count("\n"+cases, "\n"+stylesheet+"\t") > 1 {
			name += "-" + strings.TrimSuffix(document, ".xml")
		}
		rows = append(rows, row{name, func(*inputs) trial {
			t := b.transformation(b.xsltmark(stylesheet), b.xsltmark(document))
			t.unspecified = unspecified[name]
			return t
		}})
	}
	return rows, err
}

// docbook has no rivals: they refuse the document, whose DTD is not where it says.
func (b *bench) docbook(*inputs) trial {
	folder := filepath.Join(b.corpus, "real", "docbook-xhtml")
	t := b.transformation(filepath.Join(folder, "xsl", "xhtml", "docbook.xsl"), filepath.Join(folder, "gdp-handbook.xml"))
	t.rivals, t.unspecified = nil, regexp.MustCompile(`id[mp]?\d+`) // generate-id()
	return t
}

// batch lets xsltproc write one stream, since it cannot write a file for each document.
func (b *bench) batch(in *inputs) trial {
	args := append([]string{filepath.Join(samples, "toc.xsl")}, in.smallPages(200)...)
	folder := filepath.Join(b.scratch, "results")
	t := trial{ours: b.xsltcSide(append([]string{"run", "-o", folder + "/"}, args...)...), reference: xsltprocSide(args...)}
	t.ours.folder = folder
	t.agreeing = []side{t.ours, t.reference}
	return t
}

func (b *bench) scale(in *inputs) trial {
	stylesheet, large := b.forward("identity"), in.page(100)
	t := trial{ours: b.xsltcSide("run", stylesheet, large), reference: b.xsltcSide("run", stylesheet, in.page(10))}
	t.agreeing = []side{t.ours, xsltprocSide(stylesheet, large)}
	t.ours.name, t.reference.name = "100 MB", "10 MB"
	return t
}
