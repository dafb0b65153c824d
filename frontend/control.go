package frontend

import (
	"slices"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/syntax"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// binding reads xsl:variable, xsl:param or xsl:with-param (section 11.2).
func (m *module) binding(e *node) syntax.Param {
	name, _ := m.requiredName(e)
	return syntax.Param{Name: name, Pos: e.pos, Value: m.value(e)}
}

func (m *module) value(e *node) (v syntax.Value) {
	switch v.Select = m.optionalExpr(e, "select"); {
	case v.Select != nil:
		if slices.ContainsFunc(e.children, func(child *node) bool { return !child.isBlank() }) {
			m.errorf(e.pos, "%s has both a select attribute and content", e.name)
		}
	case len(e.children) == 0:
		v.Select = &xpath.Literal{}
	default:
		v.Body = m.content(e)
	}
	return v
}

func (m *module) variable(e *node) *syntax.Variable {
	l := m.frame.reserve()
	p := m.binding(e)
	v := &syntax.Variable{At: syntax.At{Pos: e.pos}, Name: p.Name, Value: p.Value}
	m.declareLocal(e, l, p.Name)
	l.slots = append(l.slots, &v.Slot)
	return v
}

// argument adds an xsl:with-param to args, in place of an earlier one of its name.
func (m *module) argument(args []syntax.Param, e *node) []syntax.Param {
	arg := m.binding(e)
	if i := slices.IndexFunc(args, func(p syntax.Param) bool { return p.Name.Expanded() == arg.Name.Expanded() }); i >= 0 {
		args = slices.Delete(args, i, i+1)
	}
	return append(args, arg)
}

func (m *module) applyTemplates(e *node) syntax.Instruction {
	in := &syntax.ApplyTemplates{At: syntax.At{Pos: e.pos}, Select: m.selection(e, m.optionalExpr(e, "select")), Mode: m.optionalName(e, "mode").Expanded()}
	if in.Select == nil {
		in.Select = step(xpath.Child)
	}
	for _, child := range m.only(e, "sort with-param") {
		if child.is("sort") {
			in.Sorts = append(in.Sorts, m.sort(child))
		} else {
			in.Args = m.argument(in.Args, child)
		}
	}
	return in
}

func (m *module) callTemplate(e *node) syntax.Instruction {
	name, ok := m.requiredName(e)
	in := &syntax.CallTemplate{At: syntax.At{Pos: e.pos}, Name: name.Expanded()}
	if ok {
		m.templateUses = append(m.templateUses, use{name, e.pos})
	}
	if t := m.frame.template; t != nil {
		t.Calls = append(t.Calls, in.Name)
	}
	in.Args = make([]syntax.Param, 0, len(e.children))
	for _, child := range m.only(e, "with-param") {
		in.Args = m.argument(in.Args, child)
	}
	return in
}

func (m *module) forEach(e *node) syntax.Instruction {
	in := &syntax.ForEach{At: syntax.At{Pos: e.pos}, Select: m.selection(e, m.requiredExpr(e, "select"))}
	sorts, rest := m.leading(e, "sort")
	for _, child := range sorts {
		in.Sorts = append(in.Sorts, m.sort(child))
	}
	f := &frame{outer: m.frame}
	in.Slots = m.inFrame(f, func() { in.Body = m.body(e, rest) })
	in.Free = f.sources
	return in
}

// sort reads an xsl:sort (section 10).
func (m *module) sort(e *node) mtt.Sort {
	m.empty(e)
	key := mtt.Sort{
		Select:    m.optionalExpr(e, "select"),
		Lang:      m.optionalTemplate(e, "lang"),
		Order:     m.choiceTemplate(e, "order", "ascending descending"),
		CaseOrder: m.choiceTemplate(e, "case-order", "upper-first lower-first"),
	}
	if key.Select == nil {
		key.Select = step(xpath.Self)
	}
	// A data type with a prefix is an extension. We have none, and sort such keys as text.
	dataType, _ := e.attribute("", "data-type")
	if prefix, _, ok := xmltree.SplitQName(dataType); !ok || prefix == "" {
		key.DataType = m.choiceTemplate(e, "data-type", "text number")
	}
	return key
}

// branch reads xsl:if, xsl:when or xsl:otherwise.
func (m *module) branch(e *node) syntax.Branch {
	b := syntax.Branch{Pos: e.pos}
	if !e.is("otherwise") {
		b.Test = m.requiredExpr(e, "test")
	}
	e.conditional = true
	b.Body = m.content(e)
	return b
}

func (m *module) choose(e *node) syntax.Instruction {
	in := &syntax.Choose{At: syntax.At{Pos: e.pos}}
	children := m.only(e, "when otherwise")
	if !e.has("when") {
		m.errorf(e.pos, "%s needs at least one xsl:when", e.name)
	}
	for i, child := range children {
		if child.is("otherwise") && i < len(children)-1 {
			m.errorf(child.pos, "%s must be the last child of %s", child.name, e.name)
		}
		child.conditional = child.conditional || i > 0
		in.Branches = append(in.Branches, m.branch(child))
	}
	return in
}

// step is axis::node().
func step(axis xpath.Axis) xpath.Expr {
	return &xpath.Path{Steps: []xpath.Step{{Axis: axis, Test: xpath.NodeTest{Kinds: xpath.AnyKind}}}}
}
