// Package abstract evaluates XPath on a type of node rather than on a node. A test becomes a formula
// over the node's attributes, its subtrees (look-ahead) and its context (inherited facts); a value
// becomes cases under such formulas; a selection becomes the types of node that it can reach.
//
// Whatever is not understood is unknown, never guessed. An unknown test that depends on its node
// alone is a hidden variable of that node, so that equal tests agree. Any other is a choice, which
// holds for one activation of one procedure.
package abstract

import (
	"context"
	"sync"

	"github.com/xsltc/xsltc/core/internal/intern"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/budget"
	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Environment is what an analysis is given.
type Environment struct {
	Program *mtt.Program
	Input   *source.Type
	// Params overrides global parameters, and AnyParams lets them be any string.
	Params    map[xmltree.Name]xpath.Expr
	AnyParams []xmltree.Name
	// Evaluate computes an expression that reads nothing, with the code that a run uses.
	Evaluate func(xpath.Expr) (eval.Value, error)
	// Fragment describes the string value of a global that is bound to a result fragment.
	Fragment func(xpath.Slot) Atom
	// FragmentRoot, if it is set, gives the label of the root of the fragments that are built at one place.
	FragmentRoot func(origin diag.Pos) ata.Label
}

// Analyzer holds what all frames share. It is also the look-ahead automaton of their formulas, which
// it goes on building on demand; goroutines may ask for that under its lock.
type Analyzer struct {
	sync.Mutex
	Environment
	Selections *forward.Automaton

	formulas *ata.Formulas
	budget   *budget.Budget
	search   *ata.Search

	byText                   map[string]xpath.Expr
	canonical                map[xpath.Expr]xpath.Expr
	literals                 map[string]*xpath.Literal
	constants                map[xpath.Expr]*eval.Value
	reduced                  map[xpath.Expr]xpath.Expr
	globals                  []*global
	truth                    [2]xpath.Expr // false() and true()
	self, isRoot, textIsNext xpath.Expr

	conditions map[conditionKey]ata.Formula
	compiled   map[xpath.Expr]forward.State
	filtered   map[filterKey]source.Set
	decided    map[decisionKey]ata.Formula

	lookAheads intern.Table[ata.AtomID, lookAhead]
	facts      intern.Table[ata.AtomID, fact]
	variables  intern.Table[ata.AtomID, variable]
	expansions map[expansionKey]ata.Formula
	solutions  map[solutionKey]solution
}

// New returns an analyzer for a program on an input type.
func New(ctx context.Context, env Environment) *Analyzer {
	a := &Analyzer{
		Environment: env, Selections: forward.New(), formulas: ata.NewFormulas(), budget: budget.New(ctx),
		byText: map[string]xpath.Expr{}, canonical: map[xpath.Expr]xpath.Expr{}, literals: map[string]*xpath.Literal{},
		constants: map[xpath.Expr]*eval.Value{}, reduced: map[xpath.Expr]xpath.Expr{},
		globals:    make([]*global, len(env.Program.Globals)),
		conditions: map[conditionKey]ata.Formula{}, compiled: map[xpath.Expr]forward.State{},
		filtered: map[filterKey]source.Set{}, decided: map[decisionKey]ata.Formula{},
		expansions: map[expansionKey]ata.Formula{}, solutions: map[solutionKey]solution{},
	}
	a.search = ata.NewSearch(a.formulas, env.Input, a, a.budget, ata.Options{})
	a.truth = [2]xpath.Expr{a.intern(xpath.CallOf("false")), a.intern(xpath.CallOf("true"))}
	a.self = a.intern(xpath.PathOf(xpath.AnyNodeOn(xpath.Self)))
	a.isRoot = a.intern(selfPassing(xpath.NodeTest{Kinds: xpath.KindsOf(xmltree.Root)}))
	isText := selfPassing(xpath.NodeTest{Kinds: xpath.KindsOf(xmltree.Text)})
	a.textIsNext = a.intern(xpath.PathOf(xpath.AnyNodeOn(xpath.FollowingSibling, &xpath.Number{Value: 1}, isText)))
	return a
}

// Formulas returns the table that holds every condition.
func (a *Analyzer) Formulas() *ata.Formulas { return a.formulas }

// intern returns the one tree of all that are equal to e, so that pointers can be keys.
func (a *Analyzer) intern(e xpath.Expr) xpath.Expr {
	if e == nil {
		return nil
	}
	if known, ok := a.canonical[e]; ok {
		return known
	}
	if l, ok := e.(*xpath.Literal); ok {
		return a.Literal(l.Value)
	}
	key := xpath.String(e)
	known, ok := a.byText[key]
	if !ok {
		known = e
		a.byText[key], a.canonical[e] = e, e
	}
	return known
}

// Literal returns an interned string constant.
func (a *Analyzer) Literal(s string) *xpath.Literal {
	l := a.literals[s]
	if l == nil {
		l = &xpath.Literal{Value: s}
		a.literals[s] = l
	}
	return l
}

func (a *Analyzer) boolean(value bool) xpath.Expr {
	if value {
		return a.truth[1]
	}
	return a.truth[0]
}

// evaluate returns the value of an expression that reads nothing, or nil if it has none that every
// run shares.
func (a *Analyzer) evaluate(e xpath.Expr) *eval.Value {
	e = a.intern(e)
	value, ok := a.constants[e]
	if !ok {
		stable, trees := true, 0
		xpath.Inspect(e, func(part xpath.Expr) bool {
			call, isCall := part.(*xpath.Call)
			stable = stable && (!isCall || !call.Is("generate-id"))
			if isCall && makesNodes(call) { // two such calls may be one variable, whose nodes are the same both times
				trees++
				stable = stable && trees == 1
			}
			return stable
		})
		if stable {
			if v, err := a.Evaluate(e); err == nil {
				value = &v
			}
		}
		a.constants[e] = value
	}
	return value
}

// makesNodes reports whether a function may return new nodes at each call.
func makesNodes(c *xpath.Call) bool {
	return c.IsNodeSet() || c.Name.Space == xpath.StringsNamespace && xpath.TypeOf(c) == xpath.NodeSetType
}

// fold returns the constant that an expression which reads nothing evaluates to, or else e.
func (a *Analyzer) fold(e xpath.Expr) xpath.Expr {
	if a.isConstant(e) || xpath.TypeOf(e) == xpath.NodeSetType {
		return e
	}
	value := a.evaluate(e)
	switch {
	case value == nil:
	case value.Type() == eval.String:
		return a.Literal(value.String())
	case value.Type() == eval.Number:
		return &xpath.Number{Value: value.Number()}
	case value.Type() == eval.Boolean:
		return a.boolean(value.Boolean())
	}
	return e
}

func (a *Analyzer) isConstant(e xpath.Expr) bool {
	switch e.(type) {
	case *xpath.Literal, *xpath.Number:
		return true
	}
	return e == a.truth[0] || e == a.truth[1]
}

// StringOf converts a constant to a string.
func (a *Analyzer) StringOf(constant xpath.Expr) string {
	if l, ok := constant.(*xpath.Literal); ok {
		return l.Value
	}
	return a.evaluate(constant).String()
}
