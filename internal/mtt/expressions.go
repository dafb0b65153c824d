package mtt

import "github.com/xsltc/xsltc/internal/xpath"

// Expressions lists what an instruction itself evaluates in the context of its procedure. That
// leaves out the instructions within it, sort keys and patterns.
func Expressions(instruction Instruction) []xpath.Expr {
	var list []xpath.Expr
	add := func(exprs ...xpath.Expr) {
		for _, e := range exprs {
			if e != nil {
				list = append(list, e)
			}
		}
	}
	name := func(n Name) {
		if n.Computed != nil {
			add(n.Computed.QName, n.Computed.Space)
		}
	}
	args := func(args []Arg) {
		for _, arg := range args {
			add(arg.Value.Select)
		}
	}
	switch in := instruction.(type) {
	case *Element:
		name(in.Name)
	case *Attribute:
		name(in.Name)
	case *ValueOf:
		add(in.Select)
	case *ProcessingInstruction:
		add(in.Target)
	case *CopyOf:
		add(in.Select)
	case *Number:
		add(in.Value, in.Format, in.Lang, in.LetterValue, in.GroupingSeparator, in.GroupingSize)
	case *Call:
		args(in.Args)
	case *Each:
		add(in.Select)
		args(in.Args)
		for _, s := range in.Sorts {
			add(s.Lang, s.DataType, s.Order, s.CaseOrder)
		}
	case *Choose:
		for _, b := range in.Branches {
			add(b.Test)
		}
	case *Let:
		add(in.Value.Select)
	case *Document:
		add(in.Href)
		for _, setting := range in.Output {
			add(setting.Value)
		}
	}
	return list
}

// Inspect calls visit on each instruction of the procedure, in defaults and in rules.
func (p *Proc) Inspect(visit func(Instruction)) {
	for _, param := range p.Params {
		Inspect(param.Default.Body, visit)
	}
	for _, rule := range p.Rules {
		Inspect(rule.Body, visit)
	}
}

// Expressions lists all that the procedure evaluates in its own context.
func (p *Proc) Expressions() []xpath.Expr {
	var list []xpath.Expr
	for _, param := range p.Params {
		if param.Default.Select != nil {
			list = append(list, param.Default.Select)
		}
	}
	p.Inspect(func(in Instruction) { list = append(list, Expressions(in)...) })
	return list
}

// Inspect calls visit on each instruction of the program.
func (p *Program) Inspect(visit func(Instruction)) {
	for _, g := range p.Globals {
		Inspect(g.Value.Body, visit)
	}
	for _, proc := range p.Procs {
		proc.Inspect(visit)
	}
}

// SameNodeCallers lists, for each procedure, those that call it with Stay and so share their
// position and size with it.
func (p *Program) SameNodeCallers() [][]ProcID {
	callers := make([][]ProcID, len(p.Procs))
	for id, proc := range p.Procs {
		proc.Inspect(func(in Instruction) {
			if call, ok := in.(*Call); ok && call.On == Stay {
				callers[call.Proc] = append(callers[call.Proc], ProcID(id))
			}
		})
	}
	return callers
}

// EachTest calls visit on every node test that can steer a run: all but those of sort keys and xsl:number.
func (p *Program) EachTest(visit func(xpath.NodeTest)) {
	expression := func(e xpath.Expr) {
		xpath.Inspect(e, func(part xpath.Expr) bool {
			if path, ok := part.(*xpath.Path); ok {
				for _, step := range path.Steps {
					visit(step.Test)
				}
			}
			return true
		})
	}
	matches := func(list ...xpath.Match) {
		for _, m := range list {
			visit(m.Test)
			expression(m.Guard)
		}
	}
	for _, proc := range p.Procs {
		for _, param := range proc.Params {
			expression(param.Default.Select)
		}
		for _, rule := range proc.Rules {
			matches(rule.Match)
		}
	}
	p.Inspect(func(in Instruction) {
		for _, e := range Expressions(in) {
			expression(e)
		}
	})
	for _, g := range p.Globals {
		expression(g.Value.Select)
	}
	for _, key := range p.Keys {
		matches(key.Match...)
		expression(key.Use)
	}
	for _, rule := range p.Space {
		visit(rule.Test)
	}
}
