package infer

import (
	"github.com/xsltc/xsltc/core/internal/intern"

	"github.com/xsltc/xsltc/core/internal/ata"
)

// This file is the paper's function Inf, on sets of output states, with its results memoised
// (sections 3.1, 4.1 and 4.1.3).

// environment is an interned tuple of parameter states. The empty one is 0.
type environment int32

// anyEnvironment lets each use of a parameter have any state that the parameter can have.
const anyEnvironment environment = -1

type question struct {
	expr   Expr
	states set
	env    environment
}

type inference struct {
	inferred     map[question]ata.Formula
	environments intern.Lists[environment, Value]
	factored     map[factoring][]product
	partitions   map[goal]*partition
}

func newInference() inference {
	return inference{
		inferred: map[question]ata.Formula{},
		factored: map[factoring][]product{}, partitions: map[goal]*partition{},
	}
}

// Find returns a tree that begins with the transition, and on which x can have a wanted state,
// or nil if there is none. It spends from the budget.
func (e *Engine) Find(at ata.Transition, x Expr, wanted func(Value) bool) *ata.Witness {
	f := e.infer(x, e.sets.filter(e.possible(x), wanted), anyEnvironment)
	return e.search.FindAt(at, e.formulas.Project(f))
}

// FindTree returns a tree of p's sort on which p, which takes no parameter, can give a wanted
// state, or nil if there is none. It spends from the budget.
func (e *Engine) FindTree(p Proc, wanted func(Value) bool) *ata.Witness {
	states := e.sets.filter(e.possible(e.procedure(p)), wanted)
	return e.search.Find(e.transducer.Home(p), e.state(stateKey{goal: goal{p, states}}), true)
}

func (s shape) test() ata.Formula { return ata.Formula(s.operand) }

// infer returns the formula of the trees on which x can have one of the states.
func (e *Engine) infer(x Expr, states set, env environment) ata.Formula {
	n := e.exprs[x]
	if !n.hasParameter {
		env = 0
	}
	states, known := e.restrict(x, states)
	if known.IsConst() {
		return known
	}
	if rest, ok := e.complement(x, states); ok && env != anyEnvironment {
		return e.infer(x, rest, env).Not()
	}
	key := question{x, states, env}
	f, ok := e.inferred[key]
	if ok && !e.options.NoSharing {
		return f
	}
	e.budget.Spend(1)
	if members := e.sets.List(states); e.options.NoStateSets && len(members) > 1 {
		f = ata.False
		for _, v := range members {
			f = e.formulas.Or(f, e.infer(x, e.sets.single(v), env))
		}
	} else {
		f = e.inferForm(n.shape, states, env)
	}
	e.inferred[key] = f
	return f
}

// undecided is a formula that is no constant.
const undecided = ata.False + 1

// restrict drops the states that x cannot have, and answers where preprocessing can.
func (e *Engine) restrict(x Expr, states set) (set, ata.Formula) {
	possible := e.possible(x)
	if e.options.NoPreprocessing {
		return states, undecided
	}
	switch states = e.sets.intersection(states, possible); {
	case states == 0:
		return 0, ata.False
	case states == possible && e.exprs[x].traits&partial == 0:
		return states, ata.True
	}
	return states, undecided
}

// complement is section 4.1.4. Where x has exactly one result, a set of states and the rest ask
// opposite questions, and only the smaller is inferred. It returns the rest, if that is it.
func (e *Engine) complement(x Expr, states set) (rest set, smaller bool) {
	a := e.exprs[x].analysis
	if e.options.NoComplement || a.traits != 0 {
		return 0, false
	}
	rest = e.sets.difference(a.possible, states)
	all, others := e.sets.List(a.possible), e.sets.List(rest)
	return rest, 2*len(others) < len(all) || 2*len(others) == len(all) && others[0] != all[0]
}

func (e *Engine) inferForm(s shape, states set, env environment) ata.Formula {
	t := e.formulas
	switch s.form {
	case constant:
		return ata.Const(e.sets.has(states, Value(s.operand)))
	case parameter:
		return ata.Const(env == anyEnvironment || e.sets.has(states, e.environments.List(env)[s.left]))
	case construct:
		f := ata.False
		for _, p := range e.factor(s, states) {
			if left := e.infer(s.left, p.left, env); left != ata.False {
				f = t.Or(f, t.And(left, e.infer(s.right, p.right, env)))
			}
		}
		return f
	case guard:
		return t.Ite(s.test(), e.infer(s.left, states, env), e.infer(s.right, states, env))
	case choice:
		return t.Or(e.infer(s.left, states, env), e.infer(s.right, states, env))
	case repeat:
		if needed, ok := e.essential(s, states); ok {
			return e.infer(s.left, needed, env)
		}
		return ata.True
	case scope:
		return t.Project(e.infer(s.left, states, env))
	case call:
		return e.inferCall(s, states, env)
	}
	return ata.False
}

// essential returns operand states of which a repetition must use one in order to end in one of
// the given states. It reports false if the empty repetition does so.
func (e *Engine) essential(s shape, states set) (set, bool) {
	unit := e.possible(s.right)
	if e.sets.intersection(unit, states) != 0 {
		return 0, false
	}
	var harmless set
	for _, v := range e.Possible(s.left) {
		if more := e.sets.union(harmless, e.sets.single(v)); e.sets.intersection(e.closure(Op(s.operand), unit, more), states) == 0 {
			harmless = more
		}
	}
	return e.sets.difference(e.possible(s.left), harmless), true
}

// inferCall is the rule of section 4.1.2: one term for each tuple of classes of argument states.
func (e *Engine) inferCall(s shape, states set, env environment) ata.Formula {
	target := goal{Proc(s.operand), states}
	if s.move == Recur { // the least fixpoint, as preprocessing found it
		return ata.Const(e.sets.intersection(states, e.possible(e.procedure(target.proc))) != 0)
	}
	args := e.lists.List(s.left)
	chosen := make([]Value, len(args))
	var from func(index int) ata.Formula
	from = func(index int) ata.Formula {
		e.budget.Spend(1)
		if index == len(args) {
			return e.callAtom(s.move, stateKey{goal: target, env: e.environments.ID(chosen)})
		}
		f := ata.False
		classes, observed := e.classes(target, index, args)
		for _, class := range classes {
			if passed := e.infer(args[index], class, env); passed != ata.False {
				if observed {
					chosen[index] = e.sets.List(class)[0]
				}
				f = e.formulas.Or(f, e.formulas.And(passed, from(index+1)))
			}
		}
		return f
	}
	return from(0)
}

func (e *Engine) callAtom(move Move, key stateKey) ata.Formula {
	if move == Stay {
		return e.formulas.Project(e.infer(e.rulesOf(key.proc)[0], key.states, key.env))
	}
	kinds := [...]ata.Kind{Child: ata.Child, Next: ata.Next, Elsewhere: ata.Elsewhere}
	return e.formulas.Atom(kinds[move], e.state(key))
}
