package skeleton

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// selection is a call on each node that an expression selects.
type selection struct {
	expr    xpath.Expr
	sorted  bool
	visitor *procedure
	args    []argument
	source  Source
}

// each follows a forward selection exactly. One that goes to a single node first, and forward from
// there, is exact but for which node that is. Any other is some number of nodes of the right types.
func (a *activation) each(s selection) Node {
	if abstract.IsSelf(s.expr) {
		place := a.Place()
		place.Position = abstract.Alone
		return a.pass(s.args, s.visitor, abstract.SameNode, func(given passed) Node { return a.callHere(s.visitor, place, given, sameNode) })
	}
	nodes := a.Selected(s.expr)
	if nodes.Labels == 0 {
		return Nothing
	}
	if nodes.Most <= 1 && a.staysHere(s.expr) {
		test := a.test(s.expr)
		s.expr = xpath.PathOf(xpath.AnyNodeOn(xpath.Self))
		return a.branch(test, func() Node { return a.each(s) }, func() Node { return Nothing })
	}
	s.sorted = s.sorted && nodes.Most > 1
	limit := a.limitFor(s.visitor, nodes.Labels)
	transfer := abstract.SameDocument
	if a.Label().Foreign || a.Input.Any(nodes.Labels, func(l *source.Label) bool { return l.Foreign }) {
		transfer = abstract.AnyDocument
	}
	return a.pass(s.args, s.visitor, transfer, func(given passed) Node {
		w, ok := a.walkOf(s.expr, limit)
		switch {
		case ok && !s.sorted:
			return a.unfold(s.visitor, w, given)
		case ok && limit == forward.Place{}:
			exact, approximate := a.unfold(s.visitor, w, given), a.anyOf(s, nodes, limit, given)
			return a.note(a.term(Sorted, 0, exact, approximate), Source{s.source.Pos, s.source.Expr, AnyOrder})
		case !s.sorted && nodes.Most > 1:
			if anchored, ok := a.viaAnchor(s, given); ok {
				return anchored
			}
		}
		return a.anyOf(s, nodes, limit, given)
	})
}

func (a *activation) staysHere(e xpath.Expr) bool {
	path, ok := e.(*xpath.Path)
	return ok && path.From == nil && !path.Absolute && !slices.ContainsFunc(path.Steps, func(s xpath.Step) bool { return s.Axis != xpath.Self })
}

func (a *activation) walkOf(e xpath.Expr, limit forward.Place) (walk, bool) {
	state, ok := a.Forward(e)
	if !ok || a.IsLarge && a.Selections.IsDeep(state) {
		return walk{}, false
	}
	w := walk{selection: state, limit: limit}
	if a.Selections.SelectsAttributes(state) {
		w.limit = forward.Place{} // attributes have no order
	} else if a.Selections.IsDeep(state) {
		w.goal = a.labelsPassing(lastTests(e))
	}
	return w, true
}

// lastTests returns tests of which each node of a forward selection passes one.
func lastTests(e xpath.Expr) []xpath.NodeTest {
	switch e := e.(type) {
	case *xpath.Binary:
		return append(lastTests(e.Left), lastTests(e.Right)...)
	case *xpath.Filter:
		return lastTests(e.Input)
	case *xpath.Path:
		if len(e.Steps) > 0 {
			return []xpath.NodeTest{e.Steps[len(e.Steps)-1].Test}
		}
	}
	return []xpath.NodeTest{{Kinds: xpath.AnyKind}}
}

// unfold takes one step of a selection's automaton at the current node.
func (a *activation) unfold(visitor *procedure, w walk, given passed) Node {
	return forward.Cases(func(ask func(ata.Formula) bool) Node {
		node := abstract.Oracle{Frame: a.Frame, Ask: func(condition ata.Formula) bool {
			if condition = a.withNext(a.Simplify(condition)); condition.IsConst() {
				return condition == ata.True
			}
			return ask(condition)
		}}
		out := a.Selections.Step(w.selection, node)
		here, child, next := forward.Places(out, w.place, w.limit, node)
		var parts [4]Node
		if out.Selected {
			place := a.Place()
			place.Position = abstract.PositionAt(here, w.limit)
			parts[0] = a.callHere(visitor, place, given, sameNode)
		}
		if len(out.Attributes) > 0 {
			parts[1] = a.onAttributes(visitor, out.Attributes, abstract.Position{}, given)
		}
		if out.Child != forward.None {
			parts[2] = a.callOnForest(visitor, infer.Child, walk{out.Child, child, w.limit, w.goal}, given)
		}
		if out.Next != forward.None {
			parts[3] = a.callOnForest(visitor, infer.Next, walk{out.Next, next, w.limit, w.goal}, given)
		}
		return a.sequence(parts[:]...)
	}, a.ifElse)
}

