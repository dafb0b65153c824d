package abstract

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file handles tests of text and names. One that reads a single selection is pushed down to
// the node that it reads: contains(a/@b, 'x') asks of the first a/@b whether contains(., 'x').
// There it becomes a local variable, whose value a witness can be given.

func (f *Frame) dataTest(e xpath.Expr) ata.Formula {
	subject, ok := soleSubject(e)
	switch {
	case !ok || subject == nil:
		return f.byCases(e)
	case IsSelf(subject):
		return f.testSelf(e)
	}
	absent := f.evaluate(replaceSubject(e, func(*xpath.Call) xpath.Expr { return f.Literal("") }))
	if absent == nil {
		return f.unknown(e)
	}
	atSelf := xpath.CallOf("boolean", replaceSubject(e, func(name *xpath.Call) xpath.Expr {
		if name != nil {
			return &xpath.Call{Name: name.Name, Args: []xpath.Expr{f.self}}
		}
		return f.self
	}))
	if absent.Boolean() {
		atSelf = xpath.CallOf("not", atSelf.Args[0])
	}
	return f.condition(filterOf(f.First(subject), atSelf)).If(!absent.Boolean())
}

// soleSubject returns the one selection whose text or name is all that e reads, or nil if it reads nothing.
func soleSubject(e xpath.Expr) (subject xpath.Expr, ok bool) {
	var visit func(e xpath.Expr, asText bool) bool
	visit = func(e xpath.Expr, asText bool) bool {
		_, isVariable := e.(*xpath.Variable)
		switch {
		case xpath.ReadsOf(e) == 0:
			return true
		case xpath.TypeOf(e) == xpath.NodeSetType || isVariable && asText:
			if subject == nil {
				subject = e
			}
			return asText && !isVariable && (e == subject || xpath.String(e) == xpath.String(subject))
		}
		switch e := e.(type) {
		case *xpath.Call:
			if takesName(e) {
				if v, isVariable := e.Args[0].(*xpath.Variable); isVariable {
					return visit(Extend(v), true)
				}
			}
			asText := takesStrings(e) || takesName(e)
			return (asText || e.Is("not") || e.Is("boolean")) && !slices.ContainsFunc(e.Args, func(arg xpath.Expr) bool { return !visit(arg, asText) })
		case *xpath.Negate:
			return visit(e.Operand, true)
		case *xpath.Binary:
			side := func(part, other xpath.Expr) bool {
				compared := e.Op != xpath.And && e.Op != xpath.Or && IsSelf(part) &&
					(xpath.TypeOf(other) == xpath.StringType || xpath.TypeOf(other) == xpath.NumberType)
				return visit(part, compared || xpath.TypeOf(e) == xpath.NumberType)
			}
			return side(e.Left, e.Right) && side(e.Right, e.Left)
		}
		return false
	}
	ok = visit(e, false)
	return subject, ok
}

// replaceSubject replaces each use of the sole subject. The callback gets the call of a name function, or nil.
func replaceSubject(e xpath.Expr, with func(name *xpath.Call) xpath.Expr) xpath.Expr {
	if xpath.ReadsOf(e) == 0 {
		return e
	}
	if call, ok := e.(*xpath.Call); ok && takesName(call) {
		return with(call)
	}
	if xpath.TypeOf(e) == xpath.NodeSetType {
		return with(nil)
	}
	return xpath.MapParts(e, func(part xpath.Expr) xpath.Expr { return replaceSubject(part, with) })
}

// nameOf applies a name function to the current node.
func (f *Frame) nameOf(call *xpath.Call) xpath.Expr {
	if name, ok := nameAt(f.Label(), call); ok {
		return f.Literal(name)
	}
	return call
}

