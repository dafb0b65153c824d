package abstract

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Nodes is what the types tell of a selection: the labels of its nodes, and bounds on their number.
type Nodes struct {
	Labels      source.Set
	Least, Most int
}

// Many is no bound.
const Many = 1 << 30

// Nodes describes a selection, whatever the parent of the current node is.
func (f *Frame) Nodes(e xpath.Expr) Nodes {
	n := f.nodes(e)
	if n.Labels == 0 || n.Most == 0 {
		return Nodes{}
	}
	return n
}

// Selected is Nodes, sharpened by the label of the parent where the selection starts there.
func (f *Frame) Selected(e xpath.Expr) Nodes {
	path, ok := e.(*xpath.Path)
	if !ok || path.From != nil || path.Absolute || path.Steps[0].Axis != xpath.Parent || f.Parent() == source.NoLabel {
		return f.Nodes(e)
	}
	steps := slices.Clone(path.Steps)
	steps[0].Axis = xpath.Self
	return f.along(Nodes{f.Input.SetOf(f.Parent()), 1, 1}, steps)
}

func (f *Frame) here() Nodes { return Nodes{f.Input.SetOf(f.Label().ID), 1, 1} }

func (f *Frame) anyNodes() Nodes { return Nodes{Labels: f.Input.AnyNode(), Most: Many} }

func (f *Frame) nodes(e xpath.Expr) Nodes {
	if xpath.ReadsOf(e) == 0 {
		if value := f.evaluate(e); value != nil && value.Type() == eval.NodeSet {
			return f.known(value.Nodes())
		}
	}
	switch e := e.(type) {
	case *xpath.Variable:
		if o := f.describe(e); o.Kind == NodeSet && o.standsFor == nil && o.Expr == nil {
			return o.Nodes
		} else if o.Kind == Fragment {
			return Nodes{f.Input.SetOf(f.Input.Unknown(xmltree.Root)), 1, 1}
		}
	case *xpath.Binary:
		if e.Op == xpath.Union {
			left, right := f.Nodes(e.Left), f.Nodes(e.Right)
			return Nodes{f.Input.Union(left.Labels, right.Labels), max(left.Least, right.Least), min(left.Most+right.Most, Many)}
		}
	case *xpath.Filter:
		n := f.Nodes(e.Input)
		return f.filter(n, e.Predicates, 1)
	case *xpath.Path:
		switch {
		case e.From != nil:
			return f.along(f.Nodes(e.From), e.Steps)
		case e.Absolute:
			return f.along(Nodes{f.Input.SetOf(f.Label().Root), 1, 1}, e.Steps)
		}
		return f.along(f.here(), e.Steps)
	case *xpath.Call:
		return f.called(e)
	}
	return f.anyNodes()
}

func (f *Frame) known(nodes []eval.Node) Nodes {
	labels := make([]ata.Label, len(nodes))
	for i, n := range nodes {
		if n.Kind() == xmltree.Namespace {
			labels[i] = f.Input.Unknown(xmltree.Namespace)
		} else {
			labels[i] = f.Input.Guide(n.Tree.Doc, n.ID)
		}
	}
	return Nodes{f.Input.SetOf(labels...), len(nodes), len(nodes)}
}

func (f *Frame) along(n Nodes, steps []xpath.Step) Nodes {
	for _, step := range steps {
		next := Nodes{Labels: f.Passing(f.Input.Along(n.Labels, step.Axis), step.Test), Most: Many}
		if step.IsBare(xpath.Self) {
			next.Least = n.Least
		} else if n.Least > 0 && len(step.Predicates) == 0 && (step.Axis == xpath.Child || step.Axis == xpath.Attribute) &&
			step.Test.Kinds != xpath.KindsOf(xmltree.ProcessingInstruction) &&
			!f.Input.Any(n.Labels, func(l *source.Label) bool { return !f.Input.Requires(l, next.Labels) }) {
			next.Least = 1
		}
		if next = f.filter(next, step.Predicates, n.Most); next.Labels == 0 {
			return Nodes{}
		}
		if n.Most < Many && f.yieldsOne(n.Labels, step, next.Labels) {
			next.Most = n.Most
		}
		n = next
	}
	return n
}

