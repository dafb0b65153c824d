package witness

import (
	"cmp"
	"slices"

	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// probe is a traced run.
type probe struct {
	*specimen
	*outcome
	visits []visit // one for each region that ran
}

type visit struct {
	region, node, times int32
}

func (l *Lab) probe(s *specimen, serial uint64) *probe {
	o, m := l.outline(), l.machine()
	in := l.grammar().build(s, m.Strip(), false)
	p := &probe{specimen: s, visits: []visit{{}}}
	places := make([]int32, len(o.regions)) // in p.visits
	// A region that runs on another tree, such as a fragment, does so for the last node of the input.
	last := 0
	p.outcome = l.run(m, s, in, func(e machine.Event) {
		if e.Node.Doc == in.doc {
			last = in.owner(e.Node)
		}
		r := o.regionOf(&e)
		if r == nil {
			return
		}
		if places[r.id] == 0 {
			places[r.id], p.visits = int32(len(p.visits)), append(p.visits, visit{region: int32(r.id)})
		}
		// Each of the nodes of a region is kept with the same chance.
		v := &p.visits[places[r.id]]
		v.times++
		if serial = scramble(serial); uint32(serial>>32)%uint32(v.times) == 0 {
			v.node = int32(last)
		}
	})
	return p
}

// scramble is one step of Knuth's linear congruential generator for MMIX.
func scramble(x uint64) uint64 { return x*6364136223846793005 + 1442695040888963407 }

// coverage knows where each region has run, and what to try next.
type coverage struct {
	outline  *outline
	sites    [][]site          // by region
	goals    []*goal           // for targets
	visits   map[*region]*goal // of running a region at all
	hopeless []bool            // by region
}

// goal is a region to run, or an instruction of it to break.
type goal struct {
	region       *region
	instruction  mtt.Instruction
	all, targets []*Target // at this instruction and for one element; and those of them that are open
	tries        int
}

func newCoverage(l *Lab, sorted []Target) coverage {
	o := l.outline()
	c := coverage{outline: o, sites: make([][]site, len(o.regions)), visits: map[*region]*goal{}, hopeless: l.hopeless()}
	type key struct {
		pos     diag.Pos
		element string
	}
	goals := map[key][]*goal{}
	for i := range sorted {
		t := &sorted[i]
		k := key{t.Fault.Pos, t.Fault.Element}
		if goals[k] == nil {
			for _, s := range o.statementsAt(t.Fault.Pos) {
				goals[k] = append(goals[k], &goal{region: s.region, instruction: s.Instruction})
			}
			c.goals = append(c.goals, goals[k]...)
		}
		for _, g := range goals[k] {
			g.all = append(g.all, t)
		}
	}
	return c
}

// statementsAt returns the outermost instruction at a position, in each region that has one. For no
// position, or an unknown one, it is the call that starts the run.
func (o *outline) statementsAt(pos diag.Pos) []statement {
	if list := o.places[pos]; pos != (diag.Pos{}) && len(list) > 0 {
		return slices.CompactFunc(slices.Clone(list), func(a, b statement) bool { return a.region == b.region })
	}
	return o.places[diag.Pos{}][:1]
}

func (l *Lab) findHopeless() (hopeless []bool) {
	for _, r := range l.outline().regions {
		hopeless = append(hopeless, l.isHopeless(r))
	}
	return hopeless
}

// isHopeless reports whether no edit of the input can help a region run: a rule for an element that the
// type lacks, or a branch that tests only global variables.
func (l *Lab) isHopeless(r *region) bool {
	if r.choose != nil {
		test := r.choose.Branches[r.branch].Test
		return test != nil && len(l.options.AnyParams) == 0 && !l.readsInput(test, 4)
	}
	if r.match == nil || r.match.Test.Name.Local == "" || !r.match.Test.Kinds.Has(xmltree.Element) {
		return false
	}
	return !slices.ContainsFunc(l.grammar().byLocal[r.match.Test.Name.Local], l.grammar().document.reaches)
}

// readsInput looks through the given number of global variables.
func (l *Lab) readsInput(e xpath.Expr, depth int) bool {
	reads := xpath.ReadsOf(e)&^xpath.ReadsGlobal != 0
	xpath.Inspect(e, func(e xpath.Expr) bool {
		if v, ok := e.(*xpath.Variable); ok && !reads {
			value := l.program.Globals[v.Slot].Value
			reads = depth == 0 || value.Select != nil && l.readsInput(value.Select, depth-1) ||
				slices.ContainsFunc(value.Body, func(in mtt.Instruction) bool { _, fixed := in.(*mtt.Text); return !fixed })
		}
		return !reads
	})
	return reads
}

// cover keeps the sites of a run, and reports whether a region ran for the first time. A region keeps
// a few sites at different elements or in different parents, each as light as was seen.
func (c *coverage) cover(p *probe, serial int) (isNew bool) {
	const mostSites = 8
	chance := uint64(serial)
	for _, v := range p.visits {
		sites, next := &c.sites[v.region], site{p.specimen, int(v.node)}
		isNew = isNew || len(*sites) == 0
		chance = scramble(chance)
		at := slices.IndexFunc(*sites, func(s site) bool { return alike(s.nodes[s.index], p.nodes[v.node]) })
		switch draw := int(chance >> 40); {
		case at >= 0:
			if p.weight < (*sites)[at].weight || draw%64 == 0 {
				(*sites)[at] = next
			}
		case len(*sites) < mostSites:
			*sites = append(*sites, next)
		case draw%4 == 0:
			(*sites)[draw/4%mostSites] = next
		}
	}
	return isNew
}

func (c *coverage) visit(r *region) *goal {
	if c.visits[r] == nil {
		c.visits[r] = &goal{region: r}
	}
	return c.visits[r]
}

func alike(a, b *node) bool {
	return a.typ == b.typ && (a.parent == nil || a.parent.typ == b.parent.typ)
}

func (c *coverage) isCovered(r *region) bool { return len(c.sites[r.id]) > 0 }

// isShut reports whether r lies in a branch that no edit can open, and that has never run.
func (c *coverage) isShut(r *region) bool {
	for ; r != nil && !c.isCovered(r); r = r.parent {
		if c.hopeless[r.id] && (r.parent == nil || c.isCovered(r.parent)) {
			return true
		}
	}
	return false
}

// isFrontier reports whether r has not run, though something next to it has.
func (c *coverage) isFrontier(r *region) bool {
	switch {
	case c.isCovered(r) || c.hopeless[r.id]:
		return false
	case r.parent != nil:
		return c.isCovered(r.parent)
	}
	return slices.ContainsFunc(r.proc.callers, func(s statement) bool { return c.isCovered(s.region) })
}

// markWays marks the regions that lead to r, short of the choice of a template rule.
func markWays(r *region, near []bool) {
	for ; r != nil && !near[r.id]; r = r.parent {
		near[r.id] = true
		if r.parent == nil && r.proc.Origin != mtt.Mode {
			for _, caller := range r.proc.callers {
				markWays(caller.region, near)
			}
		}
	}
}

// The shares of attention, as the cost of one more try.
const (
	firstFaultCost   = 1 // at an instruction that runs and is not refuted
	wayCost          = 1 // a region on the way to one that has not run
	unreachedCost    = 4
	furtherFaultCost = 4
	elsewhereCost    = 6
)

// nextGoals returns the goals for a round, those with the fewest tries for their share first. It also
// says how many are open, counting each by its share.
func (c *coverage) nextGoals(size int, refuted map[diag.Pos]bool, isSettled func(*Target) bool) (next []*goal, open int) {
	type entry struct {
		*goal
		cost, due int
	}
	var entries []entry
	shares := 0.0
	enter := func(g *goal, cost int) {
		entries, shares = append(entries, entry{g, cost, cost * (g.tries + 1)}), shares+1/float64(cost)
	}
	near := make([]bool, len(c.sites))
	for _, g := range c.goals {
		g.targets = those(g.all, func(t *Target) bool { return !isSettled(t) })
		switch {
		case len(g.targets) == 0:
		case !c.isCovered(g.region):
			markWays(g.region, near)
			if g.tries == 0 && len(g.targets[0].Paths) > 0 {
				enter(g, firstFaultCost)
			} else {
				enter(g, unreachedCost)
			}
		case refuted[g.targets[0].Fault.Pos]:
			enter(g, furtherFaultCost)
		default:
			enter(g, firstFaultCost)
		}
	}
	if len(entries) == 0 {
		return nil, 0
	}
	for i, r := range c.outline.regions {
		if !c.isFrontier(r) {
			continue
		}
		if near[i] {
			enter(c.visit(r), wayCost)
		} else {
			enter(c.visit(r), elsewhereCost)
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.due, b.due) })
	entries = entries[:min(size, len(entries))]
	for range size {
		first := &entries[0]
		for i := range entries {
			if entries[i].due < first.due {
				first = &entries[i]
			}
		}
		next, first.due = append(next, first.goal), first.due+first.cost
	}
	return next, int(shares) + 1
}
