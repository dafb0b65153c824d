package syntax

import (
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Body is the content of a template.
type Body []Instruction

// Instruction is a pointer to one of the types of this file.
type Instruction interface{ isInstruction() }

// At is the "<" of an instruction.
type At struct{ Pos diag.Pos }

func (At) isInstruction() {}

// Leaf is an instruction with no content, which is its own lowering: text, xsl:value-of,
// xsl:copy-of, xsl:number, or one that cannot be performed.
type Leaf struct{ Form mtt.Instruction }

func (*Leaf) isInstruction() {}

// LiteralElement is a literal result element, before namespace aliases apply.
type LiteralElement struct {
	At
	Name       xmltree.Name
	Namespaces []xmltree.Binding // without the excluded ones
	Sets       []xmltree.Name
	Attributes []LiteralAttribute
	Body       Body
}

// LiteralAttribute is an attribute of a literal result element.
type LiteralAttribute struct {
	Name  xmltree.Name
	Value xpath.Expr
}

// Element is xsl:element.
type Element struct {
	At
	Name mtt.Name
	Sets []xmltree.Name
	Body Body
}

// Attribute is xsl:attribute.
type Attribute struct {
	At
	Name mtt.Name
	Body Body
}

// Comment is xsl:comment.
type Comment struct {
	At
	Body Body
}

// ProcessingInstruction is xsl:processing-instruction.
type ProcessingInstruction struct {
	At
	Target xpath.Expr
	Body   Body
}

// Copy is xsl:copy.
type Copy struct {
	At
	Sets []xmltree.Name
	Body Body
}

// ApplyTemplates is xsl:apply-templates. Select is never nil.
type ApplyTemplates struct {
	At
	Select xpath.Expr
	Mode   xmltree.Name
	Sorts  []mtt.Sort
	Args   []Param
}

// ApplyImports is xsl:apply-imports.
type ApplyImports struct{ At }

// CallTemplate is xsl:call-template.
type CallTemplate struct {
	At
	Name xmltree.Name
	Args []Param
}

// ForEach is xsl:for-each. Its body has slots of its own, and the first of them take the values
// of Free: the variables of the enclosing body that it reads.
type ForEach struct {
	At
	Select xpath.Expr
	Sorts  []mtt.Sort
	Free   []*xpath.Variable
	Slots  int
	Body   Body
}

// Choose is xsl:choose or xsl:if.
type Choose struct {
	At
	Branches []Branch
}

// Branch is a guarded body. That of xsl:otherwise has no test.
type Branch struct {
	Pos  diag.Pos
	Test xpath.Expr
	Body Body
}

// Variable is a local xsl:variable.
type Variable struct {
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

// Document is exsl:document.
type Document struct {
	At
	Href       xpath.Expr
	Output     []mtt.OutputSetting
	Namespaces []xmltree.Binding
	Body       Body
}
