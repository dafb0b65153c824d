package eval

import (
	"math"
	"strings"

	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file compiles the calls of XPath 1.0 section 4, by result type, and hands the others on.
// Every call that gets here is of a known function, with the right number of arguments.

// argumentOrContext returns the only argument of a call, which defaults to the context node.
func argumentOrContext(call *xpath.Call) xpath.Expr {
	if len(call.Args) > 0 {
		return call.Args[0]
	}
	return &xpath.Path{Steps: []xpath.Step{{Axis: xpath.Self, Test: xpath.NodeTest{Kinds: xpath.AnyKind}}}}
}

// apply1 and apply2 lift a function on values to compiled arguments.
func apply1[A, R any](f func(A) R, a func(*Context) A) func(*Context) R {
	return func(c *Context) R { return f(a(c)) }
}

func apply2[A, B, R any](f func(A, B) R, a func(*Context) A, b func(*Context) B) func(*Context) R {
	return func(c *Context) R { return f(a(c), b(c)) }
}

// reduce lifts a function that consumes a whole node-set.
func reduce[R any](f func([]Node) R, nodes NodesFunc) func(*Context) R {
	return func(c *Context) R {
		mark := c.Mark()
		result := f(nodes(c, All))
		c.Release(mark)
		return result
	}
}

func (k Compiler) stringCall(call *xpath.Call) StringFunc {
	if call.Name.Space == xpath.DatesNamespace {
		return k.dateString(call)
	}
	if call.Name.Space != "" {
		return k.extensionString(call)
	}
	args := call.Args
	switch call.Name.Local {
	case "string":
		return k.String(argumentOrContext(call))
	case "local-name":
		return k.ofName(call, func(n xmltree.Name) string { return n.Local })
	case "namespace-uri":
		return k.ofName(call, func(n xmltree.Name) string { return n.Space })
	case "name":
		return k.ofName(call, xmltree.Name.String)
	case "concat":
		return k.concat(args)
	case "substring-before":
		return apply2(substringBefore, k.String(args[0]), k.String(args[1]))
	case "substring-after":
		return apply2(substringAfter, k.String(args[0]), k.String(args[1]))
	case "substring":
		return k.substring(args)
	case "normalize-space":
		return apply1(normalizeSpace, k.String(argumentOrContext(call)))
	case "translate":
		return k.translate(args)
	case "generate-id":
		first := k.first(argumentOrContext(call))
		return func(c *Context) string { return c.generateID(first(c)) }
	case "format-number":
		return k.formatNumber(call)
	default: // unparsed-entity-uri
		name := k.String(args[0])
		return func(c *Context) string { return c.Node.Tree.Doc.UnparsedEntityURI(name(c)) }
	}
}

func (k Compiler) ofName(call *xpath.Call, part func(xmltree.Name) string) StringFunc {
	first := k.first(argumentOrContext(call))
	return func(c *Context) string {
		if n := first(c); n.Exists() {
			return part(n.Name())
		}
		return ""
	}
}

func (k Compiler) numberCall(call *xpath.Call) NumberFunc {
	if call.Name.Space == xpath.DatesNamespace {
		return k.dateNumber(call)
	}
	if call.Name.Space != "" {
		return k.mathCall(call)
	}
	switch call.Name.Local {
	case "last":
		return func(c *Context) float64 { return float64(c.Size) }
	case "position":
		return func(c *Context) float64 { return float64(c.Position) }
	case "count":
		return k.count(call.Args[0])
	case "sum":
		return reduce(sum, k.nodesArgument(call.Args[0]))
	case "string-length":
		text := k.String(argumentOrContext(call))
		return func(c *Context) float64 { return float64(c.length(text(c))) }
	case "number":
		return k.Number(argumentOrContext(call))
	case "floor":
		return apply1(math.Floor, k.Number(call.Args[0]))
	case "ceiling":
		return apply1(math.Ceil, k.Number(call.Args[0]))
	default: // round
		return apply1(Round, k.Number(call.Args[0]))
	}
}

func sum(nodes []Node) float64 {
	total := 0.0
	for _, n := range nodes {
		total += ParseNumber(n.String())
	}
	return total
}

func (k Compiler) booleanCall(call *xpath.Call) BooleanFunc {
	args := call.Args
	switch call.Name.Local {
	case "true", "false":
		value := call.Is("true")
		return func(*Context) bool { return value }
	case "boolean":
		return k.Boolean(args[0])
	case "not":
		operand := k.Boolean(args[0])
		return func(c *Context) bool { return !operand(c) }
	case "starts-with":
		return apply2(strings.HasPrefix, k.String(args[0]), k.String(args[1]))
	case "contains":
		return apply2(strings.Contains, k.String(args[0]), k.String(args[1]))
	case "lang":
		wanted := k.String(args[0])
		return func(c *Context) bool { return hasLanguage(c.Node, wanted(c)) }
	case "element-available":
		return apply1(isInstruction, k.expandedName(call, args[0]))
	case "function-available":
		return apply1(k.Declarations.isFunction, k.expandedName(call, args[0]))
	case xpath.Among:
		return k.among(call)
	default: // set:has-same-node
		common := firstOf(k.setCall("intersection", args), All)
		return func(c *Context) bool { return common(c).Exists() }
	}
}

func hasLanguage(n Node, wanted string) bool {
	d := n.Tree.Doc
	for id := n.ID; id != xmltree.None; id = d.Parent(id) {
		if a := d.FindAttribute(id, xmltree.XMLNamespace, "lang"); a != xmltree.None {
			language := d.Value(a)
			if len(language) > len(wanted) && language[len(wanted)] == '-' {
				language = language[:len(wanted)]
			}
			return strings.EqualFold(language, wanted)
		}
	}
	return false
}

func (k Compiler) nodesCall(call *xpath.Call) NodesFunc {
	if call.Name.Space != "" {
		return k.extensionNodes(call)
	}
	switch call.Name.Local {
	case "current":
		return func(c *Context, _ Want) []Node {
			c.push(c.Current)
			return c.scratch[len(c.scratch)-1:]
		}
	case "key":
		return k.keyCall(call)
	case "document":
		return k.document(call)
	default:
		return k.id(call.Args[0])
	}
}

func (k Compiler) id(arg xpath.Expr) NodesFunc {
	value := k.Transient(arg)
	return func(c *Context, _ Want) []Node {
		v := value(c)
		mark := c.Mark()
		v.eachString(func(list string) {
			for id := range strings.FieldsFuncSeq(list, isSpace) {
				if n := c.Node.At(c.Node.Tree.Doc.ElementByID(id)); n.Exists() {
					c.push(n)
				}
			}
		})
		return normalize(c.scratch[mark:])
	}
}

// untypedCall compiles the stylesheet's own functions, the calls that cannot be made,
// date:leap-year() and system-property().
func (k Compiler) untypedCall(call *xpath.Call) ValueFunc {
	var message StringFunc
	function, defined := k.Declarations.functions[call.Name.Expanded()]
	_, builtIn := xpath.Signature(call)
	switch fault := callFault(call); {
	case defined && !builtIn:
		return k.definedCall(function, call.Args)
	case fault != "":
		message = func(*Context) string { return fault }
	case call.Name.Space == xpath.DatesNamespace:
		return k.leapYear(call)
	case call.Is(xpath.Fail):
		message = k.String(call.Args[0])
	default:
		return apply1(systemProperty, k.expandedName(call, call.Args[0]))
	}
	return func(c *Context) Value {
		c.Host.Fail(k.Pos, "%s", message(c))
		return Value{}
	}
}
