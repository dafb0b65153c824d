package obligation

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/schema"
)

// A fragment can stand in the middle of a sequence, so the state of a forest or a string must say
// what it does in any context. Those states form a monoid, of which only the members that occur are made.

// member is a state of a monoid. The unit is 0.
type member int32

// monoid is the states of one rule.
type monoid interface {
	concatenate(a, b member) member
	ofText(string) member
	// ofShape returns a state that is no better than that of any string of the shape.
	ofShape(text.Shape) member
	accepts(member) bool
}

func (m member) value() infer.Value { return firstMember + infer.Value(m) }

// moves is the transition monoid of a content automaton: a member is a partial function on its states.
type moves struct {
	automaton *schema.Automaton
	content   schema.Content
	functions [][]schema.StateID // rejected where there is no move
	index     map[string]member
	letters   map[string]member
	products  map[[2]member]member
}

const (
	rejected schema.StateID = -1
	// stuck is the member with no move at all.
	stuck member = 1
	// maxMembers bounds a monoid. Any further product counts as stuck, which can only lose a proof.
	maxMembers = 1500
)

func newMoves(automaton *schema.Automaton, content schema.Content) *moves {
	m := &moves{automaton: automaton, content: content, index: map[string]member{}, letters: map[string]member{}, products: map[[2]member]member{}}
	m.intern(func(q schema.StateID) schema.StateID { return q })
	m.intern(func(schema.StateID) schema.StateID { return rejected })
	return m
}

func (m *moves) intern(move func(schema.StateID) schema.StateID) member {
	function := make([]schema.StateID, len(m.automaton.States))
	var key []byte
	for q := range function {
		function[q] = move(schema.StateID(q))
		key = binary.AppendVarint(key, int64(function[q]))
	}
	id, ok := m.index[string(key)]
	if !ok {
		if len(m.functions) >= maxMembers {
			return stuck
		}
		id = member(len(m.functions))
		m.functions = append(m.functions, function)
		m.index[string(key)] = id
	}
	return id
}

func (m *moves) ofElement(name string) member {
	id, ok := m.letters[name]
	if !ok {
		id = m.intern(func(q schema.StateID) schema.StateID {
			if to, ok := m.automaton.Step(q, name); ok {
				return to
			}
			return rejected
		})
		m.letters[name] = id
	}
	return id
}

func (m *moves) concatenate(a, b member) member {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	product, ok := m.products[[2]member{a, b}]
	if !ok {
		product = m.intern(func(q schema.StateID) schema.StateID {
			if q = m.functions[a][q]; q == rejected {
				return rejected
			}
			return m.functions[b][q]
		})
		m.products[[2]member{a, b}] = product
	}
	return product
}

func (m *moves) ofText(s string) member { return m.ofShape(text.ShapeOf(s)) }

func (m *moves) ofShape(shape text.Shape) member {
	if shape == text.Empty || m.content == schema.Mixed || m.content == schema.Any || m.content == schema.Children && shape.Class().Within(text.Space) {
		return 0
	}
	return stuck
}

func (m *moves) accepts(x member) bool {
	end := m.functions[x][0]
	return end != rejected && m.automaton.States[end].Final
}

// maxLetters bounds the search for a pair of letters that do not commute.
const maxLetters = 64

// commutes reports whether the order of the children never matters.
func (m *moves) commutes() bool {
	var letters []member
	for _, state := range m.automaton.States {
		for _, edge := range state.Edges {
			if letter := m.ofElement(edge.Name); !slices.Contains(letters, letter) {
				if len(letters) == maxLetters || slices.ContainsFunc(letters, func(other member) bool {
					return m.concatenate(letter, other) != m.concatenate(other, letter)
				}) {
					return false
				}
				letters = append(letters, letter)
			}
		}
	}
	return true
}

// tokens is the monoid of a token type: its members are shapes.
type tokens struct{ accepted text.Class }

func (tokens) concatenate(a, b member) member { return member(text.Shape(a).Then(text.Shape(b))) }
func (tokens) ofText(s string) member         { return member(text.ShapeOf(s)) }
func (tokens) ofShape(s text.Shape) member    { return member(s) }
func (t tokens) accepts(m member) bool        { return text.Shape(m).Class().Within(t.accepted) }

// words is the monoid of finitely many values: its members are their parts, and stuck.
type words struct {
	values     []string
	normalised bool // runs of spaces count as one, and none at the ends
	parts      []string
}

func newWords(values []string, normalised bool) *words {
	return &words{values: values, normalised: normalised, parts: []string{"", "\x00"}}
}

func (w *words) ofText(s string) member {
	padding := ""
	for w.normalised && strings.Contains(s, "  ") {
		s = strings.ReplaceAll(s, "  ", " ")
	}
	if i := slices.Index(w.parts, s); i >= 0 {
		return member(i)
	}
	if w.normalised {
		padding = " "
	}
	if len(w.parts) >= maxMembers || !slices.ContainsFunc(w.values, func(v string) bool { return strings.Contains(padding+v+padding, s) }) {
		return stuck
	}
	w.parts = append(w.parts, s)
	return member(len(w.parts) - 1)
}

func (w *words) concatenate(a, b member) member { return w.ofText(w.parts[a] + w.parts[b]) }

func (w *words) ofShape(shape text.Shape) member {
	switch {
	case shape == text.Empty:
		return 0
	case shape == text.Spaces && w.normalised:
		return w.ofText(" ")
	}
	return stuck
}

func (w *words) accepts(m member) bool {
	if w.normalised {
		return slices.Contains(w.values, strings.Trim(w.parts[m], " "))
	}
	return slices.Contains(w.values, w.parts[m])
}
