package ata

import "slices"

// term is a prefix of one term of the disjunctive normal form, which is enumerated lazily and
// pruned as soon as one of its sides is empty (section 4.2, empty_dnf). It is passed by value, and
// its slices are only ever appended to, so returning from a branch undoes the branch.
type term struct {
	literals []Formula // every literal taken so far
	checked  int       // how many of them the sides account for
	sides    [2]side
	locals   []Literal
	context  []Formula // the Context literals that were used
	others   []*Witness
}

type side struct {
	literals []Formula // sorted
	witness  *Witness
}

// enumeration is the search for one inhabited term at one transition.
type enumeration struct {
	*Search
	site       Site
	transition Transition
	given      []Formula // the Context literals of the query
}

// lookAhead bounds how deep a disjunction is examined for operands that are already decided.
const lookAhead = 4

func (s *Search) enumerate(at Site, t Transition, given []Formula, f Formula) *Witness {
	e := enumeration{Search: s, site: at, transition: t, given: given}
	return e.extend(term{}, []Formula{s.automaton.Invariant(t.Label), f}, nil)
}

// extend adds the formulas of todo, and one operand of each of the open disjunctions, to the term.
// What leaves no choice comes first.
func (e *enumeration) extend(t term, todo, open []Formula) *Witness {
	open = slices.Clone(open)
	for len(todo) > 0 {
		for len(todo) > 0 {
			e.budget.Spend(1)
			f := todo[len(todo)-1]
			todo = todo[:len(todo)-1]
			switch {
			case f == True:
			case f == False:
				return nil
			case !e.formulas.isCompound(f):
				if !e.take(&t, f) {
					return nil
				}
			case !f.Negated():
				left, right := e.formulas.Parts(f)
				todo = append(todo, right, left)
			case !slices.Contains(open, f):
				open = append(open, f)
			}
		}
		open, todo = e.propagate(&t, open)
	}
	if (len(open) == 0 || !e.options.NoPruning) && !e.check(&t) {
		return nil
	}
	if len(open) == 0 {
		return e.complete(t)
	}
	// The disjunction that has failed most often goes first. Otherwise it would fail again under
	// every combination of the harmless ones before it.
	pick := len(open) - 1
	for i, f := range open {
		if e.failures[f] > e.failures[open[pick]] {
			pick = i
		}
	}
	f := open[pick]
	open = slices.Delete(open, pick, pick+1)
	left, right := e.formulas.Parts(f)
	if e.distance(right) < e.distance(left) {
		left, right = right, left
	}
	if w := e.extend(t, []Formula{left}, open); w != nil {
		return w
	}
	w := e.extend(t, []Formula{right}, open)
	if w == nil {
		e.failures[f]++
	}
	return w
}

// propagate drops the disjunctions that the term satisfies, and returns the remaining operand of
// each that it leaves no choice.
func (e *enumeration) propagate(t *term, open []Formula) (stillOpen, forced []Formula) {
	known := func(f Formula) Formula {
		if e.formulas.isCompound(f) || e.isDual(t, f) {
			return f
		}
		return lookUp(t.literals, f)
	}
	e.budget.Spend(len(open))
	stillOpen = open[:0]
	for _, f := range open {
		left, right := e.formulas.Parts(f)
		switch l, r := e.formulas.Evaluate(left, lookAhead, known), e.formulas.Evaluate(right, lookAhead, known); {
		case l == True || r == True:
		case l == False:
			forced = append(forced, r)
		case r == False:
			forced = append(forced, l)
		default:
			stillOpen = append(stillOpen, f)
		}
	}
	return stillOpen, forced
}

// isDual reports whether f's negation in the term is, by the options, no reason to reject f.
func (e *enumeration) isDual(t *term, f Formula) bool {
	kind := e.formulas.AtomOf(f).Kind
	return e.options.NoNegatedAtoms && (kind == Child || kind == Next) && slices.Contains(t.literals, f.Not())
}

// take adds a literal, unless the term contradicts it on its face.
func (e *enumeration) take(t *term, f Formula) bool {
	if value := lookUp(t.literals, f); value.IsConst() && !e.isDual(t, f) {
		return value == True
	}
	t.literals = append(t.literals, f)
	switch atom := e.formulas.AtomOf(f); atom.Kind {
	case Local:
		t.locals = append(t.locals, Literal{atom.ID, !f.Negated()})
		return e.automaton.Consistent(e.transition.Label, t.locals)
	case Context:
		if e.site.Sort == e.input.Top() {
			return f.Negated()
		}
		t.context = append(t.context, f)
		return lookUp(e.given, f) != False
	}
	return true
}

// check tries the new literals on the subtrees, one at a time, so that the smallest empty sets are
// the ones remembered.
func (e *enumeration) check(t *term) bool {
	for ; t.checked < len(t.literals); t.checked++ {
		f := t.literals[t.checked]
		atom, ok := e.formulas.AtomOf(f), true
		as := func(kind Kind) Formula { return e.formulas.Atom(kind, atom.ID) ^ f&1 }
		switch atom.Kind {
		case Child:
			ok = e.narrow(&t.sides[0], e.transition.Child, f)
		case Next:
			ok = e.narrow(&t.sides[1], e.transition.Next, as(Child))
		case childContext:
			ok = e.narrow(&t.sides[0], e.transition.Child, as(Context))
		case nextContext:
			ok = e.narrow(&t.sides[1], e.transition.Next, as(Context))
		case Elsewhere:
			w := e.query(e.automaton.Home(atom.ID), []Formula{as(Child)})
			t.others, ok = append(t.others, w), w != nil
		}
		if !ok {
			return false
		}
	}
	return true
}

func (e *enumeration) narrow(s *side, sort Sort, literal Formula) bool {
	i, found := slices.BinarySearch(s.literals, literal)
	if found {
		return true
	}
	s.literals = slices.Insert(slices.Clip(s.literals), i, literal)
	if s.witness == nil || e.options.NoWitnessReuse || !e.satisfies(s.witness, literal) {
		s.witness = e.query(sort, s.literals)
	}
	return s.witness != nil
}

// complete turns a whole term into a witness, once the node has provided, or else denied, each
// fact that a subtree's witness relied on.
func (e *enumeration) complete(t term) *Witness {
	for i, sort := range [...]Sort{e.transition.Child, e.transition.Next} {
		s := &t.sides[i]
		if s.witness == nil {
			if s.witness = e.query(sort, nil); s.witness == nil {
				return nil
			}
		}
		for _, demand := range s.witness.context {
			if slices.Contains(s.literals, demand) {
				continue
			}
			fact := e.formulas.AtomOf(demand).ID
			provided := e.automaton.Inherits(fact, Child+Kind(i), e.transition.Label) ^ demand&1
			passed := e.formulas.Atom(childContext+Kind(i), fact) ^ demand&1
			if w := e.extend(t, []Formula{passed, provided}, nil); w != nil {
				return w
			}
			return e.extend(t, []Formula{passed.Not(), provided.Not()}, nil)
		}
	}
	return &Witness{
		Site: e.site, Label: e.transition.Label, Child: t.sides[0].witness, Next: t.sides[1].witness,
		Locals: slices.Clone(t.locals), Elsewhere: slices.Clone(t.others), context: slices.Clone(t.context),
	}
}
