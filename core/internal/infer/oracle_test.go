package infer

import (
	"fmt"
	"maps"
	"slices"
)

// The paper's transducers and types, with the two algorithms of its appendix written plainly.
// Trees are binary, with labels 0 to labels-1 and the leaf.

const leaf = -1

type tree struct {
	label       int
	left, right *tree
}

// term is b(e1, e2) or ε, p(xh, e1, ..., el), or yj.
type term struct {
	kind  byte // 'b', 'p' or 'y'
	index int  // the label or leaf, the procedure, or the parameter
	side  int
	args  []*term
}

type edge struct{ label, left, right int }

type problem struct {
	labels int
	arity  []int             // by procedure; procedure 0 is initial
	rules  []map[int][]*term // by procedure and label, or leaf

	edges    [][]edge // the input type, by sort; sort 0 is initial
	nullable []bool

	states int // of the output automaton, which takes the leaf to 0
	delta  func(label, left, right int) int
	bad    []bool
}

// tuples enumerates the product of the given choices.
func tuples[T any](choices [][]T) [][]T {
	all := [][]T{nil}
	for _, options := range choices {
		var longer [][]T
		for _, prefix := range all {
			for _, option := range options {
				longer = append(longer, append(slices.Clip(prefix), option))
			}
		}
		all = longer
	}
	return all
}

func (p *problem) stateTuples(n int) [][]int {
	states := make([]int, p.states)
	for q := range states {
		states[q] = q
	}
	return tuples(slices.Repeat([][]int{states}, n))
}

// evaluate is the appendix's DInf: the states of e's results, given what calls on each side yield.
func (p *problem) evaluate(e *term, params []int, call func(side, proc int, args []int) []int) []int {
	if e.kind == 'y' {
		return []int{params[e.index]}
	}
	if e.kind == 'b' && e.index == leaf {
		return []int{0}
	}
	var operands [][]int
	for _, arg := range e.args {
		operands = append(operands, p.evaluate(arg, params, call))
	}
	var results []int
	for _, args := range tuples(operands) {
		if e.kind == 'b' {
			results = append(results, p.delta(e.index, args[0], args[1]))
		} else {
			results = append(results, call(e.side, e.index, args)...)
		}
	}
	slices.Sort(results)
	return slices.Compact(results)
}

func (p *problem) step(proc, label int, params []int, call func(side, proc int, args []int) []int) []int {
	var results []int
	for _, e := range p.rules[proc][label] {
		results = append(results, p.evaluate(e, params, call)...)
	}
	slices.Sort(results)
	return slices.Compact(results)
}

// run returns the states of all the outputs for one input.
func (p *problem) run(proc int, t *tree, params []int) []int {
	return p.step(proc, t.label, params, func(side, callee int, args []int) []int {
		return p.run(callee, [...]*tree{t.left, t.right}[side], args)
	})
}

func (p *problem) anyBad(states []int) bool {
	return slices.ContainsFunc(states, func(q int) bool { return p.bad[q] })
}

func (p *problem) accepts(sort int, t *tree) bool {
	if t.label == leaf {
		return p.nullable[sort]
	}
	return slices.ContainsFunc(p.edges[sort], func(e edge) bool {
		return e.label == t.label && p.accepts(e.left, t.left) && p.accepts(e.right, t.right)
	})
}

// trees enumerates the trees with exactly n inner nodes.
func (p *problem) trees(n int) []*tree {
	if n == 0 {
		return []*tree{{label: leaf}}
	}
	var all []*tree
	for k := range n {
		for _, pair := range tuples([][]*tree{p.trees(k), p.trees(n - 1 - k)}) {
			for label := range p.labels {
				all = append(all, &tree{label, pair[0], pair[1]})
			}
		}
	}
	return all
}

