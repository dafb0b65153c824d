package witness

import (
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// input is the tree that the parser would make of a specimen, built without the detour through text.
// It has no URI, where the replay has one, so no witness rests on being a file that can read itself.
type input struct {
	doc *xmltree.Document
	// owners gives by NodeID the index of each node in the specimen; for an attribute, its element's.
	owners []int
}

type inputBuilder struct {
	*xmltree.Builder
	strips   func(xmltree.Name) bool // may be nil
	careless bool                    // xml:space preserves nothing, as in libxslt
	owners   []int
	scope    []xmltree.Binding
}

func (g *grammar) build(s *specimen, strips func(xmltree.Name) bool, careless bool) input {
	b := inputBuilder{Builder: xmltree.NewBuilder(), strips: strips, careless: careless, owners: make([]int, 1, 2*len(s.nodes))}
	b.children(s.root(), false, false)
	doc := b.Finish()
	entities, _ := g.undeclared(s)
	if entities = append(entities, g.source.Schema.UnparsedEntities...); len(entities) > 0 {
		doc.Doctype = &xmltree.Doctype{UnparsedEntities: map[string]string{}}
		for _, name := range entities {
			doc.Doctype.UnparsedEntities[name] = name
		}
	}
	return input{doc, b.owners}
}

func (b *inputBuilder) children(parent *node, strips, preserves bool) {
	for rest := parent.children; len(rest) > 0; {
		n := rest[0]
		rest = rest[1:]
		switch n.kind {
		case xmltree.Element:
			b.element(n, preserves)
			continue
		case xmltree.Comment:
			b.Comment(n.value)
		case xmltree.ProcessingInstruction:
			b.ProcessingInstruction(n.target, n.value)
		default:
			text := n.value
			for ; len(rest) > 0 && rest[0].kind == xmltree.Text; rest = rest[1:] {
				text += rest[0].value
			}
			if text == "" || strips && !preserves && xmltree.IsSpace(text) {
				continue
			}
			b.Text(text)
		}
		b.owners = append(b.owners, n.index)
	}
}

func (b *inputBuilder) element(n *node, preserves bool) {
	outer := len(b.scope)
	n.eachAttribute(func(a attribute) {
		if isDeclaration(a.Name) {
			b.scope = append(b.scope, xmltree.Binding{Prefix: strings.TrimPrefix(a.Name[len("xmlns"):], ":"), URI: a.value})
		}
	})
	name := splitName(n.typ.Name)
	name.Space = b.lookup(name.Prefix)
	b.StartElement(name)
	b.owners = append(b.owners, n.index)
	if len(b.scope) > outer {
		b.SetDeclarations(b.scope[outer:])
	}
	n.eachAttribute(func(a attribute) {
		if isDeclaration(a.Name) {
			return
		}
		name := splitName(a.Name)
		if name.Prefix != "" {
			if name.Space = b.lookup(name.Prefix); name.Space == "" {
				name = xmltree.Name{Local: a.Name}
			}
		}
		b.AddAttribute(b.Intern(name), a.value, 0)
		b.owners = append(b.owners, n.index)
		if a.Type == schema.ID || a.Name == "xml:id" {
			b.MarkID()
		} else if a.Name == "xml:space" && !b.careless {
			preserves = a.value == "preserve"
		}
	})
	b.children(n, b.strips != nil && b.strips(name), preserves)
	b.EndElement()
	b.scope = b.scope[:outer]
}

func (b *inputBuilder) lookup(prefix string) string {
	if prefix == "xml" {
		return xmltree.XMLNamespace
	}
	for _, binding := range slices.Backward(b.scope) {
		if binding.Prefix == prefix {
			return binding.URI
		}
	}
	return ""
}
