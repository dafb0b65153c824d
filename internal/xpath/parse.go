package xpath

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// Scope is what the parser asks of the place where an expression stands. Any field may be left out.
type Scope struct {
	// Namespace expands a prefix. It is asked neither for the empty prefix nor for "xml".
	Namespace func(prefix string) (uri string, ok bool)
	// Variable binds a reference, whose Name is set, now or later. If nil, no variable is in scope.
	Variable func(v *Variable) error
	// Static is asked at each call of a function that reads its static context.
	Static func() *StaticContext
	// Statics holds the static contexts that a listing refers to by number.
	Statics []*StaticContext
	// Forwards is forwards-compatible mode (XSLT 1.0 section 2.5): an expression that does not
	// parse, or a call that is wrong, becomes a call of Fail.
	Forwards bool
	// Limits bounds the depth of a tree by its Nesting, and so every recursion over it.
	Limits limits.Limits
}

// Error is a fault in the text of an expression.
type Error struct {
	Offset  int // in bytes
	Message string
	Later   bool // the construct belongs to XPath 2.0 or later, and Message says so

	Limit bool // a limit was passed, and Message says so

	unbound bool // a prefix or a variable, which forwards-compatible mode does not excuse
}

func (e *Error) Error() string { return e.Message }

type parser struct {
	source  string
	scope   *Scope
	listing bool // the notation of Printer

	token              token
	consumed           int // the end of the token before
	nesting, operators int
}

// parse runs one production. Productions report an error by a panic, which ends here.
func parse[T any](source string, scope *Scope, listing bool, production func(*parser) T) (result T, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *Error:
			err = r
		default:
			panic(r)
		}
	}()
	if scope == nil {
		scope = &Scope{}
	}
	return production(&parser{source: source, scope: scope, listing: listing}), nil
}

// Parse parses an expression. Its error is an *Error, as for all the parsers here.
func Parse(source string, scope *Scope) (Expr, error) {
	e, err := parse(source, scope, false, func(p *parser) Expr {
		p.advance()
		e := p.expression()
		p.expectEnd()
		return e
	})
	if fault, ok := errors.AsType[*Error](err); ok && scope != nil && scope.Forwards && !fault.unbound && !fault.Limit {
		return failure(fmt.Sprintf("in %q: %s", source, fault.Message)), nil
	}
	return e, err
}

func (p *parser) fail(offset int, format string, args ...any) {
	panic(&Error{Offset: offset, Message: fmt.Sprintf(format, args...)})
}

func (p *parser) advance() {
	p.consumed = p.token.end
	p.token = p.scan(p.token.end)
}

func (p *parser) peek() token { return p.scan(p.token.end) }

func (p *parser) accept(symbol string) bool {
	if !p.token.is(symbol) {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.unexpected(strconv.Quote(symbol))
	}
}

func (p *parser) expectEnd() {
	if p.token.kind != endToken {
		p.unexpected("an operator or the end")
	}
}

func (p *parser) unexpected(wanted string) {
	if p.token.kind == endToken {
		p.fail(p.token.start, "expected %s, but the expression ends", wanted)
	}
	if construct := laterOperator(p.token); construct != "" && !p.listing {
		panic(laterError(p.token.start, construct))
	}
	p.fail(p.token.start, "expected %s, found %q", wanted, p.source[p.token.start:p.token.end])
}

func (p *parser) nest() {
	p.nesting++
	p.limit(p.nesting, 1, "the nesting of the expression")
}

// limit bounds something that deepens the tree by a multiple of the limit on nesting. A listing
// spells out what patterns abbreviate, and so has more room.
func (p *parser) limit(count, multiple int, what string) {
	most := multiple * p.scope.Limits.OrDefaults().Nesting
	if p.listing {
		most *= 4
	}
	if count > most {
		panic(&Error{Offset: p.token.start, Limit: true, Message: limits.Exceeded(diag.Pos{}, what, int64(most), limits.NestingFlag).Message})
	}
}

func (p *parser) expression() Expr {
	p.nest()
	p.rejectLaterExpression()
	e := p.binary(1)
	p.nesting--
	return e
}

const (
	unaryLevel = 7
	unionLevel = 8
	pathLevel  = 9
)

// level is the precedence of an operator (XPath 1.0 section 3.4), or 0 if it is none.
func (op Operator) level() int {
	switch op {
	case Or:
		return 1
	case And:
		return 2
	case Equal, NotEqual:
		return 3
	case Less, LessEqual, Greater, GreaterEqual:
		return 4
	case Add, Subtract:
		return 5
	case Multiply, Divide, Modulo:
		return 6
	case Union:
		return unionLevel
	}
	return 0
}

