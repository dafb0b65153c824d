package eval

import (
	"math"
	"slices"

	"github.com/xsltc/xsltc/internal/xpath"
)

// comparison compiles =, !=, <, <=, > and >= (XPath 1.0 section 3.4), without building values
// wherever the types are known.
func (k Compiler) comparison(e *xpath.Binary) BooleanFunc {
	op, left, right := e.Op, e.Left, e.Right
	if rank(k.typeOf(left)) < rank(k.typeOf(right)) {
		op, left, right = op.Mirrored(), right, left
	}
	leftType, rightType := k.typeOf(left), k.typeOf(right)
	equality, equal := op == xpath.Equal || op == xpath.NotEqual, op == xpath.Equal
	switch {
	case leftType == xpath.BooleanType || rightType == xpath.BooleanType:
	case leftType == xpath.StringType && rightType == xpath.StringType && equality:
		x, y := k.String(left), k.String(right)
		return func(c *Context) bool { return (x(c) == y(c)) == equal }
	case rank(leftType) == 0:
		x, y := k.Number(left), k.Number(right)
		return func(c *Context) bool { return compareNumbers(op, x(c), y(c)) }
	case isSingle(left) && rightType == xpath.StringType && equality:
		x, y := k.first(left), k.String(right)
		return func(c *Context) bool {
			n := x(c)
			return n.Exists() && (n.String() == y(c)) == equal
		}
	case isSingle(left) && rightType == xpath.NumberType:
		x, y := k.first(left), k.Number(right)
		return func(c *Context) bool {
			n := x(c)
			return n.Exists() && compareNumbers(op, ParseNumber(n.String()), y(c))
		}
	}
	if v, ok := left.(*xpath.Variable); ok && rightType == xpath.NumberType {
		y := k.Number(right)
		return func(c *Context) bool { return compareWithNumber(op, c.variable(v), y(c)) }
	}
	x, y := k.Transient(left), k.Transient(right)
	isLookUp := equal && (mayRepeat(left) || mayRepeat(right))
	return func(c *Context) bool {
		mark := c.Mark()
		a, b := x(c), y(c)
		var result, decided bool
		if isLookUp {
			result, decided = c.lookUp(e, &a, &b)
		}
		if !decided {
			if n := len(a.nodes) + len(b.nodes); n > longWalk {
				c.Charge(n * BytesPerStep / 4)
			}
			result = compareValues(op, &a, &b)
		}
		c.Release(mark)
		return result
	}
}

// rank orders the operands so that a node-set, or what may be one, is on the left.
func rank(t xpath.Type) int {
	switch t {
	case xpath.NodeSetType:
		return 2
	case xpath.UnknownType:
		return 1
	default:
		return 0
	}
}

func compareNumbers(op xpath.Operator, x, y float64) bool {
	switch op {
	case xpath.Equal:
		return x == y
	case xpath.NotEqual:
		return x != y
	case xpath.Less:
		return x < y
	case xpath.LessEqual:
		return x <= y
	case xpath.Greater:
		return x > y
	default:
		return x >= y
	}
}

func (v *Value) isNodes() bool { return v.kind >= NodeSet }

func compareValues(op xpath.Operator, a, b *Value) bool {
	if b.kind == NodeSet && a.kind != NodeSet {
		op, a, b = op.Mirrored(), b, a
	}
	equality, equal := op == xpath.Equal || op == xpath.NotEqual, op == xpath.Equal
	switch {
	case (a.kind == Boolean || b.kind == Boolean) && (equality || a.isNodes() || b.isNodes()):
		return compareNumbers(op, numberOf(a.Boolean()), numberOf(b.Boolean()))
	case b.kind == NodeSet && equality:
		return equalSets(equal, a.nodes, b.nodes)
	case b.kind == NodeSet:
		return compareWithNumber(op, a, extreme(b.nodes, op == xpath.Less || op == xpath.LessEqual))
	case !equality || a.kind == Number || b.kind == Number:
		return compareWithNumber(op, a, b.Number())
	case a.kind == NodeSet:
		return someString(equal, a.nodes, b.String())
	}
	return (a.String() == b.String()) == equal
}

func compareWithNumber(op xpath.Operator, a *Value, y float64) bool {
	switch {
	case a.kind == NodeSet:
		return slices.ContainsFunc(a.nodes, func(n Node) bool { return compareNumbers(op, ParseNumber(n.String()), y) })
	case a.kind == Boolean && (op == xpath.Equal || op == xpath.NotEqual):
		y = numberOf(isTrue(y))
	}
	return compareNumbers(op, a.Number(), y)
}

func someString(equal bool, nodes []Node, s string) bool {
	for _, n := range nodes {
		if (n.String() == s) == equal {
			return true
		}
	}
	return false
}

// extreme returns the greatest or least of the nodes' numbers, or NaN if none is a number.
func extreme(nodes []Node, greatest bool) float64 {
	best := math.NaN()
	for _, n := range nodes {
		if x := ParseNumber(n.String()); math.IsNaN(best) || greatest && x > best || !greatest && x < best {
			best = x
		}
	}
	return best
}

// equalSets takes time linear in the sizes of both.
func equalSets(equal bool, a, b []Node) bool {
	if len(a) < len(b) {
		a, b = b, a
	}
	switch {
	case len(b) == 0:
		return false
	case len(b) == 1:
		return someString(equal, a, b[0].String())
	case !equal:
		s := b[0].String()
		return someString(false, a, s) || someString(false, b, s)
	}
	values := make(map[string]bool, len(b))
	for _, n := range b {
		values[n.String()] = true
	}
	return slices.ContainsFunc(a, func(n Node) bool { return values[n.String()] })
}
