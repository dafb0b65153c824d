package lint

import (
	"fmt"
	"slices"

	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file finds the paths that select nothing.

// reader goes through the instructions of one procedure.
type reader struct {
	*linter
	scope    scope
	outcomes map[*mtt.Branch]outcome
}

func (l *linter) body(p *procedure) {
	r := reader{l, scope{l.flow, p}, l.decide(p)}
	for _, param := range p.Params {
		r.expression(param.Default.Select, p.context, param.Pos)
		r.instructions(param.Default.Body)
	}
	for _, rule := range p.Rules {
		r.instructions(rule.Body)
	}
}

func (r reader) instructions(body mtt.Body) {
	for _, in := range body {
		if choose, ok := in.(*mtt.Choose); ok {
			r.choose(choose)
			continue
		}
		for _, e := range mtt.Expressions(in) {
			r.expression(e, r.scope.context, in.Position())
		}
		if i := slices.IndexFunc(r.scope.sites, func(s *site) bool { return s.pos == in.Position() }); i >= 0 {
			r.selection(r.scope.sites[i])
		}
		mtt.EachBody(in, func(inner *mtt.Body) { r.instructions(*inner) })
	}
}

func (r reader) selection(s *site) {
	if s.labels == 0 { // whatever it was meant to select is not to blame for being unreached
		r.repairs = append(r.repairs, repair{r.procs[s.target], r.input.Along(r.scope.context, xpath.Descendant)})
	}
	if s.each != nil {
		for _, key := range s.each.Sorts {
			r.expression(key.Select, s.labels, s.pos)
		}
		return
	}
	if s.labels == 0 && len(s.misses) > 0 {
		r.missed(s.misses[0], "this selection", false, s.pos)
		return
	}
	for _, p := range s.predicates {
		if s.labels == 0 && r.predicate(p.test, p.focus, "this selection", s.pos) {
			return
		}
	}
}

// expression reports whether it found a slip.
func (r reader) expression(expr xpath.Expr, focus source.Set, pos diag.Pos) (found bool) {
	if focus == 0 {
		return false
	}
	switch e := expr.(type) {
	case *xpath.Path:
		return e.From != nil && r.expression(e.From, focus, pos) || r.path(e, focus, pos)
	case *xpath.Filter:
		labels := r.scope.nodes(e.Input, focus, pos)
		return r.expression(e.Input, focus, pos) || slices.ContainsFunc(e.Predicates, func(p xpath.Expr) bool { return r.expression(p, labels, pos) })
	case *xpath.Binary:
		if (e.Op == xpath.Union || e.Op == xpath.Or) && (!r.isVoid(e.Left, focus) || !r.isVoid(e.Right, focus)) {
			return false // the other alternatives are for other inputs
		}
		return r.expression(e.Left, focus, pos) || r.expression(e.Right, focus, pos)
	case *xpath.Negate:
		return r.expression(e.Operand, focus, pos)
	case *xpath.Call:
		for _, arg := range e.Args {
			found = !e.Is(xpath.Among) && r.expression(arg, focus, pos) || found
		}
	}
	return found
}

// isVoid reports whether an alternative is a selection of nothing, or a test that never holds.
func (r reader) isVoid(e xpath.Expr, focus source.Set) bool {
	v := r.scope.evaluate(e, focus, r.scope.Pos)
	return v == value{} || v.other && r.where(focus, e, true) == 0
}

func (r reader) path(path *xpath.Path, focus source.Set, pos diag.Pos) bool {
	subject := quote(path)
	labels, from := r.scope.start(path, focus, pos), source.Set(0)
	for i, step := range path.Steps {
		if labels == 0 {
			break
		}
		axis := step.Axis
		if i > 0 && path.Steps[i-1].IsBare(xpath.DescendantOrSelf) && step.Axis == xpath.Child {
			axis = xpath.Descendant
		} else {
			from = labels
		}
		among := r.input.Along(labels, step.Axis)
		if labels = r.passing(among, step.Test); labels == 0 {
			return r.missed(miss{step.Test, among, axis, from}, subject, path.Absolute && len(path.Steps) == 1, pos)
		}
		for _, p := range step.Predicates {
			if r.predicate(p, labels, subject, pos) {
				return true
			}
		}
		labels = r.scope.filter(labels, step.Predicates, pos)
	}
	return false
}

func quote(e xpath.Expr) string { return `"` + diag.First(xpath.Display(e), 60) + `"` }

func (r reader) predicate(test xpath.Expr, focus source.Set, subject string, pos diag.Pos) bool {
	if r.expression(test, focus, pos) {
		return true
	}
	if r.scope.isNamed || xpath.MayBePositional(test) || r.where(focus, test, true) != 0 {
		return false
	}
	message := fmt.Sprintf("%s never selects a node: %s is always false on %s", subject, quote(test), r.names(focus, "and"))
	r.warn("never-selects", pos, "", message).Help, _ = r.scope.valueHint(test, focus)
	return true
}

// missed is quiet about a wildcard, and about a name of the DTD in code that may serve other nodes too.
// So it is about the root of another document type, which a path asks for or a rule handles.
func (r reader) missed(m miss, subject string, asks bool, pos diag.Pos) bool {
	if m.test.Name.Local == "" || m.test.Kinds.Has(xmltree.ProcessingInstruction) || r.isForeign(m.from) {
		return false
	}
	d := r.diagnose(m)
	isElsewhere := r.passing(r.everything, m.test) == 0
	if m.from == r.input.SetOf(r.input.Root) && m.axis == xpath.Child && !d.isDeclared && d.meant == 0 && (asks || r.hasRule(func(t xpath.NodeTest) bool { return t == m.test })) {
		r.otherRoots = append(r.otherRoots, m.test)
		return false
	}
	if d.isAlien || d.isDeclared && (r.scope.isNamed || isElsewhere || m.axis == xpath.Self) {
		return false
	}
	if d.cause == "" {
		d.cause = d.reason
	}
	r.warn("never-selects", pos, d.cause, subject+" never selects a node: "+d.reason).Help = d.help
	return true
}
