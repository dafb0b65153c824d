package witness

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/xmltree"
)

// mutator edits one specimen at random. An edit that cannot be made is skipped.
type mutator struct {
	*rand.Rand
	*specimen
	lab       *Lab
	grammar   *grammar
	outline   *outline
	genes     genes
	coverage  *coverage // nil outside a search
	lastValue string    // that the solver gave: a second test on the same value builds on it
	fuel      int       // bounds the solver, since variables and calls can go round in circles
}

func (l *Lab) newMutator(s *specimen, seed, stream uint64) *mutator {
	return &mutator{Rand: rand.New(rand.NewPCG(seed, stream)), specimen: s, lab: l, grammar: l.grammar(), outline: l.outline()}
}

func (m *mutator) oneIn(n int) bool { return m.IntN(n) == 0 }

// pick returns a random item, or the zero value if there is none.
func pick[T any](m *mutator, items []T) (item T) {
	if len(items) > 0 {
		item = items[m.IntN(len(items))]
	}
	return item
}

func those[T any](items []T, holds func(T) bool) (kept []T) {
	for _, item := range items {
		if holds(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// generate returns a new element with about size nodes more than it needs.
func (m *mutator) generate(t *elementType, size int) *node {
	n := t.minimal()
	if t.holdsText() && m.oneIn(2) {
		m.addLeaf(n)
	}
	m.grow(n, size)
	return n
}

func (m *mutator) grow(n *node, size int) {
	for range size {
		host := pick(m, n.elements())
		switch kind := m.IntN(8); {
		case host == nil:
		case kind < 2:
			m.setRandom(host, pick(m, host.typ.Attributes))
		case kind < 4:
			m.addLeaf(host)
		default:
			m.addChild(host)
		}
	}
}

// addChild adds a random child element, and returns it; or nil.
func (m *mutator) addChild(n *node) *node {
	if t := pick(m, n.typ.model.children).elementType; t != nil && n.kind == xmltree.Element {
		if c := m.generate(t, 0); m.adopt(n, c) {
			return c
		}
	}
	return nil
}

func (m *mutator) adopt(parent, child *node) bool {
	return parent.insert(m.IntN(len(parent.children)+1), always, child)
}

func (m *mutator) addLeaf(n *node) {
	kind := xmltree.Text
	if m.oneIn(6) {
		kind = pick(m, []xmltree.Kind{xmltree.Comment, xmltree.ProcessingInstruction})
	}
	m.adopt(n, m.leaf(n, kind, pick(m, m.outline.targets)))
}

func (m *mutator) leaf(parent *node, kind xmltree.Kind, target string) *node {
	n := &node{kind: kind, value: "x"}
	switch {
	case kind == xmltree.ProcessingInstruction:
		if n.target = target; target == "" {
			n.target = "p"
		}
	case kind == xmltree.Text && !parent.typ.holdsText():
		n.value = " "
	case kind == xmltree.Text:
		if n.value = m.value(); n.value == "" {
			n.value = "x"
		}
	}
	return n
}

// addBelow adds a node as a descendant of n, by a way that is not always the shortest.
func (m *mutator) addBelow(n, added *node) bool {
	if n.typ == nil || added.typ == nil {
		return n.typ != nil && m.adopt(n, added)
	}
	if !n.typ.reaches(added.typ) {
		return false
	}
	if !n.typ.holds(added.typ) || m.oneIn(8) {
		const someWays = 6
		if way := pick(m, n.typ.toward(added.typ, someWays)); way.elementType != added.typ && n.kind == xmltree.Element && m.oneIn(2) {
			if wrapped := way.wrap(added); wrapped != nil && n.insert(0, nil, wrapped) {
				return true
			}
		}
		return n.graft(always, added)
	}
	return m.adopt(n, added)
}

// addNear adds an element under the nearest of n and its ancestors that has room for it.
func (m *mutator) addNear(n, added *node) bool {
	for e := n; e != nil; e = e.parent {
		if e.typ != nil && e.typ.reaches(added.typ) && e.graft(nil, added) {
			return true
		}
	}
	return m.root().graft(always, added)
}

// repeat adds a copy of n beside it, and returns that; or nil.
func (m *mutator) repeat(n *node) *node {
	const largest = 60
	if n.parent == nil || len(n.subtree(nil)) > largest {
		return nil
	}
	if c := n.clone(); n.parent.insert(n.position()+m.IntN(2), nil, c) {
		return c
	}
	return nil
}

// disturb makes one blind edit at n or near it.
func (m *mutator) disturb(n *node) {
	if n.parent != nil && (n.typ == nil || m.oneIn(6)) {
		n = n.parent
	}
	if n.typ == nil {
		return
	}
	if n.kind == xmltree.Root || m.oneIn(3) {
		n = pick(m, n.elements())
	}
	switch kind := m.IntN(20); {
	case kind < 3:
		m.addChild(n)
	case kind < 5:
		m.addLeaf(n)
	case kind < 7:
		m.setRandom(n, pick(m, n.typ.Attributes))
	case kind < 8:
		m.inherit(n)
	case kind < 9:
		m.dress(n)
	case kind < 11:
		m.grow(n, 2+m.IntN(8))
	case kind < 12:
		if t := pick(m, m.grammar.types); t != nil {
			m.addBelow(n, m.generate(t, m.IntN(3)))
		}
	case kind < 14:
		m.splice(n)
	case kind < 16:
		if c := m.repeat(n); c != nil {
			m.revalue(c)
		}
	case kind < 17:
		m.revalue(n)
	case kind < 18:
		m.thin(n)
	default:
		m.rearrange(n)
	}
}

// dress gives n about half of its attributes, or all.
func (m *mutator) dress(n *node) {
	share := 1 + m.IntN(2)
	for _, a := range n.typ.Attributes {
		if m.oneIn(share) && !isReference(a) {
			m.setRandom(n, a)
		}
	}
}

// revalue changes the data in and below n.
func (m *mutator) revalue(n *node) {
	for _, e := range n.elements() {
		for _, a := range slices.Clone(e.attrs) {
			if m.oneIn(2) {
				m.setRandom(e, a.Attribute)
			}
		}
		if e.typ.holdsText() && len(e.children) <= 1 && !m.oneIn(3) {
			e.setText(m.value())
		}
	}
}

func (m *mutator) thin(n *node) {
	switch m.IntN(3) {
	case 0:
		n.unsetAll()
	case 1:
		n.setChildren(nil, nil)
	default:
		if c := pick(m, n.children); c != nil {
			c.replace()
		}
	}
}

// rearrange changes the surroundings of n: its depth, what refers to it, or the parameters.
func (m *mutator) rearrange(n *node) {
	if open := len(m.lab.options.AnyParams); open > 0 && m.oneIn(2) {
		m.setParam(m.IntN(open), m.value())
		return
	}
	if n.kind != xmltree.Element {
		return
	}
	switch m.IntN(4) {
	case 0:
		m.referTo(n)
	case 1:
		for range 1 + m.IntN(8) {
			m.enclose(n, n.typ, false)
		}
	default:
		if t := pick(m, n.typ.parents).elementType; t != nil {
			m.enclose(n, t, true)
		}
	}
}

// enclose moves n into a new element of type t, as its child if direct, and returns that; or nil.
func (m *mutator) enclose(n *node, t *elementType, direct bool) *node {
	old := n.parent
	if old == nil || !m.grammar.document.reaches(t) || old.kind == xmltree.Root && !old.typ.holds(t) {
		return nil
	}
	var wrapper *node
	at, siblings := n.position(), old.children
	if n.typ == nil {
		if wrapper = t.minimal(); !wrapper.insertAt(0, nil, n) {
			return nil
		}
	} else if !direct || t.holds(n.typ) {
		wrapper = t.wrap(n)
	}
	if wrapper == nil {
		return nil
	}
	if !old.typ.holds(t) || !old.setChildren(slices.Concat(siblings[:at], []*node{wrapper}, siblings[at+1:]), except([]*node{wrapper})) {
		if !old.setChildren(slices.Concat(siblings[:at], siblings[at+1:]), always) {
			n.parent = old
			return nil
		}
		m.addNear(old, wrapper)
	}
	return wrapper
}

func (m *mutator) setParam(index int, value string) {
	m.params = append(slices.DeleteFunc(m.params, func(p param) bool { return p.index == index }), param{index, value})
	slices.SortFunc(m.params, func(a, b param) int { return a.index - b.index })
}

// supply adds an element, or an "@attribute", at n or as near as it fits.
func (m *mutator) supply(n *node, name string) {
	if n.typ == nil {
		return
	}
	if name, ok := strings.CutPrefix(name, "@"); ok {
		holders := those(n.elements(), func(e *node) bool { return e.typ.Attribute(name) != nil })
		if len(holders) == 0 {
			t := pick(m, those(m.grammar.types, func(t *elementType) bool { return t.Attribute(name) != nil }))
			if t == nil {
				return
			}
			holders = []*node{t.minimal()}
			m.addNear(n, holders[0])
		}
		holder := holders[m.IntN(len(holders))*m.IntN(2)]
		m.setRandom(holder, holder.typ.Attribute(name))
	} else if t := m.grammar.byName[name]; t != nil {
		if added := m.generate(t, m.IntN(2)); !m.addBelow(n, added) {
			m.addNear(n, added)
		}
	}
}
