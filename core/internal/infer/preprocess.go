package infer

import "slices"

// This file is the paper's preprocessing (section 4.2), made aware of the input type: a least
// fixpoint, polynomial in the number of output states, of the states that each expression can
// have. It forgets the guards, and that two calls may read the same subtree, and merges all the
// arguments of a parameter. Inference enumerates only the states found here.

type trait uint8

const (
	// inexact: the expression may have no result or several, so the output cannot be complemented.
	inexact trait = 1 << iota
	// partial: it may have no result.
	partial
)

type analysis struct {
	solved   bool
	traits   trait
	possible set
}

// arrival records by which round a procedure had some states. A round is one call on a subtree.
type arrival struct {
	states set
	round  int
}

// Possible returns a superset of the states that x can have, in increasing order.
func (e *Engine) Possible(x Expr) []Value { return e.sets.List(e.possible(x)) }

func (e *Engine) possible(x Expr) set {
	if !e.exprs[x].solved {
		e.solve(x)
	}
	return e.exprs[x].possible
}

// operands may add expressions.
func (e *Engine) operands(x Expr, buffer []Expr) []Expr {
	switch s := e.exprs[x].shape; s.form {
	case failure, constant:
		return nil
	case scope:
		return append(buffer, s.left)
	case call:
		return append(append(buffer, e.procedure(Proc(s.operand))), e.lists.List(s.left)...)
	case parameter:
		return distinct(append(buffer, e.transducer.Arguments(Proc(s.operand), int(s.left))...))
	case procedure:
		return distinct(append(buffer, e.rulesOf(Proc(s.operand))...))
	default:
		return append(buffer, s.left, s.right)
	}
}

func distinct(list []Expr) []Expr {
	slices.Sort(list)
	return slices.Compact(list)
}

// use is an edge from an operand to an expression that holds it, in a linked list.
type use struct {
	user Expr
	next int32
}

type notice struct{ user, operand Expr }

// solve analyses all that root depends on. What it has solved never changes again.
func (e *Engine) solve(root Expr) {
	uses := []use{{}}
	firstUse := map[Expr]int32{root: 0} // its keys are the expressions being solved
	var now, later []notice
	var buffer []Expr
	pending := []Expr{root}
	for i := 0; i < len(pending); i++ {
		x := pending[i]
		buffer = e.operands(x, buffer[:0])
		if len(buffer) == 0 {
			now = append(now, notice{x, x})
		}
		for _, operand := range buffer {
			if e.exprs[operand].solved {
				now = append(now, notice{x, operand})
				continue
			}
			first, known := firstUse[operand]
			if !known {
				pending = append(pending, operand)
			}
			uses = append(uses, use{x, first})
			firstUse[operand] = int32(len(uses) - 1)
		}
	}
	for round := 1; len(now) > 0; round++ {
		for i := 0; i < len(now); i++ {
			x := now[i].user
			if !e.revise(x, now[i].operand) {
				continue
			}
			queue := &now
			if e.exprs[x].form == procedure {
				e.history[x] = append(e.history[x], arrival{e.exprs[x].possible, round})
				queue = &later
			}
			for u := firstUse[x]; u != 0; u = uses[u].next {
				*queue = append(*queue, notice{uses[u].user, x})
			}
		}
		now, later = later, now[:0]
	}
	for _, x := range pending {
		e.exprs[x].solved = true
	}
	e.markBarren(pending, firstUse, uses)
}

// markBarren spreads the traits of the expressions that never got a state, and so never gave notice.
func (e *Engine) markBarren(solved []Expr, firstUse map[Expr]int32, uses []use) {
	var changed []Expr
	for _, x := range solved {
		if a := &e.exprs[x].analysis; a.possible == 0 && a.traits != inexact|partial {
			a.traits = inexact | partial
			changed = append(changed, x)
		}
	}
	for len(changed) > 0 {
		x := changed[len(changed)-1]
		changed = changed[:len(changed)-1]
		for u := firstUse[x]; u != 0; u = uses[u].next {
			if e.revise(uses[u].user, x) {
				changed = append(changed, uses[u].user)
			}
		}
	}
}

// revise updates x for a change in one operand, and reports whether x changed.
func (e *Engine) revise(x, operand Expr) bool {
	n, from := &e.exprs[x], e.exprs[operand].analysis
	states, traits := from.possible, from.traits
	switch n.form {
	case failure:
		traits = inexact | partial
	case constant:
		states = e.sets.single(Value(n.operand))
	case construct:
		var undefined bool
		if states, undefined = e.apply(Op(n.operand), e.exprs[n.left].possible, e.exprs[n.right].possible); undefined {
			traits = inexact | partial
		}
	case guard:
		if e.formulas.HasChoice(n.test()) {
			traits |= inexact
		}
	case choice:
		traits |= inexact
	case repeat:
		states, traits = e.closure(Op(n.operand), e.exprs[n.right].possible, e.exprs[n.left].possible), inexact
	case parameter:
		traits = 0
	case call:
		if e.exprs[operand].form != procedure {
			states = 0
		} else if n.move == Recur || n.move != Stay && e.LooseFailure {
			traits &^= partial
		}
		if n.move >= Recur {
			traits |= inexact
		}
	}
	before := n.analysis
	n.possible, n.traits = e.sets.union(n.possible, states), n.traits|traits
	return n.analysis != before
}
