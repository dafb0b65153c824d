package mtt

import (
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Body is a sequence of instructions, whose results are concatenated.
type Body []Instruction

// Instruction is one form of a rule's right-hand side.
type Instruction interface{ Position() diag.Pos }

// At is the "<" of the source instruction.
type At struct{ Pos diag.Pos }

// Position returns where the instruction was written.
func (a At) Position() diag.Pos { return a.Pos }

// Name is the name of a constructed node: Fixed, unless Computed is set.
type Name struct {
	Fixed    xmltree.Name
	Computed *ComputedName
}

// ComputedName is a name that is known only at run time. Attribute value templates are lowered to
// expressions, here and everywhere: a literal, or a call of string() or concat().
type ComputedName struct {
	QName      xpath.Expr
	Space      xpath.Expr        // or nil: then Namespaces expands the prefix
	Namespaces []xmltree.Binding // in scope at the instruction
}

// Element constructs an element. Attribute sets and literal attributes open its body.
type Element struct {
	At
	Name       Name
	Namespaces []xmltree.Binding // the namespace nodes of a literal result element
	Body       Body
}

// Attribute adds an attribute, whose value is the string value of Body, in place of any earlier
// one of that name. After a child it stops the run; outside an element it is dropped.
type Attribute struct {
	At
	Name Name
	Body Body
}

// Text writes constant text. Raw is disable-output-escaping.
type Text struct {
	At
	Value string
	Raw   bool
}

// ValueOf writes the string value of an expression.
type ValueOf struct {
	At
	Select xpath.Expr
	Raw    bool
}

// Comment writes a comment with the string value of Body.
type Comment struct {
	At
	Body Body
}

// ProcessingInstruction writes a processing instruction with the string value of Body.
type ProcessingInstruction struct {
	At
	Target xpath.Expr
	Body   Body
}

// Copy copies x0 without its attributes and children. Body runs for an element and for the root,
// and Sets before it, for an element alone.
type Copy struct {
	At
	Sets, Body Body
}

// CopyOf copies a fragment or whole subtrees, or writes any other value as text.
type CopyOf struct {
	At
	Select xpath.Expr
}

// Level is the level attribute of xsl:number.
type Level uint8

// The levels of numbering.
const (
	Single Level = iota
	Multiple
	Any
)

// Number is xsl:number. Whatever was not given is nil.
type Number struct {
	At
	Value       xpath.Expr
	Level       Level
	Count, From xpath.Pattern

	Format, Lang, LetterValue, GroupingSeparator, GroupingSize xpath.Expr
}

// Move names the nodes that a call is made on.
type Move uint8

// The moves. An attribute has no x1 and no x2.
const (
	Stay        Move = iota // x0, with the position and size of the caller
	FirstChild              // x1, with position and size 1, as for the next two
	NextSibling             // x2
	Attributes              // each attribute of x0 in turn
)

// Call calls a procedure. Arguments are evaluated in the caller, and bind parameters by name; the
// callee ignores those that it does not take.
type Call struct {
	At
	Proc ProcID
	On   Move
	Args []Arg
	// Forward passes on the arguments that the caller was given, in place of Args. Modes and walks
	// do so, and take no parameter themselves.
	Forward bool
}

// Arg is one argument of a call.
type Arg struct {
	Name  xmltree.Name
	Pos   diag.Pos
	Value Value
}

// Each calls a procedure on every node of a selection that is not lowered to a walk, with its
// position and size. The arguments are evaluated once.
type Each struct {
	At
	Select xpath.Expr
	Sorts  []Sort
	Proc   ProcID
	Args   []Arg
}

// Sort is one sort key. The attributes that were not given are nil.
type Sort struct {
	Select                           xpath.Expr
	Lang, DataType, Order, CaseOrder xpath.Expr
}

// Choose runs the first branch whose test holds.
type Choose struct {
	At
	Branches []Branch
}

// Branch is one guarded body. Only the last may have a nil Test, which always holds.
type Branch struct {
	Pos  diag.Pos
	Test xpath.Expr
	Body Body
}

// Let binds a local variable for the rest of its body.
type Let struct {
	At
	Name  xmltree.Name
	Slot  xpath.Slot
	Value Value
}

// Message is xsl:message.
type Message struct {
	At
	Terminate bool
	Body      Body
}

// Fail stops the run: an instruction that is unknown, and has no fallback, was reached.
type Fail struct {
	At
	Reason string
}

// Document is exsl:document, which writes Body to another file.
type Document struct {
	At
	Href   xpath.Expr
	Output []OutputSetting
	// Namespaces expands the names in a cdata-section-elements setting.
	Namespaces []xmltree.Binding
	Body       Body
}

// OutputSetting is one attribute of xsl:output, such as "doctype-public", on an exsl:document.
type OutputSetting struct {
	Name  string
	Value xpath.Expr
}
