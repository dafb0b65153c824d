package lint

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/arbitrary"
	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/doctype"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/testenv"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

var seeds = flag.Int("seeds", 100, "how many random stylesheets to try")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func subjectOf(t *testing.T, program *mtt.Program, spec, root string) Subject {
	from, m := must(doctype.Load(spec, doctype.Options{Roots: []string{root}})), machine.New(program)
	env := abstract.Environment{
		Program: program, Input: must(source.New(from.Schema, source.Options{Strips: m.Strip(), Namespaces: func(prefix string) []string { return []string{"urn:" + prefix} }})),
		Evaluate: func(e xpath.Expr) (eval.Value, error) {
			return m.Evaluate(t.Context(), e, nil, xmltree.None, machine.Options{})
		},
	}
	return Subject{Skeleton: must(skeleton.Build(t.Context(), env, skeleton.Options{IsTextEntity: func(string) bool { return true }})), From: from}
}

func eachCase(t *testing.T, test func(t *testing.T, text string, subject Subject)) {
	const head = `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:p="urn:p" ` +
		`xmlns:exsl="http://exslt.org/common" xmlns:func="http://exslt.org/functions" extension-element-prefixes="func">`
	archive, files := must(txtar.ParseFile("testdata/cases.txtar")), fstest.MapFS{}
	for _, f := range archive.Files {
		files[f.Name] = &fstest.MapFile{Data: []byte(head + string(f.Data) + "</xsl:stylesheet>")}
	}
	for _, f := range archive.Files {
		if !strings.HasPrefix(f.Name, "lib/") {
			t.Run(f.Name, func(t *testing.T) {
				test(t, string(f.Data), subjectOf(t, must(compile.FS(files, f.Name)), "testdata/book.dtd", "book"))
			})
		}
	}
}

func TestWarnings(t *testing.T) {
	eachCase(t, func(t *testing.T, text string, subject Subject) {
		wanted := map[int][]string{}
		for i, line := range strings.Split(text, "\n") {
			if m := regexp.MustCompile(`want ([a-z-]+): (.*) -->`).FindStringSubmatch(line); m != nil {
				wanted[i+1] = m[1:]
			}
		}
		for _, f := range Find(t.Context(), subject) {
			want := wanted[f.Pos.Line]
			if delete(wanted, f.Pos.Line); want == nil || f.Code != want[0] || !strings.Contains(f.Message+f.Help, want[1]) {
				t.Errorf("%s [%s] (%s), want %q", f.Error(), f.Code, f.Help, want)
			}
			if f.Code == "leaked-text" && !strings.Contains(f.Witness.Output, "x") {
				t.Errorf("%s: the output %q lacks the text", f.Error(), f.Witness.Output)
			}
			if needsWitness := strings.HasPrefix(f.Code, "run-") || f.Code == "leaked-text" || f.Code == "ambiguous-rules"; needsWitness != (f.Witness != nil) {
				t.Errorf("%s has the witness %v", f.Error(), f.Witness)
			}
		}
		for line, want := range wanted {
			t.Errorf("line %d lacks %q", line, want)
		}
	})
}

// sampler makes inputs for a program that does nothing, since a lab runs each.
func sampler(t *testing.T, from *xmlparse.Type) *witness.Lab {
	return witness.New(t.Context(), &mtt.Program{Procs: []*mtt.Proc{{}}}, from, nil, witness.Options{})
}

