package arbitrary

import (
	"slices"
	"strings"
)

// Expressions are written for an attribute in double quotes. The depth that each function takes
// bounds their nesting.

type kind uint8

const (
	nodes kind = iota
	text
	number
	boolean
	fragment
	kinds
)

type variable struct {
	name string
	kind kind
}

// variable returns a reference to one of a kind, or else the fallback.
func (s *Source) variable(k kind, fallback string) string {
	var names []string
	for _, v := range s.variables {
		if v.kind == k {
			names = append(names, "$"+v.name)
		}
	}
	if names == nil {
		return fallback
	}
	return s.pick(names...)
}

func (s *Source) literal() string { return "'" + s.value() + "'" }

func (s *Source) comparison() string { return " " + s.word("= = = != &lt; &lt;= > >=") + " " }

func (s *Source) nodeTest() string {
	switch n := s.IntN(20); {
	case n < 8:
		return s.elementName()
	case n < 14:
		return "*"
	case n == 14 && s.namespaces:
		return "p:*"
	case n < 17:
		return s.word("* node()")
	}
	return s.word("text() text() comment() r processing-instruction() processing-instruction('x')")
}

func (s *Source) predicates(depth int) (all string) {
	if depth == 0 && s.OneIn(4) {
		return "[" + s.word("1 2 last() @k @s * not(*) position()>1") + "]"
	}
	for depth > 0 && s.OneIn(3) {
		switch n := s.IntN(8); {
		case n < 2:
			all += "[" + s.word("1 1 2 last()") + "]"
		case n == 2:
			all += "[" + s.positional() + s.sometimes(4, s.pick(" and ", " or ")+s.Test(depth-1)) + "]"
		case n == 3 && s.Wide:
			all += "[" + s.expression(kind(s.IntN(int(kinds))), depth-1) + "]"
		default:
			all += "[" + s.Test(depth-1) + "]"
		}
	}
	return all
}

func (s *Source) positional() string {
	if s.Wide && s.OneIn(4) {
		return s.pick("last()", "position() + 1", "last() - position()", "position() mod 2") + s.comparison() + s.pick("1", "2", "last()", "1.5")
	}
	return "position()" + s.comparison() + s.word("1 1 2 3 last() last()")
}

func (s *Source) step(depth int, progresses bool) string {
	axis := s.pick("", "", "", "", "descendant::", "following-sibling::")
	switch {
	case progresses:
	case s.Wide && s.OneIn(3):
		axis = s.word("parent parent ancestor ancestor ancestor-or-self preceding-sibling preceding-sibling preceding following") + "::"
	case s.OneIn(5):
		axis = s.word("self:: self:: descendant-or-self::")
	}
	return axis + s.nodeTest() + s.predicates(depth)
}

func (s *Source) attribute() string { return "@" + s.attributeName() }

func (s *Source) attributeStep(depth int) string {
	step := s.pick(s.attribute(), s.attribute(), "@*")
	switch {
	case s.Wide && s.OneIn(12):
		return "namespace::" + s.word("* * p xml") + s.sometimes(3, s.pick("/..", "/ancestor::*", "/following::*", "/self::node()", "[1]"))
	case s.Wide && depth > 0:
		return step + s.predicates(depth) + s.sometimes(5, "/"+s.step(0, false))
	}
	return step + s.sometimes(5, "["+s.pick(".", "name()")+s.pick("=", "!=")+s.pick(s.literal(), "'k'")+"]")
}

// path returns a relative path. One that progresses selects only below or after its context node.
func (s *Source) path(depth int, progresses bool) string {
	if s.OneIn(7) && (!progresses || !s.Wide) {
		return s.attributeStep(depth)
	}
	path := s.step(depth, progresses)
	for s.OneIn(4) {
		path += s.pick("/", "/", "/", "//") + s.step(depth, progresses)
	}
	if !progresses && s.OneIn(7) {
		path += "/" + s.attributeStep(depth)
	}
	return path
}

