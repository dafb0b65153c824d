package forward

import (
	"slices"

	"github.com/xsltc/xsltc/internal/xpath"
)

// Side is one of the two subtrees of a node in the binary encoding.
type Side uint8

// The sides: x1 and x2.
const (
	Child Side = iota
	Next
)

// Oracle answers what the automaton needs to know of the node that it stands on.
type Oracle interface {
	Passes(test xpath.NodeTest) bool
	// Holds evaluates a predicate, which reads neither position nor size, as a boolean.
	Holds(predicate xpath.Expr) bool
	// AtLeast looks ahead: does s select n nodes or more on that side?
	AtLeast(side Side, s State, n int) bool
}

// Outcome is what a state does at one node.
type Outcome struct {
	Selected    bool
	Attributes  []xpath.Match // the node's attributes that match any of these are selected
	Child, Next State
}

// Step applies s to the node that the oracle describes.
func (a *Automaton) Step(s State, node Oracle) Outcome { return a.step(s, node, true) }

// step leaves Selected unspecified unless it is wanted, so that a union asks no more predicates
// once one of them holds.
func (a *Automaton) step(s State, node Oracle, wanted bool) Outcome {
	t := a.terms[s]
	switch t.form {
	case self:
		return Outcome{Selected: node.Passes(t.test)}
	case siblings:
		return Outcome{Selected: node.Passes(t.test), Next: s}
	case subtrees:
		return Outcome{Selected: node.Passes(t.test), Child: s, Next: s}
	case attribute:
		return Outcome{Attributes: []xpath.Match{{Test: t.test}}}
	case move:
		return Outcome{Child: t.parts[0], Next: t.parts[1]}
	case then:
		first := a.Step(t.parts[0], node)
		later := Outcome{Child: a.then(first.Child, t.parts[1]), Next: a.then(first.Next, t.parts[1])}
		if first.Selected {
			return a.merge(later, a.step(t.parts[1], node, wanted))
		}
		return later
	case union:
		var all Outcome
		for _, part := range t.parts {
			all = a.merge(all, a.step(part, node, wanted && !all.Selected))
		}
		return all
	case filter:
		return a.stepFilter(t, node, wanted)
	}
	return Outcome{}
}

func (a *Automaton) merge(x, y Outcome) Outcome {
	return Outcome{
		Selected:   x.Selected || y.Selected,
		Attributes: slices.Concat(x.Attributes, y.Attributes),
		Child:      a.union(x.Child, y.Child),
		Next:       a.union(x.Next, y.Next),
	}
}

func (a *Automaton) stepFilter(t term, node Oracle, wanted bool) Outcome {
	p := t.predicate
	inner := a.step(t.parts[0], node, wanted || p.positional)
	here, child, next := Places(inner, t.place, p.limit, node)
	out := Outcome{Child: a.filter(inner.Child, p, child), Next: a.filter(inner.Next, p, next)}
	if inner.Selected && wanted {
		rest, value := p.at(here)
		out.Selected = value && (rest == nil || node.Holds(rest))
	}
	for _, m := range inner.Attributes {
		out.Attributes = append(out.Attributes, xpath.Match{Test: m.Test, Guard: xpath.Conjoin(m.Guard, p.test)})
	}
	return out
}

// Places numbers a selection. Given the place of a forest in it, and the outcome at the forest's
// first node, it returns the places of that node and of its two sides, counted up to limit.
func Places(out Outcome, forest, limit Place, node Oracle) (here, child, next Place) {
	count := func(side Side, s State, from, upTo int) int {
		n := 0
		for s != None && from+n < upTo && node.AtLeast(side, s, n+1) {
			n++
		}
		return from + n
	}
	child.Before = forest.Before
	if out.Selected {
		child.Before = min(forest.Before+1, limit.Before)
	}
	if out.Next != None {
		next = Place{Before: count(Child, out.Child, child.Before, limit.Before), After: forest.After}
	}
	if out.Selected || out.Child != None {
		child.After = count(Next, out.Next, forest.After, limit.After)
	}
	if out.Selected {
		here = Place{Before: forest.Before, After: count(Child, out.Child, child.After, limit.After)}
	}
	return here, child, next
}

// Cases runs a computation once for each way in which the questions that it asks can be answered,
// and joins the results into a decision tree. A repeated question keeps its answer.
func Cases[Q comparable, T any](run func(ask func(Q) bool) T, join func(question Q, yes, no T) T) T {
	type answer struct {
		question Q
		value    bool
	}
	var explore func(given []answer) T
	explore = func(given []answer) T {
		path := slices.Clip(given)
		result := run(func(q Q) bool {
			for _, known := range path {
				if known.question == q {
					return known.value
				}
			}
			path = append(path, answer{q, true})
			return true
		})
		for i := len(path) - 1; i >= len(given); i-- {
			q := path[i].question
			result = join(q, result, explore(append(path[:i:i], answer{q, false})))
		}
		return result
	}
	return explore(nil)
}