func (f *Frame) testSelf(e xpath.Expr) ata.Formula {
	known := true
	e = replaceSubject(e, func(name *xpath.Call) xpath.Expr {
		if name == nil {
			return f.self
		}
		value := f.nameOf(name)
		known = known && f.isConstant(value)
		return value
	})
	l := f.Label()
	if !known {
		if b, ok := e.(*xpath.Binary); ok && b.Op == xpath.Equal && l.Kind == xmltree.ProcessingInstruction && !l.Foreign {
			if call, isCall := b.Left.(*xpath.Call); isCall && takesName(call) && xpath.TypeOf(b.Right) == xpath.StringType && f.isConstant(b.Right) {
				return f.hasTarget(f.StringOf(b.Right))
			}
		}
		return f.byCases(e)
	}
	if xpath.ReadsOf(e) == 0 {
		if value := f.evaluate(e); value != nil {
			return ata.Const(value.Boolean())
		}
		return f.unknown(e)
	}
	if l.Foreign {
		return f.byCases(e)
	}
	v := variable{kind: satisfies, subject: f.subject(), test: f.intern(e)}
	if literal, ok := equalTo(e); ok {
		v = variable{kind: equals, subject: v.subject, literal: literal}
		if !text.Of(literal).Within(l.Class) {
			return ata.False
		}
		if l.Kind == xmltree.Element && l.Values == nil && literal != "" {
			return f.formulas.And(f.inClass(f.self, text.NonEmpty), f.local(v))
		}
	}
	return f.ofValue(v)
}

// ofValue returns the condition that the current node's value has a property.
func (f *Frame) ofValue(v variable) ata.Formula {
	values := f.Label().Values
	if values == nil {
		return f.local(v)
	}
	some, all := ata.False, true
	for _, value := range values {
		if holds, known := f.holds(v, value); !known {
			return f.local(v)
		} else if holds {
			some = f.formulas.Or(some, f.local(variable{kind: equals, subject: v.subject, literal: value}))
		} else {
			all = false
		}
	}
	if all {
		return ata.True
	}
	return some
}

// equalTo recognises ". = 'literal'".
func equalTo(e xpath.Expr) (string, bool) {
	b, ok := e.(*xpath.Binary)
	if !ok || b.Op != xpath.Equal {
		return "", false
	}
	left := b.Left
	if call, ok := left.(*xpath.Call); ok && call.Is("string") {
		left = call.Args[0]
	}
	if l, ok := b.Right.(*xpath.Literal); ok && IsSelf(left) {
		return l.Value, true
	}
	return "", false
}

// inClass returns the condition that the string value of e is NonEmpty, or is NonBlank.
func (f *Frame) inClass(e xpath.Expr, class text.Class) ata.Formula {
	if call, ok := e.(*xpath.Call); ok {
		switch {
		case call.Is("string"):
			return f.inClass(call.Args[0], class)
		case call.Is("normalize-space"):
			return f.inClass(call.Args[0], text.NonBlank)
		case call.Is("concat"):
			some := ata.False
			for _, arg := range call.Args {
				some = f.formulas.Or(some, f.inClass(arg, class))
			}
			return some
		}
	}
	asTest := func(e xpath.Expr) xpath.Expr {
		if class == text.NonBlank {
			return xpath.CallOf("normalize-space", e)
		}
		return xpath.CallOf("string", e)
	}
	switch {
	case f.KindOf(e) != NodeSet || xpath.ReadsOf(e) == 0 && f.evaluate(e) != nil:
		return f.dataTest(asTest(e))
	case !IsSelf(e):
		return f.condition(filterOf(f.First(e), asTest(f.self)))
	}
	switch l := f.Label(); {
	case l.Class.Within(class) || l.Class&class == 0:
		return ata.Const(l.Class&class != 0)
	case l.Foreign:
		return f.unknown(asTest(e))
	case l.Kind == xmltree.Element || l.Kind == xmltree.Root:
		texts := xpath.Step{Axis: xpath.Descendant, Test: xpath.NodeTest{Kinds: xpath.KindsOf(xmltree.Text)}, Predicates: []xpath.Expr{asTest(f.self)}}
		return f.condition(xpath.PathOf(texts))
	}
	return f.ofValue(variable{kind: within, subject: f.subject(), class: class})
}

// byCases decides a test for each case of its operands, and leaves it unknown in the others.
func (f *Frame) byCases(e xpath.Expr) ata.Formula {
	result := ata.False
	for _, c := range f.operate(e) {
		holds := ata.True
		switch {
		case c.Const != nil:
			holds = ata.Const(f.evaluate(c.Const).Boolean())
		case f.KindOf(e) == String && c.Class&text.Nothing == 0, f.KindOf(e) == Number && c.isInteger() && (c.Least > 0 || c.Most < 0):
		case f.KindOf(e) == String && c.Class == text.Nothing:
			holds = ata.False
		default:
			holds = f.unknown(e)
		}
		result = f.formulas.Or(result, f.formulas.And(c.When, holds))
	}
	return result
}
