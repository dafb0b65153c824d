package obligation

import (
	"context"
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/budget"
	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// Prover decides the obligations of one rule, which share all that it learns. Provers of one skeleton
// may work side by side. What one answers depends only on what it was asked before.
type Prover struct {
	*skeleton.Skeleton
	types  Types
	rule   *Rule
	budget *budget.Budget
	engine *infer.Engine

	monoid      monoid
	valueWords  []string // the values that the rule accepts, if they can be listed
	textIsFree  bool     // no text can break the rule
	orderIsFree func() bool
	checksOrder bool

	content, text, order, stops *view
	judged                      *view // the one that the rule reads: content, or the attributes
	procedures                  []viewed
	passed                      map[parameter]bool
}

// NewProver returns a prover for the obligations of a rule, which may be nil.
func NewProver(ctx context.Context, s *skeleton.Skeleton, types Types, rule *Rule, options infer.Options) *Prover {
	p := &Prover{Skeleton: s, types: types, rule: rule, budget: budget.New(ctx), passed: map[parameter]bool{}, checksOrder: s.AsksOrder}
	p.engine = infer.New(p, s.Input, s.Analyzer, p.budget, options)
	p.engine.LooseFailure = s.IsLarge
	p.content, p.text = p.newView(children, joinMembers, firstMember), p.newView(characters, joinMembers, firstMember)
	p.order, p.stops = p.newView(order, joinOrders, orderly), p.newView(fate, joinFates, clean)
	switch {
	case rule == nil:
	case rule.automaton != nil:
		m := newMoves(rule.automaton, rule.content)
		var commutes *bool
		p.monoid, p.judged, p.textIsFree = m, p.content, m.ofShape(text.Other) == 0
		p.orderIsFree = func() bool {
			if commutes == nil {
				commutes = new(m.commutes())
			}
			return *commutes
		}
	default:
		p.judged = p.newView(attributes, joinAttributes, absent)
		if values, finite := rule.words(); finite {
			p.monoid, p.valueWords = newWords(values, rule.kind != schema.CDATA), values
		} else {
			p.monoid, p.textIsFree = tokens{text.Accepted(rule.kind)}, rule.kind == schema.CDATA
		}
	}
	return p
}

// States returns how many states of the alternating automaton have been built.
func (p *Prover) States() int { return p.engine.States() }

// Steps returns the work that its searches have done.
func (p *Prover) Steps() int64 { return p.budget.Spent() }

// Suspects returns the targets that preprocessing does not clear. If there are none, o is proved.
// It must be asked before anything else about o.
func (p *Prover) Suspects(o *Obligation) []skeleton.Node {
	if p.rule == nil {
		return o.Targets
	}
	return slices.DeleteFunc(slices.Clone(o.Targets), func(n skeleton.Node) bool {
		return !slices.ContainsFunc(p.engine.Possible(p.judged.of(p.Terms[n].Left)), p.breaksRule)
	})
}

// Answer is the result of a search.
type Answer uint8

// The answers.
const (
	Proved Answer = iota
	Found         // the skeleton allows the fault, though a run may not
	Spent         // the budget ran out
	Missed        // the ways that were tried do not lead to the fault
)

func (p *Prover) fateOf(s *slice) *view {
	v := p.newView(fate, joinFates, clean)
	v.slice = s
	return v
}

func isFaulty(v infer.Value) bool { return v&faulty != 0 }

// Search looks for an input on which one of the targets breaks the obligation, through at most so
// many terms, in at most so many steps.
func (p *Prover) Search(o *Obligation, targets []skeleton.Node, terms int, steps int64) (answer Answer, found *ata.Witness) {
	s := p.sliceToward(o, targets, terms)
	switch {
	case !p.budget.Within(steps, func() { found = p.engine.FindTree(p.fateOf(s).proc(p.Start), isFaulty) }):
		return Spent, nil
	case found != nil:
		return Found, found
	case s.isComplete:
		return Proved, nil
	}
	return Missed, nil
}

// maxAround bounds the terms around the targets that Uncleared looks at.
const maxAround = 200_000

// Uncleared drops the targets that keep the obligation on every node that they can run on, whatever
// its context and the fragments passed to it. That needs no way from the root, so it stays cheap
// however large the program is.
func (p *Prover) Uncleared(o *Obligation, targets []skeleton.Node, steps int64) []skeleton.Node {
	s := p.sliceAround(o, targets, maxAround)
	if s == nil || o.namespace != nil {
		return targets
	}
	l := locality{view: p.fateOf(s), safe: map[skeleton.Node]bool{}}
	cleared, uncleared := 0, []skeleton.Node(nil)
	p.budget.Within(steps, func() {
		for _, n := range targets {
			if !l.isSafe(n) {
				if uncleared = append(uncleared, n); len(uncleared) == maxUncleared {
					cleared++
					return
				}
			}
			cleared++
		}
	})
	return append(uncleared, targets[cleared:]...)
}

// maxUncleared is how many failures show that a local proof is not to be had.
const maxUncleared = 4

type locality struct {
	*view
	safe map[skeleton.Node]bool
}

// isSafe reports whether every chain of calls that reaches n on one node holds a procedure in which
// the fault cannot occur.
func (l *locality) isSafe(n skeleton.Node) bool {
	safe, ok := l.safe[n]
	if ok {
		return safe
	}
	l.budget.Spend(1)
	t := l.Terms[n]
	isBody := t.Form == skeleton.Body
	if isBody && l.isEmpty(l.Instances[t.Ref]) {
		l.safe[n] = true
		return true
	}
	l.safe[n] = false // a cycle of calls is not followed round
	users := l.Users(n)
	safe = len(users) > 0 && !slices.ContainsFunc(users, func(user skeleton.Node) bool {
		return l.Terms[user].Form != skeleton.Param && (isBody && !l.Calls[l.Terms[user].Ref].Move.StaysOnNode() || !l.isSafe(user))
	})
	l.safe[n] = safe
	return safe
}

func (l *locality) isEmpty(in *skeleton.Instance) bool {
	for i, rule := range in.Rules {
		at, ok := l.transitionOf(in, i)
		if l.slice.has(rule) && (!ok || l.engine.Find(at, l.of(rule), func(v infer.Value) bool { return v != clean }) != nil) {
			return false
		}
	}
	return true
}

func (l *locality) transitionOf(in *skeleton.Instance, rule int) (ata.Transition, bool) {
	if in.OnForest {
		return l.Input.Transitions(in.Home)[rule], true
	}
	l.Analyzer.Lock()
	defer l.Analyzer.Unlock()
	at := ata.Transition{Label: in.Place.Label, Next: in.Place.Next}
	if at.Label == source.NoLabel || l.Input.Label(at.Label).Foreign {
		at.Label = l.Input.Comment
	}
	if !in.KnowsSiblings() {
		at.Next = l.Siblings
	}
	at.Child = l.Input.Label(at.Label).Content
	return at, l.Input.Label(at.Label).Kind != xmltree.Attribute // its formulas may speak of its owner
}
