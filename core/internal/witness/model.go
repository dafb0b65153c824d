package witness

import (
	"cmp"
	"slices"
	"sync"

	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// model is a content automaton with weights. It finds the lightest repair of a list of children.
type model struct {
	automaton *schema.Automaton
	states    []state
	children  []holding // in the order of declaration
	allowed   []bool    // by the index of the type
}

type state struct {
	edges []edge // after pruning, the lightest to each state
	rest  weight // of the lightest way to a final state
	gaps  func() []gap
}

type edge struct {
	child *elementType
	to    schema.StateID
}

// gap is the lightest way from one state to another, given by its last edge.
type gap struct {
	weight weight
	from   schema.StateID
	child  *elementType
}

func newModel(a *schema.Automaton, types map[string]*elementType) *model {
	m := &model{automaton: a, states: make([]state, len(a.States))}
	for i, s := range a.States {
		state := &m.states[i]
		if !s.Final {
			state.rest = impossible
		}
		state.edges = make([]edge, 0, len(s.Edges))
		for _, e := range s.Edges {
			if t := types[e.Name]; t != nil {
				state.edges = append(state.edges, edge{t, e.To})
			}
		}
		state.gaps = sync.OnceValue(func() []gap { return m.gapsFrom(schema.StateID(i)) })
	}
	return m
}

func (m *model) relax() (changed bool) {
	for i := range slices.Backward(m.states) {
		s := &m.states[i]
		if s.rest == 0 {
			continue
		}
		for _, e := range s.edges {
			if w := e.child.least + m.states[e.to].rest; w < s.rest {
				s.rest, changed = w, true
			}
		}
	}
	return changed
}

// prune lists the children that can occur, and keeps only the edges that a repair would add.
func (m *model) prune(types int) {
	m.allowed = make([]bool, types)
	found := make([]holding, types)
	start := m.gapsFrom(0)
	for i := range m.states {
		var lightest []edge
		for _, e := range m.states[i].edges {
			siblings := start[i].weight + m.states[e.to].rest
			if e.child.least+siblings >= impossible {
				continue
			}
			if h := &found[e.child.index]; h.elementType == nil || siblings < h.siblings {
				*h, m.allowed[e.child.index] = holding{e.child, siblings}, true
			}
			at := slices.IndexFunc(lightest, func(known edge) bool { return known.to == e.to })
			if at < 0 {
				lightest = append(lightest, e)
			} else if known := lightest[at].child; cmp.Or(cmp.Compare(e.child.least, known.least), e.child.index-known.index) < 0 {
				lightest[at] = e
			}
		}
		m.states[i].edges = lightest
	}
	m.children = slices.Clone(slices.DeleteFunc(found, func(h holding) bool { return h.elementType == nil }))
}

func (m *model) gapsFrom(start schema.StateID) []gap {
	gaps := slices.Repeat([]gap{{weight: impossible}}, len(m.states))
	gaps[start].weight = 0
	for queue := []schema.StateID{start}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		for _, e := range m.states[from].edges {
			if w := gaps[from].weight + e.child.least; w < gaps[e.to].weight {
				gaps[e.to] = gap{w, from, e.child}
				if !slices.Contains(queue[1:], e.to) {
					queue = append(queue, e.to)
				}
			}
		}
	}
	return gaps
}

func (m *model) accepts(children []*node) bool {
	var at schema.StateID
	for _, c := range children {
		if c.kind == xmltree.Element {
			var ok bool
			if at, ok = m.automaton.Step(at, c.typ.Name); !ok {
				return false
			}
		}
	}
	return m.automaton.States[at].Final
}

// move is the best way to be in a state after some children: from a state, across a gap, and then
// over the last child.
type move struct {
	weight       weight
	from, across schema.StateID
	dropped      bool
}

// dropWeight makes a repair prefer adding a few elements to losing one.
const dropWeight = 8 * elementWeight

// plan finds the lightest repair, which may drop the elements for which expendable holds.
// Row i of the table is for the first i children.
func (m *model) plan(children []*node, expendable func(*node) bool) (table [][]move, last schema.StateID, total weight) {
	size := len(m.states)
	cells := slices.Repeat([]move{{weight: impossible}}, size*(len(children)+1))
	table = slices.Collect(slices.Chunk(cells, size))
	table[0][0].weight = 0
	for i, c := range children {
		next := table[i+1]
		for from, before := range table[i] {
			if before.weight >= impossible {
				continue
			}
			here := schema.StateID(from)
			if c.kind != xmltree.Element {
				next[from] = move{before.weight, here, here, false}
				continue
			}
			if w := before.weight + dropWeight; w < next[from].weight && expendable != nil && expendable(c) {
				next[from] = move{w, here, here, true}
			}
			for across, g := range m.states[from].gaps() {
				if g.weight >= impossible {
					continue
				}
				if to, ok := m.automaton.Step(schema.StateID(across), c.typ.Name); ok && before.weight+g.weight < next[to].weight {
					next[to] = move{before.weight + g.weight, here, schema.StateID(across), false}
				}
			}
		}
	}
	total = impossible
	for s, end := range table[len(children)] {
		if w := end.weight + m.states[s].rest; w < total {
			last, total = schema.StateID(s), w
		}
	}
	return table, last, total
}

// repair returns children made valid with the least added weight; ok is false if nothing will do.
func (m *model) repair(children []*node, expendable func(*node) bool) (repaired []*node, ok bool) {
	if m.accepts(children) {
		return children, true
	}
	table, at, total := m.plan(children, expendable)
	if total >= impossible {
		return nil, false
	}
	bridge := func(from, to schema.StateID) {
		for gaps := m.states[from].gaps(); to != from; to = gaps[to].from {
			repaired = append(repaired, gaps[to].child.minimal())
		}
	}
	for end, g := range m.states[at].gaps() {
		if m.automaton.States[end].Final && g.weight == m.states[at].rest {
			bridge(at, schema.StateID(end))
			break
		}
	}
	for i, c := range slices.Backward(children) {
		step := table[i+1][at]
		if !step.dropped {
			repaired = append(repaired, c)
		}
		bridge(step.from, step.across)
		at = step.from
	}
	slices.Reverse(repaired)
	return repaired, true
}
