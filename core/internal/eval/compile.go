package eval

import (
	"fmt"
	"math"
	"strconv"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/xpath"
)

// The compiled forms of an expression. Each leaves the Context as it found it, except that a
// NodesFunc may leave its result on the stack of node-sets: see Context.Mark.
type (
	// StringFunc evaluates to a string.
	StringFunc func(*Context) string
	// NumberFunc evaluates to a number.
	NumberFunc func(*Context) float64
	// BooleanFunc evaluates to a boolean.
	BooleanFunc func(*Context) bool
	// NodesFunc evaluates to a node-set that must not be changed. It may leave out what is not wanted.
	NodesFunc func(*Context, Want) []Node
	// ValueFunc evaluates to a value that may be kept.
	ValueFunc func(*Context) Value

	// nodeFunc evaluates to the first node of a node-set, or to no node.
	nodeFunc func(*Context) Node
)

// Want says how many of the first nodes of a node-set will be looked at.
type Want int

const (
	// All wants the whole node-set.
	All Want = math.MaxInt
	// anyOne asks only whether it is empty: any member will do.
	anyOne Want = 0
)

// Compiler compiles the expressions of one instruction. It never fails: an expression that is wrong
// stops the run if it is evaluated.
type Compiler struct {
	Declarations *Declarations
	Pos          diag.Pos
}

// String compiles string(e).
func (k Compiler) String(e xpath.Expr) StringFunc {
	switch e := e.(type) {
	case *xpath.Literal:
		return func(*Context) string { return e.Value }
	case *xpath.Variable:
		return func(c *Context) string { return c.variable(e).String() }
	}
	switch k.typeOf(e) {
	case xpath.StringType:
		return k.stringCall(e.(*xpath.Call))
	case xpath.NumberType:
		number := k.Number(e)
		return func(c *Context) string { return FormatNumber(number(c)) }
	case xpath.BooleanType:
		boolean := k.Boolean(e)
		return func(c *Context) string { return strconv.FormatBool(boolean(c)) }
	case xpath.NodeSetType:
		first := k.first(e)
		return func(c *Context) string { return first(c).String() }
	default:
		return converted(k.Value(e), (*Value).String)
	}
}

// Number compiles number(e).
func (k Compiler) Number(e xpath.Expr) NumberFunc {
	switch e := e.(type) {
	case *xpath.Number:
		return func(*Context) float64 { return e.Value }
	case *xpath.Variable:
		return func(c *Context) float64 { return c.variable(e).Number() }
	case *xpath.Negate:
		operand := k.Number(e.Operand)
		return func(c *Context) float64 { return -operand(c) }
	}
	switch k.typeOf(e) {
	case xpath.NumberType:
		if b, ok := e.(*xpath.Binary); ok {
			return arithmetic(b.Op, k.Number(b.Left), k.Number(b.Right))
		}
		return k.numberCall(e.(*xpath.Call))
	case xpath.BooleanType:
		boolean := k.Boolean(e)
		return func(c *Context) float64 { return numberOf(boolean(c)) }
	case xpath.UnknownType:
		return converted(k.Value(e), (*Value).Number)
	default:
		text := k.String(e)
		return func(c *Context) float64 { return ParseNumber(text(c)) }
	}
}

func arithmetic(op xpath.Operator, x, y NumberFunc) NumberFunc {
	switch op {
	case xpath.Add:
		return func(c *Context) float64 { return x(c) + y(c) }
	case xpath.Subtract:
		return func(c *Context) float64 { return x(c) - y(c) }
	case xpath.Multiply:
		return func(c *Context) float64 { return x(c) * y(c) }
	case xpath.Divide:
		return func(c *Context) float64 { return x(c) / y(c) }
	default:
		return func(c *Context) float64 { return remainder(x(c), y(c)) }
	}
}

// remainder is math.Mod, which is slow for the small integers that stylesheets give it.
func remainder(x, y float64) float64 {
	if i, j := int32(x), int32(y); i > 0 && j > 0 && float64(i) == x && float64(j) == y {
		return float64(i % j)
	}
	return math.Mod(x, y)
}

// Boolean compiles boolean(e).
func (k Compiler) Boolean(e xpath.Expr) BooleanFunc {
	if v, ok := e.(*xpath.Variable); ok {
		return func(c *Context) bool { return c.variable(v).Boolean() }
	}
	switch k.typeOf(e) {
	case xpath.BooleanType:
		if b, ok := e.(*xpath.Binary); ok {
			return k.logic(b)
		}
		return k.booleanCall(e.(*xpath.Call))
	case xpath.NumberType:
		number := k.Number(e)
		return func(c *Context) bool { return isTrue(number(c)) }
	case xpath.StringType:
		text := k.String(e)
		return func(c *Context) bool { return text(c) != "" }
	case xpath.NodeSetType:
		return k.exists(e)
	default:
		return converted(k.Value(e), (*Value).Boolean)
	}
}

