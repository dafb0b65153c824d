package abstract

import (
	"slices"
	"testing"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// document gives formulas their meaning on one valid input.
type document struct {
	*Analyzer
	t        *testing.T
	doc      *xmltree.Document
	run      func(xpath.Expr, xmltree.NodeID) (eval.Value, error)
	labels   []ata.Label // by node
	sites    []ata.Site
	atoms    map[atomAt]truth
	literals map[xmltree.NodeID][]ata.Literal // the local variables that were asked for, with their values
}

type atomAt struct {
	ata.Atom
	node xmltree.NodeID
}

// truth is the set of values that a formula can have, since a choice has both.
type truth struct{ maybe, maybeNot bool }

func exactly(value bool) truth { return truth{value, !value} }

func (x truth) allows(value bool) bool { return value && x.maybe || !value && x.maybeNot }

// label runs the input type over a forest.
func (d *document) label(n xmltree.NodeID, sort ata.Sort) {
	for ; n != xmltree.None; n = d.doc.NextSibling(n) {
		i := slices.IndexFunc(d.Input.Transitions(sort), func(t ata.Transition) bool { return d.fits(n, d.Input.Label(t.Label)) })
		if i < 0 {
			d.t.Fatalf("the input type has no label for node %d", n)
		}
		transition := d.Input.Transitions(sort)[i]
		d.labels[n], d.sites[n] = transition.Label, ata.Site{Sort: sort, Index: i}
		attributes := d.Input.Members(d.Input.Label(transition.Label).Attributes)
		for a := d.doc.FirstAttribute(n); a != xmltree.None; a = d.doc.NextAttribute(a) {
			d.labels[a] = attributes[slices.IndexFunc(attributes, func(l ata.Label) bool { return d.Input.Label(l).Name == d.doc.Name(a) })]
		}
		d.label(d.doc.FirstChild(n), transition.Child)
		sort = transition.Next
	}
	if !d.Input.Nullable(sort) {
		d.t.Fatal("the input type wants more nodes")
	}
}

func (d *document) fits(n xmltree.NodeID, l *source.Label) bool {
	switch {
	case l.Kind != d.doc.Kind(n):
		return false
	case l.Kind == xmltree.Text:
		return xmltree.IsSpace(d.doc.Value(n)) == (l.ID == d.Input.Space)
	case l.Kind == xmltree.Element:
		scope := slices.DeleteFunc(slices.Clone(d.doc.InScope(n)), func(b xmltree.Binding) bool { return b.Prefix == "xml" })
		return l.Name == d.doc.Name(n) && len(scope) == len(l.Scope) && !slices.ContainsFunc(scope, func(b xmltree.Binding) bool { return !slices.Contains(l.Scope, b) })
	}
	return true
}

// truthAt evaluates a formula. That of an attribute speaks of its owner.
func (d *document) truthAt(f ata.Formula, n xmltree.NodeID) truth {
	if d.doc.Kind(n) == xmltree.Attribute {
		n = d.doc.Parent(n)
	}
	switch {
	case f.IsConst():
		return exactly(f == ata.True)
	case f.Negated():
		x := d.truthAt(f.Not(), n)
		return truth{x.maybeNot, x.maybe}
	}
	key := atomAt{d.formulas.AtomOf(f), n}
	if key.Kind == 0 {
		key.ID = ata.AtomID(f)
	}
	x, ok := d.atoms[key]
	if !ok {
		x = d.decide(f, n)
		d.atoms[key] = x
	}
	return x
}

func (d *document) decide(f ata.Formula, n xmltree.NodeID) truth {
	switch atom := d.formulas.AtomOf(f); atom.Kind {
	case 0:
		left, right := d.formulas.Parts(f)
		x, y := d.truthAt(left, n), d.truthAt(right, n)
		return truth{x.maybe && y.maybe, x.maybeNot || y.maybeNot}
	case ata.Child:
		return d.ahead(atom.ID, d.doc.FirstChild(n))
	case ata.Next:
		return d.ahead(atom.ID, d.doc.NextSibling(n))
	case ata.Context:
		from, side := d.doc.PreviousSibling(n), ata.Next
		if from == xmltree.None {
			from, side = d.doc.Parent(n), ata.Child
		}
		if n == 0 {
			return exactly(false)
		}
		return d.truthAt(d.Inherits(atom.ID, side, d.labels[from]), from)
	case ata.Local:
		holds := d.has(d.variables.Items[atom.ID], n)
		d.literals[n] = append(d.literals[n], ata.Literal{Variable: atom.ID, Holds: holds})
		if !d.Consistent(d.labels[n], d.literals[n]) {
			d.t.Errorf("node %d has properties that are said to contradict each other, the last being %+v", n, d.variables.Items[atom.ID])
		}
		return exactly(holds)
	}
	return truth{true, true}
}

func (d *document) ahead(state ata.State, first xmltree.NodeID) truth {
	if first == xmltree.None {
		return exactly(false)
	}
	return d.truthAt(d.Formula(state, d.sites[first]), first)
}

func (d *document) has(v variable, n xmltree.NodeID) bool {
	if v.subject == targetSubject {
		return d.doc.Name(n).Local == v.literal
	}
	if v.subject != OwnValue {
		for n = d.doc.FirstAttribute(n); n != xmltree.None && Subject(d.doc.Name(n).String()) != v.subject; {
			n = d.doc.NextAttribute(n)
		}
	}
	if n == xmltree.None {
		return false
	}
	if v.kind == hidden || v.kind == satisfies {
		value, err := d.run(v.test, n)
		return err == nil && value.Boolean()
	}
	own, _ := d.run(d.self, n)
	holds, _ := d.holds(v, own.String())
	return holds
}
