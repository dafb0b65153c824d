// Package ata holds alternating tree automata over binary trees, and decides their emptiness
// against an input type (sections 2.2, 3.2 and 4.2 of the paper). It knows nothing of XML.
//
// Formulas are and-inverter graphs, so a formula and its negation share all their nodes. Decision
// diagrams would be canonical, but their paths turn "A or B" into "A, or B and not A", and the
// search is far cheaper on the atoms that inference really asked for.
package ata

import (
	"fmt"
	"math"
	"math/bits"
)

// Formula is a hash-consed Boolean combination of atoms. Its low bit is negation.
type Formula int32

// The constants.
const (
	True  Formula = 0
	False Formula = 1
)

// Const returns the constant formula.
func Const(value bool) Formula {
	if value {
		return True
	}
	return False
}

// Not negates f.
func (f Formula) Not() Formula { return f ^ 1 }

// If returns f if positive, else its negation.
func (f Formula) If(positive bool) Formula {
	if positive {
		return f
	}
	return f.Not()
}

// IsConst reports whether f is True or False.
func (f Formula) IsConst() bool { return f <= False }

// Negated reports whether f is a negated atom or a disjunction.
func (f Formula) Negated() bool { return f&1 != 0 }

// Kind says what an atom speaks of.
type Kind uint8

// The kinds of atom. The first two are the paper's.
const (
	Child     Kind = iota + 1 // the first subtree has this state
	Next                      // the second subtree has this state
	Elsewhere                 // some unrelated tree has this state; never negated
	Local                     // a variable of this node, such as "it has this attribute"
	Context                   // a fact about what lies above and before this node
	Choice                    // a nondeterministic choice, until Project removes it

	childContext // the first subtree inherits this fact
	nextContext
)

// AtomID numbers a state, a local variable, a fact or a choice, as the atom's kind says.
type AtomID int32

// Atom is a proposition about a node.
type Atom struct {
	Kind Kind
	ID   AtomID
}

type node struct {
	left, right Formula // of a conjunction
	atom        Atom
	choices     uint64
	kinds       uint16 // of its atoms, a bit for each
	size        uint16 // as a tree, or the largest uint16
}

// looseChoice is the first choice that has no bit of its own. Occurrences of those need not agree.
const looseChoice = 63

// Formulas owns a set of formulas. It is not safe for concurrent use.
type Formulas struct {
	nodes     []node
	atoms     map[Atom]Formula
	ands      map[[2]Formula]Formula
	projected map[Formula]Formula
}

// NewFormulas returns a table that holds the constants.
func NewFormulas() *Formulas {
	return &Formulas{nodes: []node{{}}, atoms: map[Atom]Formula{}, ands: map[[2]Formula]Formula{}, projected: map[Formula]Formula{}}
}

func (t *Formulas) add(n node) Formula {
	t.nodes = append(t.nodes, n)
	return Formula(len(t.nodes)-1) << 1
}

// Atom returns the formula of one atom.
func (t *Formulas) Atom(kind Kind, id AtomID) Formula {
	atom := Atom{kind, id}
	f, ok := t.atoms[atom]
	if !ok {
		n := node{atom: atom, kinds: 1 << kind, size: 1}
		if kind == Choice {
			n.choices = 1 << min(id, looseChoice)
		}
		f = t.add(n)
		t.atoms[atom] = f
	}
	return f
}

// AtomOf returns the atom of a literal. Its kind is 0 for any other formula.
func (t *Formulas) AtomOf(f Formula) Atom { return t.nodes[f>>1].atom }

// Parts returns the operands of a conjunction or, if f is Negated, of a disjunction.
func (t *Formulas) Parts(f Formula) (left, right Formula) {
	n := &t.nodes[f>>1]
	return n.left ^ f&1, n.right ^ f&1
}

func (t *Formulas) isCompound(f Formula) bool { return f > False && t.nodes[f>>1].atom.Kind == 0 }

// HasChoice reports whether f holds a Choice atom.
func (t *Formulas) HasChoice(f Formula) bool { return t.nodes[f>>1].choices != 0 }

// Mentions reports whether f holds an atom of the kind.
func (t *Formulas) Mentions(f Formula, kind Kind) bool { return t.nodes[f>>1].kinds&(1<<kind) != 0 }

// Size counts the atoms of f as if nothing in it were shared, up to a few ten thousand.
func (t *Formulas) Size(f Formula) int { return int(t.nodes[f>>1].size) }

// And returns the conjunction. Operands keep their order, so that the shape of a formula does not
// depend on what else the table holds.
func (t *Formulas) And(a, b Formula) Formula {
	switch {
	case a == False || b == False || a == b.Not():
		return False
	case a == True || a == b:
		return b
	case b == True:
		return a
	}
	if f, ok := t.absorb(a, b); ok {
		return f
	}
	if f, ok := t.absorb(b, a); ok {
		return f
	}
	key := [2]Formula{a, b}
	f, ok := t.ands[key]
	if !ok {
		x, y := &t.nodes[a>>1], &t.nodes[b>>1]
		size := uint16(min(int(x.size)+int(y.size), math.MaxUint16))
		f = t.add(node{left: a, right: b, choices: x.choices | y.choices, kinds: x.kinds | y.kinds, size: size})
		t.ands[key] = f
	}
	return f
}

