package machine

import (
	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
)

// returned is the result of the innermost function call.
type returned struct {
	value eval.Value
	set   bool
}

// Call runs a func:function.
func (r *run) Call(at diag.Pos, function mtt.ProcID, args []eval.Value) eval.Value {
	p := r.machine.procedure(function)
	if len(args) > len(p.params) {
		r.Fail(at, "%s() is given %d arguments, but has %d parameters", p.source.Function, len(args), len(p.params))
	}
	outer, base, result := r.returned, len(r.pending), &returned{}
	for i, value := range args {
		r.pending = append(r.pending, argument{p.params[i].name, value})
	}
	r.returned = result
	written := r.fragment(func(r *run) { r.call(function, r.Focus, r.pending[base:]) })
	if written.Nodes() != nil || written.String() != "" {
		r.Fail(p.source.Pos, "%s() constructs nodes outside func:result", p.source.Function)
	}
	r.returned, r.pending = outer, r.pending[:base]
	return result.value
}

func (k *compiler) functionResult(i *mtt.Let) action {
	value := k.value(i.Value, i.Pos)
	return func(r *run) {
		v := value(&r.Context)
		if r.returned == nil || r.returned.set {
			r.Fail(i.Pos, "func:result can run only once, in a call of its function")
		}
		r.Locals[i.Slot], *r.returned = v, returned{v, true}
	}
}
