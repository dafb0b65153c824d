package source

import (
	"fmt"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// Foreign labels describe nodes outside the input: those of document() and exsl:node-set().
// A document that is known while checking has a label for each name in it. The unnamed labels cover
// every node of every document, the input included.
type foreign struct {
	unknown []ata.Label // by kind
	named   map[namedKey]ata.Label
	guides  map[*xmltree.Document][]ata.Label // by node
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

func (t *Type) guide(doc *xmltree.Document) []ata.Label {
	type key struct {
		namedKey
		scope string
	}
	root := ata.Label(len(t.labels))
	byNode, byKey := make([]ata.Label, doc.Len()), map[key]ata.Label{}
	children, attributes := map[ata.Label][]ata.Label{}, map[ata.Label][]ata.Label{}
	for n := range xmltree.NodeID(doc.Len()) {
		l := Label{Kind: doc.Kind(n), Foreign: true, Root: root, Class: text.Any}
		switch l.Kind {
		case xmltree.Element:
			l.Name, l.Scope = doc.Name(n), doc.InScope(n)
		case xmltree.Attribute:
			l.Name, l.Class = doc.Name(n), 0
		case xmltree.Text:
			l.Class = 0
		}
		k := key{namedKey: namedKey{l.Kind, l.Name}}
		if len(l.Scope) > 0 {
			k.scope = fmt.Sprint(l.Scope)
		}
		id, ok := byKey[k]
		if !ok {
			id = t.add(&l)
			byKey[k] = id
		}
		if byNode[n] = id; l.Kind == xmltree.Attribute || l.Kind == xmltree.Text {
			t.Label(id).Class |= text.Of(doc.Value(n))
		}
		if l.Kind == xmltree.Attribute {
			attributes[byNode[doc.Parent(n)]] = append(attributes[byNode[doc.Parent(n)]], id)
		} else if n > 0 {
			children[byNode[doc.Parent(n)]] = append(children[byNode[doc.Parent(n)]], id)
		}
	}
	for _, l := range t.labels[root:] {
		l.Children, l.Attributes = t.SetOf(children[l.ID]...), t.SetOf(attributes[l.ID]...)
	}
	t.linkParents(t.labels[root:])
	return byNode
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
