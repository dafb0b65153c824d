// Package schema is a document type as the stages hand it to each other: declarations with their
// content models compiled to automata. Names are spelled as in the DTD, prefix included.
package schema

import "github.com/xsltc/xsltc/internal/diag"

// Schema is a DTD with the elements that may be its root. It is immutable once built.
type Schema struct {
	Name               string   // what reports call it: a built-in's name, or a path
	PublicID, SystemID string   // how a DOCTYPE refers to it
	InternalSubset     string   // for a type taken from a document: what that DOCTYPE has between its brackets
	Roots              []string // empty: any declared element

	Elements []*Element // in the order of declaration
	ByName   map[string]*Element

	UnparsedEntities []string // sorted
	Notations        []string // sorted

	// HTML marks the html4 types. Their names are in no namespace and match in any letter case;
	// the declarations spell them in lower case.
	HTML bool
}

// Content is the kind of content that an element is declared with.
type Content uint8

// The kinds of content.
const (
	Empty    Content = iota // nothing, not even a comment
	Any                     // text and any declared element
	Mixed                   // text and the listed elements
	Children                // elements, with white space, comments and processing instructions between them
)

// Element is one element declaration with its attribute list.
type Element struct {
	Name    string
	Pos     diag.Pos
	Content Content
	Model   string // for messages, as in "(title, item+)"
	// Automaton reads the names of the child elements, for every kind of content.
	// Elements with equal models share one.
	Automaton  *Automaton
	Attributes []*Attribute // in the order of declaration, xmlns and xmlns:* among them

	// Particle is the model as it was parsed. A built-in type has only the automaton.
	Particle *Particle
	External bool // declared outside the document entity (XML 1.0 section 2.9)
}

// StateID indexes Automaton.States. The start is 0.
type StateID int32

// Automaton is a minimal deterministic automaton with no dead state: a missing edge rejects.
type Automaton struct {
	States []State
}

// State is one state of an automaton.
type State struct {
	Final bool
	Edges []Edge // sorted by name
}

// Edge reads one child element.
type Edge struct {
	Name string
	To   StateID
}

// AttributeType is the declared type of an attribute (XML 1.0 section 3.3.1).
type AttributeType uint8

// The attribute types.
const (
	CDATA AttributeType = iota
	ID
	IDREF
	IDREFS
	ENTITY
	ENTITIES
	NMTOKEN
	NMTOKENS
	Notation
	Enumeration
)

// Presence is the default declaration of an attribute (XML 1.0 section 3.3.2).
type Presence uint8

// The default declarations.
const (
	Implied Presence = iota
	Required
	Defaulted
	Fixed
)

// Attribute is one attribute definition.
type Attribute struct {
	Name     string
	Pos      diag.Pos
	Type     AttributeType
	Values   []string // of an enumeration or a notation
	Presence Presence
	Default  string // normalised; for Defaulted and Fixed
	External bool   // declared outside the document entity
}