// checkAgainstRuns traces random valid inputs. Each procedure must run on a node that the flow
// foresaw, and each test must have an outcome that was thought possible.
func checkAgainstRuns(t *testing.T, subject Subject) {
	l := &linter{flow: newFlow(t.Context(), subject.Skeleton)}
	if !isLowered(l.program) || !l.settle() {
		t.Fatal("there is no flow")
	}
	outcomes := map[mtt.ProcID]map[*mtt.Branch]outcome{}
	for id, p := range l.procs[:len(l.program.Procs)] {
		if p.Origin != mtt.Walk && p.Origin != mtt.Mode {
			outcomes[mtt.ProcID(id)] = l.decide(p)
		}
	}
	fault, events := "", 0
	trace := func(e machine.Event) {
		if events++; e.Choose != nil {
			for i := range e.Choose.Branches {
				known := outcomes[e.Proc][&e.Choose.Branches[i]]
				if i == e.Branch && known == isFalse || (e.Branch < 0 || i < e.Branch) && known == isTrue {
					fault = fmt.Sprintf("%s: the test is not constant", e.Choose.Branches[i].Pos)
				}
			}
			return
		}
		p, doc, n := l.procs[e.Proc], e.Node.Doc, e.Node.Node
		if p.Origin != mtt.Walk && n >= 0 && int(n) < doc.Len() && !l.input.Any(p.context, func(x *source.Label) bool {
			return x.Foreign || x.Kind == doc.Kind(n) && (x.Name.Local == "" || x.Name.Local == doc.Name(n).Local)
		}) {
			fault = fmt.Sprintf("%s runs on %s", p.Name, doc.Name(n))
		}
	}
	lab, m := sampler(t, subject.From), machine.New(l.program)
	for seed := range uint64(25) {
		text, _ := lab.Sample(seed)
		if text == "" {
			continue
		}
		doc := must(xmlparse.Parse([]byte(text), "sample.xml", xmlparse.Options{Type: subject.From}))
		_, _ = m.Build(t.Context(), doc, machine.Options{Trace: trace, Steps: 20_000}) // a run that stops counts as far as it came
		if fault != "" {
			t.Fatalf("%s, with\n%s", fault, text)
		}
	}
	if events == 0 {
		t.Error("nothing was traced")
	}
}

func TestFlowCoversRuns(t *testing.T) {
	eachCase(t, func(t *testing.T, _ string, subject Subject) { checkAgainstRuns(t, subject) })
}

func TestFlowCoversRunsOfRandomStylesheets(t *testing.T) {
	t.Chdir(t.TempDir())
	tried := 0
	for seed := range uint64(*seeds) {
		random := arbitrary.New(seed, seed%2 == 0)
		from, _ := random.Types()
		sheet := random.Stylesheet()
		for name, text := range map[string]string{
			"from.dtd": from, "main.xsl": sheet.Main.String(), arbitrary.LibraryName: sheet.Library.String(), arbitrary.SideName: arbitrary.Side,
		} {
			if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		program, loaded := must(compile.File("main.xsl")), must(doctype.Load("from.dtd", doctype.Options{Roots: []string{arbitrary.Root}}))
		if text, _ := sampler(t, loaded).Sample(0); text == "" {
			continue
		}
		tried++
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			subject := subjectOf(t, program, "from.dtd", arbitrary.Root)
			checkAgainstRuns(t, subject)
			for _, f := range Find(t.Context(), subject) {
				if f.Pos.Line == 0 || f.Pos.File != "main.xsl" && !strings.HasPrefix(f.Code, "run-") {
					t.Errorf("%s is misplaced", f.Error())
				}
			}
		})
	}
	if tried < *seeds/2 {
		t.Errorf("only %d types have a document", tried)
	}
}

func TestFlowCoversRunsOfTheCorpus(t *testing.T) {
	for _, folder := range []string{testenv.Corpus(t, "verdicts"), testenv.Corpus(t, "real")} {
		rows := strings.Split(strings.TrimSpace(string(must(os.ReadFile(filepath.Join(folder, "cases.tsv"))))), "\n")
		for _, row := range rows[1:] {
			fields := strings.Split(row, "\t")
			if strings.HasPrefix(fields[0], "docbook") { // its skeleton takes too long for a unit test
				continue
			}
			t.Run(fields[0], func(t *testing.T) {
				t.Chdir(folder)
				checkAgainstRuns(t, subjectOf(t, must(compile.File(fields[0])), fields[1], fields[2]))
			})
		}
	}
}
