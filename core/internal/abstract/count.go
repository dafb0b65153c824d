package abstract

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file decides how many nodes a selection has: by look-ahead along the forward axes, by
// inherited facts along the others, and by bounds where neither is exact.

func atLeastExpr(selection xpath.Expr, n int) xpath.Expr {
	if n == 1 {
		return selection
	}
	return &xpath.Binary{Op: xpath.GreaterEqual, Left: xpath.CallOf("count", selection), Right: &xpath.Number{Value: float64(n)}}
}

func (f *Frame) atLeast(e xpath.Expr, n int) ata.Formula {
	if f.KindOf(e) != NodeSet {
		return f.unknown(atLeastExpr(xpath.CallOf("count", e), n))
	}
	if nodes := f.Nodes(e); nodes.Most < n || nodes.Least >= n {
		return ata.Const(nodes.Least >= n)
	}
	if n == 1 {
		if input := f.unfiltered(e); input != nil {
			return f.condition(input)
		}
	}
	if exact, ok := f.exactly(e, n); ok {
		return exact
	}
	if n > 1 {
		return f.formulas.And(f.condition(e), f.unknown(atLeastExpr(e, n)))
	}
	return f.mayExist(e)
}

func (f *Frame) exactly(e xpath.Expr, n int) (ata.Formula, bool) {
	if b, ok := e.(*xpath.Binary); ok && n == 1 && b.Op == xpath.Union {
		return f.formulas.Or(f.condition(b.Left), f.condition(b.Right)), true
	}
	if xpath.ReadsOf(e)&^closedReads != 0 {
		return 0, false
	}
	if state, ok := f.Forward(e); ok {
		return f.selects(state, n), true
	}
	if _, isUnion := e.(*xpath.Binary); isUnion {
		if axis, test, ok := asOneStep(e); ok && axis.IsReverse() {
			return f.byFirstStep([]xpath.Step{xpath.AnyNodeOn(axis, test)}, n)
		}
	}
	if xpath.ReadsOf(e)&xpath.ReadsNode == 0 && f.place.Label != f.Input.Root && xpath.ReadsOf(forward.FromRoot(e))&xpath.ReadsNode != 0 {
		return f.atRoot(atLeastExpr(e, n))
	}
	if f.place.Label == f.Input.Root {
		e = forward.FromRoot(e)
	}
	switch e := e.(type) {
	case *xpath.Filter:
		if simpler := f.withoutPositions(e, n); simpler != nil {
			return f.condition(atLeastExpr(simpler, n)), true
		}
	case *xpath.Path:
		switch {
		case e.From == nil && !e.Absolute:
			return f.byFirstStep(e.Steps, n)
		case e.From != nil && (n == 1 || f.Nodes(e.From).Most <= 1):
			if _, nested := e.From.(*xpath.Filter); nested || xpath.TypeOf(e.From) == xpath.NodeSetType && !isCall(e.From) {
				return f.exactly(filterOf(e.From, atLeastExpr(xpath.PathOf(e.Steps...), n)), 1)
			}
		}
	}
	return 0, false
}

// asOneStep turns a union of steps on one axis, such as "ancestor::a | ancestor::b", into that axis and a predicate.
func asOneStep(e xpath.Expr) (axis xpath.Axis, test xpath.Expr, ok bool) {
	switch e := e.(type) {
	case *xpath.Binary:
		axis, left, leftOK := asOneStep(e.Left)
		other, right, rightOK := asOneStep(e.Right)
		return axis, &xpath.Binary{Op: xpath.Or, Left: left, Right: right}, leftOK && rightOK && axis == other && axis != xpath.Parent
	case *xpath.Path:
		if e.From == nil && !e.Absolute && len(e.Steps) == 1 && !slices.ContainsFunc(e.Steps[0].Predicates, xpath.MayBePositional) {
			step := e.Steps[0]
			axis, step.Axis = step.Axis, xpath.Self
			return axis, xpath.PathOf(step), true
		}
	}
	return 0, nil, false
}

func isCall(e xpath.Expr) bool {
	_, ok := e.(*xpath.Call)
	return ok
}

// Forward returns the state of a selection of the forward fragment at the current node. It
// refuses a grouping, since an automaton would let each of its nodes fail the predicate.
func (f *Frame) Forward(e xpath.Expr) (forward.State, bool) {
	if xpath.ReadsOf(e)&^closedReads != 0 || f.Label().Foreign || f.isGrouping(e) {
		return forward.None, false
	}
	if f.place.Label == f.Input.Root {
		e = forward.FromRoot(e)
	}
	e = f.intern(e)
	state, ok := f.compiled[e]
	if !ok {
		if state, ok = f.Selections.Compile(e); !ok {
			state = -1
		}
		f.compiled[e] = state
	}
	return state, state >= 0
}

// withoutPositions returns a selection that has n nodes exactly when the filter has, or nil.
func (f *Frame) withoutPositions(e *xpath.Filter, n int) xpath.Expr {
	if !xpath.MayBePositional(e.Predicates[0]) {
		return nil
	}
	if f.Nodes(e.Input).Most <= 1 {
		if settled, ok := f.settleAlone(e.Predicates); ok {
			return filterOf(e.Input, settled...)
		}
	}
	if n == 1 && len(e.Predicates) == 1 && (isOne(e.Predicates[0]) || xpath.IsCall(e.Predicates[0], "last")) {
		return e.Input
	}
	return nil
}

