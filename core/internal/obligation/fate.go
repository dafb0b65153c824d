package obligation

import (
	"container/heap"

	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/skeleton"
)

// This file follows one obligation's fault from its constructor to a document. A fragment that is
// built may never be copied out, so the fault's fate is a state like any other.

// slice is the terms that the fault can pass through, or some of them.
type slice struct {
	*Obligation
	isTarget map[skeleton.Node]bool
	terms    map[skeleton.Node]bool
	// isComplete says that no way out is missing, so that emptiness is a proof.
	isComplete bool
	// isLocal says that the slice ends where a procedure moves to another node.
	isLocal bool
}

func (s *slice) has(n skeleton.Node) bool { return s.terms[n] }

func newSlice(o *Obligation, targets []skeleton.Node) *slice {
	s := &slice{Obligation: o, isTarget: map[skeleton.Node]bool{}, terms: map[skeleton.Node]bool{}}
	for _, n := range targets {
		s.isTarget[n] = true
	}
	return s
}

// way is a term with the length of the shortest way through it, from the start to a target.
type way struct {
	term          skeleton.Node
	length, depth int32
}

type ways []way

func (w ways) Len() int      { return len(w) }
func (w ways) Swap(i, j int) { w[i], w[j] = w[j], w[i] }
func (w *ways) Push(x any)   { *w = append(*w, x.(way)) }

func (w ways) Less(i, j int) bool {
	return w[i].length < w[j].length || w[i].length == w[j].length && w[i].depth < w[j].depth
}

func (w *ways) Pop() any {
	last := (*w)[len(*w)-1]
	*w = (*w)[:len(*w)-1]
	return last
}

// sliceToward collects up to limit terms above the targets, those on the shortest ways first.
func (p *Prover) sliceToward(o *Obligation, targets []skeleton.Node, limit int) *slice {
	s := newSlice(o, targets)
	var open ways
	for _, n := range targets {
		heap.Push(&open, way{n, p.Depth[n], p.Depth[n]})
	}
	for len(open) > 0 {
		w := heap.Pop(&open).(way)
		if s.terms[w.term] {
			continue
		}
		if len(s.terms) == limit {
			return s
		}
		s.terms[w.term] = true
		for _, user := range p.Users(w.term) {
			if !s.terms[user] {
				next := way{user, w.length - w.depth + 1 + p.Depth[user], p.Depth[user]}
				if p.Terms[user].Form == skeleton.Param { // the way through it is that of the call
					next.length = w.length
				}
				heap.Push(&open, next)
			}
		}
	}
	s.isComplete = true
	return s
}

// sliceAround collects the terms above the targets on their own nodes, or returns nil past the limit.
func (p *Prover) sliceAround(o *Obligation, targets []skeleton.Node, limit int) *slice {
	s := newSlice(o, targets)
	s.isLocal = true
	pending := append([]skeleton.Node(nil), targets...)
	for len(pending) > 0 {
		n := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; s.terms[n] {
			continue
		}
		if s.terms[n] = true; len(s.terms) > limit {
			return nil
		}
		for _, user := range p.Users(n) {
			if t := p.Terms[user]; t.Form != skeleton.Param && (p.Terms[n].Form != skeleton.Body || p.Calls[t.Ref].Move.StaysOnNode()) {
				pending = append(pending, user)
			}
		}
	}
	return s
}

func (v *view) asFate(n skeleton.Node) infer.Expr {
	t, s := v.Terms[n], v.slice
	if t.Form == skeleton.Filled {
		return v.unary(judgeFilled, v.order.of(t.Left))
	}
	x := v.constant(clean)
	if t.Form != skeleton.Raw {
		x = v.of(t.Left)
	}
	if t.Form == skeleton.Element && v.checksOrder && v.Has(t.Left, skeleton.WritesLate) {
		x = v.then(x, v.unary(judgeOrder, v.order.of(t.Left)))
	}
	if s == nil {
		return x
	}
	if !s.isLocal {
		x = v.enclose(t, x)
	}
	if !s.isTarget[n] {
		return x
	}
	judge, broken := judgeAsExposed, exposed
	if t.Form == skeleton.Document {
		judge, broken = judgeAsFaulty, faulty
	} else if s.namespace != nil {
		judge, broken = judgeAsPending, pending
	}
	if v.rule == nil {
		return v.then(x, v.constant(broken))
	}
	return v.then(x, v.unary(judge, v.judged.of(t.Left)))
}

// enclose gives the fate of some content within the term around it.
func (v *view) enclose(t skeleton.Term, content infer.Expr) infer.Expr {
	d := v.slice.namespace
	under := func(inherited string) infer.Expr {
		if d.isFault(inherited) {
			return v.unary(expose, content)
		}
		return v.unary(shield, content)
	}
	switch t.Form {
	case skeleton.Element:
		if d == nil {
			return content
		}
		if b, binds := bindingOf(v.Elements[t.Ref], d.Prefix); binds {
			return under(b.URI)
		}
		if c := v.Elements[t.Ref]; c.Name.Unknown {
			if uri, known := c.MayBind(d.Prefix); !known || d.isFault(uri) {
				return v.unary(expose, content)
			}
		}
	case skeleton.Document:
		if v.types(v.Documents[t.Ref]) != v.slice.Fault.Type {
			return v.unary(discard, content)
		}
		if d != nil {
			content = under("")
		}
		return v.unary(commit, content)
	case skeleton.Attribute, skeleton.StringOf, skeleton.Effect:
		return v.unary(discard, content)
	}
	return content
}
