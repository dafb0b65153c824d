package abstract

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Place is what is known of the current node.
type Place struct {
	Label    ata.Label
	Parent   ata.Label // or source.NoLabel
	Next     ata.Sort  // of the following siblings
	Position Position
}

// Position is what is known of the current node's place in its selection. A count that is not exact
// is a lower bound, so the zero Position knows nothing.
type Position struct {
	forward.Place
	BeforeExact, AfterExact bool
}

// Alone is position 1 of 1.
var Alone = Position{BeforeExact: true, AfterExact: true}

// PositionAt describes a place that was counted up to a limit.
func PositionAt(place, limit forward.Place) Position {
	return Position{
		Place:       forward.Place{Before: min(place.Before, limit.Before), After: min(place.After, limit.After)},
		BeforeExact: place.Before < limit.Before, AfterExact: place.After < limit.After,
	}
}

// Uses is a set of the fields of a Place.
type Uses uint8

// The fields.
const (
	UsesLabel Uses = 1 << iota
	UsesParent
	UsesNext
	UsesPosition
)

// Restrict blanks the fields that are not in use.
func (p Place) Restrict(uses Uses) Place {
	restricted := Place{Label: source.NoLabel, Parent: source.NoLabel}
	if uses&UsesLabel != 0 {
		restricted.Label = p.Label
	}
	if uses&UsesParent != 0 {
		restricted.Parent = p.Parent
	}
	if uses&UsesNext != 0 {
		restricted.Next = p.Next
	}
	if uses&UsesPosition != 0 {
		restricted.Position = p.Position
	}
	return restricted
}

// Frame is one activation of a procedure. Its methods take expressions that Reduce has returned.
type Frame struct {
	*Analyzer
	// Uses collects the fields of the place that have been read. The results hold for every place
	// that agrees on them.
	Uses Uses

	place   Place
	locals  []xpath.Expr
	opaques []*opaque
	choices map[xpath.Expr]ata.Formula
	chosen  ata.AtomID
	assumed []ata.Formula
	// compared holds the literals that a test of this frame has held a value against.
	compared map[xpath.Expr][]Case
}

// NewFrame returns a frame with room for a number of variables.
func (a *Analyzer) NewFrame(place Place, slots int) *Frame {
	return &Frame{Analyzer: a, place: place, locals: make([]xpath.Expr, slots)}
}

// Place returns the whole place, to pass on to a frame whose Uses will be added to this one's.
func (f *Frame) Place() Place { return f.place }

// Label returns the label of the current node.
func (f *Frame) Label() *source.Label {
	f.Uses |= UsesLabel
	return f.Input.Label(f.place.Label)
}

// Parent returns the label of the parent, or source.NoLabel.
func (f *Frame) Parent() ata.Label {
	f.Uses |= UsesLabel | UsesParent
	return f.place.Parent
}

// Next returns the sort of the following siblings.
func (f *Frame) Next() ata.Sort {
	f.Uses |= UsesLabel | UsesNext
	return f.place.Next
}

func (f *Frame) position() Position {
	f.Uses |= UsesPosition
	return f.place.Position
}

// maxBoundSize bounds the expression that a variable stands for, which a chain of variables can double at each link.
const maxBoundSize = 400

// Bind gives a variable its value.
func (f *Frame) Bind(slot xpath.Slot, value xpath.Expr) {
	if sizeOf(value) > maxBoundSize {
		value = f.Open(f.Close(value, AnyDocument, false, true)[0].Value, 0)
	}
	f.locals[slot] = value
}

// HasChoices reports whether any formula of this frame holds a Choice atom.
func (f *Frame) HasChoices() bool { return f.chosen > 0 }

// Choose returns a choice that nothing else depends on.
func (f *Frame) Choose() ata.Formula {
	f.chosen++
	return f.formulas.Atom(ata.Choice, f.chosen-1)
}

