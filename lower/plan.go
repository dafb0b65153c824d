package lower

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// A state of a selection is planned with no document type: it has a case for each name and kind
// that the selection mentions, and one for any other node.

// cell is what a state does on the nodes that pass a test, and no earlier cell's.
type cell struct {
	test xpath.NodeTest
	plan *plan
}

// plan is a decision tree over predicates, with outcomes at its leaves.
type plan struct {
	test    xpath.Expr
	yes, no *plan
	forward.Outcome
}

func (p *plan) calls() int {
	n := 0
	for _, made := range [...]bool{p.Selected, len(p.Attributes) > 0, p.Child != forward.None, p.Next != forward.None} {
		if made {
			n++
		}
	}
	return n
}

func (p *plan) successors(visit func(forward.State)) {
	if p.test != nil {
		p.yes.successors(visit)
		p.no.successors(visit)
		return
	}
	visit(p.Child)
	visit(p.Next)
}

// maxLeaves bounds a decision tree, which doubles with each predicate that meets on one node.
const maxLeaves = 16

// specimen is a node of which only the kind and the name are known.
type specimen struct {
	kind        xmltree.Kind
	name        xmltree.Name
	ask         func(xpath.Expr) bool
	unplannable bool
}

// unmentioned is no part of any name.
const unmentioned = " "

func specimenOf(test xpath.NodeTest) *specimen {
	s := &specimen{name: xmltree.Name{Space: test.Name.Space, Local: cmp.Or(test.Name.Local, unmentioned)}}
	for !test.Kinds.Has(s.kind) {
		s.kind++
	}
	if !test.HasSpace {
		s.name.Space = unmentioned
	}
	return s
}

func (s *specimen) Passes(test xpath.NodeTest) bool { return test.Accepts(s.kind, s.name) }
func (s *specimen) Holds(e xpath.Expr) bool         { return !s.unplannable && s.ask(e) }

func (s *specimen) AtLeast(forward.Side, forward.State, int) bool {
	s.unplannable = true
	return false
}

// canPlan plans every state that start leads to, unless there are too many or one must look ahead.
func (u *unfolding) canPlan(start forward.State) bool {
	states := []forward.State{start}
	for i := 0; i < len(states); i++ {
		cells, known := u.plans[states[i]]
		if !known {
			cells = u.cells(states[i])
			u.plans[states[i]] = cells
		}
		if cells == nil || i == maxWalkStates {
			return false
		}
		for _, c := range cells {
			c.plan.successors(func(s forward.State) {
				if s != forward.None && !slices.Contains(states, s) {
					states = append(states, s)
				}
			})
		}
	}
	return true
}

func (u *unfolding) cells(state forward.State) []cell {
	tests := slices.DeleteFunc(u.automaton.Tests(state), func(t xpath.NodeTest) bool { return t == anyNode.Test || t.Kinds == 0 })
	slices.SortStableFunc(tests, func(a, b xpath.NodeTest) int { return generality(a) - generality(b) })
	var cells []cell // built from the most general on
	for _, test := range slices.Backward(append(tests, anyNode.Test)) {
		node, leaves := specimenOf(test), 0
		if test == anyNode.Test {
			node.kind = xmltree.Namespace // no forward step names that kind
		}
		p := forward.Cases(func(ask func(xpath.Expr) bool) *plan {
			leaves++
			node.ask, node.unplannable = ask, node.unplannable || leaves > maxLeaves
			return &plan{Outcome: u.automaton.Step(state, node)}
		}, func(test xpath.Expr, yes, no *plan) *plan { return &plan{test: test, yes: yes, no: no} })
		if node.unplannable || test != anyNode.Test && test.Kinds&(test.Kinds-1) != 0 {
			return nil
		}
		fallback := slices.IndexFunc(cells, func(c cell) bool { return node.Passes(c.test) })
		if fallback < 0 || !reflect.DeepEqual(cells[fallback].plan, p) {
			cells = slices.Insert(cells, 0, cell{test, p})
		}
	}
	return cells
}

func generality(t xpath.NodeTest) int {
	switch {
	case t.Name.Local != "" && t.HasSpace:
		return 0
	case t.Name.Local != "" || t.HasSpace:
		return 1
	}
	return 2
}
