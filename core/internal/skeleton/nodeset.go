package skeleton

import (
	"fmt"
	"slices"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// exsl:node-set() reads a fragment whose content is not known until the skeleton is whole. So a
// first skeleton takes it for any document, and shows what it can hold; a second has labels for that.

// fragments is what one build learns, or is told, of the fragments that become node-sets.
type fragments struct {
	roots    map[diag.Pos]ata.Label // from the first build
	asked    []diag.Pos
	contents map[diag.Pos][]Node
}

func (b *builder) fragmentRoot(origin diag.Pos) ata.Label {
	if root, ok := b.roots[origin]; ok {
		return root
	}
	if !slices.Contains(b.asked, origin) {
		b.asked = append(b.asked, origin)
	}
	return b.Input.Unknown(xmltree.Root)
}

func (b *builder) noteFragment(origin diag.Pos, content Node) {
	if !b.IsLarge {
		b.contents[origin] = append(b.contents[origin], content)
	}
}

// sketchFragments returns the roots of the fragments that were asked for, where their content is known.
func (b *builder) sketchFragments() map[diag.Pos]ata.Label {
	roots := map[diag.Pos]ata.Label{}
	if len(b.asked) == 0 || b.IsLarge {
		return roots
	}
	// Instance.Arguments leaves out the calls that write nothing to the output, as these may.
	arguments := map[Term][]Node{}
	for _, call := range b.Calls {
		for i, arg := range call.Args {
			param := Term{Form: Param, Ref: int32(call.Callee), Left: Node(i)}
			arguments[param] = append(arguments[param], arg)
		}
	}
	for _, origin := range b.asked {
		s := sketcher{builder: b, Sketch: b.Input.NewSketch(), passed: arguments, labels: map[sketchKey]*source.Label{}, seen: map[placed]bool{}, known: true}
		for _, content := range b.contents[origin] {
			s.add(placed{content, b.Input.Label(s.Root)})
		}
		if s.Finish(); s.known && len(b.contents[origin]) > 0 {
			roots[origin] = s.Root
		}
	}
	return roots
}

// maxSketched bounds the work on one fragment.
const maxSketched = 200_000

type placed struct {
	term   Node
	parent *source.Label
}

type sketchKey struct {
	kind  xmltree.Kind
	name  xmltree.Name
	pos   diag.Pos // of an element's constructor
	scope string
}

type sketcher struct {
	*builder
	*source.Sketch
	passed map[Term][]Node
	labels map[sketchKey]*source.Label
	seen   map[placed]bool
	known  bool
}

func (s *sketcher) label(key sketchKey, scope []xmltree.Binding, class text.Class, parent *source.Label) *source.Label {
	if s.labels[key] == nil {
		s.labels[key] = s.Add(source.Label{Kind: key.kind, Name: key.name, Scope: scope})
	}
	s.labels[key].Class |= class
	s.Link(parent.ID, s.labels[key])
	return s.labels[key]
}

func (s *sketcher) add(p placed) {
	if s.known = s.known && len(s.seen) < maxSketched; s.seen[p] || !s.known {
		return
	}
	s.seen[p] = true
	within := func(part Node) { s.add(placed{part, p.parent}) }
	switch t := s.Terms[p.term]; t.Form {
	case Element:
		c := s.Elements[t.Ref]
		scope := slices.DeleteFunc(slices.Clone(p.parent.Scope), func(old xmltree.Binding) bool {
			return slices.ContainsFunc(c.Bindings, func(b xmltree.Binding) bool { return b.Prefix == old.Prefix })
		})
		scope = slices.DeleteFunc(append(scope, c.Bindings...), func(b xmltree.Binding) bool { return b.URI == "" })
		s.known = !c.Name.Unknown
		s.add(placed{t.Left, s.label(sketchKey{xmltree.Element, c.Name.Name, c.Instruction.Position(), fmt.Sprint(scope)}, scope, text.Any, p.parent)})
	case Attribute:
		name := s.Names[t.Ref]
		s.known = !name.Unknown && (name.Space == "" || name.Prefix == "xml") // another may add to the scope
		if value := s.describe(t.Left); len(value.cases) > 0 && p.parent.Kind == xmltree.Element {
			s.label(sketchKey{kind: xmltree.Attribute, name: name.Name}, nil, abstract.Merge(value.cases).Class, p.parent)
		}
	case Namespace, Raw:
		s.known = false
	case Text, StringOf:
		s.label(sketchKey{kind: xmltree.Text}, nil, text.NonEmpty, p.parent)
	case Constant:
		if p.term == Markup {
			s.label(sketchKey{kind: xmltree.Comment}, nil, text.Any, p.parent)
			s.label(sketchKey{kind: xmltree.ProcessingInstruction}, nil, text.Any, p.parent)
		}
	case Call:
		within(s.Instances[s.Calls[t.Ref].Callee].Body)
	case Param:
		for _, arg := range s.passed[t] {
			within(arg)
		}
	case Effect, Filled, Document:
	default:
		s.Parts(p.term, within)
	}
}
