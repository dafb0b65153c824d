// Package infer is backward type inference (sections 3.1 and 4.1 of the paper): from a macro tree
// transducer and a deterministic bottom-up automaton for its output, it builds on demand the
// alternating automaton of the inputs that can give an output in some set of states.
// It knows nothing of XML.
//
// An output constructor is given by what it does to states, so concatenation of forests is a
// constructor like any other. Procedures are typed: each runs on one sort of the input type.
package infer

import (
	"slices"
	"sync"

	"github.com/xsltc/xsltc/core/internal/intern"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/budget"
)

// Value is a state of the output automaton.
type Value int32

// Undefined is the result of a constructor that stops the run.
const Undefined Value = -1

// Op is a constructor with two operands.
type Op int32

// Proc is a procedure.
type Proc int32

// Expr is a hash-consed right-hand side, or a part of one.
type Expr int32

// Fail has no result.
const Fail Expr = 0

// Move says on which tree a procedure is called.
type Move uint8

// The moves. The first two are the paper's.
const (
	Child Move = iota
	Next
	Stay      // the same tree
	Recur     // the same tree, closing a cycle of such calls
	Elsewhere // any tree of the procedure's sort
)

// StaysOnNode reports whether a call is on the caller's own tree.
func (m Move) StaysOnNode() bool { return m == Stay || m == Recur }

// Transducer supplies procedures and constructors as inference reaches them.
type Transducer interface {
	Apply(op Op, a, b Value) Value
	// Rules returns a right-hand side for each transition of the procedure's sort, then one for the
	// leaf. A procedure that is called with Stay and Recur has just one.
	Rules(Proc) []Expr
	// Arguments returns everything that any call passes for a parameter.
	Arguments(p Proc, index int) []Expr
	Home(Proc) ata.Sort
}

// Guards is the look-ahead automaton that guards speak of, with its own table of formulas.
// Several engines share it, under its lock. Its states reject the leaf.
type Guards interface {
	sync.Locker
	ata.Automaton
	Formulas() *ata.Formulas
}

// Options switches off the optimisations of section 4, to test and to measure them.
type Options struct {
	NoStateSets     bool
	NoCartesian     bool
	NoPartitioning  bool
	NoSharing       bool
	NoComplement    bool
	NoPreprocessing bool
	Search          ata.Options
}

type form uint8

const (
	failure form = iota
	constant
	construct
	guard
	choice
	repeat
	scope
	call
	parameter
	procedure // the union of a procedure's rules; no right-hand side holds it
)

type shape struct {
	form        form
	move        Move
	operand     int32 // the Value, Op, Formula or Proc
	left, right Expr  // for a call, left numbers its arguments; for a parameter, it is its index
}

type expression struct {
	shape
	hasParameter bool
	analysis
}

// Engine infers for one transducer. It is not safe for concurrent use.
type Engine struct {
	// LooseFailure lets inference overlook that a call on another tree may stop the run, where
	// nothing else is asked of that call. That is sound, and keeps formulas small in large programs.
	LooseFailure bool

	transducer Transducer
	input      ata.Input
	guards     Guards
	options    Options
	budget     *budget.Budget
	formulas   *ata.Formulas
	search     *ata.Search
	sets       sets

	exprs   []expression
	byShape map[shape]Expr
	lists   intern.Lists[Expr, Expr] // of arguments
	rules   map[Proc][]Expr
	history map[Expr][]arrival

	automaton
	inference
}

// New returns an engine whose searches spend from b.
func New(t Transducer, input ata.Input, guards Guards, b *budget.Budget, options Options) *Engine {
	e := &Engine{
		transducer: t, input: input, guards: guards, options: options, budget: b,
		formulas: ata.NewFormulas(), sets: newSets(),
		exprs: []expression{{}}, byShape: map[shape]Expr{},
		rules: map[Proc][]Expr{}, history: map[Expr][]arrival{},
		automaton: newAutomaton(), inference: newInference(),
	}
	e.search = ata.NewSearch(e.formulas, input, e, b, options.Search)
	return e
}

func (e *Engine) intern(s shape, hasParameter bool) Expr {
	x, ok := e.byShape[s]
	if !ok || e.options.NoSharing && s.form < parameter {
		x = Expr(len(e.exprs))
		e.exprs = append(e.exprs, expression{shape: s, hasParameter: hasParameter})
		e.byShape[s] = x
	}
	return x
}

