package obligation

import (
	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/core/internal/text"
)

// This file gives the terms that write nodes their states, in each aspect but the fate.

func (v *view) asChildren(n skeleton.Node) infer.Expr {
	m, letter := v.monoid.(*moves), member(0)
	switch t := v.Terms[n]; {
	case t.Form == skeleton.Text:
		return v.text.of(n)
	case t.Form == skeleton.StringOf:
		return v.text.of(t.Left)
	case t.Form == skeleton.Fragment:
		return v.of(t.Left)
	case t.Form == skeleton.Element && !v.Elements[t.Ref].Name.Unknown:
		letter = m.ofElement(spelling(v.Elements[t.Ref].Name.Name, v.rule.to))
	case t.Form == skeleton.Document && v.rule.isPrincipal:
		letter = m.ofElement(documentName)
	case t.Form == skeleton.Raw && t.Right == skeleton.Doctype:
		letter = m.ofElement(doctypeName)
	case n == skeleton.Markup, t.Form == skeleton.Raw && t.Right == skeleton.Markup:
		letter = m.ofShape(text.Spaces) // it may stand wherever white space may
	case t.Form == skeleton.Element, t.Form == skeleton.Raw:
		letter = stuck
	}
	return v.constant(letter.value())
}

func (v *view) asCharacters(n skeleton.Node) infer.Expr {
	switch t := v.Terms[n]; t.Form {
	case skeleton.Element, skeleton.Raw, skeleton.Fragment, skeleton.StringOf:
		return v.of(t.Left)
	case skeleton.Text:
		c := v.Texts[t.Ref]
		if c.Literal != "" {
			return v.constant(v.monoid.ofText(c.Literal).value())
		}
		return v.byValue(c, v.valueWords, func(s string) infer.Value { return v.monoid.ofText(s).value() },
			func(s text.Shape) infer.Value { return v.monoid.ofShape(s).value() })
	}
	return v.constant(v.unit)
}

// byValue gives some text its state: by a test of the current node's value, if it is that, or else by choice.
func (v *view) byValue(c skeleton.Chars, special []string, ofText func(string) infer.Value, ofShape func(text.Shape) infer.Value) infer.Expr {
	ifValue := func(test func(abstract.Subject) ata.Formula, state infer.Value, otherwise infer.Expr) infer.Expr {
		if c.Of == nil || otherwise == infer.Fail || otherwise == v.constant(state) {
			return v.engine.Choice(otherwise, v.constant(state))
		}
		v.Analyzer.Lock()
		condition := test(abstract.SubjectOf(c.Of))
		v.Analyzer.Unlock()
		return v.engine.If(condition, v.constant(state), otherwise)
	}
	x := infer.Fail
	if c.Of != nil && c.Of.Values != nil {
		special = c.Of.Values
	} else {
		var states []infer.Value
		classes := map[infer.Value]text.Class{}
		for shape := range c.Class.Shapes() {
			if classes[ofShape(shape)] == 0 {
				states = append(states, ofShape(shape))
			}
			classes[ofShape(shape)] |= shape.Class()
		}
		for _, state := range states {
			x = ifValue(func(s abstract.Subject) ata.Formula { return v.Analyzer.Within(s, classes[state]) }, state, x)
		}
	}
	for _, value := range special {
		if c.Of != nil && text.Of(value).Within(c.Class) {
			x = ifValue(func(s abstract.Subject) ata.Formula { return v.Analyzer.Equals(s, value) }, ofText(value), x)
		}
	}
	return x
}

func (v *view) asOrder(n skeleton.Node) infer.Expr {
	ofShape := func(s text.Shape) infer.Value {
		if s == text.Empty {
			return orderly
		}
		return orderly | hasChild
	}
	switch t := v.Terms[n]; t.Form {
	case skeleton.Attribute, skeleton.Namespace:
		return v.constant(orderly | hasAttr)
	case skeleton.Fragment:
		return v.unary(dropAttributes, v.of(t.Left))
	case skeleton.StringOf:
		return v.engine.Choice(v.constant(orderly), v.constant(orderly|hasChild))
	case skeleton.Raw:
		return v.of(t.Left)
	case skeleton.Text:
		return v.byValue(v.Texts[t.Ref], nil, func(s string) infer.Value { return ofShape(text.ShapeOf(s)) }, ofShape)
	}
	return v.constant(orderly | hasChild)
}

func (v *view) asAttributes(n skeleton.Node) infer.Expr {
	switch t := v.Terms[n]; {
	case t.Form == skeleton.Namespace && v.rule.namespaceNodes:
		return v.constant(invalid)
	case t.Form != skeleton.Attribute || !v.rule.isAbout(v.Names[t.Ref]):
		return v.constant(absent)
	case v.rule.forbidden:
		return v.constant(invalid)
	case v.textIsFree:
		return v.constant(valid)
	default:
		return v.unary(judgeValue, v.text.of(t.Left))
	}
}
