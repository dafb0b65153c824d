package eval

import (
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// pattern is a compiled pattern.
type pattern []alternative

type alternative struct {
	test  Test
	guard BooleanFunc
}

func (k Compiler) pattern(source xpath.Pattern) pattern {
	var compiled pattern
	for _, m := range source {
		a := alternative{test: NewTest(m.Test)}
		if m.Guard != nil {
			a.guard = k.Boolean(m.Guard)
		}
		compiled = append(compiled, a)
	}
	return compiled
}

// matches may move the focus and the current node to n.
func (p pattern) matches(c *Context, n Node) bool {
	for i := range p {
		if a := &p[i]; a.test.Accepts(n) {
			if c.Visit(n, 1, 1); a.guard == nil || a.guard(c) {
				return true
			}
		}
	}
	return false
}

// selectionSite is an expression, and the node of a tree that it was evaluated at.
type selectionSite struct {
	expr xpath.Expr
	at   xmltree.NodeID
}

// remembered keeps the value of a selection that depends on a document alone, so that //x in a loop
// is evaluated twice, not once for each turn. Most are never evaluated again, so the first is not kept.
func (k Compiler) remembered(e xpath.Expr, nodes NodesFunc) NodesFunc {
	reads := xpath.ReadsOf(e)
	if p, ok := e.(*xpath.Path); !isStable(e) || ok && len(p.Steps) == 0 {
		return nodes
	}
	return func(c *Context, want Want) []Node {
		tree, site := c.homeOf(reads), selectionSite{expr: e}
		known, seen := tree.index().selections[site]
		if !seen {
			put(&tree.indexes.selections, site, nil)
			return nodes(c, want)
		}
		if known == nil {
			known = c.remember(tree, site, nodes)
		}
		return known
	}
}

func (c *Context) remember(tree *Tree, site selectionSite, nodes NodesFunc) []Node {
	kept := c.keep(nodes(c, All))
	if kept == nil {
		kept = []Node{}
	}
	put(&tree.index().selections, site, kept)
	return kept
}

// among compiles xpath.Among. Under a parent with many children the selection is made once, so that
// a positional pattern does not count the siblings again for each of them.
func (k Compiler) among(call *xpath.Call) BooleanFunc {
	nodes := k.Nodes(call.Args[0])
	reads := xpath.ReadsOf(call.Args[0])
	stable := reads&xpath.ReadsNode != 0 && reads&(xpath.ReadsLocal|xpath.ReadsCurrent|xpath.ReadsChance) == 0
	return func(c *Context) bool {
		const smallSubtree = 64
		outer, mark := c.Focus, c.Mark()
		parent := outer.Node.Parent()
		if !parent.Exists() {
			parent = outer.Node
		}
		c.Focus = Focus{parent, 1, 1}
		var selected []Node
		if site := (selectionSite{call, parent.ID}); !stable || parent.Tree.Doc.End(parent.ID)-parent.ID < smallSubtree {
			selected = nodes(c, All)
		} else if selected = parent.Tree.index().selections[site]; selected == nil {
			selected = c.remember(parent.Tree, site, nodes)
		}
		c.Focus = outer
		c.Release(mark)
		return holds(selected, outer.Node)
	}
}
