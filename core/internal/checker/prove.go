package checker

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/xsltc/xsltc/core/internal/obligation"
	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/core/internal/witness"
)

// effort is the budgets of a check. All are in steps or terms, so that no verdict depends on the machine.
type effort struct {
	local   int64 // steps of the search around one obligation's targets
	search  int64 // steps of one search from the root
	slices  []int // the terms that successive searches may pass through
	retries int   // other targets to try when a skeleton does not fail
	explore int   // steps of generation
	// share is the steps after which a group's remaining obligations get only the first of the slices.
	share int64
	// generatesFirst is for a check where most of what preprocessing leaves is an error, and one run finds many.
	generatesFirst bool
}

// manyTerms is the size of skeleton past which no search can pass through all of it.
const manyTerms = 400_000

func effortFor(s *skeleton.Skeleton) effort {
	if len(s.Reachable) > manyTerms {
		return effort{local: 200_000, search: 30_000, slices: []int{2_000}, explore: 40_000_000, share: 2_000_000, generatesFirst: true}
	}
	return effort{local: 500_000, search: 2_000_000, slices: []int{4_000, manyTerms}, retries: 3, explore: 10_000_000, share: 10_000_000}
}

// status is how far one obligation has come.
type status struct {
	*obligation.Obligation
	suspects []skeleton.Node // the targets that may break it
	proved   bool
	answer   obligation.Answer // of the last search
	evidence *witness.Evidence
	obstacle skeleton.Source
	// stop is how the run ended on the last input that the search found, if it did not finish.
	stop      witness.Fault
	isStopped bool
}

// group is obligations that one prover takes in order.
type group struct {
	rule     *obligation.Rule
	statuses []*status
	prover   *obligation.Prover
	states   int
	steps    int64
}

// proof is the outcome of all obligations.
type proof struct {
	statuses []*status
	// evidence holds a witness for each fault that has one. A fault with an unknown name can lead to several.
	evidence map[witness.Fault]*witness.Evidence
	states   int
	steps    int64
}

// maxUnruled bounds a group of obligations that have no rule to share.
const maxUnruled = 16

func groupsOf(statuses []*status) []*group {
	var groups []*group
	byRule := map[*obligation.Rule]*group{}
	for _, s := range statuses {
		g := byRule[s.Rule()]
		if g == nil || g.rule == nil && len(g.statuses) == maxUnruled {
			g = &group{rule: s.Rule()}
			byRule[s.Rule()], groups = g, append(groups, g)
		}
		g.statuses = append(g.statuses, s)
	}
	slices.SortStableFunc(groups, func(a, b *group) int { return len(b.statuses) - len(a.statuses) })
	return groups
}

type proving struct {
	*check
	proof
	effort
	current []*status // those of the documents that are being checked
	groups  []*group
	total   int
	settled atomic.Int64
}

func (c *check) prove(obligations []*obligation.Obligation) proof {
	p := &proving{check: c, effort: effortFor(c.skeleton), proof: proof{evidence: map[witness.Fault]*witness.Evidence{}}}
	if c.effort != nil {
		p.effort = *c.effort
	}
	p.total = len(obligations)
	isPrincipal := func(o *obligation.Obligation) bool { return o.Fault.Type == c.to.Schema }
	p.settle(slices.DeleteFunc(slices.Clone(obligations), func(o *obligation.Obligation) bool { return !isPrincipal(o) }))

	// What already has a finding for the principal document needs no second one for another of its type.
	reported := map[witness.Fault]bool{}
	for _, s := range p.statuses {
		reported[s.Fault] = reported[s.Fault] || !s.proved
	}
	p.settle(slices.DeleteFunc(slices.Clone(obligations), func(o *obligation.Obligation) bool {
		twin := o.Fault
		twin.Type = c.to.Schema
		if isPrincipal(o) || o.Fault.Type == nil || o.Fault.Type.Name != twin.Type.Name || !reported[twin] {
			return isPrincipal(o)
		}
		p.progress(1)
		return true
	}))
	return p.proof
}

func (p *proving) settle(obligations []*obligation.Obligation) {
	p.current = nil
	for _, o := range obligations {
		p.current = append(p.current, &status{Obligation: o, suspects: o.Targets, answer: obligation.Spent})
	}
	p.statuses, p.groups = append(p.statuses, p.current...), groupsOf(p.current)
	if p.generatesFirst {
		p.eachGroup(p.clear)
		p.generate()
		p.eachGroup(p.refute)
	} else {
		p.eachGroup(func(g *group, s *status) { p.clear(g, s); p.refute(g, s) })
		p.generate()
	}
	for _, g := range p.groups {
		p.states, p.steps = p.states+g.states, p.steps+g.steps
	}
}

