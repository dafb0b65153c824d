package abstract

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file is partial evaluation. A variable is replaced by the expression that it was bound to, so
// that a test of $x and a selection of $x meet as equal expressions, and constants are folded.
// A variable that remains is opaque: all that is known of it is a Value.

// focus says whose context node a part of an expression sees.
type focus uint8

const (
	ownFocus     focus = iota
	inputFocus         // in a predicate on a node of the input
	foreignFocus       // in a predicate on any node
)

// Reduce brings an expression of the program into the form that the other methods take.
func (f *Frame) Reduce(e xpath.Expr) xpath.Expr {
	if reduced, ok := f.reduced[e]; ok {
		return reduced
	}
	outer := f.Uses
	f.Uses = 0
	reduced := f.reduce(e, ownFocus)
	if f.Uses == 0 && xpath.ReadsOf(e)&xpath.ReadsLocal == 0 {
		reduced = f.intern(reduced)
		f.reduced[e] = reduced
	}
	f.Uses |= outer
	return reduced
}

func (f *Frame) reduce(e xpath.Expr, in focus) xpath.Expr {
	switch e := e.(type) {
	case *xpath.Literal, *xpath.Number:
		return e
	case *xpath.Variable:
		return f.substitute(e, in)
	case *xpath.Path:
		return f.reducePath(e, in)
	case *xpath.Filter:
		input := f.reduce(e.Input, in)
		return filterOf(input, f.reducePredicates(e.Predicates, input, in)...)
	case *xpath.Call:
		if e.Is("current") && in == ownFocus {
			return f.self
		}
		if len(e.Args) == 0 && xpath.ReadsOf(e) == xpath.ReadsNode {
			return &xpath.Call{Name: e.Name, Args: []xpath.Expr{f.self}}
		}
		if e.Is(xpath.Among) { // its argument is evaluated at the parent
			return &xpath.Call{Name: e.Name, Args: []xpath.Expr{f.reduce(e.Args[0], f.focusOn(nil, in))}}
		}
	}
	e = f.atomize(xpath.MapParts(e, func(part xpath.Expr) xpath.Expr { return f.reduce(part, in) }))
	if call, ok := e.(*xpath.Call); ok && call.Is("document") && len(call.Args) == 2 && IsSelf(call.Args[1]) {
		return f.documentHere(call, in)
	}
	if xpath.ReadsOf(e) == 0 {
		return f.fold(e)
	}
	if call, ok := e.(*xpath.Call); ok && call.IsNodeSet() && f.KindOf(call.Args[0]) == NodeSet {
		return call.Args[0]
	}
	return e
}

// documentHere simplifies document(reference, .) where the base of the node plays no part.
func (f *Frame) documentHere(call *xpath.Call, in focus) xpath.Expr {
	switch l, ok := call.Args[0].(*xpath.Literal); {
	case !ok:
	case l.Value == "" && in == ownFocus && !f.Label().Foreign:
		return &xpath.Path{Absolute: true}
	case strings.HasPrefix(l.Value, "http://") || strings.HasPrefix(l.Value, "https://") || strings.HasPrefix(l.Value, "file:///"):
		return &xpath.Call{Name: call.Name, Args: call.Args[:1], Static: call.Static}
	}
	return call
}

func (f *Frame) substitute(v *xpath.Variable, in focus) xpath.Expr {
	var value xpath.Expr
	if v.Global {
		value = f.global(v.Slot).expr
	} else {
		value = f.locals[v.Slot]
	}
	if value == nil {
		return v
	}
	reads := xpath.ReadsOf(value) &^ (xpath.ReadsLocal | xpath.ReadsGlobal)
	switch {
	case reads == 0, !v.Global && in == ownFocus:
		return value
	case reads == xpath.ReadsDocument && in != foreignFocus && !f.Label().Foreign:
		return value
	case v.Global:
		return v
	}
	return f.Opaque(value)
}

// Opaque returns a variable that stands for a value wherever the focus is.
func (f *Frame) Opaque(value xpath.Expr) xpath.Expr {
	if i := slices.IndexFunc(f.opaques, func(o *opaque) bool { return o.standsFor == value }); i >= 0 {
		return f.opaques[i].variable
	}
	return f.addOpaque(&opaque{Value: Value{Kind: f.KindOf(value)}, standsFor: value})
}

func (f *Frame) addOpaque(o *opaque) xpath.Expr {
	slot := len(f.opaques)
	o.variable = &xpath.Variable{Name: xmltree.Name{Local: "v" + strconv.Itoa(slot)}, Slot: xpath.Slot(slot)}
	f.opaques = append(f.opaques, o)
	return o.variable
}

// focusOn returns the focus of the predicates of a path that starts at from, or at the context node.
func (f *Frame) focusOn(from xpath.Expr, in focus) focus {
	if from == nil && in != foreignFocus {
		return inputFocus
	}
	if from != nil && in == ownFocus && !f.Input.Any(f.Nodes(from).Labels, func(l *source.Label) bool { return l.Foreign }) {
		return inputFocus
	}
	return foreignFocus
}