func (e *Engine) compound(f form, operand int32, left, right Expr) Expr {
	return e.intern(shape{form: f, operand: operand, left: left, right: right}, e.exprs[left].hasParameter || e.exprs[right].hasParameter)
}

// Const is any output in the state v.
func (e *Engine) Const(v Value) Expr {
	if v == Undefined {
		return Fail
	}
	return e.intern(shape{form: constant, operand: int32(v)}, false)
}

// ValueOf returns the state of a constant.
func (e *Engine) ValueOf(x Expr) (Value, bool) {
	return Value(e.exprs[x].operand), e.exprs[x].form == constant
}

// Leaves returns the states of x if it calls nothing and has no parameter. Unlike Possible, it may
// be asked while the transducer supplies rules.
func (e *Engine) Leaves(x Expr) ([]Value, bool) {
	states, ok := e.leaves(x, 8)
	return e.sets.List(states), ok
}

func (e *Engine) leaves(x Expr, depth int) (set, bool) {
	s := e.exprs[x].shape
	switch {
	case s.form == failure:
		return 0, true
	case s.form == constant:
		return e.sets.single(Value(s.operand)), true
	case depth == 0 || s.form == repeat || s.form >= call:
		return 0, false
	}
	left, leftOK := e.leaves(s.left, depth-1)
	right, rightOK := e.leaves(s.right, depth-1)
	if s.form == construct {
		states, _ := e.apply(Op(s.operand), left, right)
		return states, leftOK && rightOK
	}
	return e.sets.union(left, right), leftOK && rightOK
}

// Construct applies a constructor.
func (e *Engine) Construct(op Op, left, right Expr) Expr {
	a, leftKnown := e.ValueOf(left)
	b, rightKnown := e.ValueOf(right)
	switch {
	case left == Fail || right == Fail:
		return Fail
	case leftKnown && rightKnown:
		return e.Const(e.transducer.Apply(op, a, b))
	}
	return e.compound(construct, int32(op), left, right)
}

// If chooses by a formula of the guards.
func (e *Engine) If(test ata.Formula, yes, no Expr) Expr {
	if yes == no {
		return yes
	}
	switch test = e.importGuard(test); test {
	case ata.True:
		return yes
	case ata.False:
		return no
	}
	return e.compound(guard, int32(test), yes, no)
}

// Choice has the results of both operands.
func (e *Engine) Choice(left, right Expr) Expr {
	switch {
	case left == right || right == Fail:
		return left
	case left == Fail:
		return right
	}
	return e.compound(choice, 0, left, right)
}

// Repeat joins any number of results of x with an associative constructor, whose unit is given.
func (e *Engine) Repeat(op Op, unit Value, x Expr) Expr {
	if x == Fail || x == e.Const(unit) {
		return e.Const(unit)
	}
	return e.compound(repeat, int32(op), x, e.Const(unit))
}

// Scope makes the Choice atoms in the guards of x its own. Each rule is such a scope.
func (e *Engine) Scope(x Expr) Expr {
	if e.exprs[x].form <= constant {
		return x
	}
	return e.compound(scope, 0, x, Fail)
}

// Call calls a procedure. Arguments are evaluated first, and once.
func (e *Engine) Call(p Proc, move Move, args []Expr) Expr {
	hasParameter := slices.ContainsFunc(args, func(arg Expr) bool { return e.exprs[arg].hasParameter })
	return e.intern(shape{form: call, move: move, operand: int32(p), left: e.lists.ID(args)}, hasParameter)
}

// Param is a parameter of p. It may stand in the rules of any procedure that gets, at that index,
// only what Transducer.Arguments lists for p.
func (e *Engine) Param(p Proc, index int) Expr {
	return e.intern(shape{form: parameter, operand: int32(p), left: Expr(index)}, true)
}

func (e *Engine) procedure(p Proc) Expr {
	return e.intern(shape{form: procedure, operand: int32(p)}, false)
}

func (e *Engine) rulesOf(p Proc) []Expr {
	rules, ok := e.rules[p]
	if !ok {
		rules = e.transducer.Rules(p)
		e.rules[p] = rules
	}
	return rules
}
