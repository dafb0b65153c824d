package infer

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/budget"
)

// adapter presents a problem to the engine: procedure p on sort s is p*sorts+s.
type adapter struct {
	*problem
	sync.Mutex
	ata.Automaton // there are no guards to ask about
	engine        *Engine
	arguments     map[[2]int][]Expr
	bodies        [][]Expr
}

func (a *adapter) Formulas() *ata.Formulas         { return nil }
func (a *adapter) Invariant(ata.Label) ata.Formula { return ata.True }
func (a *adapter) Nullable(s ata.Sort) bool        { return a.nullable[s] }
func (a *adapter) Top() ata.Sort                   { return 0 }

func (a *adapter) Transitions(s ata.Sort) (all []ata.Transition) {
	for _, e := range a.edges[s] {
		all = append(all, ata.Transition{Label: ata.Label(e.label), Child: ata.Sort(e.left), Next: ata.Sort(e.right)})
	}
	return all
}

type transducer struct{ *adapter }

func (t transducer) Apply(op Op, a, b Value) Value  { return Value(t.delta(int(op), int(a), int(b))) }
func (t transducer) Rules(p Proc) []Expr            { return t.bodies[p] }
func (t transducer) Arguments(p Proc, i int) []Expr { return t.arguments[[2]int{int(p), i}] }
func (t transducer) Home(p Proc) ata.Sort           { return ata.Sort(int(p) % len(t.edges)) }

func (a *adapter) translate(e *term, owner Proc, at edge) Expr {
	var args []Expr
	for _, arg := range e.args {
		args = append(args, a.translate(arg, owner, at))
	}
	switch {
	case e.kind == 'y':
		return a.engine.Param(owner, e.index)
	case e.kind == 'p':
		callee := e.index*len(a.edges) + [...]int{at.left, at.right}[e.side]
		for i, arg := range args {
			a.arguments[[2]int{callee, i}] = append(a.arguments[[2]int{callee, i}], arg)
		}
		return a.engine.Call(Proc(callee), Move(e.side), args)
	case e.index == leaf:
		return a.engine.Const(0)
	}
	return a.engine.Construct(Op(e.index), args[0], args[1])
}

// check returns an input with a bad output, or nil, and the steps that it took.
func (p *problem) check(options Options, steps int64) (witness *tree, spent int64, finished bool) {
	a := &adapter{problem: p, arguments: map[[2]int][]Expr{}}
	b := budget.New(context.Background())
	a.engine = New(transducer{a}, a, a, b, options)
	for proc := range p.arity {
		for _, edges := range p.edges {
			var rules []Expr
			for _, at := range append(edges[:len(edges):len(edges)], edge{label: leaf}) {
				rule := Fail
				for _, e := range p.rules[proc][at.label] {
					rule = a.engine.Choice(rule, a.translate(e, Proc(len(a.bodies)), at))
				}
				rules = append(rules, rule)
			}
			a.bodies = append(a.bodies, rules)
		}
	}
	finished = b.Within(steps, func() {
		witness = treeOf(a.engine.FindTree(0, func(v Value) bool { return p.bad[v] }))
	})
	return witness, b.Spent(), finished
}

func treeOf(w *ata.Witness) *tree {
	switch {
	case w == nil:
		return nil
	case w.IsLeaf():
		return &tree{label: leaf}
	}
	return &tree{int(w.Label), treeOf(w.Child), treeOf(w.Next)}
}

func randomProblem(r *rand.Rand) *problem {
	p := &problem{labels: 2, arity: []int{0}, states: 2 + r.IntN(3)}
	for range r.IntN(3) {
		p.arity = append(p.arity, r.IntN(3))
	}
	var body func(arity, depth int, onLeaf bool) *term
	body = func(arity, depth int, onLeaf bool) *term {
		e, operands := &term{kind: 'b', index: r.IntN(p.labels)}, 2
		switch pick := r.IntN(6); {
		case depth > 0 && pick < 3 && !onLeaf:
			e = &term{kind: 'p', index: r.IntN(len(p.arity)), side: r.IntN(2)}
			operands = p.arity[e.index]
		case depth > 0 && pick < 5:
		case arity > 0 && r.IntN(4) > 0:
			return &term{kind: 'y', index: r.IntN(arity)}
		default:
			return &term{kind: 'b', index: leaf}
		}
		for range operands {
			e.args = append(e.args, body(arity, depth-1, onLeaf))
		}
		return e
	}
	deterministic := r.IntN(3) > 0
	for _, arity := range p.arity {
		rules := map[int][]*term{}
		for label := leaf; label < p.labels; label++ {
			count := 1
			if !deterministic {
				count = []int{0, 1, 1, 1, 2, 2}[r.IntN(6)]
			}
			for range count {
				rules[label] = append(rules[label], body(arity, 2-r.IntN(4)/3, label == leaf))
			}
		}
		p.rules = append(p.rules, rules)
	}
	sorts := 1 + r.IntN(3)
	for sort := range sorts {
		p.nullable = append(p.nullable, sort == sorts-1 || r.IntN(2) == 0)
		p.edges = append(p.edges, nil)
		for range 1 + r.IntN(3) {
			p.edges[sort] = append(p.edges[sort], edge{r.IntN(p.labels), r.IntN(sorts), r.IntN(sorts)})
		}
	}
	table := make([]int, p.labels*p.states*p.states)
	for i := range table {
		table[i] = r.IntN(p.states)
	}
	p.delta = func(label, left, right int) int { return table[(label*p.states+left)*p.states+right] }
	p.bad = make([]bool, p.states)
	p.bad[p.states-1] = true
	return p
}

