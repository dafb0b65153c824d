package listing

import (
	"fmt"
	"strconv"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xpath"
)

// body writes a head and its body: on one line if that is one instruction at the same position.
func (p *printer) body(pos diag.Pos, head string, body mtt.Body) {
	switch {
	case len(body) == 0:
		p.line(pos, head+" {}")
	case len(body) == 1 && body[0].Position() == pos:
		visible := len(p.locals.visible)
		p.instruction(head+" -> ", body[0])
		p.locals.visible = p.locals.visible[:visible]
	default:
		p.braces(pos, head, func() { p.instructions(body) })
	}
}

func (p *printer) value(pos diag.Pos, head string, value mtt.Value) {
	if value.Select != nil {
		p.line(pos, head+" = "+p.xpath.Expr(value.Select))
	} else {
		p.body(pos, head, value.Body)
	}
}

func (p *printer) instructions(body mtt.Body) {
	for _, in := range body {
		p.instruction("", in)
	}
}

// instruction writes in on a line that starts with lead.
func (p *printer) instruction(lead string, in mtt.Instruction) {
	pos := in.Position()
	switch in := in.(type) {
	case *mtt.Element:
		p.body(pos, lead+"element "+p.constructed(in.Name, true)+p.xmlns(in.Namespaces), in.Body)
	case *mtt.Attribute:
		p.body(pos, lead+"attribute "+p.constructed(in.Name, false), in.Body)
	case *mtt.Text:
		p.line(pos, lead+"text "+strconv.Quote(in.Value)+flag("raw", in.Raw))
	case *mtt.ValueOf:
		p.line(pos, lead+"value-of "+p.xpath.Expr(in.Select)+flag("raw", in.Raw))
	case *mtt.Comment:
		p.body(pos, lead+"comment", in.Body)
	case *mtt.ProcessingInstruction:
		p.body(pos, lead+"processing-instruction "+p.xpath.Expr(in.Target), in.Body)
	case *mtt.Copy:
		if len(in.Sets) == 0 {
			p.body(pos, lead+"copy", in.Body)
			return
		}
		p.braces(pos, lead+"copy, with-sets", func() {
			p.body(pos, "sets", in.Sets)
			p.instructions(in.Body)
		})
	case *mtt.CopyOf:
		p.line(pos, lead+"copy-of "+p.xpath.Expr(in.Select))
	case *mtt.Number:
		p.line(pos, lead+"number "+levelWords[in.Level]+p.pattern("count", in.Count)+p.pattern("from", in.From)+p.fields(numberFields(in)))
	case *mtt.Call:
		p.arguments(pos, lead+p.procName(in.Proc)+"("+moveWords[in.On]+flag("...", in.Forward)+")", nil, in.Args)
	case *mtt.Each:
		p.arguments(pos, lead+"each "+p.xpath.Expr(in.Select)+" -> "+p.procName(in.Proc), in.Sorts, in.Args)
	case *mtt.Choose:
		p.choose(lead, in)
	case *mtt.Let:
		p.let(lead, in)
	case *mtt.Message:
		p.body(pos, lead+"message"+flag("terminate", in.Terminate), in.Body)
	case *mtt.Fail:
		p.line(pos, lead+"fail "+strconv.Quote(in.Reason))
	case *mtt.Document:
		head := lead + "document " + p.xpath.Expr(in.Href) + p.xmlns(in.Namespaces)
		for _, setting := range in.Output {
			head += ", " + setting.Name + " " + p.xpath.Expr(setting.Value)
		}
		p.body(pos, head, in.Body)
	default:
		panic(fmt.Sprintf("listing: %T is not an instruction", in))
	}
}

func flag(word string, set bool) string {
	if set {
		return ", " + word
	}
	return ""
}

func (p *printer) fields(fields []field[xpath.Expr]) (text string) {
	for _, f := range fields {
		if *f.value != nil {
			text += ", " + f.word + " " + p.xpath.Expr(*f.value)
		}
	}
	return text
}

func (p *printer) constructed(name mtt.Name, isElement bool) string {
	switch c := name.Computed; {
	case c != nil:
		return "(" + p.xpath.Expr(c.QName) + p.fields([]field[xpath.Expr]{{"namespace", &c.Space}}) + p.xmlns(c.Namespaces) + ")"
	case isElement:
		return p.elementName(name.Fixed)
	}
	return p.name(name.Fixed)
}

func (p *printer) arguments(pos diag.Pos, head string, sorts []mtt.Sort, args []mtt.Arg) {
	if len(sorts)+len(args) == 0 {
		p.line(pos, head)
		return
	}
	p.braces(pos, head, func() {
		for _, key := range sorts {
			p.line(pos, "sort "+p.xpath.Expr(key.Select)+p.fields(sortFields(&key)))
		}
		for _, arg := range args {
			p.value(arg.Pos, "with $"+p.name(arg.Name), arg.Value)
		}
	})
}

func (p *printer) choose(lead string, in *mtt.Choose) {
	if b := in.Branches; len(b) == 1 && b[0].Test != nil && b[0].Pos == in.Pos {
		p.body(in.Pos, lead+"if "+p.xpath.Expr(b[0].Test), b[0].Body)
		return
	}
	p.braces(in.Pos, lead+"choose", func() {
		for _, b := range in.Branches {
			if b.Test == nil {
				p.body(b.Pos, "otherwise", b.Body)
			} else {
				p.body(b.Pos, "when "+p.xpath.Expr(b.Test), b.Body)
			}
		}
	})
}

func (p *printer) let(lead string, in *mtt.Let) {
	head := lead + "let $" + p.name(in.Name)
	if int(in.Slot) != p.locals.count {
		head += ", slot " + strconv.Itoa(int(in.Slot))
	}
	p.locals.count++
	p.value(in.Pos, head, in.Value)
	p.locals.visible = append(p.locals.visible, binding{in.Name, in.Slot})
}
