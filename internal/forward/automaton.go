// Package forward turns a selection along the forward axes into a deterministic top-down automaton
// over the first-child/next-sibling encoding. A walk that follows it meets each selected node once,
// in document order, so unions need no merging and no sorting.
//
// Lowering unfolds the automaton into procedures, and the checker into look-ahead. States are
// derivatives of the selection, built on demand: a table of all of them would be exponential in the
// number of predicates, of which few ever meet on one node.
package forward

import (
	"hash/fnv"
	"slices"
	"strconv"

	"github.com/xsltc/xsltc/internal/xpath"
)

// State is what is left of a selection at some node and its following siblings.
type State int32

// None selects nothing.
const None State = 0

type form uint8

const (
	nothing   form = iota
	self           // the node, if it passes test
	siblings       // the node and its following siblings that pass test
	subtrees       // those and all their descendants
	attribute      // the node's attributes that pass test
	move           // parts[0] at x1 and parts[1] at x2
	then           // parts[1] from each node that parts[0] selects
	union          // any of parts
	filter         // the nodes of parts[0] that pass predicate
)

type term struct {
	form      form
	test      xpath.NodeTest
	parts     []State
	predicate *predicate
	place     Place  // for a positional filter: how many nodes parts[0] selects before and after this forest
	hash      uint64 // of the structure, which orders a union the same whatever was built first
}

// Automaton holds the states of any number of selections. It is not safe for concurrent use.
type Automaton struct {
	terms      []term
	byKey      map[string]State
	predicates map[string]*predicate
}

// New returns an automaton with no state but None.
func New() *Automaton {
	return &Automaton{terms: []term{{}}, byKey: map[string]State{}, predicates: map[string]*predicate{}}
}

// Compile returns the state in which a selection stands at its context node.
// It reports false for a selection outside the forward fragment.
func (a *Automaton) Compile(e xpath.Expr) (State, bool) {
	switch e := e.(type) {
	case *xpath.Binary:
		if e.Op == xpath.Union {
			left, leftOK := a.Compile(e.Left)
			right, rightOK := a.Compile(e.Right)
			both := a.union(left, right)
			return both, leftOK && rightOK && a.forks(both, false) <= maxForks
		}
	case *xpath.Filter:
		if input, ok := a.Compile(e.Input); ok {
			return a.filterAll(input, e.Predicates)
		}
	case *xpath.Path:
		return a.compilePath(e)
	}
	return None, false
}

func (a *Automaton) compilePath(path *xpath.Path) (State, bool) {
	if path.Absolute {
		return None, false
	}
	var parts []State
	if path.From != nil {
		from, ok := a.Compile(path.From)
		if !ok {
			return None, false
		}
		parts = append(parts, from)
	}
	for _, step := range fuse(path.Steps) {
		part, ok := a.compileStep(step)
		if !ok {
			return None, false
		}
		parts = append(parts, part)
	}
	rest := a.intern(term{form: self, test: xpath.NodeTest{Kinds: xpath.AnyKind}})
	for i, part := range slices.Backward(parts) {
		switch {
		case i == len(parts)-1:
			rest = part
		case a.SelectsAttributes(part):
			return None, false // the walk does not go on from an attribute
		default:
			rest = a.then(part, rest)
		}
	}
	return rest, true
}

// fuse drops "." and turns "//x" into "descendant::x" where no position tells them apart.
func fuse(steps []xpath.Step) []xpath.Step {
	var fused []xpath.Step
	for _, step := range steps {
		last := len(fused) - 1
		switch {
		case step.IsBare(xpath.Self):
		case last >= 0 && fused[last].IsBare(xpath.DescendantOrSelf) && step.Axis == xpath.Child &&
			!slices.ContainsFunc(step.Predicates, xpath.MayBePositional):
			step.Axis = xpath.Descendant
			fused[last] = step
		default:
			fused = append(fused, step)
		}
	}
	return fused
}

func (a *Automaton) compileStep(step xpath.Step) (State, bool) {
	axis := func(f form) State { return a.intern(term{form: f, test: step.Test}) }
	switch step.Axis {
	case xpath.Self:
		return a.filterAll(axis(self), step.Predicates)
	case xpath.Attribute:
		return a.filterAll(axis(attribute), step.Predicates)
	case xpath.Child:
		s, ok := a.filterAll(axis(siblings), step.Predicates)
		return a.move(s, None), ok
	case xpath.FollowingSibling:
		s, ok := a.filterAll(axis(siblings), step.Predicates)
		return a.move(None, s), ok
	case xpath.Descendant:
		s, ok := a.filterAll(axis(subtrees), step.Predicates)
		return a.move(s, None), ok
	case xpath.DescendantOrSelf:
		return a.filterAll(a.union(axis(self), a.move(axis(subtrees), None)), step.Predicates)
	}
	return None, false
}

