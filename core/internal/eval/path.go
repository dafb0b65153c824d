package eval

import (
	"slices"

	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

type step struct {
	axis       xpath.Axis
	test       Test
	condition  BooleanFunc // the predicates before the first positional one, or nil
	positional predicates  // the rest
}

func (k Compiler) steps(list []xpath.Step) []step {
	var steps []step
	for i := 0; i < len(list); i++ {
		s := list[i]
		if s.IsBare(xpath.Self) {
			continue
		}
		if i+1 < len(list) && s.IsBare(xpath.DescendantOrSelf) && list[i+1].Axis == xpath.Child &&
			!slices.ContainsFunc(list[i+1].Predicates, xpath.MayBePositional) {
			i++
			s = list[i]
			s.Axis = xpath.Descendant
		}
		steps = append(steps, k.step(s))
	}
	return steps
}

func (k Compiler) step(s xpath.Step) step {
	compiled := step{axis: s.Axis, test: NewTest(s.Test)}
	var condition xpath.Expr
	rest := s.Predicates
	for ; len(rest) > 0 && !xpath.MayBePositional(rest[0]); rest = rest[1:] {
		condition = xpath.Conjoin(condition, rest[0])
	}
	if condition != nil {
		compiled.condition = k.Boolean(condition)
	}
	if s.Axis == xpath.Child && len(rest) > 0 && xpath.IsCall(rest[0], "last") {
		compiled.axis = lastToFirst
		rest = append([]xpath.Expr{&xpath.Number{Value: 1}}, rest[1:]...)
	}
	compiled.positional = k.predicates(rest)
	return compiled
}

// next returns the next node of the cursor that meets the condition.
func (s *step) next(c *Context, u *cursor) Node {
	if s.condition == nil {
		return u.next()
	}
	outer := c.Node
	n := u.next()
	for ; n.Exists(); n = u.next() {
		c.Step()
		if c.Node = n; s.condition(c) {
			break
		}
	}
	c.Node = outer
	return n
}

// from pushes what the step selects from one node, in document order.
func (s *step) from(c *Context, origin Node, want Want) {
	mark := c.Mark()
	switch {
	case s.positional != nil:
		want = s.positional.reach(c)
	case want != anyOne && s.axis.IsReverse():
		want = All
	}
	var u cursor
	u.start(s.axis, &s.test, origin)
	for left := max(want, 1); left > 0; left-- {
		n := s.next(c, &u)
		if !n.Exists() {
			break
		}
		c.push(n)
	}
	u.charge(c)
	c.Charge((c.Mark() - mark) * BytesPerStep / 4)
	if s.positional != nil {
		s.positional.apply(c, mark, c.scratch[mark:])
	}
	if s.axis.IsReverse() {
		slices.Reverse(c.scratch[mark:])
	}
}

// fromAll pushes and returns what the step selects from a node-set.
func (s *step) fromAll(c *Context, origins []Node, want Want) []Node {
	mark := c.Mark()
	if len(origins) == 1 {
		s.from(c, origins[0], want)
		return c.scratch[mark:]
	}
	// Origins are taken from the end at which the axis is widest, so that most are covered already.
	var widest Node
	for i := range origins {
		origin := origins[i]
		if s.axis == xpath.Preceding || s.axis == xpath.PrecedingSibling {
			origin = origins[len(origins)-1-i]
		}
		if s.positional == nil && covers(s.axis, widest, origin) {
			continue
		}
		widest = origin
		if s.from(c, origin, want); want == anyOne && c.Mark() > mark {
			break
		}
	}
	c.Release(mark + len(normalize(c.scratch[mark:])))
	return c.scratch[mark:]
}

func (k Compiler) path(e *xpath.Path) NodesFunc {
	steps := k.steps(e.Steps)
	if e.From == nil && !e.Absolute && len(steps) == 1 {
		only := &steps[0]
		return func(c *Context, want Want) []Node {
			mark := c.Mark()
			only.from(c, c.Node, want)
			return c.scratch[mark:]
		}
	}
	start := NodesFunc(contextNode)
	if e.From != nil {
		start = k.Nodes(e.From)
	} else if e.Absolute {
		start = func(c *Context, _ Want) []Node { return c.Node.Tree.root[:] }
	}
	if len(steps) == 0 {
		return start
	}
	return func(c *Context, want Want) []Node {
		mark := c.Mark()
		nodes := start(c, All)
		for i := range steps[:len(steps)-1] {
			nodes = c.settle(mark, steps[i].fromAll(c, nodes, All))
		}
		return steps[len(steps)-1].fromAll(c, nodes, want)
	}
}

func contextNode(c *Context, _ Want) []Node {
	c.push(c.Node)
	return c.scratch[len(c.scratch)-1:]
}

func union(left, right NodesFunc) NodesFunc {
	return func(c *Context, want Want) []Node {
		a, b := left(c, want), right(c, want)
		if len(a) == 0 {
			return b
		} else if len(b) == 0 {
			return a
		}
		mark := c.Mark()
		for len(a) > 0 && len(b) > 0 {
			if b[0].before(a[0]) {
				a, b = b, a
			} else if a[0] == b[0] {
				b = b[1:]
			}
			c.push(a[0])
			a = a[1:]
		}
		c.scratch = append(append(c.scratch, a...), b...)
		return c.scratch[mark:]
	}
}

// isSingleStep reports whether a step selects at most one node, and has no positional predicate.
func isSingleStep(s xpath.Step) bool {
	return (s.Axis == xpath.Self || s.Axis == xpath.Parent || s.Axis == xpath.Attribute && s.Test.HasSpace && s.Test.Name.Local != "") &&
		!slices.ContainsFunc(s.Predicates, xpath.MayBePositional)
}

// isSingle reports whether e is a relative path that selects at most one node.
func isSingle(e xpath.Expr) bool {
	p, ok := e.(*xpath.Path)
	return ok && isChain(p, true) && isSingleStep(p.Steps[len(p.Steps)-1])
}

// isChain reports whether a relative path can be followed with no list of nodes: all its steps but
// the last are single, and the last is not positional.
func isChain(p *xpath.Path, anyOrder bool) bool {
	if p.From != nil || p.Absolute || len(p.Steps) == 0 {
		return false
	}
	last := p.Steps[len(p.Steps)-1]
	return !slices.ContainsFunc(p.Steps[:len(p.Steps)-1], func(s xpath.Step) bool { return !isSingleStep(s) }) &&
		!slices.ContainsFunc(last.Predicates, xpath.MayBePositional) && (anyOrder || !last.Axis.IsReverse())
}

func (k Compiler) chain(p *xpath.Path) nodeFunc {
	steps := k.steps(p.Steps)
	switch {
	case len(steps) == 0:
		return func(c *Context) Node { return c.Node }
	case len(steps) == 1 && steps[0].axis == xpath.Attribute && steps[0].condition == nil && isSingle(p) &&
		steps[0].test.source.Kinds.Has(xmltree.Attribute):
		symbol := steps[0].test.symbol
		return func(c *Context) Node { return c.Node.attribute(symbol) }
	}
	return func(c *Context) Node {
		n := c.Node
		for i := 0; i < len(steps) && n.Exists(); i++ {
			var u cursor
			u.start(steps[i].axis, &steps[i].test, n)
			n = steps[i].next(c, &u)
			u.charge(c)
		}
		return n
	}
}

func (n Node) attribute(symbol Symbol) Node {
	if n.namespace != 0 {
		return Node{}
	}
	d, symbols := n.Tree.Doc, n.Tree.symbolTable()
	id := d.FirstAttribute(n.ID)
	for id != xmltree.None && symbols[d.NameID(id)] != symbol {
		id = d.NextAttribute(id)
	}
	return n.At(id)
}

func (k Compiler) first(e xpath.Expr) nodeFunc {
	if p, ok := e.(*xpath.Path); ok && isChain(p, false) {
		return k.chain(p)
	}
	return firstOf(k.nodesArgument(e), 1)
}

func firstOf(nodes NodesFunc, want Want) nodeFunc {
	return func(c *Context) (n Node) {
		mark := c.Mark()
		if found := nodes(c, want); len(found) > 0 {
			n = found[0]
		}
		c.Release(mark)
		return n
	}
}

func (k Compiler) exists(e xpath.Expr) BooleanFunc {
	var some nodeFunc
	if p, ok := e.(*xpath.Path); ok && isChain(p, true) {
		some = k.chain(p)
	} else if b, ok := e.(*xpath.Binary); ok {
		x, y := k.exists(b.Left), k.exists(b.Right)
		return func(c *Context) bool { return x(c) || y(c) }
	} else {
		some = firstOf(k.Nodes(e), anyOne)
	}
	return func(c *Context) bool { return some(c).Exists() }
}