// unknown stands for the truth of a test that is not understood.
func (f *Frame) unknown(test xpath.Expr) ata.Formula {
	reads := xpath.ReadsOf(test)
	if reads&xpath.ReadsChance != 0 {
		return f.Choose()
	}
	test = f.intern(test)
	if reads&(xpath.ReadsLocal|xpath.ReadsPosition|xpath.ReadsSize) != 0 || f.Label().Foreign {
		if _, ok := f.choices[test]; !ok {
			if f.choices == nil {
				f.choices = map[xpath.Expr]ata.Formula{}
			}
			f.choices[test] = f.Choose()
		}
		return f.choices[test]
	}
	if reads&(xpath.ReadsNode|xpath.ReadsCurrent) == 0 && f.Label().Kind != xmltree.Root {
		if atRoot, ok := f.atRoot(test); ok { // it is the same at every node
			return atRoot
		}
	}
	return f.local(variable{kind: hidden, subject: f.subject(), test: test})
}

// Assuming runs work on a path where a condition holds.
func (f *Frame) Assuming(condition ata.Formula, work func()) {
	mark := len(f.assumed)
	f.assume(condition, assumptionDepth)
	work()
	f.assumed = f.assumed[:mark]
}

// Narrowing runs work on a path where the current node passes a test, which may tell a foreign node's name.
func (f *Frame) Narrowing(test xpath.NodeTest, work func()) {
	if l := f.Label(); l.Unnamed && l.Name.Local == "" && test.Name.Local != "" {
		f.place.Label = f.Input.Narrowed(l, test.Name)
		defer func() { f.place.Label = l.ID }()
	}
	work()
}

// assumptionDepth bounds how far conditions are taken apart. It only prunes: the search is exact without it.
const assumptionDepth = 4

func (f *Frame) assume(condition ata.Formula, depth int) {
	if condition.IsConst() {
		return
	}
	f.assumed = append(f.assumed, condition)
	if depth > 0 && !condition.Negated() && f.formulas.AtomOf(condition).Kind == 0 {
		left, right := f.formulas.Parts(condition)
		f.assume(left, depth-1)
		f.assume(right, depth-1)
	}
}

// Decide returns True or False where the path so far decides a condition, else the condition.
func (f *Frame) Decide(condition ata.Formula) ata.Formula {
	if len(f.assumed) == 0 {
		return condition
	}
	return f.formulas.Evaluate(condition, assumptionDepth, func(part ata.Formula) ata.Formula {
		if i := slices.IndexFunc(f.assumed, func(known ata.Formula) bool { return known>>1 == part>>1 }); i >= 0 {
			return ata.Const(f.assumed[i] == part)
		}
		return part
	})
}

// Test returns the condition under which an expression is true.
func (f *Frame) Test(e xpath.Expr) ata.Formula { return f.Simplify(f.condition(e)) }

// Branch is Test for the test of a branch. Within it, a value that equals a literal is that literal.
func (f *Frame) Branch(e xpath.Expr) ata.Formula {
	condition := f.Test(e)
	if !condition.IsConst() {
		f.noteComparisons(e)
	}
	return condition
}

func (f *Frame) noteComparisons(e xpath.Expr) {
	if call, ok := e.(*xpath.Call); ok && call.Is("not") {
		f.noteComparisons(call.Args[0])
	}
	b, ok := e.(*xpath.Binary)
	if !ok {
		return
	}
	if b.Op == xpath.And || b.Op == xpath.Or {
		f.noteComparisons(b.Left)
		f.noteComparisons(b.Right)
	}
	literal, ok := b.Right.(*xpath.Literal)
	if kind := f.KindOf(b.Left); !ok || literal.Value == "" || b.Op != xpath.Equal || kind != String && (kind != NodeSet || f.Nodes(b.Left).Most > 1) {
		return
	}
	if f.compared == nil {
		f.compared = map[xpath.Expr][]Case{}
	}
	value := f.intern(b.Left)
	f.compared[value] = f.AddCase(f.compared[value], Case{f.sharpen(f.condition(b)), f.Constant(literal)})
}

// Compared returns literals that a value may equal, each with the condition that it does.
func (f *Frame) Compared(e xpath.Expr) []Case {
	if f.compared == nil || len(f.assumed) == 0 {
		return nil
	}
	return f.compared[f.intern(e)]
}

// Count returns the condition under which a selection has at least n nodes.
func (f *Frame) Count(selection xpath.Expr, n int) ata.Formula {
	return f.Test(atLeastExpr(selection, n))
}

// Simplify applies to a condition what the types and the path so far imply.
func (f *Frame) Simplify(condition ata.Formula) ata.Formula { return f.Decide(f.sharpen(condition)) }
