package checker

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/obligation"
	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// This file turns what the static search knows into what the search for concrete documents needs.

// maxWitnessNodes bounds a witness, whose shared subtrees can unfold exponentially.
const maxWitnessNodes = 5000

type decoder struct {
	*skeleton.Skeleton
	room      int
	elsewhere []*ata.Witness
}

// documentOf decodes a witness of the top sort, and the trees that it needs elsewhere.
func (c *check) documentOf(w *ata.Witness) (document *witness.Node, elsewhere []*witness.Node) {
	c.skeleton.Analyzer.Lock()
	defer c.skeleton.Analyzer.Unlock()
	d := decoder{Skeleton: c.skeleton, room: maxWitnessNodes}
	document = d.node(w, nil)
	for i := 0; i < len(d.elsewhere) && d.room > 0; i++ {
		other := d.elsewhere[i]
		if other.IsLeaf() {
			continue
		}
		switch l := d.Input.Label(other.Label); l.Kind {
		case xmltree.Root:
			for _, top := range d.forest(other.Child, nil) {
				elsewhere = append(elsewhere, elements(top.Children)...)
			}
		case xmltree.Element:
			elsewhere = append(elsewhere, &witness.Node{Kind: xmltree.Root, Children: d.forest(other, l.Scope)})
		default:
			d.node(other, nil) // for what it needs in turn
		}
	}
	return document, elsewhere
}

func elements(nodes []*witness.Node) []*witness.Node {
	return slices.DeleteFunc(nodes, func(n *witness.Node) bool { return n.Kind != xmltree.Element })
}

func (d *decoder) forest(w *ata.Witness, scope []xmltree.Binding) (nodes []*witness.Node) {
	for ; !w.IsLeaf() && d.room > 0; w = w.Next {
		nodes = append(nodes, d.node(w, scope))
	}
	return nodes
}

func (d *decoder) node(w *ata.Witness, scope []xmltree.Binding) *witness.Node {
	d.room--
	l := d.Input.Label(w.Label)
	n := &witness.Node{Kind: l.Kind, Name: l.Name.String()}
	switch {
	case l.Kind == xmltree.ProcessingInstruction:
		n.Name = "pi"
	case w.Label == d.Input.Space:
		n.Value = " "
	case l.Kind == xmltree.Element:
		n.Attrs = declarations(l, scope)
	}
	for _, s := range d.Analyzer.Settings(w.Label, w.Locals) {
		switch {
		case s.IsTarget():
			n.Name = s.Value
		case s.Subject == abstract.OwnValue && l.Kind == xmltree.Element:
			n.Text = &s.Value
		case s.Subject == abstract.OwnValue:
			n.Value = s.Value
		case s.Absent:
			n.Absent = append(n.Absent, string(s.Subject))
		default:
			n.Attrs = append(n.Attrs, witness.Attr{Name: string(s.Subject), Value: s.Value, Free: s.Free})
		}
	}
	for _, other := range w.Elsewhere {
		if !slices.Contains(d.elsewhere, other) {
			d.elsewhere = append(d.elsewhere, other)
		}
	}
	n.Children = d.forest(w.Child, l.Scope)
	return n
}

// declarations returns the xmlns attributes that give an element its label's scope.
func declarations(l *source.Label, inherited []xmltree.Binding) (attrs []witness.Attr) {
	for _, a := range l.Element.Attributes {
		prefix, ok := source.DeclaredPrefix(a.Name)
		if !ok {
			continue
		}
		otherwise := source.Lookup(inherited, prefix)
		if a.HasDefault() {
			otherwise = a.Default
		}
		if uri := source.Lookup(l.Scope, prefix); uri != otherwise || a.Presence == schema.Required {
			attrs = append(attrs, witness.Attr{Name: a.Name, Value: uri})
		}
	}
	return attrs
}

// maxPaths bounds the hints for one obligation.
const maxPaths = 6

// targetsOf says what generation should look for, and where.
func (c *check) targetsOf(s *status) []witness.Target {
	target := witness.Target{Fault: s.Fault}
	for i := range min(len(s.suspects), maxPaths) {
		path := c.pathTo(s.suspects[i*len(s.suspects)/min(len(s.suspects), maxPaths)])
		if len(path) > 0 && !slices.ContainsFunc(target.Paths, func(known []string) bool { return slices.Equal(known, path) }) {
			target.Paths = append(target.Paths, path)
		}
	}
	switch s.Beyond {
	case obligation.UnknownDoctype:
		return nil
	case obligation.UnknownElement, obligation.RawText:
		var targets []witness.Target
		for _, rule := range [...]witness.Rule{witness.Undeclared, witness.Content, witness.Attribute, witness.Namespace} {
			if target.Fault.Rule = rule; rule >= witness.Attribute {
				target.Fault.Attribute = witness.Any
			}
			targets = append(targets, target)
		}
		return targets
	}
	return []witness.Target{target}
}

// pathTo returns a chain of input elements, from the root, at whose end a term may run.
func (c *check) pathTo(n skeleton.Node) []string {
	s := c.skeleton
	var visited []ata.Label // on a shortest way from the start to n, last first
	for ; s.Depth[n] > 1; n = s.Above(n) {
		if t := s.Terms[n]; t.Form == skeleton.Body && !s.Instances[t.Ref].OnForest {
			place := s.Instances[t.Ref].Place
			for _, id := range [...]ata.Label{place.Label, place.Parent} {
				if id != source.NoLabel && s.Input.Label(id).Element != nil && !slices.Contains(visited, id) {
					visited = append(visited, id)
				}
			}
		}
	}
	var path []string
	for _, l := range s.Input.ChainTo(visited) {
		path = append(path, s.Input.Label(l).Name.String())
	}
	return path
}
