package abstract

import (
	"math"
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Kind is the type of a value.
type Kind uint8

// The kinds: XPath's four, and the result fragment.
const (
	Unknown  = Kind(xpath.UnknownType)
	NodeSet  = Kind(xpath.NodeSetType)
	String   = Kind(xpath.StringType)
	Number   = Kind(xpath.NumberType)
	Boolean  = Kind(xpath.BooleanType)
	Fragment = Boolean + 1
)

// Atom is what is known of a string, a number or a boolean, or of the string value of anything else.
type Atom struct {
	Const xpath.Expr // interned, or nil
	Class text.Class
	// A number is an integer from Least to Most, if Least is at most Most.
	Least, Most float64
	widened     bool // the bounds come from a recursion that was not followed to its end
}

// Text is any string of a class.
func Text(class text.Class) Atom { return Atom{Class: class, Least: 1} }

// Constant is the atom of one value.
func (a *Analyzer) Constant(e xpath.Expr) Atom {
	e = a.intern(e)
	atom := Text(text.Of(a.StringOf(e)))
	atom.Const = e
	if n, ok := e.(*xpath.Number); ok && n.Value == math.Trunc(n.Value) && math.Abs(n.Value) < 1<<40 {
		atom.Least, atom.Most = n.Value, n.Value
	}
	return atom
}

func integers(least, most float64) Atom { return Atom{Class: text.Digits, Least: least, Most: most} }

func (x Atom) isInteger() bool { return x.Least <= x.Most }

// Join covers both atoms.
func (x Atom) Join(y Atom) Atom {
	switch {
	case x == y:
		return x
	case x.isInteger() && y.isInteger():
		return Atom{Class: text.Digits, Least: min(x.Least, y.Least), Most: max(x.Most, y.Most), widened: x.widened || y.widened}
	}
	return Text(x.Class | y.Class)
}

// Case is what a value is under a condition. The cases of a value exclude each other, and one holds.
type Case struct {
	When ata.Formula
	Atom
}

func always(atom Atom) []Case { return []Case{{ata.True, atom}} }

// Merge covers all the cases. There is at least one.
func Merge(cases []Case) Atom {
	atom := cases[0].Atom
	for _, c := range cases[1:] {
		atom = atom.Join(c.Atom)
	}
	return atom
}

// Value describes a value with no reference to a frame, so that it can be passed to another.
// Equal descriptions compare equal.
type Value struct {
	Kind Kind
	Expr xpath.Expr // interned: the value is this, at the node of the frame that receives it; or nil
	Atom
	Nodes Nodes
	// Origin is where a fragment was built. It keeps unrelated fragments from being merged.
	Origin diag.Pos
}

// opaque is a variable that Reduce leaves standing.
type opaque struct {
	Value
	variable  *xpath.Variable
	standsFor xpath.Expr    // it is only seen in predicates, where no more than its kind is asked
	describe  func() []Case // for a fragment that this frame built
	cases     []Case
	tree      Tree
	isEmpty   bool // a fragment with no child
}

func (o *opaque) allCases() []Case {
	if o.cases == nil && o.describe != nil {
		o.cases = o.describe()
	} else if o.cases == nil {
		o.cases = always(o.Atom)
	}
	return o.cases
}

func (f *Frame) describe(v *xpath.Variable) *opaque {
	if v.Global {
		return &f.global(v.Slot).opaque
	}
	return f.opaques[v.Slot]
}

// KindOf returns the type of a value.
func (f *Frame) KindOf(e xpath.Expr) Kind {
	if v, ok := e.(*xpath.Variable); ok {
		return f.describe(v).Kind
	}
	return Kind(xpath.TypeOf(e))
}

// Open receives a value. The tree matters for a fragment alone.
func (f *Frame) Open(v Value, tree Tree) xpath.Expr {
	if v.Expr != nil {
		return v.Expr
	}
	return f.addOpaque(&opaque{Value: v, tree: tree})
}

// Transfer says how far a value travels.
type Transfer uint8

// The transfers.
const (
	SamePosition Transfer = iota
	SameNode
	SameDocument
	AnyDocument
)

// Closed is the description of a value under a condition.
type Closed struct {
	When ata.Formula
	Value
}

// maxSymbolicSize bounds an expression that is passed as it is, since recursion makes them grow.
const maxSymbolicSize = 16

// maxPassedCases bounds the constants for which one argument specialises its callee.
const maxPassedCases = 12

// Close describes a value for another frame, in cases if split is set. A fragment is described only
// if its text is wanted.
func (f *Frame) Close(e xpath.Expr, transfer Transfer, split, textWanted bool) []Closed {
	kind := f.KindOf(e)
	if kind != Fragment && f.travels(e, transfer) {
		return []Closed{{ata.True, Value{Kind: kind, Expr: f.intern(e)}}}
	}
	value := Value{Kind: kind, Atom: Text(text.Any)}
	switch kind {
	case Unknown:
		return []Closed{{ata.True, value}}
	case NodeSet:
		value.Nodes = f.Selected(e)
		value.Nodes.Least = 0
		if f.Count(e, 1) == ata.True {
			value.Nodes.Least = 1
		}
		if value.Nodes.Most > 1 {
			value.Nodes.Most = Many
		}
		return []Closed{{ata.True, value}}
	case Fragment:
		if value.Origin = f.describe(e.(*xpath.Variable)).Origin; !textWanted {
			return []Closed{{ata.True, value}}
		}
	}
	cases := f.Values(e)
	abstract := 0
	for _, c := range cases {
		if c.Const == nil {
			abstract++
		}
	}
	if !split || len(cases) > maxPassedCases || abstract > 0 && len(cases) <= 2*abstract {
		cases = always(Merge(cases))
	}
	closed := make([]Closed, len(cases))
	for i, c := range cases {
		if value.Atom = c.Atom; c.Const != nil && kind != Fragment {
			closed[i] = Closed{c.When, Value{Kind: kind, Expr: c.Const}}
		} else {
			closed[i] = Closed{c.When, value}
		}
	}
	return closed
}

func (f *Frame) travels(e xpath.Expr, transfer Transfer) bool {
	allowed := xpath.ReadsGlobal
	switch transfer {
	case SamePosition:
		allowed |= xpath.ReadsPosition | xpath.ReadsSize
		fallthrough
	case SameNode:
		allowed |= xpath.ReadsNode | xpath.ReadsCurrent
		fallthrough
	case SameDocument:
		allowed |= xpath.ReadsDocument
	}
	return xpath.ReadsOf(e)&^allowed == 0 && sizeOf(e) <= maxSymbolicSize
}

func sizeOf(e xpath.Expr) (size int) {
	xpath.Inspect(e, func(part xpath.Expr) bool {
		if size++; xpath.TypeOf(part) == xpath.StringType || xpath.TypeOf(part) == xpath.NumberType {
			size++ // text tests gain less from being symbolic than paths do
		}
		if path, ok := part.(*xpath.Path); ok {
			size += len(path.Steps) * 2
		}
		return true
	})
	return size
}

// IsPortable reports whether a value means the same at every node of every document.
func (v Value) IsPortable() bool {
	return v.Expr == nil || xpath.ReadsOf(v.Expr)&^xpath.ReadsGlobal == 0
}

// Widen returns a coarser description of e than Close gives. Only finitely many exist for each
// kind and origin, as long as the node types that it returns are fed back as seen.
func (f *Frame) Widen(v Value, seen source.Set) Value {
	wide := Value{Kind: v.Kind, Atom: Text(text.Any), Origin: v.Origin}
	if v.Expr != nil && v.Kind == NodeSet {
		v.Nodes = f.Nodes(v.Expr)
	} else if v.Expr != nil {
		v.Atom = Merge(f.Cases(v.Expr))
	}
	switch v.Kind {
	case NodeSet:
		wide.Nodes = Nodes{Labels: f.Input.Union(seen, v.Nodes.Labels), Most: Many}
		if v.Nodes.Most <= 1 {
			wide.Nodes.Most = 1
		}
	case Number:
		if wide.Atom = Text(text.Token); v.isInteger() {
			wide.Atom = Atom{Class: text.Digits, Least: math.Inf(-1), Most: math.Inf(1), widened: true}
			for _, threshold := range [...]float64{0, 1, 8} { // a depth that has passed the levels of headings stays past them
				if v.Least >= threshold {
					wide.Least = threshold
				}
			}
		}
	case String, Fragment:
		classes := []text.Class{text.Name, text.Token, text.NonBlank, text.Name | text.Nothing, text.Any}
		wide.Class = classes[slices.IndexFunc(classes, v.Class.Within)]
	}
	return wide
}

// PositionLimit returns how far a selection must be counted for the tests in some expressions.
func PositionLimit(exprs []xpath.Expr) (limit forward.Place) {
	visit := func(e xpath.Expr) bool {
		reads := xpath.ReadsOf(e) & (xpath.ReadsPosition | xpath.ReadsSize)
		if c, ok := forward.ComparisonOf(e); ok && reads != 0 {
			limit = limit.Max(c.Limit())
			return false
		}
		if b, ok := e.(*xpath.Binary); ok && b.Op == xpath.Modulo && reads != 0 {
			limit = limit.Max(forward.Place{Before: 1}) // at least the first is known to be odd
		}
		return reads != 0
	}
	for _, e := range exprs {
		xpath.Inspect(e, visit)
	}
	return limit
}
