package abstract

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/xpath"
)

// global is a top-level variable or parameter.
type global struct {
	opaque
	expr xpath.Expr // what may stand for it anywhere in the input, or nil
}

// RootPlace is where a run starts, and where globals are evaluated.
func (a *Analyzer) RootPlace() Place {
	return Place{Label: a.Input.Root, Parent: source.NoLabel, Position: Alone}
}

func (a *Analyzer) global(slot xpath.Slot) *global {
	if a.globals[slot] != nil {
		return a.globals[slot]
	}
	g := &global{opaque: opaque{Value: Value{Atom: Text(text.Any)}}} // all that a circular definition learns
	a.globals[slot] = g
	declared := a.Program.Globals[slot]
	selected := declared.Value.Select
	if given, ok := a.Params[declared.Name.Expanded()]; ok && declared.IsParam {
		selected = given
	}
	result := global{opaque: opaque{Value: g.Value}}
	switch {
	case declared.IsParam && slices.Contains(a.AnyParams, declared.Name.Expanded()):
		result.Kind = String
	case selected == nil:
		result.Kind, result.Origin, result.Atom = Fragment, declared.Pos, a.Fragment(slot)
	default:
		f := a.NewFrame(a.RootPlace(), 0)
		e := f.Reduce(selected)
		if result.Value = f.Close(e, AnyDocument, false, true)[0].Value; f.KindOf(e) == Fragment || result.Expr != nil {
			result.expr = e
			if result.Expr != nil {
				result.expr = result.Expr
			}
		} else if absolute := fromAnywhere(e); xpath.ReadsOf(absolute)&^(xpath.ReadsDocument|xpath.ReadsGlobal) == 0 {
			result.expr = a.intern(absolute)
		}
	}
	a.globals[slot] = &result
	return &result
}

// fromAnywhere makes the paths of an expression at the root absolute.
func fromAnywhere(e xpath.Expr) xpath.Expr {
	switch e := e.(type) {
	case *xpath.Path:
		if e.From != nil {
			return &xpath.Path{From: fromAnywhere(e.From), Steps: e.Steps}
		}
		return Extend(&xpath.Path{Absolute: true}, e.Steps...)
	case *xpath.Filter:
		return &xpath.Filter{Input: fromAnywhere(e.Input), Predicates: e.Predicates}
	}
	return xpath.MapParts(e, fromAnywhere)
}
