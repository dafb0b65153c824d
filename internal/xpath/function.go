package xpath

import (
	"fmt"
	"math"

	"github.com/xsltc/xsltc/internal/xmltree"
)

// Fail names a function that stylesheets cannot call: fail('message') stops the run. It stands for
// an error that forwards-compatible mode defers.
const Fail = "fail"

// The namespaces of XSLT and of the EXSLT modules that are built in.
const (
	XSLTNamespace      = "http://www.w3.org/1999/XSL/Transform"
	CommonNamespace    = "http://exslt.org/common"
	StringsNamespace   = "http://exslt.org/strings"
	MathNamespace      = "http://exslt.org/math"
	SetsNamespace      = "http://exslt.org/sets"
	DatesNamespace     = "http://exslt.org/dates-and-times"
	FunctionsNamespace = "http://exslt.org/functions"
)

// WritesDocument reports whether name is exsl:document or saxon:output, which xsltproc takes for
// the same. DocBook XSL puts its chunks in base.dir only where the second is available.
func WritesDocument(name xmltree.Name) bool {
	return name.Space == CommonNamespace && name.Local == "document" || name.Space == "http://icl.com/saxon" && name.Local == "output"
}

// Function is the signature of a built-in function.
type Function struct {
	MinArgs, MaxArgs int
	Result           Type
	ReadsStatic      bool // a call needs its StaticContext

	reads  Reads // whatever its arguments
	orNode bool  // with no argument it takes the context node
}

// CheckArity says what is wrong with the number of arguments, or nothing.
func (f Function) CheckArity(c *Call) string {
	wanted := fmt.Sprintf("%d to %d arguments", f.MinArgs, f.MaxArgs)
	switch {
	case f.MinArgs <= len(c.Args) && len(c.Args) <= f.MaxArgs:
		return ""
	case f.MaxArgs == math.MaxInt:
		wanted = fmt.Sprintf("at least %d arguments", f.MinArgs)
	case f.MinArgs == 1 && f.MaxArgs == 1:
		wanted = "1 argument"
	case f.MinArgs == f.MaxArgs:
		wanted = fmt.Sprintf("%d arguments", f.MinArgs)
	}
	return fmt.Sprintf("%s() takes %s, not %d", c.Name, wanted, len(c.Args))
}

// Lookup finds a function that a stylesheet can call.
func Lookup(name xmltree.Name) (Function, bool) {
	var f Function
	switch name.Space {
	case "":
		f = coreFunction(name.Local)
	case CommonNamespace:
		f = extensionFunction("exsl:" + name.Local)
	case StringsNamespace:
		f = extensionFunction("str:" + name.Local)
	case MathNamespace:
		f = extensionFunction("math:" + name.Local)
	case DatesNamespace:
		f = dateFunction(name.Local)
	case SetsNamespace:
		f = extensionFunction("set:" + name.Local)
	}
	return f, f != Function{}
}

// Signature is Lookup for the function of a call, which may also be Among or Fail.
func Signature(c *Call) (Function, bool) {
	switch {
	case c.Is(Among):
		return Function{MinArgs: 1, MaxArgs: 1, Result: BooleanType, reads: ReadsNode}, true
	case c.Is(Fail):
		return takes(1, 1, UnknownType), true
	}
	return Lookup(c.Name)
}

// Is reports whether the call is of the function of this name in no namespace.
func (c *Call) Is(local string) bool { return c.Name.Local == local && c.Name.Space == "" }

func takes(least, most int, result Type) Function {
	return Function{MinArgs: least, MaxArgs: most, Result: result}
}

