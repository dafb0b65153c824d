package witness

import (
	"cmp"
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/xsltc/xsltc/internal/diag"
)

// Explore searches for the targets by generation and mutation, and returns a shrunk witness for each
// fault that it saw and a target covers. Effort bounds the work in steps, shrinking included; the
// search ends sooner once it makes no progress.
func (l *Lab) Explore(targets []Target, effort int) map[Fault]*Evidence {
	if len(targets) == 0 || l.grammar().document.least >= impossible {
		return map[Fault]*Evidence{}
	}
	s := l.newSearch(targets, steps(effort))
	s.run(nil)
	return s.evidence
}

// Sample returns a random valid input, and all the faults that its run shows. The document is empty
// if the input type has none.
func (l *Lab) Sample(seed uint64) (document string, faults []Fault) {
	const attempts = 20
	for attempt := range uint64(attempts) {
		if l.grammar().document.least >= impossible {
			break
		}
		m := l.newMutator(nil, seed, attempt)
		if m.scatter(m.IntN(1 + m.IntN(80))); !m.grammar.settle(m.specimen) {
			continue
		}
		for _, s := range l.try(m.specimen).sightings {
			faults = append(faults, s.Fault)
		}
		document, _ = m.grammar.text(m.specimen)
		return document, faults
	}
	return "", nil
}

// scatter makes a specimen from nothing.
func (m *mutator) scatter(size int) {
	root := m.grammar.document.bare()
	root.setChildren([]*node{pick(m, root.typ.model.children).minimal()}, nil)
	m.specimen = newSpecimen(root)
	m.grow(root, size)
	for range size / 4 {
		m.disturb(root)
	}
}

// search goes in rounds. The jobs of a round read its state and run in parallel, and their results
// are merged in order, so the number of cores changes nothing.
type search struct {
	lab *Lab
	coverage
	wanted map[diag.Pos][]*Target

	// pending holds the lightest specimen for each fault that was seen and has no good witness yet.
	pending  map[Fault]find
	failures map[Fault]int // how often a specimen gave no witness that libxslt would confirm
	evidence map[Fault]*Evidence
	refuted  map[diag.Pos]bool
	genes    genes
	first    *Evidence // of those that libxslt would confirm

	effort, spent    steps
	runs, progressAt int
	patience         int  // the runs without progress after which it gives up, besides those for each goal
	single           bool // one witness is enough
	shrinks          int
	shrinking        steps // the part of spent that went into them
}

const (
	largestRound = 96
	// runsPerGoal is how often each goal is tried, on average, after the last progress.
	runsPerGoal = 16

	// The runs that shrinking may take: with effort to spare, and without.
	thoroughShrink, hastyShrink = 400, 20

	// A fault is given up after so many failures, of which a shrinking in vain counts as several.
	mostFailures, failuresPerShrink = 100, 25
)

func (l *Lab) newSearch(targets []Target, effort steps) *search {
	s := &search{
		lab: l, effort: effort, patience: 100 + 8*min(len(l.grammar().types), 100), wanted: map[diag.Pos][]*Target{}, pending: map[Fault]find{},
		failures: map[Fault]int{}, evidence: map[Fault]*Evidence{}, refuted: map[diag.Pos]bool{},
	}
	targets = slices.Clone(targets)
	slices.SortStableFunc(targets, func(a, b Target) int { return compareFaults(a.Fault, b.Fault) })
	for i := range targets {
		s.wanted[targets[i].Fault.Pos] = append(s.wanted[targets[i].Fault.Pos], &targets[i])
	}
	s.coverage = newCoverage(l, targets)
	return s
}

// run starts from the given specimens, or else from the lightest document.
func (s *search) run(seeds []*specimen) {
	if len(seeds) == 0 {
		lightest := newSpecimen(s.lab.grammar().document.minimal())
		if !s.lab.grammar().settle(lightest) {
			return
		}
		seeds = []*specimen{lightest}
	}
	for i, seed := range seeds {
		if i == 0 || s.spent < s.effort {
			s.merge(s.lab.probe(seed, 0))
		}
	}
	s.sites[0] = s.sites[0][:0]
	for _, seed := range seeds {
		s.sites[0] = append(s.sites[0], site{seed, 0})
	}
	for size := 4; s.lab.ctx.Err() == nil; size = min(2*size, largestRound) {
		s.shrinkPending(true)
		if s.single && s.first != nil || s.spent+s.reserve() >= s.effort {
			break
		}
		goals, open := s.nextGoals(size, s.refuted, s.isSettled)
		if len(goals) == 0 || s.runs-s.progressAt > s.patience+runsPerGoal*open {
			break
		}
		probes := make([]*probe, len(goals))
		inParallel(len(goals), func(i int) { probes[i] = s.attempt(goals[i], uint64(s.runs+i)) })
		for i, p := range probes {
			goals[i].tries++
			s.merge(p)
		}
	}
	for len(s.pending) > 0 && s.lab.ctx.Err() == nil {
		s.shrinkPending(false)
	}
}

