package lint

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/obligation"
	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file looks for valid inputs whose run does not finish, of which a proof says nothing. What is
// static here only says where to search, so that a stylesheet with no such place costs no run.

type suspects struct {
	*linter
	targets []witness.Target
	listed  map[witness.Fault]bool
	// unnamed holds the instructions whose computed name the skeleton does not know.
	unnamed map[diag.Pos]bool
}

func (l *linter) stops() {
	s := &suspects{linter: l, listed: map[witness.Fault]bool{}, unnamed: map[diag.Pos]bool{}}
	for _, source := range l.skeleton.Sources {
		if source.Why == skeleton.ComputedName {
			s.unnamed[source.Pos] = true
		}
	}
	for id, p := range l.procs {
		if p.context == 0 || p.Origin == mtt.Mode || id < len(l.program.Procs) && l.skeleton.Labels[p.Proc] == nil {
			continue
		}
		for _, param := range p.Params {
			s.expression(p, param.Pos)
		}
		for _, rule := range p.Rules {
			s.body(p, rule.Body, false)
		}
	}
	loop := witness.Target{Fault: witness.Fault{Rule: witness.Loops}}
	if cyclic := l.cyclic(); len(cyclic) > 0 {
		for _, p := range cyclic[:min(len(cyclic), maxAsked)] {
			if chain := l.chainTo(p.context); len(chain) > 0 {
				loop.Paths = append(loop.Paths, chain)
			}
		}
		s.targets = append(s.targets, loop)
	}
	if len(s.targets) == 0 {
		return
	}
	slices.SortStableFunc(s.targets, func(a, b witness.Target) int { return obligation.ComparePositions(a.Fault.Pos, b.Fault.Pos) })
	evidence := l.explore(l.program, nil, s.targets)
	for _, t := range s.targets {
		if e := evidence[t.Fault]; e != nil {
			l.unfinished(e)
		}
	}
}

func (l *linter) unfinished(e *witness.Evidence) {
	var stop *diag.Diagnostic
	if !errors.As(e.Err, &stop) {
		return
	}
	code, cause, message, help := "run-stops", "", "a valid input stops the run: "+e.Message, ""
	switch e.Fault.Rule {
	case witness.Terminates:
		code, cause, message = "run-terminates", "terminate", "this xsl:message ends the run on some valid inputs"
		if e.Params != "" {
			message += ", " + e.Params
		}
		help = "if that is meant, nothing needs to change; a verdict speaks only of the runs that finish"
	case witness.Loops:
		code, message = "run-loops", "a valid input makes the templates recurse many thousands of calls deep, with no sign of an end"
		help = "make each recursive call move on to a later node, or toward a case that ends it"
	}
	f := l.warn(code, cmp.Or(stop.Pos, l.program.Pos), cause, message)
	if f.Witness, f.Help = &e.Witness, help; e.Fault.Rule == witness.Loops {
		if cycle := l.cycleOf(stop); len(cycle) > 0 {
			f.Pos, f.Notes = cycle[0].Pos, cycle[1:]
		}
	}
	if e.Strays != "" {
		f.Notes = append(f.Notes, diag.Note{Message: e.Strays})
	}
}

// cycleOf keeps, of the chain of templates in an error, one note at each that is not built in, in source order.
func (l *linter) cycleOf(stop *diag.Diagnostic) (notes []diag.Note) {
	for _, n := range stop.Notes {
		if strings.HasPrefix(n.Message, "in ") && n.Pos != l.program.Pos && !slices.ContainsFunc(notes, func(known diag.Note) bool { return known.Pos == n.Pos }) {
			notes = append(notes, n)
		}
	}
	slices.SortFunc(notes, func(a, b diag.Note) int { return obligation.ComparePositions(a.Pos, b.Pos) })
	return notes
}

func (s *suspects) add(p *procedure, rule witness.Rule, pos diag.Pos) {
	t := witness.Target{Fault: witness.Fault{Rule: rule, Pos: pos}}
	if s.listed[t.Fault] {
		return
	}
	if chain := s.chainTo(p.context); len(chain) > 0 {
		t.Paths = [][]string{chain}
	}
	s.listed[t.Fault], s.targets = true, append(s.targets, t)
}

func (s *suspects) expression(p *procedure, pos diag.Pos) {
	if p.risks[pos] {
		s.add(p, witness.Stops, pos)
	}
}

