package lint

import (
	"context"
	"slices"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// flow finds the types of node that each procedure can run on, as a least fixpoint.
//
// The skeleton's coverage is sharper, but answers another question: it follows the values of
// parameters, so code behind a switch is dead in it, and it leaves out functions and whatever cannot
// reach the output. Here every branch is taken, and every function and global is run.
type flow struct {
	*oracle
	program *mtt.Program
	input   *source.Type
	// procs is indexed by mtt.ProcID, and goes on with one procedure for each global.
	procs   []*procedure
	globals map[xpath.Slot]value
	queue   []*procedure
	courses map[courseKey]*course
	// everything is the nodes of the input, and abroad says that a run may see others too.
	everything source.Set
	abroad     bool
}

// procedure is what is known of all activations of one.
type procedure struct {
	*mtt.Proc
	context source.Set
	queued  bool
	args    map[xmltree.Name]value
	omitted []bool // by parameter: some call does not pass it
	// isNamed says that it is called by name, or is a loop in such a one, and so may be written for more nodes than it gets.
	isNamed bool

	locals []value
	sites  []*site
	risks  map[diag.Pos]bool // where an expression may have no value

	// Of a mode:
	candidates map[ata.Label][]int // the rules that may be taken
	taken      []source.Set        // by rule
}

// site is one call-template, apply-imports, apply-templates or for-each.
type site struct {
	course
	pos  diag.Pos
	args []mtt.Arg
	each *mtt.Each // unless it was lowered to calls
	// stays and strays say that it may select the current node, and a node that is not after that.
	stays, strays bool
}

func newFlow(ctx context.Context, s *skeleton.Skeleton) *flow {
	f := &flow{oracle: newOracle(ctx, s), program: s.Analyzer.Program, input: s.Input, globals: map[xpath.Slot]value{}, courses: map[courseKey]*course{}}
	root := f.input.SetOf(f.input.Root)
	f.everything = f.documentsOf(root)
	for _, p := range f.program.Procs {
		f.procs = append(f.procs, &procedure{Proc: p, omitted: make([]bool, len(p.Params))})
	}
	f.enter(f.procs[f.program.Start], root)
	for _, p := range f.procs {
		if p.Function != (xmltree.Name{}) {
			for _, param := range p.Params {
				f.pass(p, param.Name, f.anything())
			}
			f.enter(p, f.input.AnyNode())
		}
	}
	for _, g := range f.program.Globals {
		body := mtt.Body{&mtt.Let{At: mtt.At{Pos: g.Pos}, Slot: xpath.Slot(g.Slots), Value: g.Value}}
		p := &procedure{Proc: &mtt.Proc{Origin: mtt.Loop, Pos: g.Pos, Slots: g.Slots + 1, Rules: []mtt.Rule{{Body: body}}}}
		f.procs = append(f.procs, p)
		f.enter(p, root)
	}
	return f
}

// settle reaches the fixpoint, or reports that the context ended first.
func (f *flow) settle() bool {
	for len(f.queue) > 0 && f.ctx.Err() == nil {
		p := f.queue[0]
		f.queue, p.queued = f.queue[1:], false
		if p.Origin == mtt.Mode {
			f.dispatch(p)
		} else {
			f.run(p)
		}
	}
	return len(f.queue) == 0
}

func (f *flow) schedule(p *procedure) {
	if !p.queued && p.context != 0 {
		p.queued, f.queue = true, append(f.queue, p)
	}
}

func (f *flow) enter(p *procedure, labels source.Set) {
	if wider := f.input.Union(p.context, labels); wider != p.context {
		p.context = wider
		f.schedule(p)
	}
}

func (f *flow) pass(p *procedure, name xmltree.Name, v value) {
	name = name.Expanded()
	if p.Origin != mtt.Mode && !p.takes(name) {
		return
	}
	if wider := f.join(p.args[name], v); wider != p.args[name] {
		if p.args == nil {
			p.args = map[xmltree.Name]value{}
		}
		p.args[name] = wider
		f.schedule(p)
	}
}

func (p *procedure) takes(name xmltree.Name) bool {
	return slices.ContainsFunc(p.Params, func(param mtt.Param) bool { return param.Name.Expanded() == name.Expanded() })
}

func (f *flow) omit(p *procedure, given []mtt.Arg) {
	for i, param := range p.Params {
		if !p.omitted[i] && !slices.ContainsFunc(given, func(a mtt.Arg) bool { return a.Name.Expanded() == param.Name.Expanded() }) {
			p.omitted[i] = true
			f.schedule(p)
		}
	}
}

// callee returns the template or the built-in rule that a rule of a mode calls, or nil.
func (f *flow) callee(rule *mtt.Rule) *procedure {
	if len(rule.Body) == 1 {
		if call, ok := rule.Body[0].(*mtt.Call); ok {
			return f.procs[call.Proc]
		}
	}
	return nil
}

// rulesAt lists the rules of a mode that a node with the label may take.
func (f *flow) rulesAt(mode *procedure, id ata.Label) []int {
	rules, known := mode.candidates[id]
	if known {
		return rules
	}
	l := f.input.Label(id)
	for i := range mode.Rules {
		rule := &mode.Rules[i]
		if !abstract.MayPass(l, rule.Test) {
			continue
		}
		outcomes := f.outcomesAt(l, rule.Guard)
		if outcomes.True {
			rules = append(rules, i)
		}
		if !outcomes.False && (l.HasName() || !rule.Test.HasSpace && rule.Test.Name.Local == "") {
			break
		}
	}
	if mode.candidates == nil {
		mode.candidates = map[ata.Label][]int{}
	}
	mode.candidates[id] = rules
	return rules
}

func (f *flow) dispatch(mode *procedure) {
	if mode.taken == nil {
		mode.taken = make([]source.Set, len(mode.Rules))
	}
	fresh := make([][]ata.Label, len(mode.Rules))
	for _, id := range f.input.Members(mode.context) {
		if _, known := mode.candidates[id]; !known {
			for _, i := range f.rulesAt(mode, id) {
				fresh[i] = append(fresh[i], id)
			}
		}
	}
	for i := range mode.Rules {
		if len(fresh[i]) > 0 {
			mode.taken[i] = f.input.Union(mode.taken[i], f.input.SetOf(fresh[i]...))
		}
		if p := f.callee(&mode.Rules[i]); p != nil && mode.taken[i] != 0 {
			for _, param := range p.Params {
				f.pass(p, param.Name, mode.args[param.Name.Expanded()])
			}
			f.omit(p, nil)
			f.enter(p, mode.taken[i])
		}
	}
}

func (f *flow) run(p *procedure) {
	p.locals, p.sites = make([]value, p.Slots), nil
	s := scope{f, p}
	for i, param := range p.Params {
		p.locals[i] = p.args[param.Name.Expanded()]
		if byDefault := s.bound(param.Default, param.Pos); p.omitted[i] {
			p.locals[i] = f.join(p.locals[i], byDefault)
		}
	}
	for _, rule := range p.Rules {
		s.body(rule.Body)
	}
}

// scope is the flow within one procedure.
type scope struct {
	*flow
	*procedure
}

func (s scope) bound(v mtt.Value, pos diag.Pos) value {
	if v.Select != nil {
		return s.evaluate(v.Select, s.context, pos)
	}
	s.body(v.Body)
	return value{other: true}
}

func (s scope) body(body mtt.Body) {
	for _, instruction := range body {
		switch in := instruction.(type) {
		case *mtt.Let:
			s.locals[in.Slot] = s.bound(in.Value, in.Pos)
		case *mtt.Call:
			c := s.follow(in, s.context)
			s.visit(&site{course: *c, pos: in.Pos, args: in.Args, stays: in.On == mtt.Stay && c.selectsStart})
		case *mtt.Each:
			labels := s.nodes(in.Select, s.context, in.Pos)
			at := &site{course: course{target: in.Proc, labels: labels}, pos: in.Pos, args: in.Args, each: in, strays: !movesOn(in.Select)}
			for _, key := range in.Sorts {
				s.evaluate(key.Select, labels, in.Pos)
			}
			if sweeps(in.Select) {
				at.swept = labels
			}
			s.visit(at)
		case *mtt.Choose:
			for _, b := range in.Branches {
				s.evaluate(b.Test, s.context, b.Pos)
				s.body(b.Body)
			}
		default:
			for _, e := range mtt.Expressions(in) {
				s.evaluate(e, s.context, in.Position())
			}
			mtt.EachBody(in, func(inner *mtt.Body) { s.body(*inner) })
		}
	}
}

func (s scope) visit(at *site) {
	if at.target == nowhere {
		return
	}
	target := s.procs[at.target]
	for _, arg := range at.args {
		s.pass(target, arg.Name, s.bound(arg.Value, arg.Pos))
	}
	s.omit(target, at.args)
	if target.Origin != mtt.Mode && !target.isNamed && (target.Origin != mtt.Loop || s.isNamed) {
		target.isNamed = true
		s.schedule(target)
	}
	s.enter(target, at.labels)
	// One selection may have been lowered to several calls.
	if i := slices.IndexFunc(s.sites, func(known *site) bool { return known.pos == at.pos && known.target == at.target }); i >= 0 {
		known := s.sites[i]
		known.labels, known.swept = s.input.Union(known.labels, at.labels), s.input.Union(known.swept, at.swept)
		known.misses, known.predicates = slices.Concat(known.misses, at.misses), slices.Concat(known.predicates, at.predicates)
		known.stays = known.stays || at.stays
	} else {
		s.sites = append(s.sites, at)
	}
}