func (a *activation) onAttributes(visitor *procedure, matches []xpath.Match, position abstract.Position, given passed) Node {
	all := Nothing
	for _, attribute := range slices.Backward(a.Input.Members(a.Label().Attributes)) {
		visit := a.branch(a.Simplify(a.SelectsAttribute(matches, attribute)),
			func() Node { return a.callOnAttribute(visitor, attribute, position, given) }, func() Node { return Nothing })
		all = a.join(Unordered, visit, all)
	}
	return all
}

// maxAnchors bounds the types of node from which a large program follows one selection exactly.
const maxAnchors = 8

// viaAnchor splits a selection into a way to one node and a forward selection from there.
func (a *activation) viaAnchor(s selection, given passed) (Node, bool) {
	anchor, rest := a.splitAtAnchor(s.expr)
	if anchor == nil {
		return 0, false
	}
	at := a.Selected(anchor)
	state, isForward := a.Selections.Compile(rest)
	if !isForward || at.Most > 1 || a.IsLarge && (a.Selections.IsDeep(state) || len(a.Input.Members(at.Labels)) > maxAnchors) ||
		a.Input.Any(at.Labels, func(l *source.Label) bool { return l.Foreign || l.Kind == xmltree.Attribute }) {
		return 0, false
	}
	return a.branch(a.Count(s.expr, 1), func() Node {
		return a.note(a.callOnAny(a.anchor(rest, s.visitor), at.Labels, abstract.Position{}, given), Source{s.source.Pos, s.source.Expr, AnyNodes})
	}, func() Node { return Nothing }), true
}

func (a *activation) splitAtAnchor(e xpath.Expr) (anchor, rest xpath.Expr) {
	if relative := forward.FromRoot(e); xpath.ReadsOf(e)&xpath.ReadsNode == 0 && xpath.ReadsOf(relative)&xpath.ReadsNode != 0 {
		return &xpath.Path{Absolute: true}, relative
	}
	path, ok := e.(*xpath.Path)
	if !ok {
		return nil, nil
	}
	split := len(path.Steps)
	for split > 0 && path.Steps[split-1].Axis <= xpath.FollowingSibling {
		split--
	}
	switch {
	case split == len(path.Steps), split == 0 && path.From == nil:
		return nil, nil
	case split == 0:
		return path.From, xpath.PathOf(path.Steps...)
	}
	return &xpath.Path{From: path.From, Absolute: path.Absolute, Steps: path.Steps[:split]}, xpath.PathOf(path.Steps[split:]...)
}

// anyOf visits no node, one, or a first, any number and a last, as the count of the selection has it.
func (a *activation) anyOf(s selection, nodes abstract.Nodes, limit forward.Place, given passed) Node {
	limit = forward.Place{Before: min(limit.Before, 1), After: min(limit.After, 1)}
	why := Source{s.source.Pos, s.source.Expr, AnyNodes}
	if s.sorted {
		why.Why = AnyOrder
	}
	visit := func(before, after int) Node {
		position := abstract.PositionAt(forward.Place{Before: before, After: after}, limit)
		return a.note(a.callOnAny(s.visitor, nodes.Labels, position, given), why)
	}
	only := func() Node { return visit(0, 0) }
	return a.note(a.branch(a.Count(s.expr, 1), func() Node {
		if nodes.Most <= 1 {
			return only()
		}
		return a.branch(a.Count(s.expr, 2), func() Node { return a.sequence(visit(0, 1), a.wrap(Repeat, visit(1, 1)), visit(1, 0)) }, only)
	}, func() Node { return Nothing }), why)
}