// yieldsOne reports whether a step finds at most one node from each of the nodes that it starts at.
func (f *Frame) yieldsOne(from source.Set, step xpath.Step, found source.Set) bool {
	switch step.Axis {
	case xpath.Self, xpath.Parent:
		return true
	case xpath.Attribute:
		return step.Test.Name.Local != ""
	case xpath.Child:
		return !f.Input.Any(from, func(l *source.Label) bool { return f.Input.MayRepeat(l, found) })
	}
	return step.Test.Kinds == xpath.KindsOf(xmltree.Root)
}

type filterKey struct {
	labels    source.Set
	test      xpath.NodeTest
	predicate xpath.Expr
}

// Passing returns the labels whose nodes may pass a test.
func (a *Analyzer) Passing(labels source.Set, test xpath.NodeTest) source.Set {
	key := filterKey{labels: labels, test: test}
	set, ok := a.filtered[key]
	if !ok {
		var kept []ata.Label
		for _, id := range a.Input.Members(labels) {
			switch l := a.Input.Label(id); {
			case !MayPass(l, test):
			case l.Unnamed && l.Name.Local == "" && test.Name.Local != "":
				kept = append(kept, a.Input.Narrowed(l, test.Name))
			default:
				kept = append(kept, id)
			}
		}
		set = a.Input.SetOf(kept...)
		a.filtered[key] = set
	}
	return set
}

// MayPass reports whether a node with the label may pass a test.
func MayPass(l *source.Label, test xpath.NodeTest) bool {
	if l.Name.Local == "" && !l.HasName() {
		return test.Kinds.Has(l.Kind)
	}
	return test.Accepts(l.Kind, l.Name)
}

// filter applies predicates to the nodes of each of so many lists.
func (f *Frame) filter(n Nodes, predicates []xpath.Expr, lists int) Nodes {
	for i, p := range predicates {
		if number, ok := p.(*xpath.Number); i > 0 || !ok || number.Value != 1 || lists > 1 {
			n.Least = 0
		}
		switch reads := xpath.ReadsOf(p); {
		case picksOne(p):
			n.Least, n.Most = min(n.Least, 1), min(n.Most, lists)
		case reads&^closedReads == 0 && !xpath.MayBePositional(p):
			key := filterKey{labels: n.Labels, predicate: f.intern(p)}
			set, ok := f.filtered[key]
			if !ok {
				set = f.Input.Filter(n.Labels, func(l *source.Label) bool { return f.closed(key.predicate, l.ID, source.NoLabel) != ata.False })
				f.filtered[key] = set
			}
			n.Labels = set
		}
	}
	return n
}

// picksOne reports whether a predicate holds at one position at most.
func picksOne(predicate xpath.Expr) bool {
	b, ok := forward.AsTest(predicate).(*xpath.Binary)
	if !ok || b.Op != xpath.Equal {
		return false
	}
	call, ok := b.Left.(*xpath.Call)
	const varies = xpath.ReadsNode | xpath.ReadsPosition | xpath.ReadsChance | xpath.ReadsDocument
	return ok && call.Is("position") && xpath.TypeOf(b.Right) == xpath.NumberType && xpath.ReadsOf(b.Right)&varies == 0
}

// everything returns the labels of the current document.
func (f *Frame) everything() source.Set {
	tree := f.Input.Along(f.Input.SetOf(f.Label().Root), xpath.DescendantOrSelf)
	return f.Input.Union(tree, f.Input.Along(tree, xpath.Attribute))
}

