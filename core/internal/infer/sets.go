package infer

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/intern"
)

// set is an interned set of output states (section 4.1). The empty set is 0.
type set int32

type setOperation struct {
	operator int32 // an Op, or one of the three below
	a, b     set
}

const (
	unionOperator = -1 - iota
	intersectionOperator
	differenceOperator
)

type sets struct {
	intern.Lists[set, Value]
	results map[setOperation]set
	// undefined holds the applications of a constructor in which some pair has no result.
	undefined map[setOperation]bool
	singles   []set
}

func newSets() sets {
	return sets{results: map[setOperation]set{}, undefined: map[setOperation]bool{}}
}

func (t *sets) single(v Value) set {
	for int(v) >= len(t.singles) {
		t.singles = append(t.singles, 0)
	}
	if t.singles[v] == 0 {
		t.singles[v] = t.Set([]Value{v})
	}
	return t.singles[v]
}

func (t *sets) has(s set, v Value) bool {
	_, found := slices.BinarySearch(t.List(s), v)
	return found
}

func (t *sets) filter(s set, keep func(Value) bool) set {
	return t.Set(slices.DeleteFunc(slices.Clone(t.List(s)), func(v Value) bool { return !keep(v) }))
}

func (t *sets) memoise(operator int32, a, b set, compute func() set) set {
	key := setOperation{operator, a, b}
	s, ok := t.results[key]
	if !ok {
		s = compute()
		t.results[key] = s
	}
	return s
}

func (t *sets) union(a, b set) set {
	if a == b || a == 0 || b == 0 {
		return max(a, b)
	}
	return t.memoise(unionOperator, a, b, func() set { return t.Set(slices.Concat(t.List(a), t.List(b))) })
}

func (t *sets) intersection(a, b set) set {
	if a == b || a == 0 || b == 0 {
		return min(a, b)
	}
	return t.memoise(intersectionOperator, a, b, func() set { return t.filter(a, func(v Value) bool { return t.has(b, v) }) })
}

func (t *sets) difference(a, b set) set {
	return t.memoise(differenceOperator, a, b, func() set { return t.filter(a, func(v Value) bool { return !t.has(b, v) }) })
}

// apply lifts a constructor to sets. It also reports whether some pair has no result.
func (e *Engine) apply(op Op, a, b set) (result set, partial bool) {
	if a == 0 || b == 0 {
		return 0, false
	}
	t := &e.sets
	key := setOperation{int32(op), a, b}
	result = t.memoise(key.operator, a, b, func() set {
		seen := map[Value]bool{}
		var values []Value
		for _, x := range t.List(a) {
			for _, y := range t.List(b) {
				if v := e.transducer.Apply(op, x, y); v == Undefined {
					t.undefined[key] = true
				} else if !seen[v] {
					seen[v] = true
					values = append(values, v)
				}
			}
		}
		return t.Set(values)
	})
	return result, len(t.undefined) > 0 && t.undefined[key]
}

// closure returns the products of start with any number of members of s.
func (e *Engine) closure(op Op, start, s set) set {
	for {
		longer, _ := e.apply(op, start, s)
		if longer = e.sets.union(start, longer); longer == start {
			return start
		}
		start = longer
	}
}
