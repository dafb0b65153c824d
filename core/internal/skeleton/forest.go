package skeleton

import (
	"math"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file makes the calls that leave the current node. Their instances wait in a queue.

// callOnForest calls p on the children or on the following siblings.
func (a *activation) callOnForest(p *procedure, move infer.Move, w walk, given passed) Node {
	l := a.Label()
	key := forestKey{family: family{proc: p}, parent: source.NoLabel, walk: w}
	if w.selection == forward.None {
		w.goal = a.goalOf(p)
	}
	wantsParent := p.looksUp || a.Instances[a.owner].OnForest && move == infer.Next
	switch {
	case move == infer.Child && a.mayHold(l.Children, w.goal):
		if key.sort = l.Content; wantsParent {
			key.parent = l.ID
		}
	case move == infer.Next && l.Kind != xmltree.Attribute:
		if key.sort = a.Next(); wantsParent {
			key.parent = a.Parent()
		}
	}
	if key.sort == source.Nothing {
		return Nothing
	}
	key.args = a.admit(varietyKey{proc: p, at: ^int32(key.sort)}, given.args)
	id, ok := a.forests[key]
	if !ok {
		var in *Instance
		id, in = a.newInstance(p, key.args)
		in.OnForest, in.Home = true, key.sort
		a.forests[key] = id
		b := a.builder
		b.queue = append(b.queue, func() { b.fillForest(id, key) })
	}
	return a.call(id, move, given.trees)
}

// mayHold reports whether nodes with the labels, or their descendants, may be in the goal.
func (b *builder) mayHold(labels, goal source.Set) bool {
	if goal == 0 {
		return true
	}
	key := [2]source.Set{labels, goal}
	holds, ok := b.reaches[key]
	if !ok {
		holds = b.Input.Any(b.Input.Along(goal, xpath.AncestorOrSelf), func(l *source.Label) bool { return b.Input.Has(labels, l.ID) })
		b.reaches[key] = holds
	}
	return holds
}

func (b *builder) fillForest(id InstanceID, key forestKey) {
	in := b.Instances[id]
	transitions := b.Input.Transitions(key.sort)
	in.Rules = make([]Node, len(transitions))
	if b.Labels[in.Proc] == nil && key.selection == forward.None {
		b.Labels[in.Proc] = []ata.Label{source.NoLabel}
	}
	for i, t := range transitions {
		a := b.activate(id, abstract.Place{Label: t.Label, Parent: key.parent, Next: t.Next, Position: abstract.Alone}, key.proc.Slots)
		if key.selection == forward.None {
			in.Rules[i] = a.run(key.proc)
		} else {
			in.Rules[i] = a.unfold(key.proc, key.walk, a.asPassed())
		}
	}
}

// asPassed returns this instance's own arguments, for a callee that takes the same.
func (a *activation) asPassed() passed {
	in := a.Instances[a.owner]
	given := passed{args: in.args}
	for i := range in.Arguments {
		given.trees = append(given.trees, a.term(Param, int32(a.owner), Node(i), Nothing))
	}
	return given
}

// callOnAny calls p on one node, anywhere, that has one of the labels.
func (a *activation) callOnAny(p *procedure, labels source.Set, position abstract.Position, given passed) Node {
	key := groupKey{family{p, a.admit(varietyKey{proc: p, at: math.MaxInt32 - int32(labels)}, given.args)}, labels, position}
	id, ok := a.groups[key]
	if !ok {
		id, _ = a.newInstance(p, key.args)
		a.groups[key] = id
		b := a.builder
		b.queue = append(b.queue, func() { b.fillGroup(id, key) })
	}
	return a.call(id, infer.Stay, given.trees)
}

func (b *builder) fillGroup(id InstanceID, key groupKey) {
	a := b.activate(id, b.Analyzer.RootPlace(), 0)
	given, all := a.asPassed(), Stop
	for _, label := range b.Input.Members(key.labels) {
		place := abstract.Place{Label: label, Parent: source.NoLabel, Position: key.position}
		if l := b.Input.Label(label); !l.Foreign {
			place.Next = b.Input.Transitions(b.Input.Single(label))[0].Next
			if parents := b.Input.Members(l.Parents); len(parents) == 1 && l.Kind != xmltree.Attribute {
				place.Parent = parents[0]
			}
		}
		callee, _ := b.onNode(key.proc, place, given.args, a)
		if inlined, ok := b.inline(callee); ok && b.Terms[inlined].Form == Constant {
			all = b.choice(inlined, all)
			continue
		}
		b.Instances[callee].Home = b.homeOf(b.Instances[callee])
		all = b.choice(b.call(callee, infer.Elsewhere, given.trees), all)
	}
	b.Instances[id].Rules, b.Instances[id].Place = []Node{all}, a.Place().Restrict(0)
}
