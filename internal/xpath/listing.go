package xpath

import (
	"slices"
	"strconv"

	"github.com/xsltc/xsltc/internal/xmltree"
)

// ParseListing reads the expression that a Printer wrote at the start of source, and returns the
// offset just after it. It stops before anything that cannot continue an expression, such as "->",
// "{", "," or a word that is no operator; only a lone "/" would take a word after it for a step.
func ParseListing(source string, scope *Scope) (e Expr, end int, err error) {
	e, err = parse(source, scope, true, func(p *parser) Expr {
		p.advance()
		e := p.expression()
		end = p.consumed
		return e
	})
	return e, end, err
}

// ParseListedTest reads what Printer.Test wrote at the start of source, and returns the offset just after it.
func ParseListedTest(source string, scope *Scope) (test NodeTest, end int, err error) {
	test, err = parse(source, scope, true, func(p *parser) NodeTest {
		p.advance()
		axis := Child
		if p.accept("@") {
			axis = Attribute
		}
		test := p.nodeTest(axis)
		end = p.consumed
		return test
	})
	return test, end, err
}

// listedNumber reads a constant that XPath cannot spell: #'NaN', #'-1'.
func (p *parser) listedNumber() Expr {
	p.advance()
	value, err := strconv.ParseFloat(p.token.text, 64)
	if err != nil || p.token.kind != literalToken {
		p.unexpected("a number in quotes")
	}
	p.advance()
	return &Number{Value: value}
}

// listedIndex reads the #3 or #g3 that may touch the token before.
func (p *parser) listedIndex() (index int32, global, ok bool) {
	if !p.token.is("#") || p.token.start != p.consumed {
		return 0, false, false
	}
	start := p.token.end
	if global = start < len(p.source) && p.source[start] == 'g'; global {
		start++
	}
	p.token.end = digitsEnd(p.source, start)
	n, err := strconv.ParseInt(p.source[start:p.token.end], 10, 32)
	if err != nil {
		p.fail(start, "expected a number after #")
	}
	p.advance()
	return int32(n), global, true
}

func (p *parser) listedSlot(v *Variable) bool {
	index, global, ok := p.listedIndex()
	v.Slot, v.Global = Slot(index), global
	return ok
}

func (p *parser) listedCall(c *Call, start int) {
	f, known := Signature(c)
	if fault := callError(c, f, known, start); fault != nil {
		panic(fault)
	}
	index, _, numbered := p.listedIndex()
	switch {
	case numbered && int(index) >= len(p.scope.Statics):
		p.fail(start, "there is no static context #%d", index)
	case numbered:
		c.Static = p.scope.Statics[index]
	case f.ReadsStatic && p.scope.Static != nil:
		c.Static = p.scope.Static()
	}
}

var kindNames = [...]string{
	xmltree.Root: "root", xmltree.Element: "element", xmltree.Attribute: "attribute", xmltree.Namespace: "namespace",
	xmltree.Text: "text", xmltree.Comment: "comment", xmltree.ProcessingInstruction: "processing-instruction",
}

// listedKinds reads the inside of the general test, such as kinds(element attribute, p:name).
func (p *parser) listedKinds() NodeTest {
	var kinds Kinds
	for p.token.kind == nameToken {
		kind := slices.Index(kindNames[:], p.token.text)
		if kind < 0 {
			p.unexpected("a kind of node")
		}
		kinds |= 1 << kind
		p.advance()
	}
	if p.accept(",") {
		return p.nameTest(kinds)
	}
	return NodeTest{Kinds: kinds}
}
