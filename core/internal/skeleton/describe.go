package skeleton

import (
	"cmp"
	"slices"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/text"
)

// This file finds the string value of a fragment, for a test or a name that reads it.

// description lists values, each with a condition without which it cannot occur.
type description struct {
	cases []abstract.Case
	// overlaps says that several conditions may hold at once.
	overlaps bool
}

// maxDescribed bounds the cases of a fragment's text.
const maxDescribed = 16

func describeAs(atom abstract.Atom) description {
	return description{cases: []abstract.Case{{When: ata.True, Atom: atom}}}
}

// casesOf turns a description into cases that exclude each other, by choices of this frame.
func (a *activation) casesOf(n Node) []abstract.Case {
	d, t := a.describe(n), a.Formulas()
	if len(d.cases) == 0 {
		return describeAs(a.Constant(a.Literal(""))).cases
	}
	later := make([]ata.Formula, len(d.cases)+1)
	later[len(d.cases)] = ata.False
	for i := len(d.cases) - 1; i > 0; i-- {
		later[i] = t.Or(d.cases[i].When, later[i+1])
	}
	last := len(d.cases) - 1
	tried := append([]abstract.Case(nil), d.cases[:last]...)
	for i := range tried {
		if d.overlaps {
			tried[i].When = t.And(tried[i].When, t.Or(later[i+1].Not(), a.Choose()))
		}
	}
	return a.Chain(tried, d.cases[last].Atom)
}

func (b *builder) describe(n Node) description {
	d, ok := b.descriptions[n]
	if !ok {
		if d = b.describeTerm(n); len(d.cases) > maxDescribed || b.Analyzer.IsIntricate(d.cases) {
			d = describeAs(abstract.Merge(d.cases))
		}
		b.descriptions[n] = d
	}
	return d
}

func (b *builder) describeTerm(n Node) description {
	analyzer, t := b.Analyzer, b.Terms[n]
	constant := func(s string) abstract.Atom { return analyzer.Bounded(analyzer.Literal(s)) }
	switch t.Form {
	case Text:
		c := b.Texts[t.Ref]
		if c.Literal != "" {
			return describeAs(constant(c.Literal))
		}
		if c.Of == nil || c.Of.Values == nil {
			return describeAs(abstract.Text(c.Class))
		}
		var d description
		for _, v := range c.Of.Values {
			d.cases = append(d.cases, abstract.Case{When: analyzer.Equals(abstract.SubjectOf(c.Of), v), Atom: constant(v)})
		}
		return d
	case Sequence:
		return b.concatenate(b.describe(t.Left), b.describe(t.Right))
	case If:
		return b.either(t.Test(), b.describe(t.Left), t.Test().Not(), b.describe(t.Right))
	case Choice:
		d := b.either(ata.True, b.describe(t.Left), ata.True, b.describe(t.Right))
		d.overlaps = true
		return d
	case Repeat, Unordered:
		pieces := b.either(ata.True, b.describe(t.Left), ata.True, b.describe(t.Right))
		if len(pieces.cases) > 0 {
			return describeAs(abstract.Text(abstract.Merge(pieces.cases).Class.Repeated()))
		}
	case Sorted:
		return b.describe(t.Right)
	case Element, Raw, Fragment, StringOf:
		return b.describe(t.Left)
	case Call:
		if call := b.Calls[t.Ref]; call.Move == infer.Stay {
			return b.describeInstance(call.Callee)
		} else if call.Move == infer.Recur {
			return describeAs(abstract.Text(b.classOfCycle(call.Callee)))
		}
		return describeAs(abstract.Text(text.Any))
	case Param:
		return describeAs(b.textPassed(t))
	}
	if n == Stop {
		return description{}
	}
	return describeAs(constant(""))
}

