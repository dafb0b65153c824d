package abstract

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/xsltc/xsltc/core/internal/arbitrary"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/doctype"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the first seed")
	seedCount = flag.Uint64("seeds", 100, "how many seeds to try")
)

// At each node of a valid input, the evaluator's result must be one that the analysis allows.
func TestTheAnalysisCoversEveryEvaluation(t *testing.T) {
	compared := 0
	for seed := *firstSeed; seed < *firstSeed+*seedCount; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { compared += compareAll(t, seed) })
	}
	if t.Logf("%d evaluations were compared", compared); compared < int(*seedCount)*100 {
		t.Error("that is too few")
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func compareAll(t *testing.T, seed uint64) (compared int) {
	random := arbitrary.New(seed, true)
	dtd, sheet := random.DTD(), random.Expressions(60).String()
	files := fstest.MapFS{"t.dtd": {Data: []byte(dtd)}, "t.xsl": {Data: []byte(sheet)}, arbitrary.SideName: {Data: []byte(arbitrary.Side)}}
	parse := xmlparse.Options{Loader: must(resource.New(resource.Config{FS: files}))}
	from := must(doctype.Load("t.dtd", doctype.Options{Parse: parse, Roots: []string{arbitrary.Root}}))
	program := must(compile.FS(files, "t.xsl"))
	m, options := machine.New(program), machine.Options{Parse: parse, StableFiles: true}

	var input string
	d := &document{t: t, atoms: map[atomAt]truth{}, literals: map[xmltree.NodeID][]ata.Literal{}}
	for range 20 {
		candidate := random.Document(from.Schema)
		doc, invalid, err := xmlparse.Validate([]byte(candidate), "in.xml", xmlparse.Options{Type: from})
		if err == nil && len(invalid) == 0 && doc.Len() < 40 && len(candidate) > len(input) {
			input, d.doc = candidate, doc
		}
	}
	if d.doc == nil {
		return 0
	}
	d.run = func(e xpath.Expr, n xmltree.NodeID) (eval.Value, error) {
		return m.Evaluate(t.Context(), e, d.doc, n, options)
	}
	d.Analyzer = New(t.Context(), Environment{
		Program:  program,
		Input:    must(source.New(from.Schema, source.Options{Namespaces: func(string) []string { return []string{"urn:p", "urn:q", "urn:z"} }})),
		Evaluate: func(e xpath.Expr) (eval.Value, error) { return m.Evaluate(t.Context(), e, nil, xmltree.None, options) },
	})
	d.labels, d.sites = make([]ata.Label, d.doc.Len()), make([]ata.Site, d.doc.Len())
	d.label(0, d.Input.Top())

	for _, e := range expressionsOf(program) {
		for n := range xmltree.NodeID(d.doc.Len()) {
			value, err := d.run(e, n)
			if err != nil {
				continue
			}
			compared++
			if problem := d.compare(e, n, value); problem != "" {
				t.Errorf("%s is %q at node %d (%s), but %s", xpath.Display(e), value.String(), n, d.Input.Label(d.labels[n]).Describe(), problem)
				break
			}
		}
	}
	if t.Failed() {
		t.Logf("%s\n%s%s", input, dtd, sheet)
	}
	return compared
}

// expressionsOf returns what is written out, and each pattern as a test.
func expressionsOf(program *mtt.Program) (all []xpath.Expr) {
	program.Inspect(func(in mtt.Instruction) {
		if written, ok := in.(*mtt.ValueOf); ok {
			all = append(all, written.Select)
		}
	})
	for _, rule := range program.Procs[program.Start].Rules {
		if rule.Guard != nil {
			all = append(all, xpath.PathOf(xpath.Step{Axis: xpath.Self, Test: rule.Test, Predicates: []xpath.Expr{xpath.CallOf("boolean", rule.Guard)}}))
		}
	}
	return all
}

func (d *document) compare(e xpath.Expr, n xmltree.NodeID, value eval.Value) (problem string) {
	place := Place{Label: d.labels[n], Parent: source.NoLabel, Position: Alone}
	if n > 0 && (n%2 == 0 || d.doc.Kind(n) == xmltree.Attribute) {
		place.Parent = d.labels[d.doc.Parent(n)]
	}
	f := d.NewFrame(place, 0)
	e = f.Reduce(e)
	if !d.truthAt(f.Test(e), n).allows(value.Boolean()) {
		return "its condition says the opposite"
	}
	if !slices.ContainsFunc(f.Values(e), func(c Case) bool { return d.covers(c.Atom, value) && d.truthAt(c.When, n).maybe }) {
		return "no case covers that"
	}
	if value.Type() != eval.NodeSet {
		if !slices.ContainsFunc(f.Close(e, AnyDocument, true, true), func(c Closed) bool {
			passed := Merge(f.Values(f.Open(c.Value, 0)))
			return d.truthAt(c.When, n).maybe && d.covers(passed, value) && d.covers(f.Widen(c.Value, 0).Atom, value)
		}) {
			return "no argument that stands for it covers that"
		}
		return ""
	}
	nodes, count := f.Selected(e), len(value.Nodes())
	if count < nodes.Least || count > nodes.Most || !d.truthAt(f.Count(e, 2), n).allows(count >= 2) {
		return fmt.Sprintf("it is said not to have %d nodes", count)
	}
	for _, node := range value.Nodes() {
		if !d.Input.Any(nodes.Labels, func(l *source.Label) bool {
			if !l.Foreign {
				return node.Tree.Doc == d.doc && node.Kind() != xmltree.Namespace && l.ID == d.labels[node.ID]
			}
			return l.Kind == node.Kind() && (l.Name.Local == "" || l.Name.Expanded() == node.Name().Expanded())
		}) {
			return fmt.Sprintf("no label covers node %d", node.ID)
		}
	}
	return ""
}

func (d *document) covers(atom Atom, value eval.Value) bool {
	if n := value.Number(); atom.isInteger() && (n != math.Trunc(n) || n < atom.Least || n > atom.Most) {
		return false
	}
	return text.Of(value.String()).Within(atom.Class) && (atom.Const == nil || d.StringOf(atom.Const) == value.String())
}
