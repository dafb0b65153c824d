package schema

import (
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// ViolationKind is the rule that a Violation breaks.
type ViolationKind uint8

// The kinds of violation.
const (
	WrongRoot ViolationKind = iota
	UndeclaredElement
	WrongContent
	UndeclaredAttribute
	MissingAttribute
	WrongAttributeValue
	WrongNamespaceDeclaration // an xmlns attribute that is undeclared or has the wrong value
	DuplicateID
	DanglingIDREF
)

// String gives the kind in kebab case.
func (k ViolationKind) String() string {
	return [...]string{
		"root", "undeclared-element", "content-model", "undeclared-attribute", "missing-attribute",
		"attribute-value", "namespace-declaration", "duplicate-id", "dangling-idref",
	}[k]
}

// Violation is one broken rule.
type Violation struct {
	Kind ViolationKind
	// Element is the element whose rule is broken. For WrongRoot it is the element that has the wrong
	// name, or else the root node.
	Element xmltree.NodeID
	// Child is the first child that the content model rejects, or the attribute at fault. It is None
	// where something is missing, and for a namespace declaration.
	Child     xmltree.NodeID
	Attribute string // as a DTD spells it
	Message   string
}

// Diagnostic places a violation in the document that has it, with a note at the rule in the DTD.
func (s *Schema) Diagnostic(doc *xmltree.Document, v Violation) *diag.Diagnostic {
	n := v.Child
	if n == xmltree.None {
		n = v.Element
	}
	d := &diag.Diagnostic{Severity: diag.Error, Code: v.Kind.String(), Pos: doc.Pos(n), Message: v.Message}
	if e := s.ByName[doc.Name(v.Element).String()]; e != nil && e.Pos.Line > 0 && v.Kind == WrongContent {
		d.Notes = []diag.Note{{Pos: e.Pos, Message: "<" + e.Name + "> is declared as " + e.BriefModel()}}
	}
	return d
}