func (a *Automaton) filterAll(s State, predicates []xpath.Expr) (State, bool) {
	for _, e := range predicates {
		p := a.predicate(e)
		if p == nil || p.positional && a.SelectsAttributes(s) { // attributes have no order
			return None, false
		}
		s = a.filter(s, p, Place{})
	}
	return s, true
}

// maxForks bounds the predicates of a union that steer the walk, since the states double with each.
const maxForks = 10

func (a *Automaton) forks(s State, steers bool) (n int) {
	t := &a.terms[s]
	if t.form == filter && (steers || t.predicate.positional) {
		n++
	}
	for i, part := range t.parts {
		n += a.forks(part, steers || t.form == then && i == 0)
	}
	return n
}

// SelectsAttributes reports whether s has a step on the attribute axis.
func (a *Automaton) SelectsAttributes(s State) bool {
	return a.contains(s, func(t *term) bool { return t.form == attribute })
}

// IsDeep reports whether s has a step that descends without bound.
func (a *Automaton) IsDeep(s State) bool {
	return a.contains(s, func(t *term) bool { return t.form == subtrees })
}

// Tests lists the node tests that s and its successors can ask about.
func (a *Automaton) Tests(s State) []xpath.NodeTest {
	var tests []xpath.NodeTest
	a.contains(s, func(t *term) bool {
		if (t.form == self || t.form == siblings || t.form == subtrees) && !slices.Contains(tests, t.test) {
			tests = append(tests, t.test)
		}
		return false
	})
	return tests
}

// Members splits a union into its parts.
func (a *Automaton) Members(s State) []State {
	switch t := &a.terms[s]; t.form {
	case nothing:
		return nil
	case union:
		return t.parts
	}
	return []State{s}
}

func (a *Automaton) contains(s State, wanted func(*term) bool) bool {
	t := &a.terms[s]
	return wanted(t) || slices.ContainsFunc(t.parts, func(part State) bool { return a.contains(part, wanted) })
}

func (a *Automaton) move(child, next State) State {
	if child == None && next == None {
		return None
	}
	return a.intern(term{form: move, parts: []State{child, next}})
}

func (a *Automaton) then(first, rest State) State {
	if first == None || rest == None {
		return None
	}
	return a.intern(term{form: then, parts: []State{first, rest}})
}

func (a *Automaton) union(left, right State) State {
	switch {
	case left == None || left == right:
		return right
	case right == None:
		return left
	}
	parts := slices.Concat(a.Members(left), a.Members(right))
	slices.SortFunc(parts, func(x, y State) int {
		if hx, hy := a.terms[x].hash, a.terms[y].hash; hx != hy {
			return int(hx>>1) - int(hy>>1)
		}
		return int(x - y)
	})
	return a.intern(term{form: union, parts: slices.Compact(parts)})
}

func (a *Automaton) filter(s State, p *predicate, place Place) State {
	if s == None || p.isSpent(place) {
		return None
	}
	return a.intern(term{form: filter, parts: []State{s}, predicate: p, place: place})
}

func (a *Automaton) intern(t term) State {
	key := []byte{byte(t.form), byte(t.test.Kinds)}
	key = strconv.AppendBool(key, t.test.HasSpace)
	key = append(append(append(key, t.test.Name.Space...), 0), t.test.Name.Local...)
	if t.predicate != nil {
		key = append(append(key, 0), t.predicate.key...)
		key = strconv.AppendInt(append(key, 0), int64(t.place.Before), 10)
		key = strconv.AppendInt(append(key, 0), int64(t.place.After), 10)
	}
	own := len(key)
	for _, part := range t.parts {
		key = strconv.AppendInt(append(key, 0), int64(part), 36)
	}
	if s, ok := a.byKey[string(key)]; ok {
		return s
	}
	h := fnv.New64a()
	h.Write(key[:own])
	for _, part := range t.parts {
		h.Write(strconv.AppendUint(nil, a.terms[part].hash, 36))
	}
	t.hash = h.Sum64()
	a.terms = append(a.terms, t)
	s := State(len(a.terms) - 1)
	a.byKey[string(key)] = s
	return s
}

// FromRoot rewrites a selection for the case that its context node is the root: absolute paths become relative.
func FromRoot(e xpath.Expr) xpath.Expr {
	switch e := e.(type) {
	case *xpath.Binary:
		if e.Op == xpath.Union {
			return xpath.MapParts(e, FromRoot)
		}
	case *xpath.Filter:
		return &xpath.Filter{Input: FromRoot(e.Input), Predicates: e.Predicates}
	case *xpath.Path:
		if e.From != nil {
			return &xpath.Path{From: FromRoot(e.From), Steps: e.Steps}
		}
		if e.Absolute {
			return xpath.PathOf(append([]xpath.Step{xpath.AnyNodeOn(xpath.Self)}, e.Steps...)...)
		}
	}
	return e
}
