package machine

import (
	"context"
	"runtime"
	"runtime/metrics"

	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/serialize"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// run is the state of one transformation. It is its own eval.Host.
type run struct {
	eval.Context
	calls

	machine *Machine
	options *Options
	ctx     context.Context
	limits  limits.Limits

	out         *writer
	spare       []*writer
	serializers []*serialize.Serializer // those that are open
	outputPath  string
	written     map[string]bool

	returned  *returned // nil outside a function
	globals   []*global
	documents map[string]*eval.Tree // by location; nil if it cannot be read
	located   map[[2]string]string  // by base and reference
	collators map[string]*collator
	inherited inheritedScope

	result  *Result                        // nil unless a tree is being built
	origins map[*xmltree.Document][]Origin // of its fragments
	clock   *clock                         // nil unless the run is profiled

	steps    int64
	baseline int64 // the memory in use when it was first measured
}

// action is a compiled instruction.
type action func(*run)

// runOf recovers the run in code that is compiled to the evaluator's types.
func runOf(c *eval.Context) *run { return c.Host.(*run) }

type global struct {
	value eval.Value
	done  bool
}

// Global evaluates a top-level variable at its first use.
func (r *run) Global(slot xpath.Slot) *eval.Value {
	if r.globals == nil {
		r.globals = make([]*global, len(r.machine.globals))
	}
	if g := r.globals[slot]; g != nil && g.done {
		return &g.value
	}
	source := r.machine.program.Globals[slot]
	if r.globals[slot] != nil {
		r.Fail(source.Pos, "the value of $%s depends on itself", source.Name)
	}
	g := &global{}
	r.globals[slot] = g
	k := compiler{machine: r.machine}
	var value eval.ValueFunc
	if given := r.options.Params[source.Name.Expanded()]; given != nil && source.IsParam {
		value = k.at(source.Pos).Value(given)
	} else if known := r.machine.globals[slot].Load(); known != nil {
		value = *known
	} else {
		value = k.value(source.Value, source.Pos)
		r.machine.globals[slot].Store(&value)
	}
	outer, args, top := r.Save(), r.args, r.top
	r.Visit(r.Input.Root(), 1, 1)
	r.args = nil
	r.allocate(source.Slots)
	g.value, g.done = value(&r.Context), true
	r.Restore(outer)
	r.args, r.top = args, top
	return &g.value
}

// Poll checks everything that can end a run from outside.
func (r *run) Poll(steps, bytes int) int {
	const stride = 1 << 14
	r.steps += int64(steps)
	budget := r.options.Steps
	if budget > 0 && r.steps > budget {
		d := diag.Errorf(r.position(), "the run is past its limit of %d steps", budget)
		d.Code = limits.Code
		r.stop(OutOfSteps, d)
	}
	r.check(r.ctx.Err())
	for _, s := range r.serializers {
		r.check(s.Err())
	}
	r.checkMemory(int64(bytes) + r.nextGrowth())
	if budget > 0 {
		return int(min(stride, budget-r.steps))
	}
	return stride
}

// nextGrowth is what the tree that is being built will allocate when it next doubles.
func (r *run) nextGrowth() int64 {
	var tree *xmltree.Builder
	if r.out != nil {
		switch h := r.out.handler.(type) {
		case serialize.Recorder:
			tree = h.Builder
		case *serialize.Serializer:
			tree = h.Tree()
		}
	}
	if tree == nil {
		return 0
	}
	return 2 * int64(tree.Size())
}

func (r *run) stepsTaken() int64 { return r.steps + int64(r.Unpolled()) }

// checkMemory measures the heap and the stacks, as only the collector knows what is still held.
// It does not start until the run could have used a fair part of its allowance.
func (r *run) checkMemory(wanted int64) {
	const quietBytes = 64 << 20
	limit := r.limits.Memory
	if r.steps*eval.BytesPerStep < min(limit/8, quietBytes) {
		return
	}
	if r.baseline == 0 {
		r.baseline = memoryInUse()
	}
	// What is held may take half of the limit, as garbage and free space take as much again. The
	// margin keeps a run that stays just under that from collecting at every poll.
	if memoryInUse()-r.baseline+wanted <= limit/2+limit/8 {
		return
	}
	if runtime.GC(); memoryInUse()-r.baseline+wanted > limit/2 {
		r.stop(OutOfMemory, limits.Exceeded(r.position(), "the memory of the run, in bytes,", limit, limits.MemoryFlag))
	}
}

func memoryInUse() int64 {
	samples := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64() + samples[1].Value.Uint64())
}

func (r *run) warn(at diag.Pos, format string, args ...any) {
	if r.options.Parse.Warn != nil {
		r.options.Parse.Warn(diag.Warningf(at, format, args...))
	}
}
