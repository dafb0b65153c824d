package skeleton

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// activation builds one right-hand side: it follows the machine through a procedure, on a type of node.
type activation struct {
	*builder
	*abstract.Frame
	Input *source.Type
	owner InstanceID
}

func (b *builder) activate(owner InstanceID, place abstract.Place, slots int) *activation {
	b.spend()
	return &activation{b, b.Analyzer.NewFrame(place, slots), b.Input, owner}
}

func (a *activation) run(p *procedure) Node {
	if p.visitor != nil {
		return a.branch(a.Count(p.selection, 1), func() Node {
			return a.each(selection{expr: p.selection, visitor: p.visitor, args: a.received()})
		}, func() Node { return Stop })
	}
	effects := a.bind(p)
	if len(p.Rules) > 0 && p.Rules[0].Test == (xpath.NodeTest{Kinds: xpath.AnyKind}) && p.Rules[0].Guard == nil {
		return a.sequence(effects, a.body(p.Rules[0].Body))
	}
	return a.sequence(effects, a.rules(p, a.rulesAt(p, a.Label())))
}

func (a *activation) bind(p *procedure) (effects Node) {
	if len(p.Params) == 0 {
		return Nothing
	}
	received := a.received()
	for slot, param := range p.Params {
		var value xpath.Expr
		if i := slices.IndexFunc(received, func(arg argument) bool { return arg.name == param.Name.Expanded() }); i >= 0 {
			value = a.Open(received[i].value, abstract.Tree(received[i].tree))
		} else {
			var effect Node
			value, effect = a.value(param.Default, param.Pos)
			effects = a.sequence(effects, effect)
		}
		a.Bind(xpath.Slot(slot), value)
	}
	return effects
}

func (a *activation) rules(p *procedure, candidates []int) Node {
	if len(candidates) == 0 {
		return Nothing
	}
	rule := &p.Rules[candidates[0]]
	matches := a.Passes(rule.Test)
	if rule.Guard != nil {
		matches = a.Formulas().And(matches, a.test(a.Reduce(rule.Guard)))
	}
	n := a.branch(a.Decide(matches), func() (body Node) {
		if label := a.Label().ID; !slices.Contains(a.Taken[rule], label) {
			a.Taken[rule] = append(a.Taken[rule], label)
		}
		a.Narrowing(rule.Test, func() { body = a.body(rule.Body) })
		return body
	}, func() Node { return a.rules(p, candidates[1:]) })
	if rule.Rank != nil && !matches.IsConst() {
		a.note(n, Source{Pos: rule.Rank.Pos, Expr: rule.Guard})
	}
	return n
}

// test is the frame's Test. On a forest the sort of the following siblings is known for free.
func (a *activation) test(e xpath.Expr) ata.Formula { return a.withNext(a.Test(e)) }

func (a *activation) withNext(condition ata.Formula) ata.Formula {
	if !condition.IsConst() && a.Instances[a.owner].OnForest {
		return a.SharpenNext(condition)
	}
	return condition
}

// branch builds the sides that a condition leaves possible, each under its assumption.
func (a *activation) branch(condition ata.Formula, yes, no func() Node) Node {
	switch condition {
	case ata.True:
		return yes()
	case ata.False:
		return no()
	}
	a.spend()
	var then, otherwise Node
	a.Assuming(condition, func() { then = yes() })
	a.Assuming(condition.Not(), func() { otherwise = no() })
	return a.ifElse(condition, then, otherwise)
}

// byCase builds each of some cases, of which exactly one holds.
func (a *activation) byCase(n int, when func(int) ata.Formula, build func(int) Node) Node {
	var from func(i int) Node
	from = func(i int) Node {
		if i == n-1 {
			return build(i)
		}
		return a.branch(a.Decide(when(i)), func() Node { return build(i) }, func() Node { return from(i + 1) })
	}
	return from(0)
}

func (a *activation) byValue(e xpath.Expr, build func(abstract.Atom) Node) Node {
	cases := a.Values(e)
	return a.byCase(len(cases), func(i int) ata.Formula { return cases[i].When }, func(i int) Node { return build(cases[i].Atom) })
}

// byLiteralOrValue is byValue, after the literals that a test has held the value against.
func (a *activation) byLiteralOrValue(e xpath.Expr, build func(abstract.Atom) Node) Node {
	if call, ok := e.(*xpath.Call); ok && call.Is("string") {
		e = call.Args[0]
	}
	literals := a.Compared(e)
	return a.byCase(len(literals)+1, func(i int) ata.Formula { return literals[i].When }, func(i int) Node {
		if i < len(literals) {
			return build(literals[i].Atom)
		}
		return a.byValue(e, build)
	})
}

func (a *activation) body(body mtt.Body) Node {
	if len(body) == 0 {
		return Nothing
	}
	first := a.instruction(body[0])
	if first == Stop || len(body) == 1 {
		return first
	}
	// After "if c then stop", the rest knows that c is false.
	survived := ata.True
	if t := a.Terms[first]; t.Form == If && (t.Left == Stop || t.Right == Stop) {
		survived = t.Test().If(t.Right == Stop)
	}
	var rest Node
	a.Assuming(survived, func() { rest = a.body(body[1:]) })
	return a.join(Sequence, first, rest)
}

