package lint

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file reads a forward selection back from the walk that it was lowered to.

// nowhere is the target of a walk that visits nothing.
const nowhere mtt.ProcID = -1

// course is what a call comes to, through any walk.
type course struct {
	target       mtt.ProcID
	labels       source.Set
	swept        source.Set // those that were not asked for by name
	selectsStart bool
	misses       []miss
	predicates   []predicate
}

// miss is a name that none of the nodes has among which it is looked for.
type miss struct {
	test  xpath.NodeTest
	among source.Set
	// axis and from say where those nodes are, unless from is 0.
	axis xpath.Axis
	from source.Set
}

// predicate is a test with the nodes that it is asked of.
type predicate struct {
	test  xpath.Expr
	focus source.Set
}

type courseKey struct {
	proc   mtt.ProcID
	on     mtt.Move
	labels source.Set
}

// stage is a procedure of a walk. Once the walk has moved, its labels are those of a whole list of
// siblings, and a move to the next leaves them as they are; the siblings of a label on its own are
// those under any parent.
type stage struct {
	proc  mtt.ProcID
	moved bool
}

// isLowered reports whether modes and walks do nothing but hand on, as the flow assumes. A listing
// that was written by hand may differ.
func isLowered(program *mtt.Program) bool {
	ok := true
	for _, p := range program.Procs {
		handsOn := p.Origin == mtt.Mode || p.Origin == mtt.Walk
		p.Inspect(func(instruction mtt.Instruction) {
			switch in := instruction.(type) {
			case *mtt.Call:
				ok = ok && (handsOn && len(in.Args) == 0 || !handsOn && !in.Forward) &&
					(p.Origin != mtt.Mode || in.On == mtt.Stay && program.Procs[in.Proc].Origin != mtt.Walk)
			case *mtt.Choose:
				ok = ok && p.Origin != mtt.Mode
			default:
				_, isText := in.(*mtt.ValueOf)
				ok = ok && (!handsOn || isText)
			}
		})
		ok = ok && (p.Origin != mtt.Mode || !slices.ContainsFunc(p.Rules, func(r mtt.Rule) bool { return len(r.Body) > 1 }))
	}
	return ok
}

type walker struct {
	*flow
	*course
	at     map[stage]source.Set
	from   map[stage]source.Set // the parents of those
	stages []stage
	queue  []stage
}

func (f *flow) follow(call *mtt.Call, labels source.Set) *course {
	key := courseKey{call.Proc, call.On, labels}
	if c := f.courses[key]; c != nil {
		return c
	}
	w := &walker{flow: f, course: &course{target: nowhere}, at: map[stage]source.Set{}, from: map[stage]source.Set{}}
	w.call(call, stage{}, labels, false)
	for ; len(w.queue) > 0; w.queue = w.queue[1:] {
		here := w.queue[0]
		for _, rule := range f.procs[here.proc].Rules {
			passed := f.where(f.passing(w.at[here], rule.Test), rule.Guard, true)
			w.body(rule.Body, here, passed, rule.Test.Name.Local == "")
		}
	}
	w.explain()
	f.courses[key] = w.course
	return w.course
}

func (w *walker) body(body mtt.Body, here stage, labels source.Set, sweeps bool) {
	for _, instruction := range body {
		switch in := instruction.(type) {
		case *mtt.Call:
			w.call(in, here, labels, sweeps)
		case *mtt.Choose:
			rest := labels
			for _, b := range in.Branches {
				w.body(b.Body, here, w.where(rest, b.Test, true), sweeps)
				rest = w.where(rest, b.Test, false)
			}
		}
	}
}

// call goes on even with no labels, so that the target is found.
func (w *walker) call(in *mtt.Call, here stage, labels source.Set, sweeps bool) {
	next, parents := stage{in.Proc, here.moved || in.On != mtt.Stay}, w.from[here]
	switch {
	case labels == 0:
		parents = 0
	case in.On == mtt.FirstChild:
		labels, parents = w.input.Along(labels, xpath.Child), labels
	case in.On == mtt.Attributes:
		labels, parents = w.input.Along(labels, xpath.Attribute), labels
	case in.On == mtt.NextSibling && !here.moved:
		labels = w.input.Along(labels, xpath.FollowingSibling)
	case in.On == mtt.NextSibling:
		labels = w.at[here]
	}
	if w.procs[in.Proc].Origin != mtt.Walk {
		w.target, w.labels, w.selectsStart = in.Proc, w.input.Union(w.labels, labels), w.selectsStart || !next.moved
		if sweeps && next.moved {
			w.swept = w.input.Union(w.swept, labels)
		}
		return
	}
	old, known := w.at[next]
	if !known {
		w.stages = append(w.stages, next)
	}
	w.from[next] = w.input.Union(w.from[next], parents)
	if w.at[next] = w.input.Union(old, labels); !known || w.at[next] != old {
		w.queue = append(w.queue, next)
	}
}

// explain lists the names that the walk never meets, and its predicates.
func (w *walker) explain() {
	var met []xpath.NodeTest
	for _, here := range w.stages {
		for _, rule := range w.procs[here.proc].Rules {
			passed := w.passing(w.at[here], rule.Test)
			if passed == 0 {
				if (w.at[here] != 0 || w.from[here] != 0) && rule.Test.Name.Local != "" {
					w.misses = append(w.misses, miss{rule.Test, w.at[here], xpath.Child, w.from[here]})
				}
				continue
			}
			if met = append(met, rule.Test); rule.Guard != nil {
				w.predicates = append(w.predicates, predicate{rule.Guard, passed})
			}
			mtt.Inspect(rule.Body, func(in mtt.Instruction) {
				for _, test := range mtt.Expressions(in) {
					w.predicates = append(w.predicates, predicate{test, passed})
				}
			})
		}
	}
	// The stages of "a//b" all look for b, and one that finds it is enough. The last stage of "a/a" is no such case.
	if others := slices.DeleteFunc(slices.Clone(w.misses), func(m miss) bool { return slices.Contains(met, m.test) }); len(others) > 0 {
		w.misses = others
	}
}
