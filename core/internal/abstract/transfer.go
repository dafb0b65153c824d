package abstract

import (
	"math"
	"slices"

	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/xpath"
)

// maxConstant bounds the length of a string that stays a constant, since recursion can double it.
const maxConstant = 1 << 12

// transfer applies the operator or function of e to what is known of its operands.
func (f *Frame) transfer(e xpath.Expr, operands []Atom) Atom {
	if !slices.ContainsFunc(operands, func(x Atom) bool { return x.Const == nil }) {
		i := -1
		if result := f.fold(xpath.MapParts(e, func(xpath.Expr) xpath.Expr { i++; return operands[i].Const })); f.isConstant(result) {
			return f.Bounded(result)
		}
	}
	switch e := e.(type) {
	case *xpath.Binary:
		if xpath.TypeOf(e) == xpath.NumberType {
			return arithmetic(e.Op, operands[0], operands[1])
		}
		if value, known := f.compareAtoms(e, operands[0], operands[1]); known {
			return f.Constant(f.boolean(value))
		}
	case *xpath.Negate:
		return arithmetic(xpath.Subtract, integers(0, 0), operands[0])
	case *xpath.Call:
		if atom, ok := f.function(e, operands); ok {
			if atom.Class == text.Nothing {
				return f.Constant(f.Literal(""))
			}
			return atom
		}
	}
	return unknownOf(f.KindOf(e))
}

// Bounded is Constant, unless the constant is too long to keep.
func (a *Analyzer) Bounded(constant xpath.Expr) Atom {
	if l, ok := constant.(*xpath.Literal); ok && len(l.Value) > maxConstant {
		return Text(text.Of(l.Value))
	}
	return a.Constant(constant)
}

func arithmetic(op xpath.Operator, x, y Atom) Atom {
	// Bounds stay exact only while they are small. No run that ends can count up to Infinity, but one that
	// adds two results of a recursion can double its way there.
	small := func(least, most float64) Atom {
		if least < -1<<40 {
			least = math.Inf(-1)
		}
		if most > 1<<40 {
			most = math.Inf(1)
		}
		return Atom{Class: text.Digits, Least: min(least, 1<<40), Most: max(most, -1<<40), widened: x.widened || y.widened}
	}
	switch {
	case !x.isInteger() || !y.isInteger(), x.widened && y.widened:
	case op == xpath.Add:
		return small(x.Least+y.Least, x.Most+y.Most)
	case op == xpath.Subtract:
		return small(x.Least-y.Most, x.Most-y.Least)
	case op == xpath.Modulo && x.Least >= 0 && y.Least > 0:
		return Atom{Class: text.Digits, Most: y.Most - 1, widened: y.widened}
	}
	return Text(text.Token)
}

func (f *Frame) compareAtoms(e *xpath.Binary, x, y Atom) (value, known bool) {
	if x.isInteger() && y.isInteger() {
		switch less, greater := x.Most < y.Least, x.Least > y.Most; e.Op {
		case xpath.Equal, xpath.NotEqual:
			return e.Op == xpath.NotEqual, less || greater
		case xpath.Less, xpath.GreaterEqual:
			return less == (e.Op == xpath.Less), less || x.Least >= y.Most
		default:
			return greater == (e.Op == xpath.Greater), greater || x.Most <= y.Least
		}
	}
	asStrings := f.KindOf(e.Left) != Number && f.KindOf(e.Right) != Number && (e.Op == xpath.Equal || e.Op == xpath.NotEqual)
	return e.Op == xpath.NotEqual, asStrings && x.Class&y.Class == 0
}

func (f *Frame) function(c *xpath.Call, args []Atom) (Atom, bool) {
	first := args[0].Class
	switch c.Name.Local {
	case "string":
		return Text(first), true
	case "concat":
		for _, arg := range args[1:] {
			first = first.Then(arg.Class)
		}
		return Text(first), true
	case "normalize-space":
		return Text(first.Normalized()), true
	case "substring-before":
		return Text(first.Prefixes()), true
	case "substring":
		if args[1].isInteger() && args[1].Most <= 1 {
			return Text(first.Prefixes()), true
		}
		return Text(first.Substrings()), true
	case "substring-after":
		return Text(first.Substrings()), true
	case "translate":
		if args[1].Const != nil && args[2].Const != nil {
			return Text(first.Translated(f.StringOf(args[1].Const), f.StringOf(args[2].Const))), true
		}
	case "string-length":
		if first&text.Nothing == 0 {
			return integers(1, math.Inf(1)), true
		}
		return integers(0, math.Inf(1)), true
	case "number", "floor", "ceiling", "round":
		return args[0], args[0].isInteger() && args[0].Const == nil
	case "contains":
		return f.Constant(f.boolean(false)), args[1].Class&first.Substrings() == 0
	case "starts-with":
		return f.Constant(f.boolean(false)), args[1].Class&first.Prefixes() == 0
	}
	return Atom{}, false
}