// describeInstance takes the instance's own choices out of its conditions.
func (b *builder) describeInstance(id InstanceID) description {
	in := b.Instances[id]
	if in.Rules == nil {
		return describeAs(abstract.Text(text.Any))
	}
	inner := b.describe(in.Rules[0])
	d := description{overlaps: inner.overlaps}
	for _, c := range inner.cases {
		d.overlaps = d.overlaps || b.Analyzer.Formulas().HasChoice(c.When)
		d.cases = append(d.cases, abstract.Case{When: b.Analyzer.Formulas().Project(c.When), Atom: c.Atom})
	}
	return d
}

func (b *builder) either(first ata.Formula, left description, second ata.Formula, right description) description {
	d := description{overlaps: left.overlaps || right.overlaps}
	add := func(condition ata.Formula, cases []abstract.Case) {
		for _, c := range cases {
			d.cases = b.Analyzer.AddCase(d.cases, abstract.Case{When: b.Analyzer.Formulas().And(condition, c.When), Atom: c.Atom})
		}
	}
	add(first, left.cases)
	add(second, right.cases)
	return d
}

func (b *builder) concatenate(left, right description) description {
	analyzer := b.Analyzer
	d := description{overlaps: left.overlaps || right.overlaps}
	for _, x := range left.cases {
		for _, y := range right.cases {
			atom := abstract.Text(x.Class.Then(y.Class))
			if x.Const != nil && y.Const != nil {
				atom = analyzer.Bounded(analyzer.Literal(analyzer.StringOf(x.Const) + analyzer.StringOf(y.Const)))
			}
			d.cases = analyzer.AddCase(d.cases, abstract.Case{When: analyzer.Formulas().And(x.When, y.When), Atom: atom})
		}
	}
	return d
}

// textPassed returns what an instance was told of the text of a tree parameter.
func (b *builder) textPassed(param Term) abstract.Atom {
	fragments := slices.DeleteFunc(slices.Clone(b.lists[b.Instances[param.Ref].args]), func(d described) bool { return d.value.Kind != abstract.Fragment })
	return fragments[param.Left].value.Atom
}

// maxCycle bounds the terms of a recursion whose text is followed.
const maxCycle = 2000

// classOfCycle is the least fixpoint of the text of an instance that calls itself on its node.
func (b *builder) classOfCycle(id InstanceID) text.Class {
	assumed, seen, changed := map[InstanceID]text.Class{}, map[Node]text.Class{}, true
	var classOf func(n Node) text.Class
	classOf = func(n Node) (class text.Class) {
		if known, ok := seen[n]; ok {
			return known
		}
		switch t := b.Terms[n]; {
		case len(seen) > maxCycle:
			return text.Any
		case n == Stop:
		case t.Form == Text:
			class = b.Texts[t.Ref].Class
		case t.Form == Param:
			class = b.textPassed(t).Class
		case t.Form == Sequence:
			class = classOf(t.Left).Then(classOf(t.Right))
		case t.Form == If, t.Form == Choice:
			class = classOf(t.Left) | classOf(t.Right)
		case t.Form == Element, t.Form == Raw, t.Form == Fragment, t.Form == StringOf:
			class = classOf(t.Left)
		case t.Form == Call && b.Instances[b.Calls[t.Ref].Callee].Rules != nil && b.Calls[t.Ref].Move.StaysOnNode():
			callee := b.Calls[t.Ref].Callee
			seen[n] = assumed[callee]
			class = assumed[callee] | classOf(b.Instances[callee].Rules[0])
			changed, assumed[callee] = changed || class != assumed[callee], class
		case t.Form == Call, t.Form == Repeat, t.Form == Unordered, t.Form == Sorted:
			class = text.Any
		default:
			class = text.Nothing
		}
		seen[n] = class
		return class
	}
	if b.Instances[id].Rules == nil {
		return text.Any
	}
	var class text.Class
	for changed {
		clear(seen)
		changed = false
		class = classOf(b.Instances[id].Rules[0])
	}
	return cmp.Or(class, text.Nothing)
}