// Selection returns an expression whose value is a node-set.
func (s *Source) Selection(depth int) string {
	switch n := s.IntN(24); {
	case n < 2 && depth > 0:
		return s.Selection(depth-1) + " | " + s.Selection(depth-1)
	case n == 2 && s.Wide && s.OneIn(2):
		axis := s.word("ancestor:: ancestor-or-self:: preceding-sibling:: parent::")
		return axis + s.nodeTest() + s.predicates(depth) + " | " + axis + s.nodeTest()
	case n == 2:
		return s.pick(".", "*", "node()", ".//"+s.step(depth, true))
	case !s.Wide || n > 13:
		return s.path(depth, false)
	case n < 5:
		return s.pick("/", "/r/", "//", "../", "current()/") + s.path(depth, false)
	case n == 5:
		return s.pick(".", "..", "(/)", "/*", "../*", "current()")
	}
	return s.primary(depth) + s.predicates(depth) + s.sometimes(3, "/"+s.path(depth, false))
}

func (s *Source) primary(depth int) string {
	switch n := s.IntN(12); {
	case depth == 0 || n < 5:
		return s.variable(nodes, "("+s.path(0, false)+")")
	case n < 7:
		return "(" + s.Selection(depth-1) + ")"
	case n == 7:
		return "id(" + s.pick("@ref", "*/@ref", "@id", s.expression(kind(s.IntN(2)), depth-1)) + ")"
	case n == 8:
		return "key('" + s.word("k1 k2") + "', " + s.pick(s.attribute(), "@ref", "name()", ".", s.expression(kind(s.IntN(2)), depth-1)) + ")"
	case !s.foreign:
		return s.pick("set:distinct("+s.Selection(depth-1)+")", "set:"+s.word("difference intersection leading trailing")+"("+s.Selection(0)+", "+s.Selection(0)+")")
	}
	return s.pick("document('"+SideName+"')", "document('"+SideName+"')/r", "exsl:node-set("+s.variable(fragment, "'x'")+")",
		"exsl:node-set("+s.variable(fragment, ".")+")", "str:tokenize("+s.text(depth-1)+")", "document(substring('"+SideName+"', 1 + count(c)))")
}

// SideName is a file that wide stylesheets expect beside them, and Side is its text.
const (
	SideName = "side.xml"
	Side     = `<r><a k="x" s="">x<b t="1"/></a><!--x--><b s="x y"> <a k="y"/><c>2</c></b><?x y?></r>`
)

// Test returns an expression to be taken as a boolean, which is no number.
func (s *Source) Test(depth int) string {
	switch n := s.IntN(20); {
	case n < 2 && depth > 0:
		return "(" + s.Test(depth-1) + s.pick(" and ", " or ") + s.Test(depth-1) + ")"
	case n < 4 && depth > 0:
		return "not(" + s.Test(depth-1) + ")"
	case n < 6:
		return "count(" + s.Selection(depth) + ")" + s.comparison() + s.word("0 1 1 2 3")
	case n < 8:
		return s.sometimes(3, s.step(0, false)+"/") + s.attribute() + s.pick(" = ", " = ", " != ") + s.literal()
	case n == 8:
		return s.word("name() local-name()") + s.pick(" = '", " != '") + s.elementName() + "'"
	case !s.Wide || n < 12:
		return s.Selection(depth)
	case n == 12:
		return s.pick(s.positional(), s.variable(boolean, "true()"), "boolean("+s.any(depth)+")")
	case n < 15:
		return s.word("contains starts-with") + "(" + s.operand(depth) + ", " + s.pick(s.literal(), s.literal(), s.operand(0)) + ")"
	case n == 15 && s.OneIn(2):
		operands := []string{s.pick(s.operand(depth), "string-length("+s.operand(0)+")", s.number(depth), s.text(depth)), s.pick(s.literal(), s.number(0), s.attribute(), ".")}
		first := s.IntN(2)
		return operands[first] + s.comparison() + operands[1-first]
	case n == 15:
		return s.pick(s.text(depth), s.variable(text, "lang('x')"), "generate-id() = generate-id("+s.Selection(depth)+")")
	case n < 18:
		return s.any(depth) + s.comparison() + s.pick(s.literal(), s.literal(), s.word("0 1 2 0.5 -1 true() false()"))
	}
	return s.any(depth) + s.comparison() + s.any(depth)
}

func (s *Source) any(depth int) string {
	return "(" + s.expression([...]kind{nodes, nodes, text, text, number, boolean, fragment}[s.IntN(7)], max(depth-1, 0)) + ")"
}