// classical enumerates, bottom-up, the functions from procedures and parameter states to result
// states that trees of each sort induce (appendix A.1). It gives up past limit functions.
func (p *problem) classical(limit int) (illTyped, finished bool) {
	type function map[string][]int
	build := func(label int, sides ...function) function {
		d := function{}
		for proc, arity := range p.arity {
			for _, params := range p.stateTuples(arity) {
				d[fmt.Sprint(proc, params)] = p.step(proc, label, params, func(side, callee int, args []int) []int {
					return sides[side][fmt.Sprint(callee, args)]
				})
			}
		}
		return d
	}
	found := make([][]function, len(p.edges))
	seen := map[string]bool{}
	add := func(sort int, d function) {
		if key := fmt.Sprint(sort, d); !seen[key] {
			seen[key] = true
			found[sort] = append(found[sort], d)
		}
	}
	for sort, nullable := range p.nullable {
		if nullable {
			add(sort, build(leaf))
		}
	}
	for before := 0; before < len(seen); {
		if before = len(seen); before > limit {
			return false, false
		}
		old := slices.Clone(found)
		for sort, edges := range p.edges {
			for _, e := range edges {
				for _, pair := range tuples([][]function{old[e.left], old[e.right]}) {
					add(sort, build(e.label, pair...))
				}
			}
		}
	}
	return slices.ContainsFunc(found[0], func(d function) bool { return p.anyBad(d[fmt.Sprint(0, []int(nil))]) }), true
}

// specialised is a procedure of Maneth, Perst and Seidl: one that yields only results in one state.
type specialised struct {
	proc, state int
	params      [2]int
}

// calls is a specialised right-hand side, reduced to the procedures that it calls on each side.
type calls [2][]specialised

func joinCalls(parts []calls) (all calls) {
	for _, part := range parts {
		all = calls{slices.Concat(all[0], part[0]), slices.Concat(all[1], part[1])}
	}
	return all
}

// specialise is the appendix's Spec.
func (p *problem) specialise(e *term, state int, params [2]int) (results []calls) {
	switch {
	case e.kind == 'y' && params[e.index] == state, e.kind == 'b' && e.index == leaf && state == 0:
		return []calls{{}}
	case e.kind == 'y', e.kind == 'b' && e.index == leaf:
		return nil
	}
	for _, states := range p.stateTuples(len(e.args)) {
		var own calls
		if e.kind == 'p' {
			callee := specialised{proc: e.index, state: state}
			copy(callee.params[:], states)
			own[e.side] = []specialised{callee}
		} else if p.delta(e.index, states[0], states[1]) != state {
			continue
		}
		choices := [][]calls{{own}}
		for i, arg := range e.args {
			choices = append(choices, p.specialise(arg, states[i], params))
		}
		for _, parts := range tuples(choices) {
			results = append(results, joinCalls(parts))
		}
	}
	return results
}

// manethPerstSeidl solves the system of implications on sets of specialised procedures (appendix
// A.2). It gives up past limit implications.
func (p *problem) manethPerstSeidl(limit int) (illTyped, finished bool) {
	premises := map[string][][]string{}
	var visit func(sort int, procs []specialised) string
	visit = func(sort int, procs []specialised) string {
		unique := map[string]specialised{}
		for _, s := range procs {
			unique[fmt.Sprint(s)] = s
		}
		names := slices.Sorted(maps.Keys(unique))
		key := fmt.Sprint(sort, names)
		if _, ok := premises[key]; ok || limit < 0 {
			return key
		}
		premises[key] = nil
		bodies := func(label int) [][]calls {
			choices, size := make([][]calls, len(names)), 1
			for i, name := range names {
				for _, e := range p.rules[unique[name].proc][label] {
					choices[i] = append(choices[i], p.specialise(e, unique[name].state, unique[name].params)...)
				}
				size = min(size*len(choices[i]), 1<<20)
			}
			if limit -= size; limit < 0 {
				return nil
			}
			return tuples(choices)
		}
		if p.nullable[sort] && len(bodies(leaf)) > 0 {
			premises[key] = append(premises[key], nil)
		}
		for _, e := range p.edges[sort] {
			for _, parts := range bodies(e.label) {
				all := joinCalls(parts)
				premise := []string{visit(e.left, all[0]), visit(e.right, all[1])}
				premises[key] = append(premises[key], premise)
			}
		}
		return key
	}
	var goals []string
	for q, bad := range p.bad {
		if bad {
			goals = append(goals, visit(0, []specialised{{state: q}}))
		}
	}
	holds := map[string]bool{}
	for before := -1; before < len(holds); {
		before = len(holds)
		for key, options := range premises {
			for _, premise := range options {
				if premise == nil || holds[premise[0]] && holds[premise[1]] {
					holds[key] = true
				}
			}
		}
	}
	return slices.ContainsFunc(goals, func(key string) bool { return holds[key] }), limit >= 0
}
