package checker

import (
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/xpath"
)

// maxCopies is where a growing copy count is taken to have no bound.
const maxCopies = 32

// copies is how often a body may read the worst node of each subtree of the current one.
type copies struct{ child, next int }

func (c copies) plus(d copies) copies {
	return copies{min(c.child+d.child, maxCopies), min(c.next+d.next, maxCopies)}
}

func (c copies) or(d copies) copies { return copies{max(c.child, d.child), max(c.next, d.next)} }

// shapeOf gives the paper's columns that depend on the transducer alone. The copying bound is the
// syntactic one of its appendix B, guards aside.
func shapeOf(program *mtt.Program) report.Stats {
	stats := report.Stats{Procedures: len(program.Procs)}
	counts := make([]copies, len(program.Procs))
	callers := make([][]int, len(program.Procs))
	pending := make([]int, len(program.Procs))
	for id, proc := range program.Procs {
		stats.MaxParameters, pending[id] = max(stats.MaxParameters, len(proc.Params)+1), id
		proc.Inspect(func(in mtt.Instruction) {
			if call, ok := in.(*mtt.Call); ok {
				callers[call.Proc] = append(callers[call.Proc], id)
			}
		})
	}
	for len(pending) > 0 {
		id := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		var defaults, worst copies
		for _, param := range program.Procs[id].Params {
			defaults = defaults.plus(copiesOf(param.Default.Body, counts))
		}
		for _, rule := range program.Procs[id].Rules {
			worst = worst.or(defaults.plus(copiesOf(rule.Body, counts)))
		}
		if worst = worst.or(counts[id]); worst != counts[id] {
			counts[id] = worst
			pending = append(pending, callers[id]...)
		}
	}
	if bound := max(1, counts[program.Start].child); bound < maxCopies {
		stats.CopyBound = bound
	}
	return stats
}

func copiesOf(body mtt.Body, counts []copies) (all copies) {
	for _, instruction := range body {
		var own copies
		_, isChoice := instruction.(*mtt.Choose)
		mtt.EachBody(instruction, func(inner *mtt.Body) {
			if isChoice {
				own = own.or(copiesOf(*inner, counts))
			} else {
				own = own.plus(copiesOf(*inner, counts))
			}
		})
		switch in := instruction.(type) {
		case *mtt.Call:
			callee := counts[in.Proc]
			most := max(1, callee.child, callee.next)
			own = own.plus([...]copies{mtt.Stay: callee, mtt.FirstChild: {child: most}, mtt.NextSibling: {next: most}, mtt.Attributes: {}}[in.On])
		case *mtt.Each:
			own = copies{maxCopies, maxCopies}
		case *mtt.CopyOf:
			if xpath.ReadsOf(in.Select)&xpath.ReadsNode != 0 {
				own.child++
			}
		}
		all = all.plus(own)
	}
	return all
}