var variants = map[string]Options{
	"all":           {},
	"state sets":    {NoStateSets: true},
	"cartesian":     {NoCartesian: true},
	"partitioning":  {NoPartitioning: true},
	"sharing":       {NoSharing: true},
	"complement":    {NoComplement: true},
	"preprocessing": {NoPreprocessing: true},
	"subsumption":   {Search: ata.Options{NoSubsumption: true}},
	"pruning":       {Search: ata.Options{NoPruning: true}},
	"witness reuse": {Search: ata.Options{NoWitnessReuse: true}},
	"negated atoms": {Search: ata.Options{NoNegatedAtoms: true}},
}

func TestAgreesWithOracles(t *testing.T) {
	const problems = 500
	counts := map[string]int{}
	small := [][]*tree{}
	for n := range 5 {
		small = append(small, (&problem{labels: 2}).trees(n))
	}
	for seed := range uint64(problems) {
		p := randomProblem(rand.New(rand.NewPCG(seed, 1)))
		witness, _, finished := p.check(Options{}, 1<<24)
		if !finished {
			t.Fatalf("seed %d: out of budget", seed)
		}
		illTyped := witness != nil
		counts[fmt.Sprint("ill-typed ", illTyped)]++
		agree := func(name string, got, finished bool) {
			if finished {
				counts[name]++
				if got != illTyped {
					t.Errorf("seed %d: ill-typed is %v, but %v by %s", seed, illTyped, got, name)
				}
			}
		}
		for name, options := range variants {
			w, _, finished := p.check(options, 1<<18)
			agree(name, w != nil, finished)
			if w != nil && (!p.accepts(0, w) || !p.anyBad(p.run(0, w, nil))) {
				t.Errorf("seed %d, %s: the witness does not fail", seed, name)
			}
		}
		got, finished := p.classical(40)
		agree("classical", got, finished)
		got, finished = p.manethPerstSeidl(5000)
		agree("Maneth-Perst-Seidl", got, finished)
		for _, inputs := range small {
			for _, input := range inputs {
				if !illTyped && p.accepts(0, input) && p.anyBad(p.run(0, input, nil)) {
					t.Fatalf("seed %d: proved, but a small input fails", seed)
				}
			}
		}
	}
	for name, n := range counts {
		if least := problems * 3 / 4; n < least && (name[:3] != "ill" || n < problems/4) {
			t.Errorf("%s: only %d of %d problems", name, n, problems)
		}
	}
	t.Log(counts)
}

// counting copies a list of n kinds of sort twice over, and asks whether the length is odd, under an
// automaton that counts to 2n. It is well typed, and copies at most twice.
func counting(n int) *problem {
	x2 := func(proc int, args ...*term) *term { return &term{kind: 'p', index: proc, side: 1, args: args} }
	empty, rest := &term{kind: 'b', index: leaf}, &term{kind: 'y'}
	p := &problem{
		labels: 1, arity: []int{0, 1}, states: 2 * n, bad: make([]bool, 2*n),
		rules: []map[int][]*term{
			{leaf: {empty}, 0: {x2(1, x2(1, empty))}},
			{leaf: {rest}, 0: {{kind: 'b', args: []*term{empty, x2(1, rest)}}}},
		},
		delta: func(_, _, right int) int { return (right + 1) % (2 * n) },
	}
	for sort := range n {
		p.edges = append(p.edges, []edge{{0, n, (sort + 1) % n}, {0, n, sort}})
		p.nullable = append(p.nullable, true)
		p.bad[2*sort+1] = true
	}
	p.edges, p.nullable = append(p.edges, nil), append(p.nullable, true)
	return p
}

// Under bounded copying the work is polynomial (appendix B): doubling both types multiplies the
// steps by a constant.
func TestBoundedCopyingIsPolynomial(t *testing.T) {
	var previous int64
	for n := 2; n <= 16; n *= 2 {
		witness, spent, finished := counting(n).check(Options{}, 1<<26)
		if witness != nil || !finished {
			t.Fatalf("size %d: witness %v, finished %v", n, witness, finished)
		}
		if previous > 0 && spent > 16*previous {
			t.Errorf("size %d takes %d steps, after %d for half of it", n, spent, previous)
		}
		previous = spent
	}
}

func BenchmarkBoundedCopying(b *testing.B) {
	for n := 2; n <= 64; n *= 2 {
		b.Run(fmt.Sprint("size=", n), func(b *testing.B) {
			var spent int64
			for b.Loop() {
				_, spent, _ = counting(n).check(Options{}, 1<<40)
			}
			b.ReportMetric(float64(spent), "steps")
		})
	}
}
