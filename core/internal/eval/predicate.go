package eval

import (
	"math"

	"github.com/xsltc/xsltc/internal/xpath"
)

// predicate is a compiled predicate (XPath 1.0 section 2.4).
type predicate struct {
	// index is set instead of test for a predicate that is the same for every node, such as [2] or [$i].
	index ValueFunc
	test  BooleanFunc
	// bound, if set, gives a position past which test is false.
	bound NumberFunc
}

// ignoresFocus reports whether e has one value for all the nodes that a predicate is tried on.
func ignoresFocus(e xpath.Expr) bool {
	return xpath.ReadsOf(e)&^(xpath.ReadsLocal|xpath.ReadsGlobal|xpath.ReadsCurrent) == 0
}

func (k Compiler) predicate(e xpath.Expr) predicate {
	if xpath.IsCall(e, "last") || k.typeOf(e) != xpath.BooleanType && xpath.ReadsOf(e)&(xpath.ReadsNode|xpath.ReadsDocument|xpath.ReadsPosition|xpath.ReadsChance) == 0 {
		return predicate{index: k.Value(e)}
	}
	switch k.typeOf(e) {
	case xpath.NumberType:
		number := k.Number(e)
		return predicate{test: func(c *Context) bool { return number(c) == float64(c.Position) }}
	case xpath.UnknownType:
		value := k.Value(e)
		return predicate{test: func(c *Context) bool {
			v := value(c)
			return v.kind == Number && v.number == float64(c.Position) || v.kind != Number && v.Boolean()
		}}
	default:
		return predicate{test: k.Boolean(e)}
	}
}

// positionBound returns the n of [n], [position() = n], [position() < n] or [position() <= n],
// provided that finding it cannot fail. The result is a bound only if its value is a number.
func positionBound(e xpath.Expr) xpath.Expr {
	if b, ok := e.(*xpath.Binary); ok && xpath.IsCall(b.Left, "position") && (b.Op == xpath.Equal || b.Op == xpath.Less || b.Op == xpath.LessEqual) {
		e = b.Right
	}
	safe := ignoresFocus(e)
	xpath.Inspect(e, func(part xpath.Expr) bool {
		switch part := part.(type) {
		case *xpath.Number, *xpath.Variable, *xpath.Negate:
		case *xpath.Binary:
			safe = safe && xpath.TypeOf(part) == xpath.NumberType
		default:
			safe = false
		}
		return safe
	})
	if !safe {
		return nil
	}
	return e
}

// predicates is a list of predicates, of which the first may be positional.
type predicates []predicate

func (k Compiler) predicates(list []xpath.Expr) predicates {
	compiled := make(predicates, len(list))
	for i, e := range list {
		compiled[i] = k.predicate(e)
	}
	if len(list) == 0 {
		return nil
	}
	if e := positionBound(list[0]); e != nil {
		value := k.Value(e)
		compiled[0].bound = func(c *Context) float64 {
			if v := value(c); v.kind == Number {
				return v.number
			}
			return math.Inf(1)
		}
	}
	return compiled
}

// reach returns how many of the first candidates the predicates can select from.
func (list predicates) reach(c *Context) Want {
	if list[0].bound != nil {
		if bound := list[0].bound(c); bound < math.MaxInt32 {
			return Want(max(bound, 1))
		}
	}
	return All
}

// apply filters nodes, and leaves the survivors on the stack at mark. Nodes may lie at or above mark.
func (list predicates) apply(c *Context, mark int, nodes []Node) []Node {
	outer := c.Focus
	for i := range list {
		if len(nodes) == 0 {
			break
		}
		c.Size = len(nodes)
		if p := &list[i]; p.index != nil {
			v := p.index(c)
			nodes = pick(nodes, &v)
		} else {
			top := c.Mark()
			for j, n := range nodes {
				c.Step()
				if c.Node, c.Position = n, j+1; p.test(c) {
					c.push(n)
				}
			}
			nodes = c.scratch[top:]
		}
	}
	c.Focus = outer
	return c.settle(mark, nodes)
}

func pick(nodes []Node, v *Value) []Node {
	switch x := v.number; {
	case v.kind != Number && v.Boolean():
		return nodes
	case v.kind == Number && 1 <= x && x <= float64(len(nodes)) && x == math.Trunc(x):
		return nodes[int(x)-1 : int(x)]
	}
	return nil
}

func (k Compiler) filter(e *xpath.Filter) NodesFunc {
	input, list := k.candidates(e), k.predicates(e.Predicates)
	return func(c *Context, _ Want) []Node {
		mark, reach := c.Mark(), list.reach(c)
		nodes := input(c, reach)
		return list.apply(c, mark, nodes[:min(len(nodes), int(reach))])
	}
}

// tail compiles $list[position() > 1], by which a template recurses over a list, to a value that
// shares the list. It returns nil for any other expression.
func (k Compiler) tail(e xpath.Expr) ValueFunc {
	f, ok := e.(*xpath.Filter)
	if !ok || len(f.Predicates) != 1 {
		return nil
	}
	_, isVariable := f.Input.(*xpath.Variable)
	test, ok := f.Predicates[0].(*xpath.Binary)
	if !isVariable || !ok || !xpath.IsCall(test.Left, "position") || test.Op != xpath.Greater && test.Op != xpath.NotEqual {
		return nil
	}
	if n, ok := test.Right.(*xpath.Number); !ok || n.Value != 1 {
		return nil
	}
	list := k.Nodes(f.Input)
	return func(c *Context) Value {
		if nodes := list(c, All); len(nodes) > 1 {
			return Value{kind: NodeSet, nodes: nodes[1:]}
		}
		return Value{kind: NodeSet}
	}
}