// eachGroup does work on each open obligation, the groups side by side.
func (p *proving) eachGroup(work func(*group, *status)) {
	var next atomic.Int64
	worker := func() {
		for i := next.Add(1) - 1; int(i) < len(p.groups); i = next.Add(1) - 1 {
			g := p.groups[i]
			for _, s := range g.statuses {
				if p.isOpen(s) && p.ctx.Err() == nil {
					if g.prover == nil {
						g.prover = obligation.NewProver(p.ctx, p.skeleton, p.typeOf, g.rule, p.Inference)
					}
					if work(g, s); !p.isOpen(s) {
						p.progress(1)
					}
				}
			}
			if g.prover != nil {
				g.states, g.steps, g.prover = g.states+g.prover.States(), g.steps+g.prover.Steps(), nil
			}
		}
	}
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(p.groups)) - 1 {
		workers.Go(worker)
	}
	worker()
	workers.Wait()
	for _, s := range p.current {
		if s.evidence != nil && p.evidence[s.evidence.Fault] == nil {
			p.evidence[s.evidence.Fault] = s.evidence
		}
	}
}

func (p *proving) isOpen(s *status) bool {
	return !s.proved && s.evidence == nil && p.evidence[s.Fault] == nil
}

func (p *proving) progress(settled int) {
	if done := p.settled.Add(int64(settled)); p.Progress != nil {
		p.Progress(int(done), p.total)
	}
}

// clear tries the proofs that need no way from the root.
func (p *proving) clear(g *group, s *status) {
	suspects := g.prover.Suspects(s.Obligation)
	if !p.Inference.NoPreprocessing {
		s.suspects = suspects
	}
	if len(s.suspects) > 0 && len(p.skeleton.Reachable) > p.slices[0] {
		s.suspects = g.prover.Uncleared(s.Obligation, s.suspects, p.local)
	}
	s.proved = len(s.suspects) == 0
}

// refute searches from the root, through more and more of the skeleton, and runs what it finds.
func (p *proving) refute(g *group, s *status) {
	if s.proved {
		return
	}
	g.prover.Suspects(s.Obligation)
	search := func(targets []skeleton.Node) (answer obligation.Answer) {
		for i, terms := range p.slices {
			steps := p.search
			if g.prover.Steps() > p.share {
				if steps /= 20; i > 0 {
					return obligation.Spent
				}
			}
			answer, found := g.prover.Search(s.Obligation, targets, terms, steps)
			if found != nil && s.Beyond != obligation.UnknownDoctype {
				document, elsewhere := p.documentOf(found)
				if s.evidence = p.lab.Confirm(document, elsewhere, s.Fault); s.evidence == nil {
					s.stop, s.isStopped = p.lab.Stopped(document, elsewhere)
				}
			}
			if answer != obligation.Missed {
				return answer
			}
		}
		return obligation.Missed
	}
	s.answer = search(s.suspects)
	s.proved = s.answer == obligation.Proved
	for i := 0; i < min(p.retries, len(s.suspects)) && len(s.suspects) > 1 && s.answer == obligation.Found && s.evidence == nil; i++ {
		search(s.suspects[(len(s.suspects)-1)*(i+1)/p.retries:][:1])
	}
	if !s.proved && s.evidence == nil && s.Beyond == 0 {
		s.obstacle = g.prover.Obstacle(s.suspects[0])
	}
}

// Generation gets this many steps, and this many more for each open obligation, up to its budget.
const leastExplore, explorePerFault = 10_000_000, 50_000

// generate searches by seeded generation for whatever is still open.
func (p *proving) generate() {
	var targets []witness.Target
	var open []*status
	for _, s := range p.current {
		if p.isOpen(s) || s.Beyond != 0 && !s.proved {
			targets, open = append(targets, p.targetsOf(s)...), append(open, s)
		}
	}
	if len(targets) == 0 || p.ctx.Err() != nil {
		return
	}
	for fault, evidence := range p.lab.Explore(targets, min(p.explore, leastExplore+len(open)*explorePerFault)) {
		if p.evidence[fault] == nil {
			p.evidence[fault] = evidence
		}
	}
	p.progress(len(slices.DeleteFunc(open, func(s *status) bool { return s.Beyond != 0 || p.isOpen(s) })))
}
