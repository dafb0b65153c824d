package machine

import (
	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/mtt"
)

// calls is the part of a run that tracks the calls in progress.
type calls struct {
	args    []argument // of the running procedure
	pending []argument // a stack of the arguments of all calls in progress
	slots   []eval.Value
	top     int // the slots in use
	tail    tailCall

	frames []frame // the chain of templates
	depth  int     // the calls in progress that have entered a template
	weight int     // the nesting of Go calls on this goroutine, roughly
}

type argument struct {
	name  eval.Symbol
	value eval.Value
}

// tailCall is a call that the last instruction of a rule leaves for run.call to make.
type tailCall struct {
	wanted bool
	fresh  bool // its arguments are on top of calls.pending, not the caller's own
	proc   mtt.ProcID
	focus  eval.Focus
	args   []argument
}

type frame struct {
	proc *procedure
	node eval.Node
}

// Of a long series of tail calls, the chain of templates keeps the first and the last few.
const keptHead, keptTail = 8, 32

// maxWeight bounds the stack of one goroutine to some megabytes. Go ends the process at 1 GB.
const maxWeight = 20_000

// call runs a procedure, and then each that is called in its place.
func (r *run) call(id mtt.ProcID, focus eval.Focus, args []argument) {
	if r.weight > maxWeight {
		r.callOnNewStack(id, focus, args)
		return
	}
	outer, outerArgs := r.Save(), r.args
	top, pending, frames, weight := r.top, len(r.pending), len(r.frames), r.weight
	var watch *loopWatch
	for turns := 0; focus.Node.Exists(); {
		p := r.machine.procedure(id)
		r.Focus, r.Current, r.args, r.weight = focus, focus.Node, args, weight+p.weight
		r.Step()
		if p.isTemplate {
			r.enter(p, frames)
		}
		if p.slots > 0 {
			r.top = top
			r.bind(p)
		}
		rule := p.match(&r.Context)
		if r.options.Trace != nil {
			r.traceCall(id, rule)
		}
		if rule == nil {
			break
		}
		if rule.body != nil {
			rule.body(r)
		}
		if then := rule.then; then != nil {
			if id = then.Proc; !then.Forward {
				args = nil
			}
			if then.On != mtt.Stay {
				focus = moved(focus, then.On)
				continue
			}
		} else if r.tail.wanted {
			id, focus, args, r.tail.wanted = r.tail.proc, r.tail.focus, r.tail.args, false
			if r.tail.fresh {
				r.pending = append(r.pending[:pending], args...)
				args = r.pending[pending:]
			}
		} else {
			break
		}
		if turns++; turns > 2*keptTail {
			watch = r.watchLoop(watch, id, focus, args)
		}
	}
	if len(r.frames) > frames {
		r.leave(frames)
	}
	r.Restore(outer)
	r.args, r.top, r.pending, r.weight = outerArgs, top, r.pending[:pending], weight
}

// moved returns the focus after any move but Attributes. Its node may not exist.
func moved(focus eval.Focus, move mtt.Move) eval.Focus {
	switch move {
	case mtt.FirstChild:
		return eval.Focus{Node: focus.Node.FirstChild(), Position: 1, Size: 1}
	case mtt.NextSibling:
		return eval.Focus{Node: focus.Node.NextSibling(), Position: 1, Size: 1}
	default:
		return focus
	}
}

func (r *run) callOnNewStack(id mtt.ProcID, focus eval.Focus, args []argument) {
	weight, done := r.weight, make(chan any)
	r.weight = 0
	go func() {
		defer func() { done <- recover() }()
		r.call(id, focus, args)
	}()
	if cause := <-done; cause != nil {
		panic(cause)
	}
	r.weight = weight
}

// allocate gives the context new locals. When the stack is replaced, callers keep the old one.
func (r *run) allocate(slots int) {
	if r.top+slots > len(r.slots) {
		r.slots = make([]eval.Value, 2*(r.top+slots))
	}
	r.Locals = r.slots[r.top : r.top+slots]
	r.top += slots
}

func (r *run) bind(p *procedure) {
	r.allocate(p.slots)
parameters:
	for i := range p.params {
		for j := range r.args {
			if r.args[j].name == p.params[i].name {
				r.Locals[i] = r.args[j].value
				continue parameters
			}
		}
		r.Locals[i] = p.params[i].fallback(&r.Context)
	}
}

// enter adds a template to the chain. The frames from base on are those of the same run.call.
func (r *run) enter(p *procedure, base int) {
	switch own := r.frames[base:]; len(own) {
	case 0:
		if r.depth++; r.depth > r.limits.Depth {
			r.stopRecursion(limits.Exceeded(r.position(), "the depth of template calls", int64(r.limits.Depth), limits.DepthFlag))
		}
	case keptHead + 2*keptTail:
		r.frames = r.frames[:base+keptHead+copy(own[keptHead:], own[keptHead+keptTail:])]
	}
	r.frames = append(r.frames, frame{p, r.Node})
	if r.clock != nil {
		r.clock.enter(p.source, r.depth)
	}
}

func (r *run) leave(base int) {
	r.frames = r.frames[:base]
	r.depth--
	if r.clock != nil {
		var caller *mtt.Proc
		if base > 0 {
			caller = r.frames[base-1].proc.source
		}
		r.clock.leave(caller, r.depth)
	}
}

func (r *run) traceCall(id mtt.ProcID, taken *rule) {
	event := Event{Proc: id, Rule: -1, Branch: -1, Node: placeOf(r.Node)}
	if taken != nil {
		event.Rule = taken.index
	}
	r.options.Trace(event)
}
