package machine

import (
	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/serialize"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

func (k *compiler) copy(i *mtt.Copy) action {
	sets, body := k.body(i.Sets, false), k.body(i.Body, false)
	return func(r *run) {
		r.writerFor(i)
		switch r.Node.Kind() {
		case xmltree.Root:
			body(r)
		case xmltree.Element:
			r.startCopy(r.Node)
			if len(i.Sets) > 0 {
				sets(r)
			}
			body(r)
			r.out.end()
		default:
			r.copyLeaf(i, r.Node)
		}
	}
}

func (k *compiler) copyOf(i *mtt.CopyOf) action {
	value := k.at(i.Pos).Transient(i.Select)
	call, _ := i.Select.(*xpath.Call)
	isWhole := call != nil && call.IsNodeSet()
	return func(r *run) {
		mark := r.Mark()
		v := value(&r.Context)
		if v.Type() != eval.NodeSet && v.Nodes() == nil {
			text := v.String()
			r.Charge(len(text))
			r.writerFor(i).Text(text, serialize.Escaped)
		}
		for _, n := range v.Nodes() {
			r.copySubtree(i, n, v.Type() == eval.Fragment || isWhole && n.ID == 0)
		}
		r.Release(mark)
	}
}

// inheritedScope remembers the namespaces in scope at one element, for the copies of its children.
type inheritedScope struct {
	element  eval.Node
	bindings []xmltree.Binding
}

// startCopy opens a copy of an element, with its namespace nodes.
func (r *run) startCopy(n eval.Node) {
	w, d, parent := r.out, n.Tree.Doc, n.Parent()
	namespaces := d.Declarations(n.ID)
	switch {
	case parent.ID == 0 || len(w.open) > 0 && w.innermost().source == parent:
	case len(namespaces) > 0:
		namespaces = d.InScope(n.ID)
	default:
		if r.inherited.element != parent {
			r.inherited = inheritedScope{parent, d.InScope(parent.ID)}
		}
		namespaces = r.inherited.bindings
	}
	w.start(&d.Names()[d.NameID(n.ID)], namespaces)
	w.innermost().source = n
}

// copyLeaf copies any node but an element or the root.
func (r *run) copyLeaf(i mtt.Instruction, n eval.Node) {
	d := n.Tree.Doc
	r.Charge(len(d.Value(n.ID)))
	if n.Tree.Vet != nil {
		n.Tree.Vet(n, d.Value(n.ID))
	}
	switch n.Kind() {
	case xmltree.Attribute:
		if !r.out.attribute(&d.Names()[d.NameID(n.ID)], d.Value(n.ID)) {
			r.stopLate(i, "the attribute "+n.Name().String())
		}
	case xmltree.Namespace:
		if !r.out.namespace(n.Binding()) {
			r.stopLate(i, "a namespace node")
		}
	default:
		serialize.Leaf(d, n.ID, r.out)
	}
}

// copySubtree copies a node and all below it, by one pass over its range of the tree. The nodes of
// a whole fragment keep their constructors; of any other copy, as the checker sees it, i is the constructor.
func (r *run) copySubtree(i *mtt.CopyOf, top eval.Node, isFragment bool) {
	w, d := r.writerFor(i), top.Tree.Doc
	if top.Kind() == xmltree.Namespace {
		r.copyLeaf(i, top)
		return
	}
	origins, outside := r.origins[d], len(w.open)
	for id, end := max(top.ID, 1), d.End(top.ID); id < end; id++ {
		if origins != nil && isFragment {
			w.log.current = origins[id]
		}
		if d.Kind(id) == xmltree.Element {
			r.Step()
			r.startCopy(top.At(id))
		} else {
			r.copyLeaf(i, top.At(id))
		}
		for len(w.open) > outside && d.End(w.innermost().source.ID) == id+1 {
			w.end()
		}
	}
}