// coreFunction holds XPath 1.0 section 4 and XSLT 1.0 sections 12 and 15.
func coreFunction(name string) Function {
	switch name {
	case "last":
		return Function{Result: NumberType, reads: ReadsSize}
	case "position":
		return Function{Result: NumberType, reads: ReadsPosition}
	case "current":
		return Function{Result: NodeSetType, reads: ReadsCurrent}
	case "count", "sum", "floor", "ceiling", "round":
		return takes(1, 1, NumberType)
	case "id":
		return Function{MinArgs: 1, MaxArgs: 1, Result: NodeSetType, reads: ReadsDocument}
	case "local-name", "namespace-uri", "name", "string", "normalize-space", "generate-id":
		return Function{MaxArgs: 1, Result: StringType, orNode: true}
	case "string-length", "number":
		return Function{MaxArgs: 1, Result: NumberType, orNode: true}
	case "concat":
		return takes(2, math.MaxInt, StringType)
	case "starts-with", "contains":
		return takes(2, 2, BooleanType)
	case "substring-before", "substring-after":
		return takes(2, 2, StringType)
	case "substring":
		return takes(2, 3, StringType)
	case "translate":
		return takes(3, 3, StringType)
	case "boolean", "not":
		return takes(1, 1, BooleanType)
	case "true", "false":
		return takes(0, 0, BooleanType)
	case "lang":
		return Function{MinArgs: 1, MaxArgs: 1, Result: BooleanType, reads: ReadsNode}
	case "document":
		return Function{MinArgs: 1, MaxArgs: 2, Result: NodeSetType, ReadsStatic: true}
	case "key":
		return Function{MinArgs: 2, MaxArgs: 2, Result: NodeSetType, ReadsStatic: true, reads: ReadsDocument}
	case "format-number":
		return Function{MinArgs: 2, MaxArgs: 3, Result: StringType, ReadsStatic: true}
	case "unparsed-entity-uri":
		return Function{MinArgs: 1, MaxArgs: 1, Result: StringType, reads: ReadsDocument}
	case "system-property":
		return Function{MinArgs: 1, MaxArgs: 1, Result: UnknownType, ReadsStatic: true}
	case "element-available", "function-available":
		return Function{MinArgs: 1, MaxArgs: 1, Result: BooleanType, ReadsStatic: true}
	}
	return Function{}
}

func extensionFunction(name string) Function {
	switch name {
	case "exsl:node-set", "math:highest", "math:lowest", "set:distinct":
		return takes(1, 1, NodeSetType)
	case "exsl:object-type", "str:concat":
		return takes(1, 1, StringType)
	case "str:tokenize", "str:split":
		return takes(1, 2, NodeSetType)
	case "str:replace":
		return takes(3, 3, NodeSetType)
	case "str:padding", "str:decode-uri":
		return takes(1, 2, StringType)
	case "str:align", "str:encode-uri":
		return takes(2, 3, StringType)
	case "math:min", "math:max", "math:abs", "math:sqrt", "math:log", "math:exp",
		"math:sin", "math:cos", "math:tan", "math:asin", "math:acos", "math:atan":
		return takes(1, 1, NumberType)
	case "math:power", "math:atan2", "math:constant":
		return takes(2, 2, NumberType)
	case "math:random":
		return Function{Result: NumberType, reads: ReadsChance}
	case "set:difference", "set:intersection", "set:leading", "set:trailing":
		return takes(2, 2, NodeSetType)
	case "set:has-same-node":
		return takes(2, 2, BooleanType)
	}
	return Function{}
}

// dateFunction holds EXSLT's dates-and-times. With no argument, a function takes the present time.
func dateFunction(name string) Function {
	switch name {
	case "date-time":
		return takes(0, 0, StringType)
	case "date", "time", "month-name", "month-abbreviation", "day-name", "day-abbreviation", "duration":
		return takes(0, 1, StringType)
	case "sum":
		return takes(1, 1, StringType)
	case "add", "add-duration", "difference":
		return takes(2, 2, StringType)
	case "year", "month-in-year", "week-in-year", "week-in-month", "day-in-year", "day-in-month", "day-in-week",
		"day-of-week-in-month", "hour-in-day", "minute-in-hour", "second-in-minute", "seconds":
		return takes(0, 1, NumberType)
	case "leap-year":
		return takes(0, 1, UnknownType)
	}
	return Function{}
}

// IsNodeSet reports whether the call is of exsl:node-set().
func (c *Call) IsNodeSet() bool {
	return c.Name.Space == CommonNamespace && c.Name.Local == "node-set" && len(c.Args) == 1
}