func (k Compiler) logic(e *xpath.Binary) BooleanFunc {
	if e.Op != xpath.And && e.Op != xpath.Or {
		return k.comparison(e)
	}
	x, y := k.Boolean(e.Left), k.Boolean(e.Right)
	if e.Op == xpath.And {
		return func(c *Context) bool { return x(c) && y(c) }
	}
	return func(c *Context) bool { return x(c) || y(c) }
}

// Nodes compiles an expression that must give a node-set.
func (k Compiler) Nodes(e xpath.Expr) NodesFunc {
	if k.typeOf(e) == xpath.NodeSetType {
		switch e := e.(type) {
		case *xpath.Path:
			return k.remembered(e, k.path(exposeJoin(e)))
		case *xpath.Filter:
			return k.remembered(e, k.filter(e))
		case *xpath.Binary:
			return union(k.Nodes(e.Left), k.Nodes(e.Right))
		case *xpath.Call:
			return k.nodesCall(e)
		}
	}
	value := k.Value(e)
	return func(c *Context, _ Want) []Node {
		v := value(c)
		if v.kind != NodeSet {
			k.notNodes(c, e, v.kind)
		}
		return v.nodes
	}
}

func (k Compiler) notNodes(c *Context, e xpath.Expr, found Type) {
	hint := ""
	if found == Fragment {
		hint = "; exsl:node-set() makes it one"
	}
	c.Host.Fail(k.Pos, "%s is a %s, but a node-set is needed%s", xpath.Display(e), found, hint)
}

// nodesArgument is Nodes for the argument of a function, where xsltproc takes a fragment for its root.
func (k Compiler) nodesArgument(e xpath.Expr) NodesFunc {
	v, ok := e.(*xpath.Variable)
	if !ok {
		return k.Nodes(e)
	}
	return func(c *Context, _ Want) []Node {
		value := c.variable(v)
		if value.kind != NodeSet && value.kind != Fragment {
			k.notNodes(c, e, value.kind)
		}
		return c.asNodes(value)
	}
}

// Value compiles e, whatever its type.
func (k Compiler) Value(e xpath.Expr) ValueFunc {
	if k.typeOf(e) != xpath.NodeSetType {
		return k.Transient(e)
	}
	if tail := k.tail(e); tail != nil {
		return tail
	}
	nodes := k.Nodes(e)
	return func(c *Context) Value {
		mark := c.Mark()
		kept := c.keep(nodes(c, All))
		c.Release(mark)
		return Value{kind: NodeSet, nodes: kept}
	}
}

// Transient is Value, except that a node-set may be left on the stack, as by a NodesFunc.
func (k Compiler) Transient(e xpath.Expr) ValueFunc {
	switch k.typeOf(e) {
	case xpath.StringType:
		text := k.String(e)
		return func(c *Context) Value { return Value{text: text(c)} }
	case xpath.NumberType:
		number := k.Number(e)
		return func(c *Context) Value { return Value{kind: Number, number: number(c)} }
	case xpath.BooleanType:
		boolean := k.Boolean(e)
		return func(c *Context) Value { return Value{kind: Boolean, number: numberOf(boolean(c))} }
	case xpath.NodeSetType:
		nodes := k.Nodes(e)
		return func(c *Context) Value { return Value{kind: NodeSet, nodes: nodes(c, All)} }
	default:
		if v, ok := e.(*xpath.Variable); ok {
			return func(c *Context) Value { return *c.variable(v) }
		}
		return k.untypedCall(e.(*xpath.Call))
	}
}

// typeOf is TypeOf, except that a call that cannot be made is of unknown type.
func (k Compiler) typeOf(e xpath.Expr) xpath.Type {
	if call, ok := e.(*xpath.Call); ok && callFault(call) != "" {
		return xpath.UnknownType
	}
	return xpath.TypeOf(e)
}

func callFault(call *xpath.Call) string {
	f, known := xpath.Signature(call)
	if !known {
		return fmt.Sprintf("the extension function %s() of %s is not available", call.Name, call.Name.Space)
	}
	return f.CheckArity(call)
}

func converted[T any](value ValueFunc, convert func(*Value) T) func(*Context) T {
	return func(c *Context) T {
		v := value(c)
		return convert(&v)
	}
}

func (c *Context) variable(v *xpath.Variable) *Value {
	if v.Global {
		return c.Host.Global(v.Slot)
	}
	return &c.Locals[v.Slot]
}