func (a *activation) instruction(instruction mtt.Instruction) Node {
	switch in := instruction.(type) {
	case *mtt.Call:
		return a.callInstruction(in)
	case *mtt.Each:
		visitor := a.procedure(in.Proc)
		args, effects := a.given(in.Args, visitor)
		return a.sequence(effects, a.each(selection{
			expr: a.Reduce(in.Select), sorted: len(in.Sorts) > 0, visitor: visitor, args: args, source: Source{Pos: in.Pos, Expr: in.Select},
		}))
	case *mtt.Choose:
		return a.choose(in.Branches)
	case *mtt.Let:
		value, effect := a.value(in.Value, in.Pos)
		a.Bind(in.Slot, value)
		return effect
	case *mtt.Message:
		if effect := a.effect(a.body(in.Body)); !in.Terminate {
			return effect
		}
		return Stop
	case *mtt.Fail:
		return Stop
	}
	return a.construct(instruction)
}

func (a *activation) choose(branches []mtt.Branch) Node {
	if len(branches) == 0 {
		return Nothing
	}
	b := &branches[0]
	if b.Test == nil {
		return a.body(b.Body)
	}
	test := a.Reduce(b.Test)
	condition := a.withNext(a.Branch(test))
	seen := a.Outcomes[b]
	a.Outcomes[b] = Outcomes{True: seen.True || condition != ata.False, False: seen.False || condition != ata.True}
	var filled [2]Node // what the fragments must hold for the test to be false, and to be true
	if !condition.IsConst() && !a.IsLarge {
		a.FragmentsNeeded(test, func(tree abstract.Tree, outcome int) {
			filled[outcome] = a.sequence(filled[outcome], a.term(Filled, 0, Node(tree), Nothing))
		})
	}
	n := a.branch(condition,
		func() Node { return a.sequence(filled[1], a.body(b.Body)) }, func() Node { return a.sequence(filled[0], a.choose(branches[1:])) })
	if !condition.IsConst() {
		a.note(n, Source{Pos: b.Pos, Expr: b.Test})
	}
	return n
}

func (a *activation) effect(dropped Node) Node {
	if !a.writesDocuments {
		return Nothing
	}
	return a.wrap(Effect, dropped)
}

// value evaluates what a variable is bound to.
func (a *activation) value(v mtt.Value, pos diag.Pos) (value xpath.Expr, effect Node) {
	if v.Select != nil {
		return a.Reduce(v.Select), Nothing
	}
	content := a.body(v.Body)
	a.noteFragment(pos, content)
	return a.NewFragment(abstract.Tree(a.wrap(Fragment, content)), pos, func() []abstract.Case { return a.casesOf(content) }), a.effect(content)
}

// treeOf returns the content of a fragment, and Nothing for any other value.
func (a *activation) treeOf(e xpath.Expr) Node {
	switch v, ok := e.(*xpath.Variable); {
	case !ok || a.KindOf(v) != abstract.Fragment:
		return Nothing
	case v.Global && !a.IsLarge && a.Label().ID == a.Input.Root: // it is built on this very node
		return a.wrap(Fragment, a.callHere(a.global(v.Slot), a.RootPlace(), passed{}, 0))
	case v.Global:
		return a.globalTree(v.Slot)
	default:
		return Node(a.TreeOf(v))
	}
}

func (a *activation) callInstruction(in *mtt.Call) Node {
	callee := a.procedure(in.Proc)
	var args []argument
	effects := Nothing
	if in.Forward {
		args = a.received()
	} else {
		args, effects = a.given(in.Args, callee)
	}
	transfer := abstract.SamePosition
	if in.On != mtt.Stay {
		if transfer = abstract.SameDocument; a.Label().Foreign {
			transfer = abstract.AnyDocument
		}
	}
	return a.sequence(effects, a.pass(args, callee, transfer, func(given passed) Node {
		switch {
		case in.On == mtt.Stay:
			return a.callHere(callee, a.Place(), given, samePosition)
		case a.Label().Foreign:
			return a.note(a.moveAbroad(callee, in.On, given), Source{Pos: in.Pos, Why: AnyNodes})
		case in.On == mtt.Attributes:
			return a.onAttributes(callee, []xpath.Match{{Test: xpath.NodeTest{Kinds: xpath.KindsOf(xmltree.Attribute)}}}, abstract.Alone, given)
		case in.On == mtt.FirstChild:
			return a.callOnForest(callee, infer.Child, walk{}, given)
		}
		return a.callOnForest(callee, infer.Next, walk{}, given)
	}))
}

// moveAbroad approximates a move within a document that has no sorts.
func (a *activation) moveAbroad(callee *procedure, move mtt.Move, given passed) Node {
	axis := [...]xpath.Axis{mtt.FirstChild: xpath.Child, mtt.NextSibling: xpath.FollowingSibling, mtt.Attributes: xpath.Attribute}[move]
	labels := a.Input.Along(a.Input.SetOf(a.Label().ID), axis)
	if labels == 0 {
		return Nothing
	}
	call := a.callOnAny(callee, labels, abstract.Alone, given)
	if move == mtt.Attributes {
		return a.wrap(Repeat, call)
	}
	return a.choice(Nothing, call)
}
