package eval

import (
	"slices"

	"github.com/xsltc/xsltc/internal/xpath"
)

// This file gives a look-up such as //item[@id = $ref] or @ref = $ids the index that its author could
// have declared with xsl:key, so that in a loop it does not try every item at every turn.

// isStable reports whether e depends on nothing but the document of the context node.
func isStable(e xpath.Expr) bool {
	return xpath.ReadsOf(e)&^(xpath.ReadsDocument|xpath.ReadsGlobal) == 0
}

// homeOf returns the tree that keeps what is known of a stable expression.
func (c *Context) homeOf(reads xpath.Reads) *Tree {
	if reads&xpath.ReadsDocument != 0 {
		return c.Node.Tree
	}
	return c.Input
}

// joinOf splits a predicate that starts "use = wanted", where use is a node-set that depends on the
// candidate alone, and wanted changes between evaluations but not between candidates.
func joinOf(predicate xpath.Expr) (use, wanted xpath.Expr) {
	b, ok := predicate.(*xpath.Binary)
	switch {
	case !ok || xpath.MayBePositional(b):
	case b.Op == xpath.And:
		return joinOf(b.Left)
	case b.Op == xpath.Equal:
		for _, sides := range [][2]xpath.Expr{{b.Left, b.Right}, {b.Right, b.Left}} {
			use, wanted = sides[0], sides[1]
			if xpath.TypeOf(use) == xpath.NodeSetType && xpath.ReadsOf(use) == xpath.ReadsNode && ignoresFocus(wanted) && !isStable(wanted) {
				return use, wanted
			}
		}
	}
	return nil, nil
}

// exposeJoin rewrites /a/b[join]/c as (/a/b)[join]/c, which means the same where no predicate of the
// step is positional.
func exposeJoin(e *xpath.Path) *xpath.Path {
	for i, s := range e.Steps {
		if len(s.Predicates) == 0 || slices.ContainsFunc(s.Predicates, xpath.MayBePositional) {
			continue
		}
		if use, _ := joinOf(s.Predicates[0]); use == nil {
			continue
		}
		bare := xpath.Step{Axis: s.Axis, Test: s.Test}
		input := &xpath.Path{From: e.From, Absolute: e.Absolute, Steps: append(slices.Clone(e.Steps[:i]), bare)}
		if isStable(input) {
			return &xpath.Path{From: &xpath.Filter{Input: input, Predicates: s.Predicates}, Steps: e.Steps[i+1:]}
		}
		break
	}
	return e
}

// candidates compiles the input of a filter, less some nodes that its first predicate would reject.
func (k Compiler) candidates(e *xpath.Filter) NodesFunc {
	input := k.Nodes(e.Input)
	if len(e.Predicates) == 0 || !mayRepeat(e.Input) {
		return input
	}
	useExpr, wantedExpr := joinOf(e.Predicates[0])
	if useExpr == nil {
		return input
	}
	use, wanted := k.Nodes(useExpr), k.Transient(wantedExpr)
	return func(c *Context, _ Want) []Node {
		nodes := input(c, All)
		index := c.indexFor(e, nodes, use)
		if index == nil {
			return nodes
		}
		v := wanted(c)
		if v.kind == Number || v.kind == Boolean { // these do not compare as strings
			return nodes
		}
		mark, done := c.Mark(), map[string]bool{}
		v.eachString(func(s string) {
			if !done[s] {
				done[s], c.scratch = true, append(c.scratch, index[s]...)
			}
		})
		return normalize(c.scratch[mark:])
	}
}

// mayRepeat reports whether e can give the very same node-set, and not a copy, time after time.
func mayRepeat(e xpath.Expr) bool {
	_, isVariable := e.(*xpath.Variable)
	return isVariable || isStable(e)
}

// join is the node-set that an expression last searched, and how often in a row.
type join struct {
	nodes    []Node
	searches int
	index    map[string][]Node
}

// indexFor returns the nodes by the values of use, or nil while it is cheaper to try each.
func (c *Context) indexFor(site xpath.Expr, nodes []Node, use NodesFunc) map[string][]Node {
	const fewNodes, fewSearches = 16, 3
	if len(nodes) < fewNodes || c.isTransient(nodes) {
		return nil
	}
	known := nodes[0].Tree.index()
	j := known.joins[site]
	if j == nil || len(j.nodes) != len(nodes) || &j.nodes[0] != &nodes[0] {
		j = &join{nodes: nodes}
		put(&known.joins, site, j)
	}
	if j.searches++; j.index == nil && j.searches > fewSearches {
		j.index = c.indexBy(nodes, use)
	}
	return j.index
}

// lookUp decides an equality from an index of the larger side, if that has one.
func (c *Context) lookUp(site xpath.Expr, set, v *Value) (found, decided bool) {
	if len(v.nodes) > len(set.nodes) {
		set, v = v, set
	}
	if set.kind != NodeSet || v.kind == Number || v.kind == Boolean {
		return false, false
	}
	index := c.indexFor(site, set.nodes, contextNode)
	if index == nil {
		return false, false
	}
	v.eachString(func(s string) { found = found || index[s] != nil })
	return found, true
}

func (c *Context) indexBy(nodes []Node, use NodesFunc) map[string][]Node {
	index, outer, mark := map[string][]Node{}, c.Node, c.Mark()
	for _, n := range nodes {
		c.Step()
		c.Node = n
		for _, value := range use(c, All) {
			s := value.String()
			index[s] = append(index[s], n)
		}
		c.Release(mark)
	}
	c.Node = outer
	return index
}
