package abstract

import (
	"math"
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// closedReads is all that a closed expression reads: one that has the same value wherever it is
// evaluated at one node. Only those stand in look-ahead and in facts, which are therefore deterministic.
const closedReads = xpath.ReadsNode | xpath.ReadsDocument | xpath.ReadsGlobal

type conditionKey struct {
	test         xpath.Expr
	label, owner ata.Label
}

// closed returns the condition of a closed test at a label. An attribute's formula speaks of its
// owner, if that is given.
func (a *Analyzer) closed(test xpath.Expr, label, owner ata.Label) ata.Formula {
	if test == nil {
		return ata.True
	}
	key := conditionKey{a.intern(test), label, owner}
	condition, ok := a.conditions[key]
	if !ok {
		condition = a.NewFrame(Place{Label: label, Parent: owner}, 0).analyse(key.test)
		a.conditions[key] = condition
	}
	return condition
}

func (f *Frame) condition(e xpath.Expr) ata.Formula {
	if call, ok := e.(*xpath.Call); ok && call.Is("not") {
		return f.condition(call.Args[0]).Not()
	}
	if b, ok := e.(*xpath.Binary); ok && (b.Op == xpath.And || b.Op == xpath.Or) {
		return f.analyse(e)
	}
	if reads := xpath.ReadsOf(e); reads == 0 || reads&^(closedReads|xpath.ReadsCurrent) != 0 || f.Label().Foreign {
		return f.analyse(e)
	}
	owner := source.NoLabel
	if f.Label().Kind == xmltree.Attribute && looksAround(e) {
		owner = f.Parent()
	}
	return f.closed(e, f.place.Label, owner)
}

// looksAround reports whether e may read any node but the current one.
func looksAround(e xpath.Expr) bool {
	return xpath.ReadsOf(e)&(xpath.ReadsDocument|xpath.ReadsGlobal) != 0 || xpath.Contains(e, func(part xpath.Expr) bool {
		path, ok := part.(*xpath.Path)
		return ok && slices.ContainsFunc(path.Steps, func(s xpath.Step) bool { return s.Axis != xpath.Self })
	})
}

func (f *Frame) analyse(e xpath.Expr) ata.Formula {
	if xpath.ReadsOf(e) == 0 {
		if value := f.evaluate(e); value != nil {
			return ata.Const(value.Boolean())
		}
	}
	switch f.KindOf(e) {
	case Fragment:
		return ata.True
	case NodeSet:
		return f.atLeast(e, 1)
	case String:
		return f.inClass(e, text.NonEmpty)
	case Number:
		if call, ok := e.(*xpath.Call); ok && (call.Is("count") || call.Is("string-length")) {
			return f.compare(&xpath.Binary{Op: xpath.Greater, Left: e, Right: &xpath.Number{}})
		}
	}
	switch e := e.(type) {
	case *xpath.Call:
		switch {
		case e.Is("not"), e.Is("boolean"):
			return f.condition(e.Args[0]).If(e.Is("boolean"))
		case e.Is(xpath.Among):
			return f.among(e)
		}
	case *xpath.Binary:
		if e.Op == xpath.And || e.Op == xpath.Or {
			left := f.condition(e.Left).If(e.Op == xpath.And)
			if left == ata.False {
				return left.If(e.Op == xpath.And)
			}
			return f.formulas.And(left, f.condition(e.Right).If(e.Op == xpath.And)).If(e.Op == xpath.And)
		}
		if xpath.TypeOf(e) == xpath.BooleanType {
			return f.compare(e)
		}
	}
	return f.dataTest(e)
}

// compare follows XPath 1.0 section 3.4.
func (f *Frame) compare(e *xpath.Binary) ata.Formula {
	if c, ok := forward.ComparisonOf(e); ok && xpath.ReadsOf(e) != 0 {
		p, limit := f.position(), c.Limit()
		if (p.BeforeExact || p.Before >= limit.Before) && (p.AfterExact || p.After >= limit.After) {
			return ata.Const(c.At(p.Place))
		}
	}
	if f.isConstant(e.Left) || f.KindOf(e.Right) == NodeSet && f.KindOf(e.Left) != NodeSet {
		e = &xpath.Binary{Op: e.Op.Mirrored(), Left: e.Right, Right: e.Left}
	}
	left, right, isEquality := f.KindOf(e.Left), f.KindOf(e.Right), e.Op == xpath.Equal || e.Op == xpath.NotEqual
	switch {
	case isEquality && (left == Boolean || right == Boolean):
		other := f.condition(e.Right)
		return f.formulas.Ite(f.condition(e.Left), other, other.Not()).If(e.Op == xpath.Equal)
	case left == Unknown || right == Unknown || left == Boolean || right == Boolean:
		return f.unknown(e)
	case left == NodeSet && !IsSelf(e.Left):
		return f.compareNodes(e)
	case right == NodeSet:
		return f.compareNodes(&xpath.Binary{Op: e.Op.Mirrored(), Left: e.Right, Right: e.Left})
	}
	if l, ok := e.Right.(*xpath.Literal); ok && l.Value == "" && isEquality && left != Number {
		return f.inClass(e.Left, text.NonEmpty).If(e.Op == xpath.NotEqual)
	}
	if call, ok := e.Left.(*xpath.Call); ok && f.isConstant(e.Right) {
		bound := f.evaluate(e.Right).Number()
		switch {
		case call.Is("count") && math.Abs(bound) < forward.MaxCount:
			return f.against(e.Op, bound, func(n int) ata.Formula { return f.condition(atLeastExpr(call.Args[0], n)) }, func(n int) ata.Formula { return f.atLeast(call.Args[0], n) })
		case call.Is("string-length") && (bound == 0 || bound == 1 && (e.Op == xpath.Less || e.Op == xpath.GreaterEqual)):
			nonEmpty := func(int) ata.Formula { return f.inClass(call.Args[0], text.NonEmpty) }
			return f.against(e.Op, bound, nonEmpty, nonEmpty)
		}
	}
	if e.Op == xpath.NotEqual { // with one value on each side, it is the negation of "="
		return f.dataTest(&xpath.Binary{Op: xpath.Equal, Left: e.Left, Right: e.Right}).Not()
	}
	return f.dataTest(e)
}

// against compares a count with a bound, given the conditions that the count is at least 1, and at
// least some larger n.
func (f *Frame) against(op xpath.Operator, bound float64, some, many func(n int) ata.Formula) ata.Formula {
	from := func(least float64) ata.Formula {
		switch n := int(least); {
		case n <= 0:
			return ata.True
		case n == 1:
			return some(1)
		default:
			return many(n)
		}
	}
	switch op {
	case xpath.GreaterEqual, xpath.Less:
		return from(math.Ceil(bound)).If(op == xpath.GreaterEqual)
	case xpath.Greater, xpath.LessEqual:
		return from(math.Floor(bound) + 1).If(op == xpath.Greater)
	}
	return f.formulas.And(from(math.Ceil(bound)), from(math.Floor(bound)+1).Not()).If(op == xpath.Equal)
}

// compareNodes holds if some node of the left side compares so.
func (f *Frame) compareNodes(e *xpath.Binary) ata.Formula {
	some := f.condition(e.Left)
	if f.KindOf(e.Right) == NodeSet {
		some = f.formulas.And(some, f.condition(e.Right))
		if IsSelf(e.Left) && IsSelf(e.Right) || f.Nodes(e.Right).Most > 1 {
			return f.formulas.And(some, f.unknown(e))
		}
	}
	result := ata.False
	for _, c := range f.Cases(e.Right) {
		holds := some
		if c.Const != nil {
			holds = f.formulas.And(some, f.condition(filterOf(e.Left, &xpath.Binary{Op: e.Op, Left: f.self, Right: c.Const})))
		} else if some != ata.False {
			holds = f.formulas.And(some, f.unknown(e))
		}
		result = f.formulas.Or(result, f.formulas.And(c.When, holds))
	}
	return result
}

// IsSelf reports whether e is ".".
func IsSelf(e xpath.Expr) bool {
	path, ok := e.(*xpath.Path)
	return ok && path.From == nil && !path.Absolute && len(path.Steps) == 1 && path.Steps[0].IsBare(xpath.Self)
}

// Passes returns the condition under which the current node passes a test.
func (f *Frame) Passes(test xpath.NodeTest) ata.Formula {
	if test == (xpath.NodeTest{Kinds: xpath.AnyKind}) {
		return ata.True
	}
	switch l := f.Label(); {
	case !MayPass(l, test):
		return ata.False
	case l.Name.Local != "" || l.HasName() || !test.HasSpace && test.Name.Local == "":
		return ata.True
	case !l.Foreign:
		return f.hasTarget(test.Name.Local)
	}
	return f.unknown(xpath.PathOf(xpath.Step{Axis: xpath.Self, Test: test}))
}
