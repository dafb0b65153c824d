package infer

import (
	"encoding/binary"
	"slices"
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
	members [][]Value // sorted
	index   map[string]set
	results map[setOperation]set
	// undefined holds the applications of a constructor in which some pair has no result.
	undefined map[setOperation]bool
	singles   []set
}

func newSets() sets {
	return sets{members: [][]Value{nil}, index: map[string]set{"": 0}, results: map[setOperation]set{}, undefined: map[setOperation]bool{}}
}

// of may reorder and keep its argument.
func (t *sets) of(values []Value) set {
	slices.Sort(values)
	values = slices.Compact(values)
	key := make([]byte, 0, 32)
	for _, v := range values {
		key = binary.AppendUvarint(key, uint64(v))
	}
	s, ok := t.index[string(key)]
	if !ok {
		s = set(len(t.members))
		t.members = append(t.members, slices.Clone(values))
		t.index[string(key)] = s
	}
	return s
}

func (t *sets) single(v Value) set {
	for int(v) >= len(t.singles) {
		t.singles = append(t.singles, 0)
	}
	if t.singles[v] == 0 {
		t.singles[v] = t.of([]Value{v})
	}
	return t.singles[v]
}

func (t *sets) has(s set, v Value) bool {
	_, found := slices.BinarySearch(t.members[s], v)
	return found
}

func (t *sets) filter(s set, keep func(Value) bool) set {
	return t.of(slices.DeleteFunc(slices.Clone(t.members[s]), func(v Value) bool { return !keep(v) }))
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
	return t.memoise(unionOperator, a, b, func() set { return t.of(slices.Concat(t.members[a], t.members[b])) })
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
		for _, x := range t.members[a] {
			for _, y := range t.members[b] {
				if v := e.transducer.Apply(op, x, y); v == Undefined {
					t.undefined[key] = true
				} else if !seen[v] {
					seen[v] = true
					values = append(values, v)
				}
			}
		}
		return t.of(values)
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
