package lint

import (
	"fmt"
	"slices"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/mtt"
)

// This file finds the tests that are always true or always false.

// outcome is the set of values that a test may have where it stands. It is empty if it was not decided.
type outcome uint8

const (
	isTrue outcome = 1 << iota
	isFalse
)

// decide evaluates the tests of a procedure on each of its labels, each under those that lead to it.
func (l *linter) decide(p *procedure) map[*mtt.Branch]outcome {
	labels := l.input.Members(p.context)
	if len(labels) > maxAsked || l.skeleton.IsLarge || l.isForeign(p.context) {
		return nil
	}
	d := decider{oracle: l.oracle, outcomes: map[*mtt.Branch]outcome{}}
	for _, id := range labels {
		d.label = l.input.Label(id)
		d.frame = l.frameAt(d.label, source.NoLabel)
		for _, rule := range p.Rules {
			d.body(rule.Body, ata.True)
		}
	}
	return d.outcomes
}

type decider struct {
	*oracle
	label    *source.Label
	frame    *abstract.Frame
	outcomes map[*mtt.Branch]outcome
}

func (d decider) body(body mtt.Body, given ata.Formula) {
	for _, in := range body {
		if choose, ok := in.(*mtt.Choose); ok {
			d.choose(choose.Branches, given)
		} else {
			mtt.EachBody(in, func(inner *mtt.Body) { d.body(*inner, given) })
		}
	}
}

func (d decider) choose(branches []mtt.Branch, given ata.Formula) {
	formulas := d.analyzer.Formulas()
	for i := range branches {
		b := &branches[i]
		if b.Test == nil || !d.isPlain(b.Test) {
			d.body(b.Body, given)
			continue
		}
		condition := d.frame.Test(d.frame.Reduce(b.Test))
		if holds := formulas.And(given, condition); d.mayHold(d.label, holds) {
			d.outcomes[b] |= isTrue
			d.body(b.Body, holds)
		}
		if given = formulas.And(given, condition.Not()); !d.mayHold(d.label, given) {
			return
		}
		d.outcomes[b] |= isFalse
	}
}

// choose reads the branches that can run. What is wrong within the others has the same cause.
func (r reader) choose(in *mtt.Choose) {
	for i := range in.Branches {
		b := &in.Branches[i]
		known := r.outcomes[b]
		isSlip := !isAssertion(b.Body) && r.expression(b.Test, r.scope.context, b.Pos)
		if !isSlip && (known == isTrue || known == isFalse) && !r.isDeliberate(in, i) {
			r.constant(in, i)
		}
		if known != isFalse {
			r.instructions(b.Body)
		}
		if known == isTrue {
			return
		}
	}
}

// isAssertion reports whether a branch only complains.
func isAssertion(body mtt.Body) bool {
	return len(body) > 0 && !slices.ContainsFunc(body, func(in mtt.Instruction) bool {
		_, isMessage := in.(*mtt.Message)
		return !isMessage
	})
}

// isDeliberate recognises a check of what the DTD already demands, the last of an exhaustive list of
// cases with or without a defensive xsl:otherwise, and a test in a named template that other callers may need.
func (r reader) isDeliberate(in *mtt.Choose, i int) bool {
	b, rest := &in.Branches[i], in.Branches[i+1:]
	switch {
	case isAssertion(b.Body):
		return true
	case r.scope.isNamed:
		hint, _ := r.scope.valueHint(b.Test, r.scope.context)
		return hint == ""
	case r.outcomes[b] == isFalse:
		return false
	case len(rest) > 0 && rest[0].Test != nil:
		return isAssertion(rest[0].Body)
	}
	return i > 0 || len(rest) > 0
}

func (r reader) constant(in *mtt.Choose, i int) {
	b, context := &in.Branches[i], r.scope.context
	holds := r.outcomes[b] == isTrue
	message, cause := fmt.Sprintf("the test %s is always %t on %s", quote(b.Test), holds, r.names(context, "and")), ""
	help, compared := r.scope.valueHint(b.Test, context)
	switch {
	case compared != "":
		cause = "values of " + compared
	case r.where(context, b.Test, !holds) != 0:
		message += ", after the tests that lead to it"
	case holds:
		help, cause = r.input.Schema.Name+" guarantees it, by a required child or attribute or by a default", "guaranteed"
	}
	r.warn("constant-test", b.Pos, cause, message).Help = help
}
