package lint

import (
	"fmt"
	"slices"

	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/spell"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// diagnosis is why a name finds nothing.
type diagnosis struct {
	reason, help string
	cause        string     // equal for slips that are mended together, or empty
	meant        source.Set // the near miss
	// isDeclared says that the DTD has the name somewhere, so the code may serve another root or context.
	isDeclared bool
	// isAlien says that the name is of another vocabulary, which the stylesheet serves as well.
	isAlien bool
}

func describeTest(test xpath.NodeTest) string {
	if test.Kinds.Has(xmltree.Attribute) {
		return "@" + test.Name.String()
	}
	return "<" + test.Name.String() + ">"
}

func (l *linter) named(labels source.Set, kinds xpath.Kinds, local string) source.Set {
	return l.input.Filter(labels, func(x *source.Label) bool { return kinds.Has(x.Kind) && x.Name.Local == local })
}

// declares reports whether the DTD has the local name of a test, under any root.
func (l *linter) declares(test xpath.NodeTest) bool {
	is := func(spelled string) bool {
		n := len(spelled) - len(test.Name.Local)
		return n >= 0 && spelled[n:] == test.Name.Local && (n == 0 || spelled[n-1] == ':')
	}
	return slices.ContainsFunc(l.input.Schema.Elements, func(e *schema.Element) bool {
		if test.Kinds.Has(xmltree.Attribute) {
			return slices.ContainsFunc(e.Attributes, func(a *schema.Attribute) bool { return is(a.Name) })
		}
		return is(e.Name)
	})
}

func (l *linter) diagnose(m miss) diagnosis {
	name, what := m.test.Name, describeTest(m.test)
	if meant := l.named(m.among, m.test.Kinds, name.Local); meant != 0 && name.Space != xmltree.XMLNamespace {
		return l.wrongNamespace(m.test, meant)
	}
	d := diagnosis{isDeclared: l.declares(m.test), reason: l.input.Schema.Name + " declares no " + what, cause: "name " + what}
	if d.isDeclared {
		d.reason, d.cause = "there is no "+what+" "+l.place(m), ""
	}
	if name.Space != "" && l.passing(l.everything, xpath.NodeTest{Kinds: m.test.Kinds, HasSpace: true, Name: xmltree.Name{Space: name.Space}}) == 0 {
		d.isAlien = true
		return d
	}
	var candidates []string
	for _, id := range l.input.Members(m.among) {
		if x := l.input.Label(id); m.test.Kinds.Has(x.Kind) {
			candidates = append(candidates, x.Name.Local)
		}
	}
	element, attribute := xpath.KindsOf(xmltree.Element), xpath.KindsOf(xmltree.Attribute)
	if near := spell.Nearest(name.Local, candidates); near != "" {
		d.meant = l.named(m.among, m.test.Kinds, near)
		d.help = "did you mean " + l.names(d.meant, "or") + "?"
	} else if m.test.Kinds == element && l.named(l.input.Along(m.from, xpath.Attribute), attribute, name.Local) != 0 {
		d.help = "did you mean @" + name.Local + "?"
	} else if m.test.Kinds == attribute && l.named(l.input.Along(m.from, xpath.Child), element, name.Local) != 0 {
		d.help = "did you mean the element " + name.Local + ", with no @?"
	} else if found := l.passing(l.everything, m.test); found != 0 {
		d.help = what + " occurs in " + l.names(l.input.Along(found, xpath.Parent), "and")
	}
	return d
}

func (l *linter) place(m miss) string {
	if m.from == 0 {
		return "here"
	}
	from := l.names(m.from, "or")
	switch m.axis {
	case xpath.Child, xpath.Attribute:
		if m.test.Kinds.Has(xmltree.Attribute) {
			return "on " + from
		}
		return "directly in " + from
	case xpath.Descendant, xpath.DescendantOrSelf:
		return "within " + from
	case xpath.Parent:
		return "directly around " + from
	case xpath.Ancestor, xpath.AncestorOrSelf:
		return "around " + from
	case xpath.FollowingSibling, xpath.Following:
		return "after " + from
	case xpath.PrecedingSibling, xpath.Preceding:
		return "before " + from
	}
	return "here"
}

// hasRule reports whether the test of some template rule is such a one.
func (l *linter) hasRule(such func(xpath.NodeTest) bool) bool {
	return slices.ContainsFunc(l.program.Procs, func(p *mtt.Proc) bool {
		return slices.ContainsFunc(p.Rules, func(r mtt.Rule) bool { return r.Rank != nil && such(r.Test) })
	})
}

func (l *linter) wrongNamespace(test xpath.NodeTest, meant source.Set) diagnosis {
	actual := l.input.Label(l.input.Members(meant)[0])
	d := diagnosis{meant: meant, cause: "namespace " + test.Name.Space + " " + actual.Name.Space}
	d.isAlien = test.Name.Space != "" && l.hasRule(func(other xpath.NodeTest) bool {
		return other.Name.Local != "" && other.Kinds == test.Kinds && other.Name.Space == actual.Name.Space
	})
	if actual.Name.Space == "" {
		d.reason, d.help = "the input's "+actual.Describe()+" is in no namespace", "write "+test.Name.Local+" with no prefix"
		return d
	}
	d.reason = fmt.Sprintf("the input's %s is in the namespace %s", actual.Describe(), actual.Name.Space)
	d.help = fmt.Sprintf(`declare xmlns:p=%q and write p:%s; a name with no prefix is in no namespace, whatever xmlns says`, actual.Name.Space, test.Name.Local)
	if test.Name.Space != "" {
		d.help = fmt.Sprintf("the prefix %s is bound to %s", test.Name.Prefix, test.Name.Space)
	}
	return d
}

// valueHint explains a comparison with a value that the DTD does not list, anywhere in a test.
// It also returns what is compared.
func (s scope) valueHint(test xpath.Expr, focus source.Set) (hint, compared string) {
	xpath.Inspect(test, func(part xpath.Expr) bool {
		b, ok := part.(*xpath.Binary)
		if !ok || b.Op != xpath.Equal && b.Op != xpath.NotEqual {
			_, isPath := part.(*xpath.Path)
			return !isPath // its predicates have another focus
		}
		subject, other := b.Left, b.Right
		if _, ok := subject.(*xpath.Literal); ok {
			subject, other = other, subject
		}
		literal, ok := other.(*xpath.Literal)
		if !ok || literal.Value == "" {
			return false
		}
		var values []string
		for _, id := range s.input.Members(s.evaluate(subject, focus, s.Pos).nodes) {
			if len(s.input.Label(id).Values) == 0 {
				return false
			}
			values = append(values, s.input.Label(id).Values...)
		}
		slices.Sort(values)
		values = slices.Compact(values)
		if len(values) > 0 && !slices.Contains(values, literal.Value) {
			compared = xpath.Display(subject)
			hint = compared + " can only be " + list(values, "or")
			if near := spell.Nearest(literal.Value, values); near != "" {
				hint = "did you mean '" + near + "'?"
			}
		}
		return false
	})
	return hint, compared
}
