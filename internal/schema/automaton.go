package schema

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
)

// Step returns the state after reading name in the state from; ok is false if there is no such edge.
func (a *Automaton) Step(from StateID, name string) (to StateID, ok bool) {
	edges := a.States[from].Edges
	i, ok := slices.BinarySearchFunc(edges, name, func(e Edge, name string) int { return strings.Compare(e.Name, name) })
	if !ok {
		return 0, false
	}
	return edges[i].To, true
}

// String prints a state a line: its number, a star if it is final, and its edges as name>target.
func (a *Automaton) String() string {
	var text strings.Builder
	for i, state := range a.States {
		fmt.Fprint(&text, i)
		if state.Final {
			text.WriteByte('*')
		}
		for _, e := range state.Edges {
			fmt.Fprintf(&text, " %s>%d", e.Name, e.To)
		}
		text.WriteByte('\n')
	}
	return text.String()
}

// Compile returns the minimal automaton of p, numbered breadth first so that equal languages give equal
// automata. A model need not be deterministic, so the result can be exponential in size. Compile takes
// its steps off *budget, and returns nil once that is spent.
func (p *Particle) Compile(budget *int) *Automaton {
	n := nfa{{}}
	states := n.determinize(n.add(p, accepting), budget)
	classes := equivalenceClasses(states, budget)
	if *budget < 0 {
		return nil
	}
	return quotient(states, classes)
}

type nfaID int32

const accepting nfaID = 0

// nfa is a Thompson automaton. Glushkov's has an edge for each pair of names in (a|b|...)*, and
// DocBook has many such models of 200 names; here those names all lead to one state.
type nfa []nfaState

// nfaState reads name and goes to next[0], or with no name goes to any of next for free.
type nfaState struct {
	name string
	next []nfaID
}

func (n *nfa) state(name string, next ...nfaID) nfaID {
	*n = append(*n, nfaState{name, next})
	return nfaID(len(*n) - 1)
}

// add returns a state that reads p and then continues at next.
func (n *nfa) add(p *Particle, next nfaID) nfaID {
	after := next
	if p.Occurs == ZeroOrMore || p.Occurs == OneOrMore {
		after = n.state("")
	}
	start := after
	switch {
	case p.Name == PCDATA:
	case p.Name != "":
		start = n.state(p.Name, after)
	case p.Choice:
		starts := make([]nfaID, len(p.Members))
		for i, member := range p.Members {
			starts[i] = n.add(member, after)
		}
		start = n.state("", starts...)
	default:
		for _, member := range slices.Backward(p.Members) {
			start = n.add(member, start)
		}
	}
	if after != next {
		(*n)[after].next = []nfaID{start, next}
	}
	if p.Occurs == Optional || p.Occurs == ZeroOrMore {
		return n.state("", start, next)
	}
	return start
}

// stateCost is the budget that a state takes beyond its edges, so that the budget bounds memory too.
const stateCost = 32

// determinize is the subset construction. A subset is known by its members before closure.
func (n nfa) determinize(start nfaID, budget *int) []State {
	var states []State
	subsets := [][]nfaID{{start}}
	ids := map[string]StateID{}
	visited := make([]int, len(n))
	var key []byte
	var stack, subset []nfaID
	var moves []*nfaState
	for len(states) < len(subsets) && *budget >= 0 {
		var state State
		moves = moves[:0]
		for stack = append(stack, subsets[len(states)]...); len(stack) > 0; *budget-- {
			id := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if visited[id] == len(states)+1 {
				continue
			}
			visited[id] = len(states) + 1
			state.Final = state.Final || id == accepting
			if n[id].name != "" {
				moves = append(moves, &n[id])
			} else {
				stack = append(stack, n[id].next...)
			}
		}
		slices.SortFunc(moves, func(a, b *nfaState) int {
			return cmp.Or(strings.Compare(a.name, b.name), cmp.Compare(a.next[0], b.next[0]))
		})
		state.Edges = make([]Edge, 0, len(moves))
		for i := 0; i < len(moves); {
			name := moves[i].name
			for key, subset = key[:0], subset[:0]; i < len(moves) && moves[i].name == name; i++ {
				subset = append(subset, moves[i].next[0])
				key = binary.AppendUvarint(key, uint64(moves[i].next[0]))
			}
			to, known := ids[string(key)]
			if !known {
				to = StateID(len(subsets))
				ids[string(key)], subsets = to, append(subsets, slices.Clone(subset))
				*budget -= stateCost
			}
			state.Edges = append(state.Edges, Edge{name, to})
		}
		state.Edges = slices.Clip(state.Edges)
		states = append(states, state)
	}
	return states
}

// equivalenceClasses is Moore's refinement. No state is dead, as every particle matches something.
func equivalenceClasses(states []State, budget *int) []int {
	classes := make([]int, len(states))
	var key []byte
	for count := 0; *budget >= 0; {
		ids := map[string]int{}
		refined := make([]int, len(states))
		for i, state := range states {
			key = key[:0]
			if state.Final {
				key = append(key, '*')
			}
			for _, e := range state.Edges {
				key = binary.AppendUvarint(append(append(key, e.Name...), ' '), uint64(classes[e.To]))
			}
			*budget -= 1 + len(state.Edges)
			id, known := ids[string(key)]
			if !known {
				id = len(ids)
				ids[string(key)] = id
			}
			refined[i] = id
		}
		if len(ids) == count {
			break
		}
		classes, count = refined, len(ids)
	}
	return classes
}

func quotient(states []State, classes []int) *Automaton {
	minimal := &Automaton{States: []State{states[0]}}
	ids := map[int]StateID{classes[0]: 0}
	for i := 0; i < len(minimal.States); i++ {
		edges := minimal.States[i].Edges
		for j, e := range edges {
			to, known := ids[classes[e.To]]
			if !known {
				to = StateID(len(minimal.States))
				ids[classes[e.To]], minimal.States = to, append(minimal.States, states[e.To])
			}
			edges[j].To = to
		}
	}
	return minimal
}
