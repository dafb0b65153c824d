package lower

import (
	"fmt"
	"slices"

	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file turns forward selections into the paper's procedures on x1 and x2: one for each state
// of the selection's automaton. A selection stays an Each where a walk would run slower: where the
// callee reads its position, or a predicate must look ahead, as last() does. The checker unfolds
// those with the same automaton.

// maxWalkStates keeps "item[200]" one instruction.
const maxWalkStates = 24

type walkKey struct {
	state   forward.State
	visited mtt.ProcID
}

type unfolding struct {
	program   *mtt.Program
	automaton *forward.Automaton
	plans     map[forward.State][]cell // nil for a state that cannot be planned
	walks     map[walkKey]mtt.ProcID
	counted   []bool // by procedure: it reads the position or the size
	declared  int
}

func unfoldWalks(program *mtt.Program) {
	u := &unfolding{
		program: program, automaton: forward.New(), counted: readingPosition(program),
		plans: map[forward.State][]cell{}, walks: map[walkKey]mtt.ProcID{},
	}
	for _, g := range program.Globals {
		u.unfold(&g.Value.Body, true)
	}
	for id, atRoot := range onlyAtRoot(program) {
		proc := program.Procs[id]
		for i := range proc.Params {
			u.unfold(&proc.Params[i].Default.Body, atRoot)
		}
		for i := range proc.Rules {
			u.unfold(&proc.Rules[i].Body, atRoot)
		}
	}
}

func readingPosition(program *mtt.Program) []bool {
	counted, callers := make([]bool, len(program.Procs)), program.SameNodeCallers()
	var mark func(mtt.ProcID)
	mark = func(id mtt.ProcID) {
		if !counted[id] {
			counted[id] = true
			for _, caller := range callers[id] {
				mark(caller)
			}
		}
	}
	for id, proc := range program.Procs {
		if slices.ContainsFunc(proc.Expressions(), func(e xpath.Expr) bool { return xpath.ReadsOf(e)&(xpath.ReadsPosition|xpath.ReadsSize) != 0 }) {
			mark(mtt.ProcID(id))
		}
	}
	return counted
}

// onlyAtRoot finds the templates that nothing calls but rules for the root.
func onlyAtRoot(program *mtt.Program) []bool {
	atRoot := make([]bool, len(program.Procs))
	for id, proc := range program.Procs {
		atRoot[id] = proc.Origin == mtt.Template && proc.Function == xmltree.Name{} // an expression may call a function anywhere
	}
	forRoot := map[mtt.Instruction]bool{}
	for _, proc := range program.Procs {
		for _, rule := range proc.Rules {
			if rule.Rank != nil && rule.Test.Kinds == xpath.KindsOf(xmltree.Root) {
				forRoot[rule.Body[0]] = true
			}
		}
	}
	program.Inspect(func(in mtt.Instruction) {
		if call, ok := in.(*mtt.Call); ok && !forRoot[in] {
			atRoot[call.Proc] = false
		}
	})
	return atRoot
}

func (u *unfolding) unfold(body *mtt.Body, atRoot bool) {
	var result mtt.Body
	for i, in := range *body {
		mtt.EachBody(in, func(inner *mtt.Body) { u.unfold(inner, atRoot) })
		calls, ok := u.walk(in, atRoot)
		switch {
		case ok && result == nil:
			result = append(append(mtt.Body{}, (*body)[:i]...), calls...)
		case ok:
			result = append(result, calls...)
		case result != nil:
			result = append(result, in)
		}
	}
	if result != nil {
		*body = result
	}
}

// walk returns the calls that take the place of an Each.
func (u *unfolding) walk(in mtt.Instruction, atRoot bool) (mtt.Body, bool) {
	each, ok := in.(*mtt.Each)
	if !ok || len(each.Sorts) > 0 || u.counted[each.Proc] {
		return nil, false
	}
	if xpath.Calls(each.Select, "key") { // it may pick one node of each group, which the checker must see whole
		return nil, false
	}
	selection := each.Select
	if atRoot {
		selection = forward.FromRoot(selection)
	}
	start, ok := u.automaton.Compile(selection)
	if !ok || start == forward.None || !u.canPlan(start) {
		return nil, false
	}
	// A first state that asks nothing needs no procedure, unless several calls would each evaluate the arguments.
	if cells := u.plans[start]; len(cells) == 1 && cells[0].plan.test == nil && (len(each.Args) == 0 || cells[0].plan.calls() == 1) {
		calls := u.body(cells[0].plan, each)
		for _, call := range calls {
			call.(*mtt.Call).Args, call.(*mtt.Call).Forward = each.Args, false
		}
		return calls, len(calls) > 0
	}
	return mtt.Body{&mtt.Call{At: each.At, Proc: u.procedure(start, each), Args: each.Args}}, true
}

func (u *unfolding) declare(each *mtt.Each) (mtt.ProcID, *mtt.Proc) {
	u.declared++
	proc := &mtt.Proc{Name: fmt.Sprintf("walk#%d", u.declared), Origin: mtt.Walk, Pos: each.Pos}
	u.program.Procs = append(u.program.Procs, proc)
	return mtt.ProcID(len(u.program.Procs) - 1), proc
}

func (u *unfolding) procedure(state forward.State, each *mtt.Each) mtt.ProcID {
	key := walkKey{state, each.Proc}
	if id, ok := u.walks[key]; ok {
		return id
	}
	id, proc := u.declare(each)
	u.walks[key] = id
	for _, c := range u.plans[state] {
		if body := u.body(c.plan, each); len(body) > 0 || c.test != anyNode.Test {
			proc.Rules = append(proc.Rules, mtt.Rule{Match: xpath.Match{Test: c.test}, Body: body})
		}
	}
	return id
}

func (u *unfolding) body(p *plan, each *mtt.Each) (body mtt.Body) {
	if p.test != nil {
		choose := &mtt.Choose{At: each.At, Branches: []mtt.Branch{{Pos: each.Pos, Test: p.test, Body: u.body(p.yes, each)}}}
		if otherwise := u.body(p.no, each); len(otherwise) > 0 {
			choose.Branches = append(choose.Branches, mtt.Branch{Pos: each.Pos, Body: otherwise})
		}
		return mtt.Body{choose}
	}
	call := func(proc mtt.ProcID, on mtt.Move) *mtt.Call {
		return &mtt.Call{At: each.At, Proc: proc, On: on, Forward: true}
	}
	if p.Selected {
		body = append(body, call(each.Proc, mtt.Stay))
	}
	if slices.Contains(p.Attributes, kinds(xmltree.Attribute)) {
		body = append(body, call(each.Proc, mtt.Attributes))
	} else if len(p.Attributes) > 0 {
		id, proc := u.declare(each)
		for _, m := range p.Attributes {
			proc.Rules = append(proc.Rules, mtt.Rule{Match: m, Body: mtt.Body{call(each.Proc, mtt.Stay)}})
		}
		body = append(body, call(id, mtt.Attributes))
	}
	if p.Child != forward.None {
		body = append(body, call(u.procedure(p.Child, each), mtt.FirstChild))
	}
	if p.Next != forward.None {
		body = append(body, call(u.procedure(p.Next, each), mtt.NextSibling))
	}
	return body
}
