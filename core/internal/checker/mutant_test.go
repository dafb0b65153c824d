package checker

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/doctype"
	"github.com/xsltc/xsltc/internal/testenv"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

// casesIn returns the rows of a folder's cases.tsv, by column name.
func casesIn(t *testing.T, folder string) (rows []map[string]string) {
	lines := strings.Split(strings.TrimRight(readFile(t, filepath.Join(folder, "cases.tsv")), "\n"), "\n")
	columns := strings.Split(lines[0], "\t")
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, cell := range strings.Split(line, "\t") {
			row[columns[i]] = cell
		}
		rows = append(rows, row)
	}
	return rows
}

func readFile(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func typeIn(t *testing.T, folder, spec, root string) *xmlparse.Type {
	if strings.HasSuffix(spec, ".dtd") {
		spec = filepath.Join(folder, spec)
	}
	loaded, err := doctype.Load(spec, doctype.Options{Roots: []string{root}})
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

// span is an element within the text of a stylesheet.
type span struct {
	name       string
	start, end int
	previous   *span // sibling
}

func spansOf(source string) (all []*span) {
	open, last := []*span{}, map[int]*span{}
	for _, m := range regexp.MustCompile(`(?s)<!--.*?-->|<(/?)([\w:.-]+)(?:[^>"']|"[^"]*"|'[^']*')*>`).FindAllStringSubmatchIndex(source, -1) {
		if m[4] < 0 {
			continue
		}
		if m[2] == m[3] {
			s := &span{name: source[m[4]:m[5]], start: m[0], previous: last[len(open)]}
			last[len(open)], last[len(open)+1] = s, nil
			all, open = append(all, s), append(open, s)
		}
		if m[2] != m[3] || source[m[1]-2] == '/' {
			open[len(open)-1].end, open = m[1], open[:len(open)-1]
		}
	}
	return all
}

// mutantsOf drops or turns round each guard, drops and doubles each element, swaps it with the one before,
// and gives each result element the name of another. Some mutants are no stylesheets.
func mutantsOf(source string) (mutants []string) {
	for _, change := range [][2]string{
		{`test="[^"]*"`, `test="true()"`}, {`test="([^"]*)"`, `test="not($1)"`}, {`\[[^\[\]]*\]`, ``}, {` and `, ` or `},
	} {
		pattern := regexp.MustCompile(change[0])
		for _, m := range pattern.FindAllStringSubmatchIndex(source, -1) {
			mutants = append(mutants, source[:m[0]]+string(pattern.ExpandString(nil, change[1], source, m))+source[m[1]:])
		}
	}
	spans := spansOf(source)[1:]
	for i, s := range spans {
		before, own, after := source[:s.start], source[s.start:s.end], source[s.end:]
		mutants = append(mutants, before+after, before+own+own+after)
		if p := s.previous; p != nil {
			mutants = append(mutants, source[:p.start]+own+source[p.start:s.start]+after)
		}
		others := slices.Concat(spans[i+1:], spans[:i])
		if j := slices.IndexFunc(others, func(o *span) bool { return o.name != s.name && !strings.HasPrefix(o.name, "xsl:") }); j >= 0 && !strings.HasPrefix(s.name, "xsl:") {
			renamed := "<" + others[j].name + own[1+len(s.name):]
			if rest, closed := strings.CutSuffix(renamed, "</"+s.name+">"); closed {
				renamed = rest + "</" + others[j].name + ">"
			}
			mutants = append(mutants, before+renamed+after)
		}
	}
	return mutants
}

// overlay is a folder in which some files are replaced.
type overlay struct{ replaced, rest fs.FS }

func (o overlay) Open(name string) (fs.File, error) {
	if f, err := o.replaced.Open(name); err == nil {
		return f, nil
	}
	return o.rest.Open(name)
}

func TestEachBrokenMutantIsCaught(t *testing.T) {
	folder, stride := testenv.Corpus(t, "verdicts"), 2
	if *seedCount > 0 {
		stride = 1
	}
	tried, broken := 0, 0
	for _, row := range casesIn(t, folder) {
		if row["expect"] != "proved" {
			continue
		}
		from, to := typeIn(t, folder, row["from"], row["from_root"]), typeIn(t, folder, row["to"], row["to_root"])
		for _, mutant := range mutantsOf(readFile(t, filepath.Join(folder, row["stylesheet"]))) {
			program, err := compile.FS(overlay{fstest.MapFS{row["stylesheet"]: {Data: []byte(mutant)}}, os.DirFS(folder)}, row["stylesheet"])
			if err != nil {
				continue
			}
			if tried++; tried%stride != 0 {
				continue
			}
			s, shown := &subject{program: program, from: from, to: to}, map[witness.Fault]string{}
			if s.sampled(shown, 30); len(shown) == 0 {
				continue
			}
			broken++
			if err := s.falseProof(t.Context(), shown); err != nil {
				t.Errorf("a mutant of %s: %v\n%s", row["stylesheet"], err, mutant)
			}
		}
	}
	if t.Logf("%d of %d mutants are broken", broken, tried/stride); broken*10 < tried/stride {
		t.Error("too few mutants are broken to show anything")
	}
}
