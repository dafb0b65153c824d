package witness

import (
	"slices"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// site is a node of a specimen at which a region was seen to run.
type site struct {
	*specimen
	index int
}

// solverFuel is how many expressions and instructions one attempt may visit.
const solverFuel = 150

// aim makes a new specimen for a goal, from a site on the way to it.
func (m *mutator) aim(g *goal) {
	m.fuel = solverFuel
	var target *Target
	if len(g.targets) > 0 {
		target = pick(m, g.targets)
	}
	f := m.approach(g, target)
	if target != nil {
		m.provoke(g, target, f)
	}
	// Several variants in one document share what a run costs in any case.
	variants := []*node{f.at.node}
	for range m.IntN(4) * m.IntN(2) {
		if c := m.repeat(f.at.node); c != nil {
			variants = append(variants, c)
		}
	}
	for i, n := range variants {
		if m.fuel = solverFuel; i > 0 && target != nil {
			m.provoke(g, pick(m, g.targets), &frame{proc: f.proc, at: spot{node: n}})
		}
		for range m.IntN(3) {
			m.disturb(n)
		}
	}
}

// open starts from a copy of a site, often with all else cut away, and returns its node.
func (m *mutator) open(s site) *node {
	const small, large = 12, 120
	m.specimen = s.edit()
	n := m.nodes[s.index]
	if len(m.nodes) > large || len(m.nodes) > small && m.oneIn(2) {
		whole := len(n.subtree(nil)) < large/2 && !m.oneIn(4)
		m.root().slice(append(m.related(n), n), func(*node) bool { return whole })
	}
	return n
}

// approach edits a site so that the region of a goal is likely to run, and returns the frame for that.
func (m *mutator) approach(g *goal, target *Target) *frame {
	r := g.region
	if target != nil && len(target.Paths) > 0 && (m.oneIn(6) || !m.coverage.isCovered(r) && (g.tries == 0 || m.oneIn(2))) {
		m.specimen = newSpecimen(m.grammar.document.minimal())
		f := &frame{proc: r.proc, at: spot{node: m.descend(pick(m, target.Paths))}}
		if g.tries > 0 {
			m.enterBranches(r, f)
		}
		return f
	}
	const farthest = 8
	f := m.arrive(r, farthest)
	if target == nil {
		return f
	}
	// An instruction that copies is at fault for the input element of that name.
	switch g.instruction.(type) {
	case *mtt.Copy, *mtt.CopyOf:
		t := m.grammar.byName[target.Fault.Element]
		if target.Fault.Element == Any && m.oneIn(2) {
			t = pick(m, m.grammar.types)
		}
		if t != nil && t != f.at.typ {
			n := m.generate(t, m.IntN(3))
			if _, shallow := g.instruction.(*mtt.Copy); (!shallow || m.oneIn(3)) && m.addBelow(f.at.node, n) || m.substitute(f.at.node, n) {
				f.at = spot{node: n}
			}
		}
	}
	return f
}

// descend makes the specimen hold a chain of elements, and returns the last that fitted.
func (m *mutator) descend(path []string) *node {
	n := m.root()
	for _, name := range path {
		t := m.grammar.byName[name]
		if t == nil {
			break
		}
		next := pick(m, those(n.children, func(c *node) bool { return c.typ == t }))
		if next == nil {
			if next = t.minimal(); !n.insert(0, always, next) && !n.graft(always, next) {
				break
			}
		}
		n = next
	}
	return n
}

func (m *mutator) enterBranches(r *region, f *frame) {
	if r.parent != nil {
		m.enterBranches(r.parent, f)
		m.take(r.choose, r.branch, f)
	}
}

// arrive opens a site of r or, if it has none, of a region that leads to it, and goes on from there.
func (m *mutator) arrive(r *region, depth int) *frame {
	covered := m.coverage.isCovered
	// Coming from outside now and then finds other nodes for a region than those it was seen with.
	if covered(r) && (depth == 0 || r.id == 0 || !m.oneIn(5)) {
		return &frame{proc: r.proc, at: spot{node: m.open(pick(m, m.coverage.sites[r.id]))}}
	}
	if r.parent != nil {
		f := m.arrive(r.parent, depth)
		m.take(r.choose, r.branch, f)
		return f
	}
	callers := those(r.proc.callers, func(s statement) bool { return covered(s.region) })
	if len(callers) == 0 || m.oneIn(4) {
		callers = those(r.proc.callers, func(s statement) bool { return !m.coverage.isShut(s.region) })
	}
	var f *frame
	if others := those(r.proc.rules, covered); len(r.proc.rules) > 1 && len(others) > 0 && !m.oneIn(4) {
		f = &frame{proc: r.proc, at: spot{node: m.open(m.siteFor(r.match.Test, others))}}
	} else if caller := pick(m, callers); caller.region != nil && depth > 0 {
		outer := m.arrive(caller.region, depth-1)
		if f = m.call(caller.Instruction, outer, &r.match.Test); f == nil {
			f = &frame{proc: r.proc, at: outer.at}
		}
	} else {
		f = &frame{proc: r.proc, at: spot{node: m.open(pick(m, m.coverage.sites[0]))}}
	}
	m.conform(r.match, f)
	return f
}

// siteFor looks among the sites of some rules for one beside which an element that passes a test fits.
func (m *mutator) siteFor(test xpath.NodeTest, rules []*region) (s site) {
	const looks = 12
	t := pick(m, m.grammar.byLocal[test.Name.Local])
	for range looks {
		s = pick(m, m.coverage.sites[pick(m, rules).id])
		if parent := s.nodes[s.index].parent; t == nil || parent != nil && parent.typ.holds(t) {
			break
		}
	}
	return s
}

// provoke edits the surroundings of an instruction's node so that it may break the rule of a target.
func (m *mutator) provoke(g *goal, target *Target, f *frame) {
	n := f.at.node
	for _, name := range target.Needs {
		if m.IntN(len(target.Needs)) < 2 && !m.oneIn(3) {
			m.supply(n, name)
		}
	}
	if n.kind != xmltree.Element {
		m.perform(g.instruction, f, m.value())
		return
	}
	rule, name := target.Fault.Rule, target.Fault.Attribute
	switch kind := m.IntN(8); {
	case kind < 2 && rule == Attribute && n.typ.Attribute(name) != nil:
		if a := n.typ.Attribute(name); !m.oneIn(3) || !n.unset(a) {
			m.setRandom(n, a)
		}
	case kind < 2 && rule == Attribute:
		m.dress(n)
	case kind < 4 && rule == Attribute:
		m.inherit(n)
	case kind < 2:
		m.grow(n, m.IntN(4))
	case kind < 3:
		for range 1 + m.IntN(8) {
			if c := m.addChild(n); c != nil {
				m.grow(c, m.IntN(3))
			}
		}
	case kind < 4:
		m.thin(n)
	default:
		for range 1 + m.IntN(3) {
			m.perform(m.writerOf(g.instruction, name), f, m.value())
		}
	}
	if rule == Content && m.oneIn(2) {
		m.splice(n)
	}
}

// writerOf returns mostly the xsl:attribute in an instruction that writes the named attribute, if it
// has one; else the instruction.
func (m *mutator) writerOf(in mtt.Instruction, name string) mtt.Instruction {
	body := bodyOf(in)
	at := slices.IndexFunc(body, func(in mtt.Instruction) bool {
		a, ok := in.(*mtt.Attribute)
		return ok && a.Name.Computed == nil && a.Name.Fixed.String() == name
	})
	if at < 0 || m.oneIn(4) {
		return in
	}
	return body[at]
}
