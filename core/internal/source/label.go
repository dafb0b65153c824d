// Package source presents the input DTD as a top-down automaton over the first-child/next-sibling
// encoding. Its trees are the valid documents as a run sees them: with defaults and namespaces
// applied, white space stripped where the stylesheet asks, and comments, processing instructions
// and white space wherever XML allows them.
//
// Attributes are no part of the tree. They are local variables of their element, since a subtree
// for each would square the number of states.
package source

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// NoLabel stands for a node of which nothing is known.
const NoLabel ata.Label = -1

// Label is a type of node. An element of the DTD has one for each set of namespaces that can be in
// scope at it, which is nearly always one.
type Label struct {
	ID   ata.Label
	Kind xmltree.Kind
	Name xmltree.Name

	Element   *schema.Element
	Attribute *schema.Attribute
	Scope     []xmltree.Binding // sorted by prefix; a default namespace is never empty
	Space     string            // what an element's own xml:space must be for this label, if that matters

	// Class covers the string value, and Values lists it where the DTD does.
	Class  text.Class
	Values []string

	Content ata.Sort // of the children

	Children, Attributes, Parents Set

	// Foreign marks a node that is no part of the input. It has no sort.
	Foreign bool
	// Unnamed marks a foreign node whose name and namespaces are unknown.
	Unnamed bool
	Root    ata.Label // of its document

	preserve bool
	parents  []ata.Label
}

// IsRequired reports whether an attribute is on every element that declares it.
func (l *Label) IsRequired() bool { return !l.Foreign && l.Attribute.Presence != schema.Implied }

// HasName reports whether the label tells the node's name, which may be that it has none.
func (l *Label) HasName() bool { return !l.Unnamed && l.Kind != xmltree.ProcessingInstruction }

// The namespaces that stand for all that neither the stylesheet nor the output type mentions.
// Two are enough to tell "the same as its parent's" from "another". Like most, they are no name tokens.
const (
	otherNamespace   = "urn:example:any/1"
	anotherNamespace = "urn:example:any/2"
)

// HasOpenNamespace reports whether the namespace of the name stands for many.
func (l *Label) HasOpenNamespace() bool {
	return !l.Foreign && (l.Name.Space == otherNamespace || l.Name.Space == anotherNamespace)
}

// Lookup returns the namespace of a prefix in a scope, or "".
func Lookup(scope []xmltree.Binding, prefix string) string {
	if prefix == "xml" {
		return xmltree.XMLNamespace
	}
	if i := slices.IndexFunc(scope, func(b xmltree.Binding) bool { return b.Prefix == prefix }); i >= 0 {
		return scope[i].URI
	}
	return ""
}