// absorb simplifies "a and b" where a, or its negation, is an operand of b.
func (t *Formulas) absorb(a, b Formula) (Formula, bool) {
	if !t.isCompound(b) {
		return 0, false
	}
	left, right := t.Parts(b)
	if right>>1 == a>>1 {
		left, right = right, left
	}
	switch {
	case left>>1 != a>>1:
		return 0, false
	case !b.Negated() && left == a:
		return b, true
	case !b.Negated():
		return False, true
	case left == a:
		return a, true
	}
	return t.And(a, right), true
}

// Or returns the disjunction.
func (t *Formulas) Or(a, b Formula) Formula { return t.And(a.Not(), b.Not()).Not() }

// Ite returns "if test then yes else no".
func (t *Formulas) Ite(test, yes, no Formula) Formula {
	switch {
	case yes == no:
		return yes
	case yes == True:
		return t.Or(test, no)
	case no == True:
		return t.Or(test.Not(), yes)
	}
	return t.Or(t.And(test, yes), t.And(test.Not(), no))
}

// Translate rebuilds a formula of the table from in t, with each atom replaced.
// The memo may be kept between calls with the same replacement.
func (t *Formulas) Translate(from *Formulas, f Formula, memo map[Formula]Formula, replace func(Atom) Formula) Formula {
	if f.IsConst() {
		return f
	}
	result, ok := memo[f&^1]
	if !ok {
		if n := from.nodes[f>>1]; n.atom.Kind != 0 {
			result = replace(n.atom)
		} else {
			left := t.Translate(from, n.left, memo, replace)
			result = t.And(left, t.Translate(from, n.right, memo, replace))
		}
		memo[f&^1] = result
	}
	return result ^ f&1
}

// maxSplits bounds the choices that Project keeps in agreement at once: each doubles the formula.
const maxSplits = 8

// Project removes the Choice atoms: the result holds wherever some choices make f hold.
// Past maxSplits it may hold more often, which is the safe side.
func (t *Formulas) Project(f Formula) Formula { return t.project(f, maxSplits) }

func (t *Formulas) project(f Formula, splits int) Formula {
	if !t.HasChoice(f) {
		return f
	}
	if !t.isCompound(f) {
		return True
	}
	result, ok := t.projected[f]
	if ok {
		return result
	}
	left, right := t.Parts(f)
	shared := t.nodes[left>>1].choices & t.nodes[right>>1].choices &^ (1 << looseChoice)
	switch {
	case f.Negated():
		result = t.Or(t.project(left, splits), t.project(right, splits))
	case shared == 0 || splits == 0:
		result = t.And(t.project(left, splits), t.project(right, splits))
	default:
		bit := uint64(1) << bits.TrailingZeros64(shared)
		yes := t.project(t.choose(f, bit, True, map[Formula]Formula{}), splits-1)
		result = t.Or(yes, t.project(t.choose(f, bit, False, map[Formula]Formula{}), splits-1))
	}
	t.projected[f] = result
	return result
}

func (t *Formulas) choose(f Formula, bit uint64, value Formula, memo map[Formula]Formula) Formula {
	n := t.nodes[f>>1]
	if n.choices&bit == 0 {
		return f
	}
	if n.atom.Kind != 0 {
		return value ^ f&1
	}
	result, ok := memo[f&^1]
	if !ok {
		result = t.And(t.choose(n.left, bit, value, memo), t.choose(n.right, bit, value, memo))
		memo[f&^1] = result
	}
	return result ^ f&1
}

// Evaluate gives True or False where the known literals decide f within a few levels, else f.
// known returns True or False for a literal that it knows, else the literal.
func (t *Formulas) Evaluate(f Formula, depth int, known func(Formula) Formula) Formula {
	if f.IsConst() {
		return f
	}
	if value := known(f); value.IsConst() || depth == 0 || !t.isCompound(f) {
		return value
	}
	n := t.nodes[f>>1]
	left := t.Evaluate(n.left, depth-1, known)
	if left == False {
		return False ^ f&1
	}
	switch right := t.Evaluate(n.right, depth-1, known); {
	case right == False:
		return False ^ f&1
	case left == True && right == True:
		return True ^ f&1
	}
	return f
}

// Atoms calls visit on each atom of f that it has not met under this seen set.
func (t *Formulas) Atoms(f Formula, seen map[Formula]bool, visit func(Atom)) {
	if f.IsConst() || seen[f&^1] {
		return
	}
	seen[f&^1] = true
	if n := t.nodes[f>>1]; n.atom.Kind != 0 {
		visit(n.atom)
	} else {
		t.Atoms(n.left, seen, visit)
		t.Atoms(n.right, seen, visit)
	}
}

// String prints f in the paper's notation.
func (t *Formulas) String(f Formula) string {
	switch {
	case f == True:
		return "⊤"
	case f == False:
		return "⊥"
	case t.isCompound(f):
		left, right := t.Parts(f)
		return fmt.Sprintf("(%s %s %s)", t.String(left), [...]string{"∧", "∨"}[f&1], t.String(right))
	}
	atom := t.AtomOf(f)
	names := [...]string{Child: "↓1 X", Next: "↓2 X", Elsewhere: "∃ X", Local: "v", Context: "↑", Choice: "?", childContext: "↓1 ↑", nextContext: "↓2 ↑"}
	return fmt.Sprintf("%s%s%d", [...]string{"", "¬"}[f&1], names[atom.Kind], atom.ID)
}
