package witness

import (
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/schema"
)

// find is a specimen that shows a fault.
type find struct {
	*specimen
	sighting
	outcome *outcome
}

// rootlessWeight is what a reader would pay to have an output with a proper root.
const rootlessWeight = 3 * elementWeight

// score is what shrinking lowers.
func (f *find) score() weight {
	if f.Rule != Root && slices.ContainsFunc(f.outcome.sightings, func(s sighting) bool { return s.Rule == Root }) {
		return f.weight + rootlessWeight
	}
	return f.weight
}

// shrinker makes a find lighter, one valid edit at a time.
type shrinker struct {
	lab *Lab
	find
	runs     int  // that it may still make
	portable bool // it takes only what libxslt would confirm
	spent    steps
	tried    map[string]bool
}

// shrunk is a finished witness. Its evidence is nil if the text did not fail as the tree did.
type shrunk struct {
	find
	evidence *Evidence
	spent    steps
}

// shrink takes about the given number of runs at most.
func (l *Lab) shrink(f find, runs int) shrunk {
	s := shrinker{lab: l, find: f, runs: runs}
	s.all()
	strays := l.strays(s.specimen, f.Fault)
	if strays != "" && l.strays(f.specimen, f.Fault) == "" {
		s = shrinker{lab: l, find: f, runs: runs, portable: true, spent: s.spent}
		s.all()
		strays = ""
	}
	e := l.replay(s.specimen, f.Fault)
	if e != nil {
		e.Strays = strays
	}
	return shrunk{s.find, e, s.spent + 2*s.outcome.cost}
}

// try keeps an edit if the result is valid, lighter, and still at fault.
func (s *shrinker) try(edit func(c *specimen) bool) bool {
	if s.runs <= 0 || s.lab.ctx.Err() != nil {
		return false
	}
	c := s.edit()
	if !edit(c) || !s.lab.grammar().settle(c) || c.weight >= s.score() {
		return false
	}
	key := c.key()
	if s.tried[key] {
		return false
	}
	s.tried[key] = true
	s.runs--
	o := s.lab.try(c)
	if s.spent += o.cost; s.Rule >= Stops && s.spent > trialSteps { // a lint is not worth more, and a loop makes each run long
		s.runs = 0
	}
	seen, ok := o.find(s.Fault)
	next := find{c, seen, o}
	if !ok || next.score() >= s.score() || s.portable && s.lab.strays(c, s.Fault) != "" {
		return false
	}
	s.find = next
	return true
}

func (s *shrinker) all() {
	s.tried = map[string]bool{}
	s.focus()
	for before := impossible; s.score() < before && s.runs > 0; {
		before = s.score()
		s.relocate()
		s.dropNodes()
		s.dropAttributes()
		s.hoist()
		if s.score() == before || s.runs < len(s.nodes) {
			s.simplifyValues()
		}
	}
}

// focus cuts away at one stroke what lies off the way to the nodes at which the fault was made.
func (s *shrinker) focus() {
	at, culprit := s.at, s.culprit
	cut := func(whole int, related bool) bool {
		return s.try(func(c *specimen) bool {
			kept := []*node{c.nodes[at], c.nodes[culprit], c.nodes[max(whole, 0)]}
			if related {
				if kept = append(kept, c.related(c.nodes[at])...); len(kept) == 3 {
					return false
				}
			}
			c.root().slice(kept, func(n *node) bool { return n.index == whole || !slices.Contains(kept[:3], n) })
			return true
		})
	}
	n := s.nodes[at]
	done := cut(-1, false) || culprit != 0 && cut(culprit, false)
	for ; !done && n.parent != nil; n = n.parent {
		done = cut(n.index, false) || cut(n.index, true)
	}
	keepAttributesOf := func(kept ...int) bool {
		return s.try(func(c *specimen) bool {
			for i, n := range c.nodes {
				if !slices.Contains(kept, i) {
					n.unsetAll()
				}
			}
			return true
		})
	}
	if !keepAttributesOf() {
		keepAttributesOf(s.at, s.culprit)
	}
}

