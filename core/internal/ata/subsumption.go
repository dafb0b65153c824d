package ata

import (
	"encoding/binary"
	"math"
	"slices"
)

// entry is a query that is answered, or assumed to be empty.
type entry struct {
	sort      Sort
	literals  []Formula
	signature uint64 // one bit a literal, to reject most subset tests at once
	key       string
	witness   *Witness
	relied    int // if empty: the least depth of an open query that this rests on
}

// memo is the paper's sets P and N. A superset of an empty query is empty, and a subset of an
// inhabited one has its witness.
type memo struct {
	subsume     bool
	exact       map[string]*entry
	empty       map[Sort][]*entry // settled for good
	assumed     map[Sort][]*entry // the provisional ones, in their order
	inhabited   map[Sort][]*entry
	provisional []*entry
	scratch     []byte
}

func newMemo(subsume bool) memo {
	return memo{
		subsume: subsume, exact: map[string]*entry{},
		empty: map[Sort][]*entry{}, assumed: map[Sort][]*entry{}, inhabited: map[Sort][]*entry{},
	}
}

func (m *memo) keyOf(sort Sort, literals []Formula) []byte {
	m.scratch = binary.AppendUvarint(m.scratch[:0], uint64(sort))
	for _, l := range literals {
		m.scratch = binary.AppendUvarint(m.scratch, uint64(l))
	}
	return m.scratch
}

func signatureOf(literals []Formula) uint64 {
	var signature uint64
	for _, l := range literals {
		signature |= 1 << (uint32(l) * 0x9E3779B1 >> 26)
	}
	return signature
}

func isSubset(small, large []Formula) bool {
	for _, l := range small {
		i, found := slices.BinarySearch(large, l)
		if !found {
			return false
		}
		large = large[i+1:]
	}
	return true
}

// entriesPerStep is how many entries a search for a subsuming one passes over for the price of a step.
const entriesPerStep = 32

func (m *memo) lookup(sort Sort, literals []Formula, formulas *Formulas, spend func(int)) *entry {
	if e := m.exact[string(m.keyOf(sort, literals))]; e != nil || !m.subsume {
		return e
	}
	spend((len(m.empty[sort]) + len(m.assumed[sort]) + len(m.inhabited[sort])) / entriesPerStep)
	signature := signatureOf(literals)
	for _, list := range [...][]*entry{m.empty[sort], m.assumed[sort]} {
		for _, e := range list {
			if e.signature&^signature == 0 && isSubset(e.literals, literals) {
				return e
			}
		}
	}
	// A witness serves in any context that does not contradict what it relied on.
	states := slices.DeleteFunc(slices.Clone(literals), func(l Formula) bool { return formulas.AtomOf(l).Kind == Context })
	signature = signatureOf(states)
	for _, e := range m.inhabited[sort] {
		if signature&^e.signature == 0 && isSubset(states, e.literals) &&
			!slices.ContainsFunc(e.witness.context, func(l Formula) bool { return slices.Contains(literals, l.Not()) }) {
			return e
		}
	}
	return nil
}

func (m *memo) newEntry(sort Sort, literals []Formula) *entry {
	e := &entry{sort: sort, literals: literals, signature: signatureOf(literals), key: string(m.keyOf(sort, literals))}
	m.exact[e.key] = e
	return e
}

// assume takes a query to be empty while it is explored, and returns a mark for retract or settle.
func (m *memo) assume(sort Sort, literals []Formula, depth int) (mark int) {
	e := m.newEntry(sort, literals)
	e.relied = depth
	m.provisional = append(m.provisional, e)
	m.assumed[sort] = append(m.assumed[sort], e)
	return len(m.provisional) - 1
}

func (m *memo) inhabit(sort Sort, literals []Formula, w *Witness) {
	e := m.newEntry(sort, literals)
	e.witness = w
	m.inhabited[sort] = append(m.inhabited[sort], e)
}

// retract forgets what was assumed or concluded since the mark.
func (m *memo) retract(mark int) {
	for _, e := range m.pop(mark) {
		delete(m.exact, e.key)
	}
}

// settle makes all that was concluded since the mark rest on the open query at that depth, or on none.
func (m *memo) settle(mark, relied int) {
	for _, e := range m.provisional[mark:] {
		e.relied = relied
	}
	if relied == math.MaxInt {
		for _, e := range m.pop(mark) {
			m.empty[e.sort] = append(m.empty[e.sort], e)
		}
	}
}

func (m *memo) pop(mark int) []*entry {
	popped := m.provisional[mark:]
	m.provisional = m.provisional[:mark]
	for _, e := range popped {
		m.assumed[e.sort] = m.assumed[e.sort][:len(m.assumed[e.sort])-1]
	}
	return popped
}
