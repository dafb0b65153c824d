package infer

import "github.com/xsltc/xsltc/core/internal/ata"

// This file presents the inferred automaton, together with the look-ahead of the guards, to the
// emptiness search. States are numbered in the order in which this engine meets them, so that a
// search does not depend on what other engines have asked of the shared guards.

// stateKey is the paper's state ⟨p, q̄, q⃗⟩, or else a state of the guards.
type stateKey struct {
	goal
	env       environment
	isGuard   bool
	lookAhead ata.State
}

type guardKey struct {
	id    ata.AtomID
	side  ata.Kind // for a fact; Local for an invariant; 0 for a state
	label ata.Label
}

type automaton struct {
	states      []stateKey
	stateIndex  map[stateKey]ata.State
	imported    map[ata.Formula]ata.Formula
	guardedWith map[guardKey]ata.Formula
}

func newAutomaton() automaton {
	return automaton{stateIndex: map[stateKey]ata.State{}, imported: map[ata.Formula]ata.Formula{}, guardedWith: map[guardKey]ata.Formula{}}
}

// States returns how many states have been materialised.
func (e *Engine) States() int { return len(e.states) }

func (e *Engine) state(key stateKey) ata.State {
	x, ok := e.stateIndex[key]
	if !ok {
		x = ata.State(len(e.states))
		e.states = append(e.states, key)
		e.stateIndex[key] = x
	}
	return x
}

func (e *Engine) importGuard(f ata.Formula) ata.Formula {
	if known, ok := e.imported[f&^1]; ok {
		return known.If(!f.Negated())
	}
	e.guards.Lock()
	defer e.guards.Unlock()
	return e.formulas.Translate(e.guards.Formulas(), f, e.imported, func(atom ata.Atom) ata.Formula {
		if atom.Kind == ata.Child || atom.Kind == ata.Next {
			atom.ID = e.state(stateKey{isGuard: true, lookAhead: atom.ID})
		}
		return e.formulas.Atom(atom.Kind, atom.ID)
	})
}

func (e *Engine) askGuards(key guardKey, ask func() ata.Formula) ata.Formula {
	f, ok := e.guardedWith[key]
	if !ok {
		e.guards.Lock()
		f = ask()
		e.guards.Unlock()
		f = e.importGuard(f)
		e.guardedWith[key] = f
	}
	return f
}

// Formula implements ata.Automaton.
func (e *Engine) Formula(x ata.State, at ata.Site) ata.Formula {
	key := e.states[x]
	if key.isGuard {
		if at.Index == ata.Leaf {
			return ata.False
		}
		label := e.input.Transitions(at.Sort)[at.Index].Label
		return e.askGuards(guardKey{id: key.lookAhead, label: label}, func() ata.Formula { return e.guards.Formula(key.lookAhead, at) })
	}
	rules := e.rulesOf(key.proc)
	rule := rules[len(rules)-1]
	if at.Index != ata.Leaf {
		rule = rules[at.Index]
	}
	return e.formulas.Project(e.infer(rule, key.states, key.env))
}

// Distance implements ata.Automaton: the round in which preprocessing first saw such an output.
func (e *Engine) Distance(x ata.State, has bool) int {
	key := e.states[x]
	if key.isGuard {
		e.guards.Lock()
		defer e.guards.Unlock()
		return e.guards.Distance(key.lookAhead, has)
	}
	node := e.procedure(key.proc)
	if !has {
		key.states = e.sets.difference(e.possible(node), key.states)
	}
	for _, a := range e.history[node] {
		if e.sets.intersection(a.states, key.states) != 0 {
			return a.round
		}
	}
	return 1 << 12
}

// Home implements ata.Automaton.
func (e *Engine) Home(x ata.State) ata.Sort { return e.transducer.Home(e.states[x].proc) }

// Inherits implements ata.Automaton.
func (e *Engine) Inherits(fact ata.AtomID, side ata.Kind, label ata.Label) ata.Formula {
	return e.askGuards(guardKey{fact, side, label}, func() ata.Formula { return e.guards.Inherits(fact, side, label) })
}

// Invariant implements ata.Automaton.
func (e *Engine) Invariant(label ata.Label) ata.Formula {
	return e.askGuards(guardKey{side: ata.Local, label: label}, func() ata.Formula { return e.guards.Invariant(label) })
}

// Consistent implements ata.Automaton.
func (e *Engine) Consistent(label ata.Label, literals []ata.Literal) bool {
	e.guards.Lock()
	defer e.guards.Unlock()
	return e.guards.Consistent(label, literals)
}
