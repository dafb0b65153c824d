package source

import (
	"fmt"
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// Foreign labels describe nodes outside the input: those of document() and exsl:node-set().
// A document that is known while checking has a label for each name in it. The unnamed labels cover
// every node of every document, the input included.
type foreign struct {
	unknown   []ata.Label // by kind
	named     map[namedKey]ata.Label
	guides    map[*xmltree.Document][]ata.Label // by node
	childless ata.Label
}

type namedKey struct {
	kind xmltree.Kind
	name xmltree.Name
}

// Unknown returns the label of any node of a kind.
func (t *Type) Unknown(kind xmltree.Kind) ata.Label {
	if t.unknown == nil {
		root := ata.Label(len(t.labels))
		for k := range xmltree.ProcessingInstruction + 1 {
			unnamed := k == xmltree.Element || k == xmltree.Attribute || k == xmltree.Namespace
			t.unknown = append(t.unknown, t.add(&Label{Kind: k, Foreign: true, Unnamed: unnamed, Root: root, Class: text.Any}))
		}
		of := func(k xmltree.Kind) *Label { return t.Label(t.unknown[k]) }
		children := t.SetOf(of(xmltree.Element).ID, of(xmltree.Text).ID, of(xmltree.Comment).ID, of(xmltree.ProcessingInstruction).ID)
		of(xmltree.Root).Children, of(xmltree.Element).Children = children, children
		of(xmltree.Element).Attributes = t.SetOf(of(xmltree.Attribute).ID)
		t.linkParents(t.labels[root:])
		of(xmltree.Namespace).Parents = of(xmltree.Attribute).Parents
	}
	return t.unknown[kind]
}

// AnyNode returns labels that cover every node.
func (t *Type) AnyNode() Set {
	t.Unknown(xmltree.Root)
	return t.SetOf(append([]ata.Label(nil), t.unknown...)...)
}

// Guide returns the label of a node of a known document.
func (t *Type) Guide(doc *xmltree.Document, node xmltree.NodeID) ata.Label {
	if t.guides[doc] == nil {
		if t.guides == nil {
			t.guides = map[*xmltree.Document][]ata.Label{}
		}
		t.guides[doc] = t.guide(doc)
	}
	return t.guides[doc][node]
}

// maxValues bounds the values that a label of a known document lists.
const maxValues = 16

func (t *Type) guide(doc *xmltree.Document) []ata.Label {
	type key struct {
		namedKey
		scope string
	}
	sketch := t.NewSketch()
	byNode, byKey, varied := make([]ata.Label, doc.Len()), map[key]*Label{}, map[*Label]bool{}
	byNode[0] = sketch.Root
	for n := xmltree.NodeID(1); int(n) < doc.Len(); n++ {
		k, scope := key{namedKey: namedKey{kind: doc.Kind(n)}}, []xmltree.Binding(nil)
		if k.kind == xmltree.Element || k.kind == xmltree.Attribute {
			k.name = doc.Name(n)
		}
		if k.kind == xmltree.Element {
			if scope = doc.InScope(n); len(scope) > 0 {
				k.scope = fmt.Sprint(scope)
			}
		}
		l := byKey[k]
		if l == nil {
			l = sketch.Add(Label{Kind: k.kind, Name: k.name, Scope: scope})
			byKey[k] = l
		}
		byNode[n] = l.ID
		sketch.Link(byNode[doc.Parent(n)], l)
		if child := doc.FirstChild(n); child != xmltree.None && doc.End(n) > child+1 {
			l.Class, l.Values, varied[l] = text.Any, nil, true
			continue
		}
		value := doc.StringValue(n)
		if l.Class |= text.Of(value); !varied[l] && !slices.Contains(l.Values, value) {
			if l.Values = append(l.Values, value); len(l.Values) > maxValues {
				l.Values, varied[l] = nil, true
			}
		}
	}
	sketch.Finish()
	return byNode
}

// Sketch builds the labels of one foreign document. No other label may be made until it is finished.
type Sketch struct {
	Root ata.Label

	of                   *Type
	children, attributes map[ata.Label][]ata.Label
}

// NewSketch begins a document with its root.
func (t *Type) NewSketch() *Sketch {
	s := &Sketch{Root: ata.Label(len(t.labels)), of: t, children: map[ata.Label][]ata.Label{}, attributes: map[ata.Label][]ata.Label{}}
	s.Add(Label{Kind: xmltree.Root, Class: text.Any})
	return s
}

// Add adds a label.
func (s *Sketch) Add(l Label) *Label {
	l.Foreign, l.Root = true, s.Root
	s.of.add(&l)
	return &l
}

// Link lets a node be a child, or an attribute, of another.
func (s *Sketch) Link(parent ata.Label, child *Label) {
	if child.Kind == xmltree.Attribute {
		s.attributes[parent] = append(s.attributes[parent], child.ID)
	} else {
		s.children[parent] = append(s.children[parent], child.ID)
	}
}

// Finish completes the labels.
func (s *Sketch) Finish() {
	t := s.of
	for _, l := range t.labels[s.Root:] {
		l.Children, l.Attributes = t.SetOf(s.children[l.ID]...), t.SetOf(s.attributes[l.ID]...)
	}
	t.linkParents(t.labels[s.Root:])
}

// Childless returns the label of the root of an empty fragment.
func (t *Type) Childless() ata.Label {
	if t.childless == 0 {
		t.childless = t.NewSketch().Root
	}
	return t.childless
}

// Narrowed returns the label of the nodes of an unnamed label that have this name. Their prefix and
// namespaces stay unknown, which Label.Unnamed goes on saying.
func (t *Type) Narrowed(l *Label, name xmltree.Name) ata.Label {
	key := namedKey{l.Kind, name.Expanded()}
	id, ok := t.named[key]
	if !ok {
		if t.named == nil {
			t.named = map[namedKey]ata.Label{}
		}
		narrowed := *l
		narrowed.Name = key.name
		id = t.add(&narrowed)
		t.named[key] = id
	}
	return id
}