// binary parses a chain of the operators of at least this level.
func (p *parser) binary(level int) Expr {
	var left Expr
	if level <= unaryLevel && p.accept("-") {
		p.nest()
		left = &Negate{Operand: p.binary(unaryLevel)}
		p.nesting--
	} else {
		left = p.path()
	}
	for {
		op := Operator(p.token.text)
		if p.token.kind == literalToken || p.token.hasSpace || op.level() < level {
			return left
		}
		p.operators++ // they chain to the left, so each deepens the tree
		p.limit(p.operators, 2, "the number of operators")
		p.advance()
		left = &Binary{Op: op, Left: left, Right: p.binary(op.level() + 1)}
	}
}

// primary returns nil where a location path starts instead.
func (p *parser) primary() Expr {
	switch t := p.token; {
	case t.kind == literalToken:
		p.advance()
		return &Literal{Value: t.text}
	case t.kind == numberToken:
		p.advance()
		value, _ := strconv.ParseFloat(t.text, 64) // out of range is infinity, as IEEE 754 rounds it
		return &Number{Value: value}
	case t.is("#") && p.listing:
		return p.listedNumber()
	case p.accept("$"):
		return p.variable(t.start)
	case p.accept("("):
		if p.token.is(")") {
			panic(laterError(t.start, "the empty sequence ()"))
		}
		e := p.expression()
		if p.token.is(",") {
			panic(laterError(p.token.start, "a sequence (a, b)"))
		}
		p.expect(")")
		return e
	case t.kind == nameToken && p.peek().is("(") && !p.isKindTest(t):
		return p.call()
	}
	return nil
}

// name consumes a name. Its Local may be "*".
func (p *parser) name() xmltree.Name {
	t := p.token
	if t.kind != nameToken {
		p.unexpected("a name")
	}
	name := xmltree.Name{Space: t.space, Local: t.text}
	if prefix, local, ok := strings.Cut(t.text, ":"); ok {
		name.Prefix, name.Local = prefix, local
	}
	switch {
	case t.hasSpace || name.Prefix == "":
	case name.Prefix == "*":
		panic(laterError(t.start, "the name test "+t.text))
	case name.Prefix == "xml":
		name.Space = xmltree.XMLNamespace
	default:
		ok := false
		if p.scope.Namespace != nil {
			name.Space, ok = p.scope.Namespace(name.Prefix)
		}
		if !ok {
			panic(&Error{Offset: t.start, Message: fmt.Sprintf("the prefix %q is not declared", name.Prefix), unbound: true})
		}
	}
	p.advance()
	return name
}

func (p *parser) variable(start int) Expr {
	v := &Variable{Name: p.name()}
	if v.Name.Local == "*" {
		p.fail(start, "expected the name of a variable after $")
	}
	if p.listing && p.listedSlot(v) {
		return v
	}
	if p.scope.Variable == nil {
		panic(&Error{Offset: start, Message: fmt.Sprintf("the variable $%s cannot be used here", v.Name), unbound: true})
	}
	if err := p.scope.Variable(v); err != nil {
		panic(&Error{Offset: start, Message: err.Error(), unbound: true})
	}
	return v
}

func (p *parser) call() Expr {
	start := p.token.start
	c := &Call{Name: p.name()}
	if c.Name.Local == "*" {
		p.fail(start, "expected the name of a function before (")
	}
	p.expect("(")
	for !p.accept(")") {
		if len(c.Args) > 0 && !p.accept(",") {
			p.unexpected(`"," or ")"`)
		}
		c.Args = append(c.Args, p.expression())
	}
	if p.listing {
		p.listedCall(c, start)
		return c
	}
	f, known := Lookup(c.Name)
	if fault := callError(c, f, known, start); fault != nil {
		if p.scope.Forwards {
			return failure(fault.Message)
		}
		panic(fault)
	}
	if f.ReadsStatic && p.scope.Static != nil {
		c.Static = p.scope.Static()
	}
	return c
}

// callError is nil for any extension function, which may fail only if it is called (XSLT 1.0 section 14.2).
func callError(c *Call, f Function, known bool, offset int) *Error {
	switch {
	case c.Name.Space != "":
		return nil
	case !known && isLaterFunction(c.Name.Local):
		return laterError(offset, c.Name.Local+"()")
	case !known:
		return &Error{Offset: offset, Message: fmt.Sprintf("there is no function %s()", c.Name)}
	}
	if message := f.CheckArity(c); message != "" {
		return &Error{Offset: offset, Message: message}
	}
	return nil
}

func failure(message string) Expr {
	return &Call{Name: xmltree.Name{Local: Fail}, Args: []Expr{&Literal{Value: message}}}
}