// related returns the elements outside n that an IDREF links with something inside it.
func (s *specimen) related(n *node) (others []*node) {
	names := func(e *node) (ids []string) {
		for _, a := range e.attrs {
			if a.Type == schema.ID || isReference(a.Attribute) {
				ids = append(ids, strings.Fields(a.value)...)
			}
		}
		return ids
	}
	var inside []string
	for _, e := range n.subtree(nil) {
		inside = append(inside, names(e)...)
	}
	for _, e := range s.nodes {
		if !n.contains(e) && slices.ContainsFunc(names(e), func(id string) bool { return slices.Contains(inside, id) }) {
			others = append(others, e)
		}
	}
	return others
}

// relocate moves the lowest subtree that will do into the lightest document that can hold it.
func (s *shrinker) relocate() {
	for n := s.nodes[s.at]; n.parent != nil; n = n.parent {
		if n.typ != nil && s.try(func(c *specimen) bool {
			moved := c.nodes[n.index]
			c.nodes[0] = s.lab.grammar().document.wrap(moved)
			return c.nodes[0] != nil
		}) {
			return
		}
	}
}

// dropNodes goes from the top down. It drops runs of children, long runs first, and whatever the
// content model then lacks comes back in its lightest form.
func (s *shrinker) dropNodes() {
	for i := 0; i < len(s.nodes); i++ {
		for size := len(s.nodes[i].children); size > 0; size /= 2 {
			for first := 0; i < len(s.nodes) && first < len(s.nodes[i].children); {
				if !s.try(func(c *specimen) bool {
					n := c.nodes[i]
					return n.setChildren(slices.Concat(n.children[:first], n.children[min(first+size, len(n.children)):]), nil)
				}) {
					first += size
				}
			}
		}
	}
}

func (s *shrinker) dropAttributes() {
	type place struct {
		node      int
		attribute *schema.Attribute
	}
	optional := func() (places []place) {
		for i, n := range s.nodes {
			for _, a := range n.attrs {
				if a.Presence != schema.Required {
					places = append(places, place{i, a.Attribute})
				}
			}
		}
		return places
	}
	places := optional()
	for size := len(places); size > 0; size /= 2 {
		for first := 0; first < len(places); {
			if s.try(func(c *specimen) bool {
				for _, p := range places[first:min(first+size, len(places))] {
					c.nodes[p.node].unset(p.attribute)
				}
				return true
			}) {
				places = optional()
			} else {
				first += size
			}
		}
	}
	for i := range slices.Backward(s.params) {
		s.try(func(c *specimen) bool {
			c.params = slices.Delete(c.params, i, i+1)
			return true
		})
	}
}

// hoist takes out an element and keeps its children, or one descendant by the lightest way to it.
func (s *shrinker) hoist() {
	const mostDescendants = 12
	for i := 1; i < len(s.nodes); i++ {
		if len(s.nodes[i].children) == 0 {
			continue
		}
		done := s.try(func(c *specimen) bool { return c.nodes[i].replace(c.nodes[i].children...) })
		below := s.nodes[min(i, len(s.nodes)-1)].subtree(nil)[1:]
		for _, d := range slices.Backward(below[:min(len(below), mostDescendants)]) {
			done = done || s.try(func(c *specimen) bool { return c.nodes[i].shortcut(c.nodes[d.index]) })
		}
		if done {
			i--
		}
	}
}

// shortcut puts a descendant in the place of n, within the lightest wrapping that it needs there.
func (n *node) shortcut(descendant *node) bool {
	if descendant.typ == nil {
		return n.parent.tolerates(descendant) && n.replace(descendant)
	}
	const mostWays = 3
	for _, way := range n.parent.typ.toward(descendant.typ, mostWays) {
		kept := descendant
		if way.elementType != descendant.typ {
			kept = way.wrap(descendant)
		}
		if kept != nil && n.replace(kept) {
			return true
		}
	}
	return false
}
