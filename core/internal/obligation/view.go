package obligation

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/skeleton"
)

// aspect is what a view sees of a forest.
type aspect uint8

const (
	children   aspect = iota // their effect on the content automaton
	characters               // the string value
	order
	fate
	attributes // the rule's attribute; no fragment has one, so it is never a parameter

	aspectsPassed = int(attributes)
)

// view translates the skeleton into a transducer for package infer, on demand.
type view struct {
	*Prover
	aspect aspect
	join   infer.Op
	unit   infer.Value
	exprs  map[skeleton.Node]infer.Expr
	procs  map[skeleton.InstanceID]infer.Proc
	// slice is set for the fate of one obligation. The other view of fates sees only which runs stop.
	slice *slice
}

func (p *Prover) newView(a aspect, join infer.Op, unit infer.Value) *view {
	return &view{Prover: p, aspect: a, join: join, unit: unit, exprs: map[skeleton.Node]infer.Expr{}, procs: map[skeleton.InstanceID]infer.Proc{}}
}

type viewed struct {
	*view
	instance *skeleton.Instance
}

func (v *view) proc(id skeleton.InstanceID) infer.Proc {
	proc, ok := v.procs[id]
	if !ok {
		proc = infer.Proc(len(v.procedures))
		v.procedures = append(v.procedures, viewed{v, v.Instances[id]})
		v.procs[id] = proc
	}
	return proc
}

// Rules implements infer.Transducer.
func (p *Prover) Rules(proc infer.Proc) []infer.Expr {
	v := p.procedures[proc]
	rules := make([]infer.Expr, len(v.instance.Rules), len(v.instance.Rules)+1)
	for i, rule := range v.instance.Rules {
		rules[i] = v.of(rule)
	}
	switch {
	case v.instance.OnForest && p.Input.Nullable(v.instance.Home):
		return append(rules, v.constant(v.unit))
	case len(rules) == 0:
		return append(rules, infer.Fail)
	}
	return append(rules, rules[0]) // the leaf is never asked for, so it must add no state
}

// Arguments implements infer.Transducer.
func (p *Prover) Arguments(proc infer.Proc, index int) []infer.Expr {
	v := p.procedures[proc]
	var args []infer.Expr
	for _, arg := range v.instance.Arguments[index/aspectsPassed] {
		args = append(args, v.of(arg))
	}
	return args
}

// Home implements infer.Transducer.
func (p *Prover) Home(proc infer.Proc) ata.Sort { return p.procedures[proc].instance.Home }

func (p *Prover) constant(value infer.Value) infer.Expr { return p.engine.Const(value) }

func (p *Prover) unary(op infer.Op, x infer.Expr) infer.Expr {
	return p.engine.Construct(op, x, p.constant(clean))
}

func (v *view) then(left, right infer.Expr) infer.Expr {
	switch unit := v.constant(v.unit); {
	case left == unit:
		return right
	case right == unit:
		return left
	}
	return v.engine.Construct(v.join, left, right)
}

// overlooks reports whether the view sees nothing of a term.
func (v *view) overlooks(n skeleton.Node) bool {
	switch v.aspect {
	case children:
		return !v.Has(n, skeleton.WritesChild|skeleton.MayStop) && (!v.rule.isPrincipal || !v.Has(n, skeleton.WritesDocument))
	case characters:
		return v.textIsFree
	case order:
		return !v.Has(n, skeleton.WritesChild|skeleton.WritesAttribute)
	case attributes:
		return !v.Has(n, skeleton.WritesAttribute|skeleton.MayStop)
	}
	return v.slice == nil && !v.Has(n, skeleton.MayStop)
}

// of translates a term.
func (v *view) of(n skeleton.Node) infer.Expr {
	switch {
	case n == skeleton.Stop:
		return infer.Fail
	case v.slice != nil && !v.slice.has(n):
		return v.stops.of(n)
	case n == skeleton.Nothing || v.overlooks(n):
		return v.constant(v.unit)
	}
	x, ok := v.exprs[n]
	if !ok {
		x = v.translate(n)
		v.exprs[n] = x
	}
	return x
}

