package eval

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file holds EXSLT's modules common, functions, math and sets.

func (k Compiler) definedCall(function mtt.ProcID, args []xpath.Expr) ValueFunc {
	compiled := make([]ValueFunc, len(args))
	for i, arg := range args {
		compiled[i] = k.Value(arg)
	}
	return func(c *Context) Value {
		values := make([]Value, len(compiled))
		for i, arg := range compiled {
			values[i] = arg(c)
		}
		return c.Host.Call(k.Pos, function, values)
	}
}

func (k Compiler) extensionNodes(call *xpath.Call) NodesFunc {
	switch call.Name.Space {
	case xpath.CommonNamespace:
		if v, ok := call.Args[0].(*xpath.Variable); ok {
			return func(c *Context, _ Want) []Node { return c.asNodes(c.variable(v)) }
		}
		value := k.Transient(call.Args[0])
		return func(c *Context, _ Want) []Node {
			v := value(c)
			return c.asNodes(&v)
		}
	case xpath.MathNamespace:
		nodes, best := k.nodesArgument(call.Args[0]), extremeOrNaN(call.Name.Local == "highest")
		return func(c *Context, _ Want) []Node {
			all := nodes(c, All)
			x := best(all)
			return c.where(all, func(n Node) bool { return ParseNumber(n.String()) == x })
		}
	case xpath.SetsNamespace:
		return k.setCall(call.Name.Local, call.Args)
	default:
		return k.stringsNodes(call)
	}
}

// asNodes is exsl:node-set(). A fragment that was only text keeps the tree that it is given here.
func (c *Context) asNodes(v *Value) []Node {
	if v.kind == NodeSet || v.nodes != nil {
		return v.nodes
	}
	b := xmltree.NewBuilder()
	b.Text(v.String())
	tree := c.built(b)
	if v.kind != Fragment {
		return c.children(tree)
	}
	v.nodes = tree.root[:]
	return v.nodes
}

func (c *Context) built(b *xmltree.Builder) *Tree {
	c.Charge(b.Size())
	return c.NewTree(b.Finish())
}

func (c *Context) children(tree *Tree) []Node {
	mark := c.Mark()
	for n := tree.Root().FirstChild(); n.Exists(); n = n.NextSibling() {
		c.push(n)
	}
	return c.scratch[mark:]
}

func (c *Context) where(nodes []Node, keep func(Node) bool) []Node {
	mark := c.Mark()
	for _, n := range nodes {
		if keep(n) {
			c.push(n)
		}
	}
	return c.scratch[mark:]
}

func objectType(v Value) string {
	if v.kind == Fragment {
		return "RTF"
	}
	return v.kind.String()
}

func (k Compiler) setCall(name string, args []xpath.Expr) NodesFunc {
	left := k.nodesArgument(args[0])
	if name == "distinct" {
		return func(c *Context, _ Want) []Node {
			seen := map[string]bool{}
			return c.where(left(c, All), func(n Node) bool {
				before := len(seen)
				seen[n.String()] = true
				return len(seen) > before
			})
		}
	}
	right := k.nodesArgument(args[1])
	return func(c *Context, _ Want) []Node {
		a, b := left(c, All), right(c, All)
		if name == "difference" || name == "intersection" {
			return c.where(a, func(n Node) bool { return holds(b, n) == (name == "intersection") })
		}
		if len(b) == 0 {
			return a
		}
		switch i, found := slices.BinarySearchFunc(a, b[0], compareNodes); {
		case !found:
			return nil
		case name == "leading":
			return a[:i]
		default:
			return a[i+1:]
		}
	}
}

// extremeOrNaN gives math:max or math:min, which are NaN if any node is.
func extremeOrNaN(greatest bool) func([]Node) float64 {
	return func(nodes []Node) float64 {
		if slices.ContainsFunc(nodes, func(n Node) bool { return math.IsNaN(ParseNumber(n.String())) }) {
			return math.NaN()
		}
		return extreme(nodes, greatest)
	}
}

func (k Compiler) mathCall(call *xpath.Call) NumberFunc {
	args := call.Args
	switch name := call.Name.Local; name {
	case "min", "max":
		return reduce(extremeOrNaN(name == "max"), k.nodesArgument(args[0]))
	case "power":
		return apply2(math.Pow, k.Number(args[0]), k.Number(args[1]))
	case "atan2":
		return apply2(math.Atan2, k.Number(args[0]), k.Number(args[1]))
	case "constant":
		return apply2(constant, k.String(args[0]), k.Number(args[1]))
	case "random":
		return func(c *Context) float64 {
			if c.random == nil {
				c.random = rand.New(rand.NewPCG(1, 1)) // the same input gives the same bytes
			}
			return c.random.Float64()
		}
	default:
		return apply1(map[string]func(float64) float64{
			"abs": math.Abs, "sqrt": math.Sqrt, "log": math.Log, "exp": math.Exp, "sin": math.Sin, "cos": math.Cos,
			"tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		}[name], k.Number(args[0]))
	}
}

// constant takes the precision as xsltproc does: as a number of characters. SQRRT2 is EXSLT's spelling.
func constant(name string, precision float64) float64 {
	x, known := map[string]float64{
		"PI": math.Pi, "E": math.E, "SQRRT2": math.Sqrt2, "LN2": math.Ln2, "LN10": math.Ln10,
		"LOG2E": math.Log2E, "SQRT1_2": 1 / math.Sqrt2,
	}[name]
	if !known || math.IsNaN(precision) || precision < 1 {
		return math.NaN()
	}
	digits := FormatNumber(x)
	return ParseNumber(digits[:int(min(precision, float64(len(digits))))])
}
