package listing

import (
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// nested reads something within which the variables that it binds end.
func (p *parser) nested(read func()) {
	if p.depth++; p.depth > p.maxDepth+4 { // a listing adds a few levels to those of its stylesheet
		panic(limits.Exceeded(p.here(), "the nesting of instructions", int64(p.maxDepth), limits.NestingFlag))
	}
	visible := len(p.locals.visible)
	read()
	p.depth, p.locals.visible = p.depth-1, p.locals.visible[:visible]
}

// braces reads a block, and calls item at the start of each of its lines.
func (p *parser) braces(item func()) {
	p.expect("{")
	if p.accept("}") {
		return
	}
	enclosing := p.enclosing
	p.enclosing = p.pos
	p.nested(func() {
		for p.nextLine(); !p.accept("}"); p.nextLine() {
			item()
		}
	})
	p.enclosing = enclosing
}

func (p *parser) body() (body mtt.Body) {
	if p.accept("->") {
		p.nested(func() { body = mtt.Body{p.instruction()} })
	} else {
		p.braces(func() { body = append(body, p.instruction()) })
	}
	return body
}

func (p *parser) value() mtt.Value {
	if p.accept("=") {
		return mtt.Value{Select: p.expr()}
	}
	return mtt.Value{Body: p.body()}
}

func (p *parser) instruction() mtt.Instruction {
	at := mtt.At{Pos: p.pos}
	switch {
	case p.keyword("element"):
		return &mtt.Element{At: at, Name: p.constructed(p.elementName), Namespaces: p.xmlns(), Body: p.body()}
	case p.keyword("attribute"):
		return &mtt.Attribute{At: at, Name: p.constructed(p.attributeName), Body: p.body()}
	case p.keyword("text"):
		return &mtt.Text{At: at, Value: p.quoted(), Raw: p.option("raw")}
	case p.keyword("value-of"):
		return &mtt.ValueOf{At: at, Select: p.expr(), Raw: p.option("raw")}
	case p.keyword("comment"):
		return &mtt.Comment{At: at, Body: p.body()}
	case p.keyword("processing-instruction"):
		return &mtt.ProcessingInstruction{At: at, Target: p.expr(), Body: p.body()}
	case p.keyword("copy"):
		return p.copy(at)
	case p.keyword("copy-of"):
		return &mtt.CopyOf{At: at, Select: p.expr()}
	case p.keyword("number"):
		in := &mtt.Number{At: at, Level: mtt.Level(p.oneOf(levelWords[:])), Count: p.pattern("count"), From: p.pattern("from")}
		p.fields(numberFields(in))
		return in
	case p.keyword("each"):
		in := &mtt.Each{At: at, Select: p.expr()}
		p.expect("->")
		p.procReference(&in.Proc)
		in.Args = p.arguments(&in.Sorts)
		return in
	case p.keyword("if"):
		return &mtt.Choose{At: at, Branches: []mtt.Branch{{Pos: at.Pos, Test: p.expr(), Body: p.body()}}}
	case p.keyword("choose"):
		return p.choose(at)
	case p.keyword("let"):
		return p.let(at)
	case p.keyword("message"):
		return &mtt.Message{At: at, Terminate: p.option("terminate"), Body: p.body()}
	case p.keyword("fail"):
		return &mtt.Fail{At: at, Reason: p.quoted()}
	case p.keyword("document"):
		in := &mtt.Document{At: at, Href: p.expr(), Namespaces: p.xmlns()}
		for names := append(mtt.OutputAttributes(), "cdata-section-elements"); p.accept(","); {
			in.Output = append(in.Output, mtt.OutputSetting{Name: names[p.oneOf(names)], Value: p.expr()})
		}
		in.Body = p.body()
		return in
	}
	return p.call(at)
}

func (p *parser) copy(at mtt.At) mtt.Instruction {
	in := &mtt.Copy{At: at}
	if !p.option("with-sets") {
		in.Body = p.body()
		return in
	}
	p.braces(func() {
		if in.Sets == nil && in.Body == nil && p.keyword("sets") {
			in.Sets = p.body()
		} else {
			in.Body = append(in.Body, p.instruction())
		}
	})
	return in
}

func (p *parser) call(at mtt.At) mtt.Instruction {
	in := &mtt.Call{At: at}
	p.procReference(&in.Proc)
	p.expect("(")
	in.On, in.Forward = mtt.Move(p.oneOf(moveWords[:])), p.option("...")
	p.expect(")")
	if !in.Forward {
		in.Args = p.arguments(nil)
	} else if p.proc == nil || len(p.proc.Params) > 0 {
		p.fail("only a procedure with no parameter can pass its arguments on")
	}
	return in
}

// arguments reads the block that may follow a call. It has sort keys only if there is a place for them.
func (p *parser) arguments(sorts *[]mtt.Sort) (args []mtt.Arg) {
	if p.rest() == "" {
		return nil
	}
	p.braces(func() {
		if sorts != nil && p.keyword("sort") {
			key := mtt.Sort{Select: p.expr()}
			p.fields(sortFields(&key))
			*sorts = append(*sorts, key)
			return
		}
		p.expect("with")
		name := p.variableName()
		if slices.ContainsFunc(args, func(a mtt.Arg) bool { return a.Name.Expanded() == name.Expanded() }) {
			p.fail("there are two arguments $%s", name)
		}
		arg := mtt.Arg{Name: name, Pos: p.pos}
		arg.Value = p.value()
		args = append(args, arg)
	})
	return args
}

func (p *parser) choose(at mtt.At) mtt.Instruction {
	in := &mtt.Choose{At: at}
	p.depth-- // its branches count
	p.braces(func() {
		if n := len(in.Branches); n > 0 && in.Branches[n-1].Test == nil {
			p.fail("no branch can follow otherwise")
		}
		b := mtt.Branch{Pos: p.pos}
		if !p.keyword("otherwise") {
			p.expect("when")
			b.Test = p.expr()
		}
		b.Body = p.body()
		in.Branches = append(in.Branches, b)
	})
	p.depth++
	if in.Branches == nil {
		p.fail("choose needs a branch")
	}
	return in
}

func (p *parser) let(at mtt.At) mtt.Instruction {
	in := &mtt.Let{At: at, Name: p.variableName(), Slot: xpath.Slot(p.locals.count)}
	if p.option("slot") {
		in.Slot = xpath.Slot(p.index(maxSlots))
	}
	p.claim(in.Slot)
	in.Value = p.value()
	p.locals.visible = append(p.locals.visible, binding{in.Name, in.Slot})
	return in
}

func (p *parser) fields(fields []field[xpath.Expr]) {
	for _, f := range fields {
		if p.option(f.word) {
			*f.value = p.expr()
		}
	}
}

func (p *parser) constructed(fixed func() xmltree.Name) mtt.Name {
	if !p.accept("(") {
		return mtt.Name{Fixed: fixed()}
	}
	c := &mtt.ComputedName{QName: p.expr()}
	p.fields([]field[xpath.Expr]{{"namespace", &c.Space}})
	c.Namespaces = p.xmlns()
	p.expect(")")
	return mtt.Name{Computed: c}
}

func (p *parser) test() xpath.NodeTest { return embedded(&p.scanner, &p.scope, xpath.ParseListedTest) }

func (p *parser) name() xmltree.Name {
	test := p.test()
	name := test.Name
	p.requireChars(name.Space)
	if test.Kinds != xpath.KindsOf(xmltree.Element) || !test.HasSpace || !xmltree.IsNCName(name.Local) ||
		name.Prefix != "" && (name.Space == "" || !xmltree.IsNCName(name.Prefix)) ||
		name.Prefix == "xmlns" || name.Prefix == "xml" && name.Space != xmltree.XMLNamespace {
		p.fail("expected a name")
	}
	return name
}

func (p *parser) elementName() xmltree.Name {
	explicit := strings.HasPrefix(p.rest(), "Q{")
	name := p.name()
	if !explicit && name.Prefix == "" {
		name.Space = p.namespaces[""]
	}
	return name
}

func (p *parser) attributeName() xmltree.Name {
	name := p.name()
	if name.String() == "xmlns" {
		p.fail("xmlns is no attribute")
	}
	return name
}

func (p *parser) variableName() xmltree.Name {
	p.expect("$")
	return p.name()
}

func (p *parser) match() xpath.Match {
	m := xpath.Match{Test: p.test()}
	if p.keyword("when") {
		if m.Guard = p.expr(); xpath.ReadsOf(m.Guard)&(xpath.ReadsPosition|xpath.ReadsSize) != 0 {
			p.fail("a guard cannot read the position or the size")
		}
	}
	return m
}

func (p *parser) pattern(word string) (pattern xpath.Pattern) {
	for p.option(word) {
		pattern = append(pattern, p.match())
	}
	return pattern
}