// settleAlone rewrites predicates for a list of one node, so that they read no position.
func (f *Frame) settleAlone(predicates []xpath.Expr) (settled []xpath.Expr, ok bool) {
	for _, p := range predicates {
		test := forward.AsTest(p)
		if _, ok := forward.LimitOf(test); !ok || xpath.TypeOf(p) == xpath.UnknownType {
			return nil, false
		}
		if rest, value := forward.Settle(test, forward.Place{}); rest != nil {
			settled = append(settled, xpath.CallOf("boolean", rest))
		} else if !value {
			settled = append(settled, f.boolean(false))
		}
	}
	return settled, true
}

func conjunction(tests ...xpath.Expr) (all xpath.Expr) {
	for _, test := range tests {
		all = xpath.Conjoin(all, test)
	}
	return all
}

// byFirstStep decides a relative path as its first step, with the rest as one more predicate.
func (f *Frame) byFirstStep(steps []xpath.Step, n int) (ata.Formula, bool) {
	first := steps[0]
	var rest xpath.Expr
	if len(steps) > 1 {
		rest = atLeastExpr(xpath.PathOf(steps[1:]...), n)
	}
	switch first.Axis {
	case xpath.Self:
		settled, ok := f.settleAlone(first.Predicates)
		if condition := f.Passes(first.Test); ok && (n == 1 || rest != nil) {
			if test := conjunction(append(settled, rest)...); test != nil && condition != ata.False {
				condition = f.formulas.And(condition, f.condition(test))
			}
			return condition, true
		}
	case xpath.Parent, xpath.Ancestor, xpath.AncestorOrSelf, xpath.PrecedingSibling:
		return f.backwards(first, rest, n)
	case xpath.Following, xpath.Preceding:
		if n == 1 && !slices.ContainsFunc(first.Predicates, xpath.MayBePositional) && xpath.ChildKinds.Has(f.Label().Kind) {
			siblings := xpath.FollowingSibling
			if first.Axis == xpath.Preceding {
				siblings = xpath.PrecedingSibling
			}
			first.Axis = xpath.DescendantOrSelf
			spelled := []xpath.Step{xpath.AnyNodeOn(xpath.AncestorOrSelf), xpath.AnyNodeOn(siblings), first}
			return f.byFirstStep(append(spelled, steps[1:]...), 1)
		}
	default:
		if rest != nil && n == 1 {
			if state, ok := f.Forward(filterOf(xpath.PathOf(first), rest)); ok {
				return f.selects(state, 1), true
			}
		}
	}
	return 0, false
}

// mayExist bounds the condition that a selection has a node, where no automaton decides it.
func (f *Frame) mayExist(e xpath.Expr) ata.Formula {
	var head, tail xpath.Expr // e is not empty exactly when tail holds at some node of head
	switch e := e.(type) {
	case *xpath.Call:
		if known := f.lookUp(e); known != ata.False {
			return f.formulas.Or(known, f.formulas.And(f.hasKey(e), f.unknown(e)))
		}
		return f.formulas.And(f.hasKey(e), f.unknown(e))
	case *xpath.Filter:
		if simpler := f.withoutPositions(e, 1); simpler != nil {
			return f.condition(simpler)
		}
		if head, tail = lastPredicate(e); xpath.MayBePositional(tail) {
			tail = nil
		}
	case *xpath.Path:
		if reference := f.referenceSought(e); reference != nil {
			return f.condition(reference)
		}
		if e.From != nil {
			head, tail = e.From, xpath.PathOf(e.Steps...)
		} else if wider := widerPath(e); wider != nil {
			head = wider
		}
	}
	if head == nil {
		return f.unknown(e)
	}
	some := f.condition(head)
	if some == ata.False || tail != nil && xpath.ReadsOf(tail)&^closedReads == 0 && f.alwaysAt(f.Nodes(head).Labels, tail, xpath.ReadsOf(e)&xpath.ReadsLocal != 0) {
		return some
	}
	return f.formulas.And(some, f.unknown(e))
}

// widerPath drops the last predicate that is not understood, and those after it. It returns nil if there is none.
func widerPath(e *xpath.Path) xpath.Expr {
	for i, step := range slices.Backward(e.Steps) {
		for j, p := range slices.Backward(step.Predicates) {
			if xpath.MayBePositional(p) || xpath.ReadsOf(p)&^closedReads != 0 {
				wider := *e
				wider.Steps = slices.Clone(e.Steps)
				wider.Steps[i].Predicates = step.Predicates[:j]
				return &wider
			}
		}
	}
	return nil
}

// alwaysAt reports whether a closed test holds at every node with one of the labels. Only a frame with
// variables may search, since a closed condition must not depend on a budget.
func (f *Frame) alwaysAt(labels source.Set, test xpath.Expr, search bool) bool {
	return !f.Input.Any(labels, func(l *source.Label) bool {
		condition := f.closed(test, l.ID, source.NoLabel)
		if search {
			condition = f.sharpenAt(condition, l)
		}
		return condition != ata.True
	})
}
