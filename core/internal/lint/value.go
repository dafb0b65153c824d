package lint

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file evaluates XPath on sets of labels.

// value is the types of node that a value may hold, and whether it may be no node-set at all.
type value struct {
	nodes source.Set
	other bool
}

func (f *flow) join(a, b value) value {
	return value{f.input.Union(a.nodes, b.nodes), a.other || b.other}
}

func (f *flow) anything() value {
	f.abroad = true
	return value{f.input.AnyNode(), true}
}

// documentsOf returns every node of the documents that the labels lie in.
func (f *flow) documentsOf(labels source.Set) source.Set {
	tree := f.input.Along(f.input.Roots(labels), xpath.DescendantOrSelf)
	return f.input.Union(tree, f.input.Along(tree, xpath.Attribute))
}

func (f *flow) isForeign(labels source.Set) bool {
	return f.input.Any(labels, func(l *source.Label) bool { return l.Foreign })
}

// passing returns the labels that may pass a test.
func (f *flow) passing(labels source.Set, test xpath.NodeTest) source.Set {
	if test == (xpath.NodeTest{Kinds: xpath.AnyKind}) {
		return labels
	}
	return f.analyzer.Passing(labels, test)
}

func (s scope) risk(pos diag.Pos) {
	if s.risks == nil {
		s.risks = map[diag.Pos]bool{}
	}
	s.risks[pos] = true
}

// nodes evaluates what must be a node-set.
func (s scope) nodes(e xpath.Expr, focus source.Set, pos diag.Pos) source.Set {
	v := s.evaluate(e, focus, pos)
	if v.other {
		s.risk(pos)
	}
	return v.nodes
}

func (s scope) evaluate(expr xpath.Expr, focus source.Set, pos diag.Pos) value {
	switch e := expr.(type) {
	case *xpath.Variable:
		if e.Global {
			return s.global(e.Slot)
		}
		return s.locals[e.Slot]
	case *xpath.Path:
		labels := s.start(e, focus, pos)
		for _, step := range e.Steps {
			labels = s.filter(s.passing(s.input.Along(labels, step.Axis), step.Test), step.Predicates, pos)
		}
		return value{nodes: labels}
	case *xpath.Filter:
		return value{nodes: s.filter(s.nodes(e.Input, focus, pos), e.Predicates, pos)}
	case *xpath.Binary:
		if e.Op == xpath.Union {
			return value{nodes: s.input.Union(s.nodes(e.Left, focus, pos), s.nodes(e.Right, focus, pos))}
		}
		s.evaluate(e.Left, focus, pos)
		s.evaluate(e.Right, focus, pos)
	case *xpath.Negate:
		s.evaluate(e.Operand, focus, pos)
	case *xpath.Call:
		return s.call(e, focus, pos)
	}
	return value{other: true}
}

func (s scope) start(path *xpath.Path, focus source.Set, pos diag.Pos) source.Set {
	switch {
	case path.From != nil:
		return s.nodes(path.From, focus, pos)
	case path.Absolute:
		return s.input.Roots(focus)
	}
	return focus
}

func (s scope) filter(labels source.Set, predicates []xpath.Expr, pos diag.Pos) source.Set {
	for _, p := range predicates {
		if s.evaluate(p, labels, pos); !xpath.MayBePositional(p) {
			labels = s.where(labels, p, true)
		}
	}
	return labels
}

func (s scope) call(c *xpath.Call, focus source.Set, pos diag.Pos) value {
	for _, arg := range c.Args {
		s.evaluate(arg, focus, pos)
	}
	if _, isBuiltIn := xpath.Signature(c); c.Is(xpath.Fail) || !isBuiltIn && !slices.ContainsFunc(s.program.Procs, func(p *mtt.Proc) bool { return p.Function.Expanded() == c.Name.Expanded() }) {
		s.risk(pos)
	}
	switch kind := xpath.TypeOf(c); {
	case c.Is("current"):
		return value{nodes: s.context}
	case c.Is("id"):
		return value{nodes: s.passing(s.documentsOf(focus), xpath.NodeTest{Kinds: xpath.KindsOf(xmltree.Element)})}
	case c.Is("key"):
		return value{nodes: s.keyed(c, s.documentsOf(focus))}
	case c.Is("document"):
		s.abroad = true
		return value{nodes: s.input.SetOf(s.input.Unknown(xmltree.Root))}
	case kind == xpath.NodeSetType:
		return value{nodes: s.anything().nodes}
	case kind == xpath.UnknownType && c.Name.Space != "":
		return s.anything()
	}
	return value{other: true}
}

// keyed goes by the local name of the key, which is enough to cover it.
func (f *flow) keyed(c *xpath.Call, among source.Set) (labels source.Set) {
	name, isConstant := c.Args[0].(*xpath.Literal)
	for _, key := range f.program.Keys {
		if isConstant && xmltree.IsNCName(name.Value) && name.Value != key.Name.Local {
			continue
		}
		for _, m := range key.Match {
			labels = f.input.Union(labels, f.passing(among, m.Test))
		}
	}
	return labels
}

func (f *flow) global(slot xpath.Slot) value {
	if v, known := f.globals[slot]; known {
		return v
	}
	f.globals[slot] = value{f.input.AnyNode(), true} // all that a circular definition learns
	g, root := f.program.Globals[slot], f.input.SetOf(f.input.Root)
	s := scope{f, &procedure{context: root}}
	v := s.evaluate(g.Value.Select, root, g.Pos)
	if given, ok := f.analyzer.Params[g.Name.Expanded()]; ok && g.IsParam {
		v = f.join(v, s.evaluate(given, root, g.Pos))
	}
	f.globals[slot] = v
	return v
}

// alternatives splits a union.
func alternatives(e xpath.Expr) []xpath.Expr {
	if b, ok := e.(*xpath.Binary); ok && b.Op == xpath.Union {
		return append(alternatives(b.Left), alternatives(b.Right)...)
	}
	return []xpath.Expr{e}
}

// movesOn reports whether all that a selection finds comes after the current node.
func movesOn(selection xpath.Expr) bool {
	return !slices.ContainsFunc(alternatives(selection), func(e xpath.Expr) bool {
		path, ok := e.(*xpath.Path)
		return !ok || path.From != nil || path.Absolute ||
			slices.ContainsFunc(path.Steps, func(s xpath.Step) bool { return s.Axis > xpath.FollowingSibling }) ||
			!slices.ContainsFunc(path.Steps, func(s xpath.Step) bool { return s.Axis != xpath.Self && s.Axis != xpath.DescendantOrSelf })
	})
}

// sweeps reports whether a selection takes children whatever their name.
func sweeps(selection xpath.Expr) bool {
	return slices.ContainsFunc(alternatives(selection), func(e xpath.Expr) bool {
		path, ok := e.(*xpath.Path)
		if !ok || len(path.Steps) == 0 {
			return false
		}
		last := path.Steps[len(path.Steps)-1]
		return last.Axis == xpath.Child && last.Test.Name.Local == "" && last.Test.Kinds.Has(xmltree.Element)
	})
}
