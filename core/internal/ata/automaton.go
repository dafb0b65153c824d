package ata

// Sort is a state of the input type, which is a top-down tree automaton.
type Sort int32

// Label is the label of an inner node. The only leaf is ε.
type Label int32

// Transition is one way for a tree of some sort to begin.
type Transition struct {
	Label       Label
	Child, Next Sort
}

// Input is the type whose trees are searched.
type Input interface {
	// Transitions lists the ways in which a tree of the sort can begin, those with small trees first.
	Transitions(Sort) []Transition
	// Nullable reports whether the leaf has the sort.
	Nullable(Sort) bool
	// Top is the sort of whole trees, at which no Context atom holds.
	Top() Sort
}

// Site is a place to stand on: transition Index of Sort, or its leaf.
type Site struct {
	Sort  Sort
	Index int
}

// Leaf is the Index of ε.
const Leaf = -1

// State is a state of an alternating automaton.
type State = AtomID

// Literal is a Local atom with its truth value.
type Literal struct {
	Variable AtomID
	Holds    bool
}

// Automaton is an alternating automaton that is built as the search asks for it.
type Automaton interface {
	// Formula is the transition function. It holds no Choice atom, and is constant at a leaf.
	Formula(State, Site) Formula
	// Distance estimates the height of the least tree that has, or lacks, the state.
	// It only orders the search.
	Distance(x State, has bool) int
	// Home is the sort on which a state in an Elsewhere atom is tried.
	Home(State) Sort

	// Inherits says when the Child or Next subtree of a node with this label has a Context fact.
	Inherits(fact AtomID, side Kind, label Label) Formula
	// Invariant holds at each node with this label in every input.
	Invariant(Label) Formula
	// Consistent reports whether a node can satisfy all the literals, given that it can all but the last.
	Consistent(Label, []Literal) bool
}

// Witness is a tree that the search found. Subtrees may be shared.
type Witness struct {
	Site        Site
	Label       Label
	Child, Next *Witness // nil at a leaf
	Locals      []Literal
	Elsewhere   []*Witness // other trees that the input must hold

	context []Formula // the Context literals that it relies on
}

// IsLeaf reports whether w is ε.
func (w *Witness) IsLeaf() bool { return w.Site.Index == Leaf }
