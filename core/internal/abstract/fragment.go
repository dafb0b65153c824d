package abstract

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Tree is the caller's name for the content of a fragment.
type Tree int32

// NewFragment returns a fragment, whose string value is described when it is first needed.
func (f *Frame) NewFragment(tree Tree, origin diag.Pos, describe func() []Case) xpath.Expr {
	return f.addOpaque(&opaque{Value: Value{Kind: Fragment, Origin: origin}, describe: describe, tree: tree})
}

// TreeOf returns the content of a local fragment.
func (f *Frame) TreeOf(fragment *xpath.Variable) Tree { return f.opaques[fragment.Slot].tree }

// rootOf describes exsl:node-set() of a fragment.
func (f *Frame) rootOf(fragment *xpath.Variable) Nodes {
	o, root := f.describe(fragment), f.Input.Unknown(xmltree.Root)
	if o.isEmpty {
		root = f.Input.Childless()
	} else if f.FragmentRoot != nil {
		root = f.FragmentRoot(o.Origin)
	}
	return Nodes{f.Input.SetOf(root), 1, 1}
}

// FragmentsNeeded finds the local fragments that must have a child for a test to be false, which is
// the outcome 0, or to be true.
func (f *Frame) FragmentsNeeded(test xpath.Expr, needed func(tree Tree, outcome int)) {
	var fragments []*xpath.Variable
	xpath.Inspect(test, func(e xpath.Expr) bool {
		if v, ok := e.(*xpath.Variable); ok && !v.Global && f.KindOf(v) == Fragment && !slices.Contains(fragments, v) {
			fragments = append(fragments, v)
		}
		return true
	})
	for _, v := range fragments {
		empty := f.addOpaque(&opaque{Value: Value{Kind: Fragment, Atom: f.Constant(f.Literal(""))}, isEmpty: true})
		switch f.condition(xpath.Rewrite(test, func(e xpath.Expr) xpath.Expr {
			if e == xpath.Expr(v) {
				return empty
			}
			return e
		})) {
		case ata.True:
			needed(f.TreeOf(v), 0)
		case ata.False:
			needed(f.TreeOf(v), 1)
		}
	}
}
