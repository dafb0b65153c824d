package abstract

import (
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// lookAhead is a state of the guards' automaton: a selection finds at least so many nodes in this forest.
type lookAhead struct {
	selection forward.State
	least     int
}

type expansionKey struct {
	state ata.State
	label ata.Label
}

// Formula implements ata.Automaton.
func (a *Analyzer) Formula(x ata.State, at ata.Site) ata.Formula {
	if at.Index == ata.Leaf {
		return ata.False
	}
	key := expansionKey{x, a.Input.Transitions(at.Sort)[at.Index].Label}
	formula, ok := a.expansions[key]
	if !ok {
		state := a.lookAheads.Items[x]
		formula = a.NewFrame(Place{Label: key.label, Parent: source.NoLabel}, 0).selects(state.selection, state.least)
		a.expansions[key] = formula
	}
	return formula
}

// Distance implements ata.Automaton.
func (a *Analyzer) Distance(x ata.State, has bool) int {
	if has {
		return a.lookAheads.Items[x].least
	}
	return 0
}

// Home implements ata.Automaton. No guard speaks of an unrelated tree.
func (a *Analyzer) Home(ata.State) ata.Sort { return a.Input.Top() }

// Invariant implements ata.Automaton: two text nodes are never neighbours, and a label agrees with
// the xml:space that it was made for.
func (a *Analyzer) Invariant(label ata.Label) ata.Formula {
	l := a.Input.Label(label)
	is := func(value string) ata.Formula {
		return a.formulas.Atom(ata.Local, a.variables.ID(variable{kind: equals, subject: "xml:space", literal: value}))
	}
	switch {
	case l.Kind == xmltree.Text:
		return a.closed(a.textIsNext, label, source.NoLabel).Not()
	case l.Space == source.Inherit:
		return a.formulas.Or(is("default"), is("preserve")).Not()
	case l.Space != "":
		return is(l.Space)
	}
	return ata.True
}

// Oracle answers the questions of a selection's automaton with conditions, and asks for a decision
// where one is open.
type Oracle struct {
	*Frame
	Ask func(ata.Formula) bool
}

func (o Oracle) decide(condition ata.Formula) bool {
	if condition.IsConst() {
		return condition == ata.True
	}
	return o.Ask(condition)
}

// Passes implements forward.Oracle.
func (o Oracle) Passes(test xpath.NodeTest) bool { return o.decide(o.Frame.Passes(test)) }

// Holds implements forward.Oracle.
func (o Oracle) Holds(predicate xpath.Expr) bool { return o.decide(o.condition(predicate)) }

// AtLeast implements forward.Oracle.
func (o Oracle) AtLeast(side forward.Side, s forward.State, n int) bool {
	return o.decide(o.ahead(side, s, n))
}

func (f *Frame) ahead(side forward.Side, s forward.State, n int) ata.Formula {
	l, kind := f.Label(), ata.Next
	if side == forward.Child {
		kind = ata.Child
	}
	switch {
	case n <= 0:
		return ata.True
	case s == forward.None, kind == ata.Child && l.Content == source.Nothing, kind == ata.Next && !xpath.ChildKinds.Has(l.Kind):
		return ata.False
	case n > 1:
		return f.formulas.Atom(kind, f.lookAheads.ID(lookAhead{s, n}))
	}
	some := ata.False
	for _, member := range f.Selections.Members(s) {
		some = f.formulas.Or(some, f.formulas.Atom(kind, f.lookAheads.ID(lookAhead{member, 1})))
	}
	return some
}

// selects returns the condition that a selection in state s finds n nodes or more from the current node on.
func (f *Frame) selects(s forward.State, n int) ata.Formula {
	if members := f.Selections.Members(s); n == 1 && len(members) > 1 {
		some := ata.False
		for _, member := range members {
			some = f.formulas.Or(some, f.selects(member, 1))
		}
		return some
	}
	return forward.Cases(func(ask func(ata.Formula) bool) ata.Formula {
		out := f.Selections.Step(s, Oracle{f, ask})
		// enough[k] is the condition that the parts so far hold k nodes or more.
		enough := make([]ata.Formula, n+1)
		for k := 1; k <= n; k++ {
			enough[k] = ata.Const(k == 1 && out.Selected)
		}
		add := func(most int, part func(int) ata.Formula) {
			for k := n; k > 0; k-- {
				for own := 1; own <= min(k, most); own++ {
					if enough[k-own] != ata.False && enough[k] != ata.True {
						enough[k] = f.formulas.Or(enough[k], f.formulas.And(enough[k-own], part(own)))
					}
				}
			}
		}
		if len(out.Attributes) > 0 {
			for _, attribute := range f.Input.Members(f.Label().Attributes) {
				if selected := f.SelectsAttribute(out.Attributes, attribute); selected != ata.False {
					add(1, func(int) ata.Formula { return selected })
				}
			}
		}
		if out.Child != forward.None {
			add(n, func(k int) ata.Formula { return f.ahead(forward.Child, out.Child, k) })
		}
		if out.Next != forward.None {
			add(n, func(k int) ata.Formula { return f.ahead(forward.Next, out.Next, k) })
		}
		return enough[n]
	}, f.formulas.Ite)
}

// SelectsAttribute returns the condition that the current node has an attribute, and that it matches.
func (f *Frame) SelectsAttribute(matches []xpath.Match, attribute ata.Label) ata.Formula {
	l, some := f.Input.Label(attribute), ata.False
	for _, m := range matches {
		if m.Test.Accepts(l.Kind, l.Name) {
			some = f.formulas.Or(some, f.closed(m.Guard, attribute, f.Label().ID))
		}
	}
	if some == ata.False || l.IsRequired() {
		return some
	}
	return f.formulas.And(f.local(variable{kind: present, subject: SubjectOf(l)}), some)
}