// isSettled reports whether a target needs no more search.
func (s *search) isSettled(t *Target) bool {
	_, seen := s.pending[t.Fault]
	return seen || s.isDone(t.Fault)
}

func (s *search) isDone(f Fault) bool {
	e := s.evidence[f]
	return e != nil && e.Strays == "" || s.failures[f] >= mostFailures
}

// reserve is the effort to keep for the faults that wait to be shrunk.
func (s *search) reserve() steps {
	return min(s.effort/5, steps(len(s.pending))*s.shrinking/steps(max(s.shrinks, 1))/2)
}

func (s *search) attempt(g *goal, serial uint64) *probe {
	m := s.lab.newMutator(nil, serial, 1)
	if m.genes, m.coverage = s.genes, &s.coverage; m.oneIn(12) {
		m.scatter(4 + m.IntN(40))
	} else {
		m.aim(g)
	}
	const mostNodes = 600
	if !m.grammar.settle(m.specimen) || len(m.nodes) > mostNodes {
		return nil
	}
	return s.lab.probe(m.specimen, serial)
}

func (s *search) merge(p *probe) {
	s.runs++
	if p == nil {
		s.spent += stepsPerRun
		return
	}
	s.spent += p.cost
	if covered, found := s.cover(p, s.runs), s.note(p.specimen, p.outcome); covered || found {
		s.progressAt = s.runs
	}
}

// note keeps what a run showed of the wanted faults, and reports whether one is new.
func (s *search) note(specimen *specimen, o *outcome) (isNew bool) {
	for _, seen := range o.sightings {
		if s.isDone(seen.Fault) || !slices.ContainsFunc(s.wanted[seen.Pos], func(t *Target) bool { return t.Fault.covers(seen.Fault) }) {
			continue
		}
		// A witness that strays is replaced only by one that does not.
		if s.evidence[seen.Fault] != nil && s.lab.strays(specimen, seen.Fault) != "" {
			s.spent += 2 * o.cost
			s.failures[seen.Fault]++
			continue
		}
		old, known := s.pending[seen.Fault]
		if !known || specimen.weight < old.weight {
			s.pending[seen.Fault] = find{specimen, seen, o}
		}
		isNew = isNew || !known
	}
	return isNew
}

// shrinkPending shrinks one fault of each instruction. While the search goes on, it leaves out the
// instructions that have a witness, whose other faults may yet come by lighter specimens.
func (s *search) shrinkPending(searching bool) {
	var finds []find
	for _, fault := range slices.SortedFunc(maps.Keys(s.pending), compareFaults) {
		if !searching || !s.refuted[fault.Pos] {
			finds = append(finds, s.pending[fault])
		}
	}
	slices.SortStableFunc(finds, func(a, b find) int { return cmp.Compare(a.weight, b.weight) })
	taken := map[diag.Pos]bool{}
	finds = slices.DeleteFunc(finds, func(f find) bool {
		again := searching && taken[f.Pos]
		taken[f.Pos] = true
		return again
	})
	// Each small batch hands its witnesses to the next, which often need no more than that.
	const batchSize = 16
	for batch := range slices.Chunk(finds, batchSize) {
		results := make([]shrunk, len(batch))
		inParallel(len(batch), func(i int) {
			f, runs := s.pending[batch[i].Fault], thoroughShrink
			if s.spent >= s.effort {
				runs = hastyShrink + len(f.nodes)
			}
			results[i] = s.lab.shrink(f, runs)
		})
		for _, r := range results {
			s.record(r)
		}
		for _, r := range results {
			if r.evidence != nil && r.evidence.Strays == "" {
				s.note(r.specimen, r.outcome)
			}
		}
	}
}

func (s *search) record(r shrunk) {
	delete(s.pending, r.Fault)
	s.spent, s.shrinking, s.shrinks = s.spent+r.spent, s.shrinking+r.spent, s.shrinks+1
	if r.evidence == nil || r.evidence.Strays != "" {
		s.failures[r.Fault] += failuresPerShrink
	} else {
		s.refuted[r.Pos], s.first = true, cmp.Or(s.first, r.evidence)
		s.genes.add(r.find)
	}
	if r.evidence != nil {
		s.evidence[r.Fault] = r.evidence
	}
}

func inParallel(jobs int, do func(job int)) {
	var next atomic.Int64
	work := func() {
		for job := int(next.Add(1)) - 1; job < jobs; job = int(next.Add(1)) - 1 {
			do(job)
		}
	}
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), jobs) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
}
