package witness

import (
	"slices"
	"strconv"

	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// outline is the program as a search sees it: regions to cover, and words to try.
type outline struct {
	regions    []*region
	procedures []*procedure // by ProcID
	globals    []*procedure // by Slot: each stands for the value of a global
	branches   map[*mtt.Choose][]*region
	places     map[diag.Pos][]statement

	words         []string // what the program compares values with, or searches them for
	targets       []string // of the processing instructions that it names
	passesToRules bool     // some apply-templates has a parameter
}

// region is a body that runs as a whole, at one node: a rule's or a branch's. Region 0 is the whole run.
type region struct {
	id     int
	proc   *procedure
	parent *region // of a branch

	match  *xpath.Match // of a rule
	choose *mtt.Choose  // of a branch
	branch int
}

// statement is an instruction, with the region that runs it.
type statement struct {
	mtt.Instruction
	region *region
}

type procedure struct {
	*mtt.Proc
	rules    []*region
	callers  []statement
	lets     map[xpath.Slot]*mtt.Let
	words    []string     // all its short literals
	settings []xpath.Expr // its paths to a processing instruction of some name
}

func newOutline(program *mtt.Program) *outline {
	o := &outline{branches: map[*mtt.Choose][]*region{}, places: map[diag.Pos][]statement{}}
	whole := o.add(region{proc: &procedure{Proc: &mtt.Proc{}}})
	for _, proc := range program.Procs {
		o.procedures = append(o.procedures, &procedure{Proc: proc})
	}
	o.instruction(&mtt.Call{Proc: program.Start}, whole)
	for _, p := range o.procedures {
		for i := range p.Rules {
			rule := &p.Rules[i]
			r := o.add(region{proc: p, match: &rule.Match})
			p.rules = append(p.rules, r)
			o.test(rule.Test)
			o.expressions(r, rule.Guard)
			o.body(rule.Body, r)
		}
		for _, param := range p.Params {
			if len(p.rules) > 0 {
				o.value(param.Default, p.rules[0])
			}
		}
	}
	for _, global := range program.Globals {
		p := &procedure{Proc: &mtt.Proc{}}
		o.globals = append(o.globals, p)
		o.value(global.Value, &region{proc: p})
	}
	for _, list := range []*[]string{&o.words, &o.targets} {
		slices.Sort(*list)
		*list = slices.Compact(*list)
	}
	return o
}

func (o *outline) add(r region) *region {
	r.id = len(o.regions)
	o.regions = append(o.regions, &r)
	return &r
}

// regionOf returns the region that an event enters, or nil.
func (o *outline) regionOf(e *machine.Event) *region {
	if e.Choose != nil {
		if branches := o.branches[e.Choose]; e.Branch >= 0 && e.Branch < len(branches) {
			return branches[e.Branch]
		}
	} else if e.Rule >= 0 {
		return o.procedures[e.Proc].rules[e.Rule]
	}
	return nil
}

func (o *outline) body(body mtt.Body, r *region) {
	for _, in := range body {
		o.instruction(in, r)
	}
}

func (o *outline) value(v mtt.Value, r *region) {
	o.expressions(r, v.Select)
	o.body(v.Body, r)
}

func (o *outline) instruction(in mtt.Instruction, r *region) {
	here := statement{in, r}
	o.places[in.Position()] = append(o.places[in.Position()], here)
	call := func(id mtt.ProcID, args []mtt.Arg) {
		callee := o.procedures[id]
		callee.callers = append(callee.callers, here)
		o.passesToRules = o.passesToRules || len(args) > 0 && (callee.Origin == mtt.Mode || callee.Origin == mtt.Walk)
		for _, arg := range args {
			o.value(arg.Value, r)
		}
	}
	switch in := in.(type) {
	case *mtt.Call:
		call(in.Proc, in.Args)
	case *mtt.Each:
		o.expressions(r, in.Select)
		call(in.Proc, in.Args)
	case *mtt.Choose:
		var branches []*region
		for i, b := range in.Branches {
			branches = append(branches, o.add(region{proc: r.proc, parent: r, choose: in, branch: i}))
			o.expressions(r, b.Test)
			o.body(b.Body, branches[i])
		}
		if o.branches[in] == nil {
			o.branches[in] = branches
		}
	case *mtt.Let:
		if r.proc.lets == nil {
			r.proc.lets = map[xpath.Slot]*mtt.Let{}
		}
		r.proc.lets[in.Slot] = in
		o.value(in.Value, r)
	case *mtt.ValueOf:
		o.expressions(r, in.Select)
	case *mtt.CopyOf:
		o.expressions(r, in.Select)
	default:
		o.body(bodyOf(in), r)
	}
}

// bodyOf returns what an instruction runs at its own node, whatever the data.
func bodyOf(in mtt.Instruction) mtt.Body {
	switch in := in.(type) {
	case *mtt.Element:
		return in.Body
	case *mtt.Attribute:
		return in.Body
	case *mtt.Comment:
		return in.Body
	case *mtt.ProcessingInstruction:
		return in.Body
	case *mtt.Copy:
		return slices.Concat(in.Sets, in.Body)
	case *mtt.Message:
		return in.Body
	case *mtt.Document:
		return in.Body
	}
	return nil
}

// test notes the target that a test names, if it does.
func (o *outline) test(t xpath.NodeTest) bool {
	named := t.Kinds == xpath.KindsOf(xmltree.ProcessingInstruction) && t.Name.Local != ""
	if named {
		o.targets = append(o.targets, t.Name.Local)
	}
	return named
}

func (o *outline) expressions(r *region, e xpath.Expr) {
	note := func(list *[]string, parts ...xpath.Expr) {
		const longest = 40
		for _, part := range parts {
			if word, ok := constant(part); ok && len(word) <= longest {
				*list = append(*list, word)
			}
		}
	}
	xpath.Inspect(e, func(e xpath.Expr) bool {
		switch e := e.(type) {
		case *xpath.Literal:
			note(&r.proc.words, e)
		case *xpath.Binary:
			note(&o.words, e.Left, e.Right)
		case *xpath.Call:
			if !e.Is("concat") && !e.Is("key") && !e.Is("document") {
				note(&o.words, e.Args...)
			}
		case *xpath.Path:
			for _, step := range e.Steps {
				if o.test(step.Test) {
					r.proc.settings = append(r.proc.settings, e)
				}
			}
		}
		return true
	})
}

// constant returns the string value of a literal or a number.
func constant(e xpath.Expr) (string, bool) {
	switch e := e.(type) {
	case *xpath.Literal:
		return e.Value, true
	case *xpath.Number:
		return strconv.FormatFloat(e.Value, 'f', -1, 64), true
	case *xpath.Negate:
		if n, ok := e.Operand.(*xpath.Number); ok {
			return constant(&xpath.Number{Value: -n.Value})
		}
	}
	return "", false
}
