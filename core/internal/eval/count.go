package eval

import (
	"slices"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Counter finds the numbers that xsl:number gives the context node (XSLT 1.0 section 7.7). Unless
// its patterns read local variables, numbering all of a tree takes linear time, in any order.
type Counter struct {
	level       mtt.Level
	count, from pattern
	stable      bool
}

// countSite is a counter and, where it counts nodes like the current one, their kind and name.
type countSite struct {
	counter *Counter
	kind    xmltree.Kind
	name    Symbol
}

// counts is what a counter has learnt of one tree.
type counts struct {
	ordinals map[xmltree.NodeID]int // among siblings

	scanned         xmltree.NodeID // the lists below are complete before this node
	counted, starts []xmltree.NodeID
}

// Counter compiles the counting part of xsl:number.
func (k Compiler) Counter(n *mtt.Number) *Counter {
	varies := func(m xpath.Match) bool { return xpath.ReadsOf(m.Guard)&(xpath.ReadsLocal|xpath.ReadsChance) != 0 }
	return &Counter{
		level: n.Level, count: k.pattern(n.Count), from: k.pattern(n.From),
		stable: !slices.ContainsFunc(n.Count, varies) && !slices.ContainsFunc(n.From, varies),
	}
}

// Count appends the numbers to list.
func (r *Counter) Count(c *Context, list []float64) []float64 {
	outer, node := c.Save(), c.Node
	defer c.Restore(outer)
	site := countSite{counter: r}
	if r.count == nil {
		site.kind, site.name = node.Kind(), node.Symbol()
	}
	var known *counts
	if r.stable {
		if known = node.Tree.index().counts[site]; known == nil {
			known = &counts{}
			put(&node.Tree.indexes.counts, site, known)
		}
	}
	if r.level == mtt.Any {
		return append(list, float64(site.countBefore(c, node, known)))
	}
	start := len(list)
	for n := node; n.Exists() && !r.from.matches(c, n); n = n.Parent() {
		if site.counts(c, n) {
			if list = append(list, float64(site.ordinal(c, n, known))); r.level == mtt.Single {
				break
			}
		}
	}
	slices.Reverse(list[start:])
	return list
}

func (s countSite) counts(c *Context, n Node) bool {
	c.Step()
	if s.counter.count == nil {
		return n.Kind() == s.kind && n.Symbol() == s.name
	}
	return s.counter.count.matches(c, n)
}

// ordinal numbers a counted node among its counted siblings.
func (s countSite) ordinal(c *Context, node Node, known *counts) int {
	if node.namespace != 0 {
		return 1
	}
	mark, before, walked := c.Mark(), 0, 0
	for n := node; n.Exists(); n = n.At(n.Tree.Doc.PreviousSibling(n.ID)) {
		if walked++; !s.counts(c, n) {
			continue
		}
		if known != nil {
			if before = known.ordinals[n.ID]; before > 0 {
				break
			}
		}
		c.push(n)
	}
	found := c.scratch[mark:]
	c.Release(mark)
	const shortWalk = 8
	if known != nil && walked > shortWalk {
		for i, n := range found {
			put(&known.ordinals, n.ID, before+len(found)-i)
		}
	}
	return before + len(found)
}

// countBefore counts from the last node that matches the from pattern up to node, both included.
func (s countSite) countBefore(c *Context, node Node, known *counts) int {
	total := 0
	if !xpath.ChildKinds.Has(node.Kind()) && node.ID != 0 {
		// An attribute or namespace node is on no axis that is searched, but counts itself.
		if s.counts(c, node) {
			total++
		}
		if s.counter.from.matches(c, node) {
			return total
		}
		node = node.Parent()
	}
	if known == nil {
		known = &counts{}
	}
	for ; known.scanned <= node.ID; known.scanned++ {
		if n := node.At(known.scanned); n.Kind() != xmltree.Attribute {
			if s.counts(c, n) {
				known.counted = append(known.counted, n.ID)
			}
			if s.counter.from.matches(c, n) {
				known.starts = append(known.starts, n.ID)
			}
		}
	}
	end, _ := slices.BinarySearch(known.counted, node.ID+1)
	if i, _ := slices.BinarySearch(known.starts, node.ID+1); i > 0 {
		skipped, _ := slices.BinarySearch(known.counted, known.starts[i-1])
		total -= skipped
	}
	return total + end
}
