package lint

import (
	"context"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/budget"
	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

const (
	// maxAsked bounds the types of node on which one test is decided. Code for more is generic.
	maxAsked = 12
	// The steps of one search for a node that satisfies a condition, and of all together.
	searchSteps, allSearchSteps = 5_000, 500_000
)

// oracle decides tests on a type of node, with the checker's own analysis. It takes no test that
// reads a variable, so no answer rests on the setting of a switch.
type oracle struct {
	ctx      context.Context
	skeleton *skeleton.Skeleton
	analyzer *abstract.Analyzer
	budget   *budget.Budget
	search   *ata.Search
	plain    map[xpath.Expr]bool
	answers  map[question]skeleton.Outcomes
}

type question struct {
	label ata.Label
	test  xpath.Expr
}

func newOracle(ctx context.Context, s *skeleton.Skeleton) *oracle {
	return &oracle{ctx: ctx, skeleton: s, analyzer: s.Analyzer, budget: budget.New(ctx), plain: map[xpath.Expr]bool{}, answers: map[question]skeleton.Outcomes{}}
}

// isPlain reports whether a test reads the input and nothing else.
func (o *oracle) isPlain(test xpath.Expr) bool {
	plain, known := o.plain[test]
	if !known {
		reads := xpath.ReadsOf(test)
		plain = reads != 0 && reads&^(xpath.ReadsNode|xpath.ReadsDocument) == 0 && !xpath.Contains(test, func(part xpath.Expr) bool {
			c, ok := part.(*xpath.Call)
			return ok && (c.Name.Space != "" || c.Static != nil || c.Is(xpath.Fail))
		})
		o.plain[test] = plain
	}
	return plain
}

func (o *oracle) frameAt(l *source.Label, parent ata.Label) *abstract.Frame {
	return o.analyzer.NewFrame(abstract.Place{Label: l.ID, Parent: parent, Next: o.skeleton.Siblings}, 0)
}

// mayHold is false only if no node with the label satisfies the condition.
func (o *oracle) mayHold(l *source.Label, condition ata.Formula) bool {
	if condition = o.analyzer.Formulas().Project(condition); condition.IsConst() {
		return condition == ata.True
	}
	if l.Kind != xmltree.Element || o.budget.Spent() > allSearchSteps {
		return true
	}
	if o.search == nil {
		o.search = ata.NewSearch(o.analyzer.Formulas(), o.skeleton.Input, o.analyzer, o.budget, ata.Options{})
	}
	holds := true
	o.budget.Within(searchSteps, func() {
		holds = o.search.FindAt(ata.Transition{Label: l.ID, Child: l.Content, Next: o.skeleton.Siblings}, condition) != nil
	})
	return holds
}

// outcomesAt returns the values that a test may have on a label. A nil test holds.
func (o *oracle) outcomesAt(l *source.Label, test xpath.Expr) skeleton.Outcomes {
	if test == nil {
		return skeleton.Outcomes{True: true}
	}
	if l.Foreign || o.skeleton.IsLarge || !o.isPlain(test) {
		return skeleton.Outcomes{True: true, False: true}
	}
	outcomes, known := o.answers[question{l.ID, test}]
	if !known {
		frame := o.frameAt(l, source.NoLabel)
		condition := frame.Test(frame.Reduce(test))
		outcomes = skeleton.Outcomes{True: o.mayHold(l, condition), False: o.mayHold(l, condition.Not())}
		o.answers[question{l.ID, test}] = outcomes
	}
	return outcomes
}

// asksName reports whether a test is of the node's own name alone, which is cheap on any number of labels.
func asksName(test xpath.Expr) bool {
	switch e := test.(type) {
	case *xpath.Path:
		return e.From == nil && !e.Absolute && len(e.Steps) == 1 && e.Steps[0].Axis == xpath.Self && len(e.Steps[0].Predicates) == 0
	case *xpath.Binary:
		return asksName(e.Left) && asksName(e.Right)
	case *xpath.Call:
		return e.Is("not") && asksName(e.Args[0]) || (e.Is("name") || e.Is("local-name")) && len(e.Args) == 0
	case *xpath.Literal:
		return true
	}
	return false
}

// where keeps the labels on which a test may have an outcome.
func (o *oracle) where(labels source.Set, test xpath.Expr, outcome bool) source.Set {
	input := o.skeleton.Input
	if test == nil || len(input.Members(labels)) > maxAsked && !asksName(test) {
		return labels
	}
	return input.Filter(labels, func(l *source.Label) bool {
		outcomes := o.outcomesAt(l, test)
		return outcome && outcomes.True || !outcome && outcomes.False
	})
}
