package abstract

import (
	"math"
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// fact is inherited state: among the ancestors, or the preceding siblings, that satisfy match, the
// nth nearest exists and satisfies holds. A nil test is true. Each upward test is built from these,
// and each is decided on the way down from what held one node earlier.
type fact struct {
	siblings     bool
	match, holds xpath.Expr
	nth          int
}

func (x fact) isOfParent() bool { return !x.siblings && x.match == nil && x.nth == 1 }

func (a *Analyzer) factAtom(x fact) ata.Formula { return a.formulas.Atom(ata.Context, a.facts.ID(x)) }

// past returns the condition that a fact holds just past a node: below it, or after it.
func (a *Analyzer) past(x fact, at func(xpath.Expr) ata.Formula, before func(fact) ata.Formula) ata.Formula {
	matches := at(x.match)
	counted, skipped := ata.False, ata.False
	if nearer := x; matches != ata.False && x.nth > 1 {
		nearer.nth--
		counted = before(nearer)
	} else if matches != ata.False {
		counted = at(x.holds)
	}
	if matches != ata.True {
		skipped = before(x)
	}
	return a.formulas.Ite(matches, counted, skipped)
}

// Inherits implements ata.Automaton.
func (a *Analyzer) Inherits(id ata.AtomID, side ata.Kind, label ata.Label) ata.Formula {
	x := a.facts.Items[id]
	switch {
	case x.siblings && side == ata.Child:
		return ata.False
	case !x.siblings && side == ata.Next:
		return a.factAtom(x)
	}
	return a.past(x, func(test xpath.Expr) ata.Formula { return a.closed(test, label, source.NoLabel) }, func(x fact) ata.Formula {
		if label == a.Input.Root {
			return ata.False
		}
		return a.factAtom(x)
	})
}

// inherited returns the condition that a fact holds at the current node.
func (f *Frame) inherited(x fact) (ata.Formula, bool) {
	x.match, x.holds = f.intern(x.match), f.intern(x.holds)
	switch l := f.Label(); {
	case l.Foreign:
		return 0, false
	case l.Kind == xmltree.Root, l.Kind == xmltree.Attribute && x.siblings:
		return ata.False, true
	case l.Kind != xmltree.Attribute:
		return f.factAtom(x), true
	case f.Parent() == source.NoLabel:
		return 0, false
	}
	return f.Inherits(f.facts.ID(x), ata.Child, f.Parent()), true
}

func selfPassing(test xpath.NodeTest, predicates ...xpath.Expr) xpath.Expr {
	if test == (xpath.NodeTest{Kinds: xpath.AnyKind}) && len(predicates) == 0 {
		return nil
	}
	return xpath.PathOf(xpath.Step{Axis: xpath.Self, Test: test, Predicates: predicates})
}

// atRoot returns the condition that a closed test holds at the root.
func (f *Frame) atRoot(test xpath.Expr) (ata.Formula, bool) {
	return f.inherited(fact{match: f.isRoot, holds: test, nth: 1})
}

// backwards decides a step on a reverse axis. With a rest, that must hold at one of its nodes, and it
// does the counting; without, the step itself must have n nodes.
func (f *Frame) backwards(step xpath.Step, rest xpath.Expr, n int) (ata.Formula, bool) {
	x := fact{siblings: step.Axis == xpath.PrecedingSibling, nth: 1}
	plain := slices.IndexFunc(step.Predicates, xpath.MayBePositional)
	switch {
	case step.Axis == xpath.Parent:
		settled, ok := f.settleAlone(step.Predicates)
		if x.holds = conjunction(selfPassing(step.Test, settled...), rest); !ok {
			return 0, false
		}
	case plain < 0 && rest == nil:
		x.match, x.nth = selfPassing(step.Test, step.Predicates...), n
	case plain < 0 && n == 1:
		x.match = conjunction(selfPassing(step.Test, step.Predicates...), rest)
	case plain < 0:
		return 0, false
	default:
		settled, ok := f.settleAlone(step.Predicates[plain+1:])
		x.match, x.holds = selfPassing(step.Test, step.Predicates[:plain]...), conjunction(append(settled, rest)...)
		if nth, isNth := nthOf(step.Predicates[plain]); ok && isNth {
			x.nth = nth
		} else if ok && xpath.IsCall(step.Predicates[plain], "last") {
			further := xpath.Step{Axis: step.Axis, Test: step.Test, Predicates: step.Predicates[:plain]}
			if further.Axis == xpath.AncestorOrSelf {
				further.Axis = xpath.Ancestor
			}
			x.match = conjunction(x.match, xpath.CallOf("not", xpath.PathOf(further)))
		} else {
			return 0, false
		}
	}
	if step.Axis != xpath.AncestorOrSelf {
		return f.inherited(x)
	}
	exact := true
	condition := f.past(x, func(test xpath.Expr) ata.Formula {
		if test == nil {
			return ata.True
		}
		return f.condition(test)
	}, func(x fact) ata.Formula {
		above, ok := f.inherited(x)
		exact = exact && ok
		return above
	})
	return condition, exact
}

// nthOf recognises [n] and [position() = n].
func nthOf(predicate xpath.Expr) (int, bool) {
	if !picksOne(predicate) {
		return 0, false
	}
	n, ok := forward.AsTest(predicate).(*xpath.Binary).Right.(*xpath.Number)
	if !ok || n.Value < 1 || n.Value > forward.MaxCount || n.Value != math.Trunc(n.Value) {
		return 0, false
	}
	return int(n.Value), true
}

// among decides a step of a pattern that has positional predicates, by counting the siblings on
// either side that pass the predicates before each.
func (f *Frame) among(call *xpath.Call) ata.Formula {
	path, ok := call.Args[0].(*xpath.Path)
	if !ok { // id() or key()
		if f.Label().Foreign || f.Input.Has(f.Nodes(call.Args[0]).Labels, f.place.Label) {
			return f.unknown(call)
		}
		return ata.False
	}
	if path.From != nil || path.Absolute || len(path.Steps) != 1 || path.Steps[0].Axis != xpath.Child || xpath.ReadsOf(path)&^closedReads != 0 {
		return f.unknown(call)
	}
	step := path.Steps[0]
	step.Test.Kinds &= xpath.ChildKinds
	if len(step.Predicates) == 0 {
		return f.Passes(step.Test)
	}
	last := step.Predicates[len(step.Predicates)-1]
	step.Predicates = step.Predicates[:len(step.Predicates)-1]
	test := forward.AsTest(last)
	limit, ok := forward.LimitOf(test)
	if !ok || xpath.TypeOf(last) == xpath.UnknownType {
		return f.unknown(call)
	}
	if slices.ContainsFunc(step.Predicates, xpath.MayBePositional) {
		step.Predicates = []xpath.Expr{xpath.CallOf(xpath.Among, xpath.PathOf(step))}
	}
	exactly := func(axis xpath.Axis, n, limit int) ata.Formula {
		siblings := xpath.PathOf(xpath.Step{Axis: axis, Test: step.Test, Predicates: step.Predicates})
		condition := ata.True
		if n > 0 {
			condition = f.condition(atLeastExpr(siblings, n))
		}
		if n < limit {
			condition = f.formulas.And(condition, f.condition(atLeastExpr(siblings, n+1)).Not())
		}
		return condition
	}
	placed := ata.False
	for before := range limit.Before + 1 {
		for after := range limit.After + 1 {
			if rest, holds := forward.Settle(test, forward.Place{Before: before, After: after}); holds {
				here := f.formulas.And(exactly(xpath.PrecedingSibling, before, limit.Before), exactly(xpath.FollowingSibling, after, limit.After))
				if rest != nil {
					here = f.formulas.And(here, f.condition(rest))
				}
				placed = f.formulas.Or(placed, here)
			}
		}
	}
	return f.formulas.And(f.condition(selfPassing(step.Test, step.Predicates...)), placed)
}