func (f *Frame) called(c *xpath.Call) Nodes {
	switch name := c.Name.Local; {
	case c.Is("id"):
		n := Nodes{Labels: f.Input.Filter(f.everything(), mayHaveID), Most: Many}
		if f.isSingle(c.Args[0]) && Merge(f.Cases(c.Args[0])).Class.Within(singleToken) {
			n.Most = 1
		}
		return n
	case c.Is("key"):
		return f.keyed(c)
	case c.Is("document"):
		n := Nodes{Labels: f.Input.SetOf(f.Input.Unknown(xmltree.Root)), Most: 1}
		if kind := f.KindOf(c.Args[0]); kind == Unknown || kind == NodeSet && f.Nodes(c.Args[0]).Most > 1 {
			n.Most = Many
		}
		return n
	case c.IsNodeSet() && f.KindOf(c.Args[0]) == Fragment:
		return f.rootOf(c.Args[0].(*xpath.Variable))
	case c.Name.Space == xpath.SetsNamespace || c.Name.Space == xpath.MathNamespace:
		if xpath.TypeOf(c) == xpath.NodeSetType {
			n := f.Nodes(c.Args[0])
			n.Least = 0
			return n
		}
	case c.Name.Space == xpath.StringsNamespace && (name == "tokenize" || name == "split"):
		return Nodes{Labels: f.Input.SetOf(f.Input.Narrowed(f.Input.Label(f.Input.Unknown(xmltree.Element)), xmltree.Name{Local: "token"})), Most: Many}
	}
	return f.anyNodes()
}

func mayHaveID(l *source.Label) bool {
	return l.Kind == xmltree.Element && (l.Foreign || slices.ContainsFunc(l.Element.Attributes, isID))
}

func isID(a *schema.Attribute) bool { return a.Type == schema.ID || a.Name == "xml:id" }

// keysOf returns the indexes of the keys that a call of key() may mean, and whether its name is known.
func (f *Frame) keysOf(c *xpath.Call) (indexes []int, known bool) {
	var name xmltree.Name
	if l, ok := c.Args[0].(*xpath.Literal); ok {
		var fault string
		name, fault = eval.Expand(l.Value, c.Static.Namespaces, false)
		known = fault == ""
	}
	for i, key := range f.Program.Keys {
		if !known || key.Name.Expanded() == name.Expanded() {
			indexes = append(indexes, i)
		}
	}
	return indexes, known
}

func (f *Frame) keyed(c *xpath.Call) Nodes {
	n := Nodes{Most: Many}
	indexes, _ := f.keysOf(c)
	for _, i := range indexes {
		key := f.Program.Keys[i]
		for _, m := range key.Match {
			found := Nodes{Labels: f.Passing(f.everything(), m.Test), Most: Many}
			for _, test := range [...]xpath.Expr{m.Guard, key.Use} {
				if test != nil && xpath.ReadsOf(test)&^xpath.ReadsNode == 0 && !xpath.Calls(test, "key") && (test == m.Guard || xpath.TypeOf(test) == xpath.NodeSetType) {
					found = f.filter(found, []xpath.Expr{xpath.CallOf("boolean", f.Reduce(test))}, Many)
				}
			}
			n.Labels = f.Input.Union(n.Labels, found.Labels)
		}
	}
	if len(indexes) == 1 && f.isSingle(c.Args[1]) {
		use, ok := f.Program.Keys[indexes[0]].Use.(*xpath.Path)
		if ok && use.From == nil && !use.Absolute && len(use.Steps) == 1 && use.Steps[0].Axis == xpath.Attribute &&
			!f.Input.Any(f.Passing(f.Input.Along(n.Labels, xpath.Attribute), use.Steps[0].Test), func(l *source.Label) bool { return l.Foreign || l.Attribute.Type != schema.ID }) {
			n.Most = 1 // IDs are unique
		}
	}
	return n
}

// isSingle reports whether an argument of id() or key() is one string.
func (f *Frame) isSingle(e xpath.Expr) bool {
	return f.KindOf(e) != Unknown && (f.KindOf(e) != NodeSet || f.Nodes(e).Most <= 1)
}

// First returns a selection of the first node of another.
func (f *Frame) First(e xpath.Expr) xpath.Expr {
	if f.Nodes(e).Most <= 1 {
		return e
	}
	one := &xpath.Number{Value: 1}
	if path, ok := e.(*xpath.Path); ok && len(path.Steps) > 1 {
		// The first of a/@b is that of the first a with one. Attributes have no position of their own.
		owners, last := *path, path.Steps[len(path.Steps)-1]
		if owners.Steps = path.Steps[:len(path.Steps)-1]; last.Axis == xpath.Attribute && last.Test.Name.Local != "" {
			return Extend(filterOf(&owners, xpath.PathOf(last), one), last)
		}
	}
	return filterOf(e, one)
}