func (f *Frame) reducePredicates(predicates []xpath.Expr, from xpath.Expr, in focus) []xpath.Expr {
	var reduced []xpath.Expr
	for _, p := range predicates {
		inner := foreignFocus
		if xpath.ReadsOf(p)&(xpath.ReadsLocal|xpath.ReadsGlobal) != 0 {
			inner = f.focusOn(from, in)
		}
		p = f.reduce(p, inner)
		if kind := f.KindOf(p); xpath.TypeOf(p) == xpath.UnknownType && kind != Number && kind != Unknown {
			p = xpath.CallOf("boolean", p)
		}
		if p != f.boolean(true) {
			reduced = append(reduced, p)
		}
	}
	return reduced
}

func (f *Frame) reducePath(e *xpath.Path, in focus) xpath.Expr {
	var from xpath.Expr
	if e.From != nil {
		from = f.reduce(e.From, in)
	}
	steps := slices.Clone(e.Steps)
	for i := range steps {
		steps[i].Predicates = f.reducePredicates(steps[i].Predicates, from, in)
	}
	if from == nil {
		return Extend(&xpath.Path{Absolute: e.Absolute}, steps...)
	}
	return Extend(from, steps...)
}

// Extend continues a selection with more steps, and drops each "." on the way.
func Extend(from xpath.Expr, steps ...xpath.Step) *xpath.Path {
	path := xpath.Path{From: from}
	if p, ok := from.(*xpath.Path); ok {
		path = *p
	}
	path.Steps = slices.DeleteFunc(slices.Concat(path.Steps, steps), func(s xpath.Step) bool { return s.IsBare(xpath.Self) })
	if len(path.Steps) == 0 && !path.Absolute {
		path.Steps = []xpath.Step{xpath.AnyNodeOn(xpath.Self)}
	}
	return &path
}

// filterOf builds input[p]..., and moves the predicates that need no position onto the last steps.
func filterOf(input xpath.Expr, predicates ...xpath.Expr) xpath.Expr {
	if len(predicates) == 0 {
		return input
	}
	plain := !xpath.MayBePositional(predicates[0])
	switch in := input.(type) {
	case *xpath.Filter:
		return &xpath.Filter{Input: in.Input, Predicates: slices.Concat(in.Predicates, predicates)}
	case *xpath.Binary:
		if plain && in.Op == xpath.Union {
			each := func(part xpath.Expr) xpath.Expr { return filterOf(part, predicates[0]) }
			return filterOf(xpath.MapParts(in, each), predicates[1:]...)
		}
	case *xpath.Path:
		oneStep := in.From == nil && !in.Absolute && len(in.Steps) == 1 && !in.Steps[0].Axis.IsReverse()
		if len(in.Steps) > 0 && (plain || oneStep) {
			path := *in
			path.Steps = slices.Clone(in.Steps)
			last := &path.Steps[len(path.Steps)-1]
			last.Predicates = append(slices.Clip(last.Predicates), predicates[0])
			return filterOf(&path, predicates[1:]...)
		}
	}
	return &xpath.Filter{Input: input, Predicates: predicates}
}

// atomize replaces a fragment of constant text by that text, wherever it acts as a string.
func (f *Frame) atomize(e xpath.Expr) xpath.Expr {
	switch e := e.(type) {
	case *xpath.Binary:
		isBoolean := func(side xpath.Expr) bool { return f.KindOf(side) == Boolean || f.KindOf(side) == Unknown }
		if e.Op == xpath.And || e.Op == xpath.Or || e.Op == xpath.Union || isBoolean(e.Left) || isBoolean(e.Right) {
			return e
		}
	case *xpath.Call:
		if !takesStrings(e) && !e.Is("document") && !e.Is("key") {
			return e
		}
	}
	return xpath.MapParts(e, func(part xpath.Expr) xpath.Expr {
		if v, ok := part.(*xpath.Variable); ok && f.KindOf(v) == Fragment {
			if cases := f.describe(v).allCases(); len(cases) == 1 && cases[0].Const != nil {
				return cases[0].Const
			}
		}
		return part
	})
}

// takesStrings reports whether a function sees nothing of a node-set but the text of its first node,
// and nothing of the context.
func takesStrings(c *xpath.Call) bool {
	if c.Name.Space != "" {
		return false
	}
	switch c.Name.Local {
	case "string", "concat", "normalize-space", "substring", "substring-before", "substring-after", "translate",
		"string-length", "contains", "starts-with", "number", "floor", "ceiling", "round", "format-number":
		return true
	}
	return false
}

func takesName(c *xpath.Call) bool {
	return c.Is("name") || c.Is("local-name") || c.Is("namespace-uri")
}
