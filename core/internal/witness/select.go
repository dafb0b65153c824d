package witness

import (
	"slices"

	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// spot is a node, or an attribute of it. The zero spot is nowhere.
type spot struct {
	*node
	attribute *schema.Attribute
}

// passes compares local names alone: a run will tell if the namespace is wrong.
func (n *node) passes(test xpath.NodeTest) bool {
	name := n.target
	if n.typ != nil {
		name = splitName(n.typ.Name).Local
	}
	return test.Kinds.Has(n.kind) && (test.Name.Local == "" || test.Name.Local == name)
}

func passing(nodes []*node, test xpath.NodeTest) []*node {
	return those(nodes, func(n *node) bool { return n.passes(test) })
}

func attributesPassing(t *elementType, test xpath.NodeTest) []*schema.Attribute {
	return those(t.Attributes, func(a *schema.Attribute) bool {
		name := splitName(a.Name)
		return !isDeclaration(a.Name) &&
			(test.Name.Local == "" || test.Name.Local == name.Local && (name.Prefix == "") == (test.Name.Space == ""))
	})
}

// along lists the nodes on an axis of n. Following and preceding are taken for the whole document.
func (m *mutator) along(n *node, axis xpath.Axis) (nodes []*node) {
	switch axis {
	case xpath.Self:
		return []*node{n}
	case xpath.Child:
		return n.children
	case xpath.Descendant:
		return n.subtree(nil)[1:]
	case xpath.DescendantOrSelf:
		return n.subtree(nil)
	case xpath.Following, xpath.Preceding:
		return those(m.root().subtree(nil), func(e *node) bool { return !e.contains(n) && !n.contains(e) })
	case xpath.AncestorOrSelf:
		nodes = []*node{n}
	}
	switch {
	case n.parent == nil:
	case axis == xpath.Parent:
		return []*node{n.parent}
	case axis == xpath.FollowingSibling:
		return n.parent.children[n.position()+1:]
	case axis == xpath.PrecedingSibling:
		return n.parent.children[:max(n.position(), 0)]
	case axis == xpath.Ancestor || axis == xpath.AncestorOrSelf:
		for e := n.parent; e != nil; e = e.parent {
			nodes = append(nodes, e)
		}
	}
	return nodes
}

// reach edits the specimen so that e selects something from a spot, and returns that. With another, it
// adds a node even if e already selects one.
func (m *mutator) reach(e xpath.Expr, from spot, f *frame, another bool) spot {
	if m.fuel--; m.fuel < 0 || from.node == nil {
		return spot{}
	}
	switch e := e.(type) {
	case *xpath.Path:
		if e.From != nil {
			from = m.reach(e.From, from, f, another && len(e.Steps) == 0)
		} else if e.Absolute {
			from = spot{node: m.root()}
		}
		for i := 0; i < len(e.Steps) && from.node != nil; i++ {
			step := e.Steps[i]
			if step.IsBare(xpath.DescendantOrSelf) && i+1 < len(e.Steps) && e.Steps[i+1].Axis == xpath.Child {
				i++
				step = e.Steps[i]
				step.Axis = xpath.Descendant
			}
			if i+1 < len(e.Steps) {
				step.Test = m.narrow(step, e.Steps[i+1], from.node)
			}
			from = m.step(step, from, f, another && i == len(e.Steps)-1)
		}
		return from
	case *xpath.Filter:
		return m.filter(m.reach(e.Input, from, f, another), e.Predicates, f)
	case *xpath.Binary:
		if e.Op == xpath.Union {
			members := operands(e, xpath.Union)
			for _, i := range m.Perm(len(members)) {
				if found := m.reach(members[i], from, f, another); found.node != nil {
					return found
				}
			}
		}
	case *xpath.Variable:
		if value, scope := m.binding(e, f); value.Select != nil {
			return m.reach(value.Select, scope.at, scope, another)
		} else if scope != nil {
			m.follow(value.Body, scope, m.value())
		}
	case *xpath.Call:
		return m.reachCall(e, from, f, another)
	}
	return spot{}
}

// narrow names, for a step to any parent or child, an element from which the next step can go on.
func (m *mutator) narrow(step, next xpath.Step, from *node) xpath.NodeTest {
	if from.typ == nil || step.Test.Name.Local != "" || !step.Test.Kinds.Has(xmltree.Element) || next.Test.Name.Local == "" {
		return step.Test
	}
	apt := func(t *elementType) bool {
		if next.Axis == xpath.Attribute {
			return len(attributesPassing(t, next.Test)) > 0
		}
		return next.Axis != xpath.Child || slices.ContainsFunc(m.grammar.byLocal[next.Test.Name.Local], t.holds)
	}
	var choices []holding
	if step.Axis == xpath.Child {
		choices = from.typ.model.children
	} else if step.Axis == xpath.Parent && from.parent != nil && !apt(from.parent.typ) {
		choices = from.typ.parents
	}
	if t := pick(m, those(choices, func(h holding) bool { return apt(h.elementType) })).elementType; t != nil {
		return xpath.NodeTest{Kinds: xpath.KindsOf(xmltree.Element), Name: splitName(t.Name)}
	}
	return step.Test
}

func operands(e xpath.Expr, op xpath.Operator) []xpath.Expr {
	if b, ok := e.(*xpath.Binary); ok && b.Op == op {
		return append(operands(b.Left, op), operands(b.Right, op)...)
	}
	return []xpath.Expr{e}
}

func (m *mutator) reachCall(e *xpath.Call, from spot, f *frame, another bool) spot {
	switch {
	case e.Is("current"):
		return f.at
	case e.Is("id") && len(e.Args) == 1:
		target := m.referent()
		m.assign(e.Args[0], m.identify(target), from, f)
		return spot{node: target}
	case e.Is("key") && len(e.Args) == 2:
		name, _ := constant(e.Args[0])
		var patterns []xpath.Match
		var uses []xpath.Expr
		for _, key := range m.lab.program.Keys {
			if key.Name.Local == splitName(name).Local {
				patterns, uses = append(patterns, key.Match...), append(uses, slices.Repeat([]xpath.Expr{key.Use}, len(key.Match))...)
			}
		}
		if len(patterns) == 0 {
			return spot{}
		}
		i, value := m.IntN(len(patterns)), idNumber(m.IntN(100))
		if word, ok := constant(e.Args[1]); ok {
			value = word
		}
		target := m.filter(m.step(xpath.Step{Axis: xpath.Descendant, Test: patterns[i].Test}, spot{node: m.root()}, f, m.oneIn(2)),
			[]xpath.Expr{patterns[i].Guard}, f)
		m.assign(uses[i], value, target, f)
		m.assign(e.Args[1], value, from, f)
		return target
	case len(e.Args) > 0 && !e.Is("document"):
		return m.reach(e.Args[0], from, f, another)
	}
	return spot{}
}

func (m *mutator) filter(at spot, predicates []xpath.Expr, f *frame) spot {
	for _, p := range predicates {
		if position, ok := p.(*xpath.Number); ok && at.node != nil {
			m.multiply(at.node, int(position.Value)-1)
		} else {
			at = m.satisfy(p, true, at, f)
		}
	}
	return at
}

// mostCopies bounds what a count or a position in a test can ask for.
const mostCopies = 16

func (m *mutator) multiply(n *node, copies int) {
	for range min(copies, mostCopies) {
		m.repeat(n)
	}
}

func (m *mutator) step(step xpath.Step, from spot, f *frame, another bool) spot {
	n := from.node
	switch {
	case from.attribute != nil && step.Axis == xpath.Self:
		return m.filter(from, step.Predicates, f)
	case from.attribute != nil && step.Axis == xpath.Parent:
		step.Axis = xpath.Self
	case step.Axis == xpath.Attribute:
		if n.typ == nil {
			return spot{}
		}
		a := pick(m, attributesPassing(n.typ, step.Test))
		if a == nil {
			return spot{}
		}
		if n.attribute(a) == nil {
			m.setRandom(n, a)
		}
		return m.filter(spot{n, a}, step.Predicates, f)
	}
	found := pick(m, passing(m.along(n, step.Axis), step.Test))
	if found == nil || another && step.Axis != xpath.Self && step.Axis != xpath.Parent {
		if made := m.create(step.Axis, step.Test, n); made != nil {
			found = made
		}
	}
	return m.filter(spot{node: found}, step.Predicates, f)
}