func (v *view) translate(n skeleton.Node) infer.Expr {
	switch t := v.Terms[n]; t.Form {
	case skeleton.Sequence:
		return v.then(v.of(t.Left), v.of(t.Right))
	case skeleton.Unordered:
		return v.unordered(n)
	case skeleton.If:
		return v.engine.If(t.Test(), v.of(t.Left), v.of(t.Right))
	case skeleton.Choice:
		return v.engine.Choice(v.of(t.Left), v.of(t.Right))
	case skeleton.Repeat:
		return v.engine.Repeat(v.join, v.unit, v.of(t.Left))
	case skeleton.Sorted:
		if v.aspect == fate || v.aspect == children && v.orderIsFree() {
			return v.of(t.Left)
		}
		return v.of(t.Right)
	case skeleton.Call:
		return v.call(v.Calls[t.Ref])
	case skeleton.Param:
		index := int(t.Left)*aspectsPassed + int(v.aspect)
		v.passed[parameter{v.Instances[t.Ref], index}] = true
		return v.engine.Param(v.proc(skeleton.InstanceID(t.Ref)), index)
	}
	switch v.aspect {
	case children:
		return v.asChildren(n)
	case characters:
		return v.asCharacters(n)
	case order:
		return v.asOrder(n)
	case attributes:
		return v.asAttributes(n)
	}
	return v.asFate(n)
}

type parameter struct {
	instance *skeleton.Instance
	index    int
}

// passes reports whether a call in this view hands on one aspect of an argument.
func (v *view) passes(a aspect, callee *skeleton.Instance, index int, arg skeleton.Node) bool {
	switch {
	case a == fate:
		return v.slice != nil && !v.slice.isLocal
	case a == v.aspect:
		return true
	case v.aspect == fate && a == order:
		return v.checksOrder
	case v.aspect == fate: // the rule's own views are complete by now
		return v.slice != nil && v.passed[parameter{callee, index*aspectsPassed + int(a)}]
	}
	return a == characters && v.aspect != order && !v.textIsFree && v.Has(arg, skeleton.FeedsText)
}

func (v *view) call(site skeleton.CallSite) infer.Expr {
	callee, built := v.Instances[site.Callee], v.constant(v.unit)
	if v.slice != nil && v.slice.isLocal { // where a fragment ends up is not known here
		for _, arg := range site.Args {
			built = v.then(built, v.of(arg))
		}
	}
	if v.slice != nil && (!v.slice.has(callee.Body) || v.slice.isLocal && !site.Move.StaysOnNode()) {
		if !v.Has(callee.Body, skeleton.MayStop) || v.IsLarge && site.Move != infer.Stay {
			return built
		}
		return v.then(built, v.stops.call(site))
	}
	var args []infer.Expr
	for i, arg := range site.Args {
		for a, of := range [...]*view{v.content, v.text, v.order, v} {
			if v.passes(aspect(a), callee, i, arg) {
				for len(args) < i*aspectsPassed+a {
					args = append(args, v.constant(clean))
				}
				args = append(args, of.of(arg))
			}
		}
	}
	if site.Move != infer.Stay || len(args) > 0 {
		return v.then(built, v.engine.Call(v.proc(site.Callee), site.Move, args))
	}
	inlined := v.of(callee.Rules[0])
	if callee.HasChoices {
		inlined = v.engine.Scope(inlined)
	}
	return v.then(built, inlined)
}

// maxPermuted bounds the attributes whose every order is tried.
const maxPermuted = 5

func (v *view) unordered(n skeleton.Node) infer.Expr {
	var items []infer.Expr
	for more := true; more; {
		item := n
		if t := v.Terms[n]; t.Form == skeleton.Unordered {
			item, n = t.Left, t.Right
		} else {
			more = false
		}
		if x := v.of(item); x != v.constant(v.unit) {
			items = append(items, x)
		}
	}
	all := v.constant(v.unit)
	switch {
	case len(items) < 2 || v.aspect == fate || v.aspect == children && v.orderIsFree() || v.commute(items):
		for _, x := range items {
			all = v.then(all, x)
		}
		return all
	case len(items) > maxPermuted:
		one := infer.Fail
		for _, x := range items {
			one = v.engine.Choice(one, x)
		}
		return v.engine.Repeat(v.join, v.unit, one)
	}
	orders := make([]infer.Expr, 1<<len(items)) // of each subset
	orders[0] = all
	for subset := 1; subset < len(orders); subset++ {
		for i, x := range items {
			if subset&(1<<i) != 0 {
				orders[subset] = v.engine.Choice(orders[subset], v.then(x, orders[subset&^(1<<i)]))
			}
		}
	}
	return orders[len(orders)-1]
}

func (v *view) commute(items []infer.Expr) bool {
	var earlier []infer.Value
	for _, x := range items {
		values, ok := v.engine.Leaves(x)
		if !ok {
			return false
		}
		for _, a := range values {
			if slices.ContainsFunc(earlier, func(b infer.Value) bool { return v.Apply(v.join, a, b) != v.Apply(v.join, b, a) }) {
				return false
			}
		}
		earlier = append(earlier, values...)
	}
	return true
}
