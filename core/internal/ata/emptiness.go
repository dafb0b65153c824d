package ata

import (
	"cmp"
	"math"
	"slices"

	"github.com/xsltc/xsltc/core/internal/budget"
)

// Options switches off the optimisations of section 4.2, to test and to measure them.
type Options struct {
	NoSubsumption  bool // remember a query only for itself
	NoPruning      bool // test a term of the normal form only once it is complete
	NoWitnessReuse bool
	NoNegatedAtoms bool // treat "not X" as an unrelated dual state
}

// Search decides emptiness top-down (section 4.2). A query is a sort of the input type with a set
// of literals: states that a tree has or lacks, and facts of its context. What one question
// establishes serves all later ones.
//
// Context facts flow against the search. A subtree assumes what it likes of the facts that its
// query leaves open, and its parent splits on just those that the witness then relied on. Passing
// every fact down in advance would multiply the queries by all their combinations.
type Search struct {
	formulas  *Formulas
	input     Input
	automaton Automaton
	budget    *budget.Budget
	options   Options

	memo memo
	// depth counts the open queries, and relied is the least depth of an open query whose assumed
	// emptiness the current one has used.
	depth, relied int
	accepted      map[acceptance]Formula
	distances     map[Formula]int
	failures      map[Formula]int
}

// NewSearch returns a search whose methods spend from b.
func NewSearch(f *Formulas, input Input, a Automaton, b *budget.Budget, options Options) *Search {
	return &Search{
		formulas: f, input: input, automaton: a, budget: b, options: options,
		memo:     newMemo(!options.NoSubsumption),
		accepted: map[acceptance]Formula{}, distances: map[Formula]int{}, failures: map[Formula]int{},
	}
}

// Find returns a tree of the sort that has, or lacks, the state, or nil if there is none.
func (s *Search) Find(sort Sort, x State, has bool) *Witness {
	s.restart()
	return s.query(sort, []Formula{s.formulas.Atom(Child, x).If(has)})
}

// FindAt returns a tree that begins with the transition and satisfies f, in some context, or nil.
func (s *Search) FindAt(t Transition, f Formula) *Witness {
	s.restart()
	return s.enumerate(Site{Sort: -1}, t, nil, f)
}

// restart forgets the assumptions of a search that a spent budget cut short.
func (s *Search) restart() {
	s.memo.retract(0)
	s.depth, s.relied = 0, math.MaxInt
}

// query is the paper's function empty. States stand in the sorted literals as Child atoms.
func (s *Search) query(sort Sort, literals []Formula) *Witness {
	s.budget.Spend(1)
	if known := s.memo.lookup(sort, literals, s.formulas, s.budget.Spend); known != nil {
		if known.witness == nil {
			s.relied = min(s.relied, known.relied)
		}
		return known.witness
	}
	outer := s.relied
	s.depth++
	s.relied = math.MaxInt
	mark := s.memo.assume(sort, literals, s.depth)
	witness := s.explore(sort, literals)
	switch {
	case witness != nil:
		s.memo.retract(mark)
		s.memo.inhabit(sort, literals, witness)
		s.relied = outer
	case s.relied >= s.depth: // its proof used no assumption but its own, so it is never backtracked
		s.memo.settle(mark, math.MaxInt)
		s.relied = outer
	default:
		s.memo.settle(mark, s.relied)
		s.relied = min(outer, s.relied)
	}
	s.depth--
	return witness
}

