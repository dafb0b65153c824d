package machine

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/mtt"
)

// loopWatch watches a series of tail calls, which no stack would ever stop.
type loopWatch struct {
	furthest eval.Node // a series that moves on through a document is making progress
	turns    int64     // since it last did
	steps    int64     // of the run at that time
	built    int64     // the bytes of the new trees that it has passed on since then
	newest   *eval.Tree

	// An earlier call, which is replaced at each power of two (Brent's cycle detection).
	proc  mtt.ProcID
	focus eval.Focus
	args  []argument
}

// A tail call costs no memory, so many more of them are allowed than nested calls: this many for each
// unit of the limit on depth, unless they also do this much work. A series shorter than manyTurns is
// never blamed for its work.
const turnsPerDepth, stepsPerDepth, manyTurns = 20, 300, 5000

func (r *run) watchLoop(w *loopWatch, proc mtt.ProcID, focus eval.Focus, args []argument) *loopWatch {
	if w == nil {
		w = &loopWatch{furthest: focus.Node, steps: r.steps, newest: r.Input}
	}
	if n := focus.Node; n.Tree == w.furthest.Tree && n.ID > w.furthest.ID {
		w.furthest, w.turns, w.steps, w.built = n, 0, r.steps, 0
	}
	r.watchTrees(w, args)
	same := func(a, b argument) bool { return a.name == b.name && a.value.Same(&b.value) }
	if proc == w.proc && focus == w.focus && !r.UsedChance() && slices.EqualFunc(args, w.args, same) {
		d := diag.Errorf(r.position(), "it is endless, as it comes back to the same node with the same parameters, "+
			"and would pass any limit that %s sets", limits.DepthFlag)
		d.Code = limits.Code
		r.stopRecursion(d)
	}
	if w.turns++; w.turns&(w.turns-1) == 0 {
		w.proc, w.focus, w.args = proc, focus, append(w.args[:0], args...)
	}
	depth := int64(r.limits.Depth)
	generous := max(depth, int64(limits.Limits{}.OrDefaults().Depth))
	if w.turns/turnsPerDepth > depth || w.turns > manyTurns && (r.steps-w.steps)/stepsPerDepth > generous {
		r.stopRecursion(limits.Exceeded(r.position(), "the number of tail calls in a row", w.turns-1, limits.DepthFlag))
	}
	return w
}

// watchTrees counts the trees that a series passes on as if they were still held, as they would be by
// nested calls. A loop that copies a growing fragment takes minutes to fill the memory or use its turns.
func (r *run) watchTrees(w *loopWatch, args []argument) {
	known := w.newest
	for i := range args {
		if nodes := args[i].value.Nodes(); len(nodes) > 0 && nodes[0].Tree.IsNewerThan(known) {
			tree := nodes[0].Tree
			if w.built += int64(tree.Doc.Size()); tree.IsNewerThan(w.newest) {
				w.newest = tree
			}
		}
	}
	if w.built > r.limits.Memory {
		r.stopRecursion(limits.Exceeded(r.position(), "the size of the fragments that tail calls in a row pass on, in bytes,", r.limits.Memory, limits.MemoryFlag))
	}
}