// operand is anything that a string function may be given.
func (s *Source) operand(depth int) string {
	return s.pick(s.attribute(), ".", s.variable(text, s.literal()), s.variable(fragment, "name()"), s.any(depth), s.any(depth))
}

func (s *Source) text(depth int) string {
	if depth == 0 {
		return s.pick(s.literal(), s.variable(text, s.literal()), "string("+s.attribute()+")", s.word("name() local-name() string() normalize-space() generate-id()"))
	}
	call := func(name string, args ...string) string { return name + "(" + strings.Join(args, ", ") + ")" }
	first := s.operand(depth)
	switch s.IntN(10) {
	case 7:
		return s.pick(call("format-number", s.number(depth-1), s.word("'0' '#' '0.0%'")), call("exsl:object-type", first),
			call("str:concat", s.Selection(0)), call("str:padding", s.number(0), first), call("str:replace", first, s.literal(), s.literal()))
	case 0:
		return call(s.word("name local-name namespace-uri generate-id"), s.Selection(depth-1))
	case 1, 2:
		return call("concat", slices.Concat([]string{first}, []string{s.literal(), s.operand(depth)}[s.IntN(2):])...)
	case 3:
		return call("translate", first, s.word("'x' 'xy' '?1' '-.'"), s.pick("''", "' '", "'y'", "'1x'"))
	case 4:
		return call(s.word("substring-before substring-after"), first, s.literal())
	case 5:
		return call("substring", first, s.number(depth-1)+s.sometimes(2, ", "+s.number(0)))
	case 6:
		return s.pick(s.text(0), call("translate", first, "' '", s.word("'' '_'")))
	}
	return call(s.word("string normalize-space"), first)
}

func (s *Source) number(depth int) string {
	switch n := s.IntN(10); {
	case depth == 0 || n < 2:
		return s.pick(s.word("0 0 1 1 2 3 -1 0.5 -0 number('x') 100000000000000000000"), s.word("position() last()"), s.variable(number, "1"), s.variable(number, "count(*)"))
	case n < 5:
		return "count(" + s.Selection(depth-1) + ")"
	case n < 7:
		return s.word("string-length string-length number number floor round ceiling") + "(" + s.operand(depth) + ")"
	case n == 7:
		return s.pick("-"+s.any(depth), "sum("+s.Selection(depth-1)+")", s.any(depth)+" + 1")
	}
	return "(" + s.number(depth-1) + " " + s.word("+ + - - * div mod") + " " + s.number(depth-1) + ")"
}

func (s *Source) expression(k kind, depth int) string {
	switch {
	case s.OneIn(3) && s.variable(k, "") != "":
		return s.variable(k, "")
	case s.probing && s.Wide && k < boolean && s.OneIn(3): // what depends on the context in one way only
		return s.word([...]string{". .. * /r /*/* ../* @* *[name()=name(current())]", "name() name(/*/*) string(@k)", "position() last() count(/*/*)"}[k])
	case k == nodes:
		return s.Selection(depth)
	case k == number:
		return s.number(depth)
	case k == boolean && depth > 0:
		return "boolean(" + s.Test(depth-1) + ")"
	case k == boolean:
		return s.pick("true()", "not("+s.path(0, false)+")")
	case k == fragment:
		return s.variable(fragment, s.text(depth))
	}
	return s.text(depth)
}

func (s *Source) pattern() string {
	step := func() string { return s.nodeTest() + s.predicates(1) }
	outer := s.variables
	defer func() { s.variables = outer }()
	s.variables = nil // a pattern may have none
	pattern := step()
	if s.OneIn(7) {
		pattern = s.pick(s.attribute(), "@*")
	}
	for s.OneIn(4) {
		pattern = s.pick(s.elementName(), "*", "r") + s.predicates(1) + s.pick("/", "/", "//") + pattern
	}
	if s.Wide {
		pattern = s.sometimes(12, s.pick("id('x')/", "id('x')//", "/", "/r/")) + pattern
	}
	if strings.Contains(pattern, "current()") || strings.Contains(pattern, "key(") {
		return s.pattern()
	}
	return pattern + s.sometimes(6, " | "+s.elementName())
}