func (s *Search) explore(sort Sort, literals []Formula) *Witness {
	var context []Formula
	for _, l := range literals {
		if s.formulas.AtomOf(l).Kind == Context {
			context = append(context, l)
		}
	}
	if leaf := (Site{sort, Leaf}); s.input.Nullable(sort) && s.conjunction(literals, leaf) == True {
		return &Witness{Site: leaf}
	}
	type candidate struct {
		index    int
		formula  Formula
		distance int
	}
	var candidates []candidate
	transitions := s.input.Transitions(sort)
	for i, t := range transitions {
		s.budget.Spend(1)
		switch f := s.conjunction(literals, Site{sort, i}); {
		case f == False:
		case s.distance(f) > 0:
			candidates = append(candidates, candidate{i, f, s.distance(f)})
		default:
			if w := s.enumerate(Site{sort, i}, t, context, f); w != nil {
				return w
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.distance, b.distance) })
	for _, c := range candidates {
		if w := s.enumerate(Site{sort, c.index}, transitions[c.index], context, c.formula); w != nil {
			return w
		}
	}
	return nil
}

func (s *Search) conjunction(literals []Formula, at Site) Formula {
	all := True
	for _, l := range literals {
		if atom := s.formulas.AtomOf(l); atom.Kind == Child && all != False {
			all = s.formulas.And(all, s.automaton.Formula(atom.ID, at).If(!l.Negated()))
		}
	}
	return all
}

// distance estimates how large a tree f needs, so that small witnesses are found first.
func (s *Search) distance(f Formula) int {
	if f.IsConst() {
		return 0
	}
	d, ok := s.distances[f]
	if ok {
		return d
	}
	switch atom := s.formulas.AtomOf(f); atom.Kind {
	case 0:
		left, right := s.formulas.Parts(f)
		if d = max(s.distance(left), s.distance(right)); f.Negated() {
			d = min(s.distance(left), s.distance(right))
		}
	case Child, Next:
		d = s.automaton.Distance(atom.ID, !f.Negated())
	case Elsewhere: // its witness is no part of the tree, so it is the last resort
		d = 1<<16 + s.automaton.Distance(atom.ID, true)
	case Local, Context:
		if !f.Negated() {
			d = 1
		}
	}
	s.distances[f] = d
	return d
}

type acceptance struct {
	witness *Witness
	state   State
}

// satisfies is the paper's reuse of witnesses: does w, as it is, also satisfy a literal of a query?
func (s *Search) satisfies(w *Witness, literal Formula) bool {
	atom := s.formulas.AtomOf(literal)
	if atom.Kind == Context {
		return !slices.Contains(w.context, literal.Not())
	}
	return s.accepts(w, atom.ID) == Const(!literal.Negated())
}

// accepts returns True, False, or another formula where w leaves the answer open.
func (s *Search) accepts(w *Witness, x State) Formula {
	key := acceptance{w, x}
	value, ok := s.accepted[key]
	if !ok {
		value = s.valueAt(w, s.automaton.Formula(x, w.Site), map[Formula]Formula{})
		s.accepted[key] = value
	}
	return value
}

func (s *Search) valueAt(w *Witness, f Formula, memo map[Formula]Formula) Formula {
	if f.IsConst() {
		return f
	}
	plain := f &^ 1
	value, ok := memo[plain]
	if ok {
		return value ^ f&1
	}
	s.budget.Spend(1)
	value = plain
	switch atom := s.formulas.AtomOf(f); atom.Kind {
	case 0:
		left, right := s.formulas.Parts(plain)
		if left = s.valueAt(w, left, memo); left == False {
			value = False
		} else if right = s.valueAt(w, right, memo); right == False || left == True {
			value = right
		}
	case Child:
		value = s.accepts(w.Child, atom.ID)
	case Next:
		value = s.accepts(w.Next, atom.ID)
	case Local:
		if i := slices.IndexFunc(w.Locals, func(l Literal) bool { return l.Variable == atom.ID }); i >= 0 {
			value = Const(w.Locals[i].Holds)
		}
	case Context:
		value = lookUp(w.context, plain)
	}
	memo[plain] = value
	return value ^ f&1
}

// lookUp returns the value that a set of literals gives to f, or f.
func lookUp(literals []Formula, f Formula) Formula {
	for _, l := range literals {
		if l>>1 == f>>1 {
			return Const(l == f)
		}
	}
	return f
}