// body lists the instructions that may stop. While it opens an element, no attribute is late.
func (s *suspects) body(p *procedure, body mtt.Body, opens bool) {
	hasAttribute := func(labels source.Set) bool {
		return s.input.Any(labels, func(l *source.Label) bool { return l.Kind == xmltree.Attribute })
	}
	for _, instruction := range body {
		pos, mayBeLate, mayFail := instruction.Position(), s.skeleton.HasLateAttributes && !opens, false
		_, isAttribute := instruction.(*mtt.Attribute)
		opens = opens && isAttribute
		s.expression(p, pos)
		switch in := instruction.(type) {
		case *mtt.Message:
			if in.Terminate {
				s.add(p, witness.Terminates, pos)
			}
		case *mtt.Fail:
			mayFail = true
		case *mtt.Element:
			mayFail = s.mayBeNoName(in.Name, pos)
		case *mtt.Attribute:
			mayFail = mayBeLate || s.mayBeNoName(in.Name, pos)
		case *mtt.ProcessingInstruction:
			_, isConstant := in.Target.(*xpath.Literal)
			mayFail = !isConstant
		case *mtt.Copy:
			mayFail = mayBeLate && hasAttribute(p.context)
		case *mtt.CopyOf:
			mayFail = mayBeLate && hasAttribute(scope{s.flow, p}.evaluate(in.Select, p.context, pos).nodes)
		case *mtt.Call:
			for _, arg := range in.Args {
				s.expression(p, arg.Pos)
			}
		case *mtt.Choose:
			s.choose(p, in)
			continue
		}
		if mayFail {
			s.add(p, witness.Stops, pos)
		}
		_, isElement := instruction.(*mtt.Element)
		mtt.EachBody(instruction, func(inner *mtt.Body) { s.body(p, *inner, isElement) })
	}
}

func (s *suspects) mayBeNoName(name mtt.Name, pos diag.Pos) bool {
	return name.Computed != nil && (s.unnamed[pos] || s.skeleton.Depth[skeleton.Stop] > 0)
}

// choose leaves out the branches that the given parameters switch off.
func (s *suspects) choose(p *procedure, in *mtt.Choose) {
	for i := range in.Branches {
		b := &in.Branches[i]
		s.expression(p, b.Pos)
		outcomes, known := s.skeleton.Outcomes[b]
		if !known || outcomes.True {
			s.body(p, b.Body, false)
		}
		if known && !outcomes.False {
			return
		}
	}
}

// cyclic returns procedures that may come back to a node: by calls that all stay on it, or by
// calls of which one may move backward.
func (l *linter) cyclic() (found []*procedure) {
	recurs := slices.ContainsFunc(l.skeleton.Calls, func(c skeleton.CallSite) bool { return c.Move == infer.Recur })
	for _, p := range l.procs {
		if l.skeleton.Labels[p.Proc] != nil && slices.ContainsFunc(p.sites, func(s *site) bool {
			return (s.stays && recurs && !consumes(p, s) || s.strays) && l.leadsTo(s, p, s.strays, map[*procedure]bool{})
		}) {
			if found = append(found, p); len(found) == maxAsked {
				break
			}
		}
	}
	return found
}

// consumes recognises the usual way through a string: under a test, a call with the rest of it.
func consumes(p *procedure, s *site) (found bool) {
	p.Inspect(func(in mtt.Instruction) {
		if _, isChoose := in.(*mtt.Choose); isChoose {
			mtt.Inspect(mtt.Body{in}, func(inner mtt.Instruction) { found = found || inner.Position() == s.pos })
		}
	})
	return found && slices.ContainsFunc(s.args, func(arg mtt.Arg) bool {
		c, ok := arg.Value.Select.(*xpath.Call)
		if !ok || !c.Is("substring-after") && !c.Is("substring") {
			return false
		}
		rest, ok := c.Args[0].(*xpath.Variable)
		return ok && rest.Name == arg.Name
	})
}

func (l *linter) leadsTo(s *site, goal *procedure, anyMove bool, seen map[*procedure]bool) bool {
	return s.labels != 0 && slices.ContainsFunc(l.calleesOf(s), func(p *procedure) bool {
		if p == goal || seen[p] {
			return p == goal
		}
		seen[p] = true
		return slices.ContainsFunc(p.sites, func(next *site) bool { return (anyMove || next.stays) && l.leadsTo(next, goal, anyMove, seen) })
	})
}
