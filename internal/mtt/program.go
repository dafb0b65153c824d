// Package mtt is the macro tree transducer: the one program that is printed, checked and run.
//
// Its input is a document in the first-child/next-sibling encoding. A procedure stands on a node
// x0, and calls procedures on x0, on its first child x1, on its next sibling x2 or on its
// attributes. The paper's last parameter, "what follows", is implicit: a body is a sequence, and
// every procedure has the rule p(ε, y) → y, so a call on a missing node writes nothing.
package mtt

import (
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// ProcID indexes Program.Procs.
type ProcID int32

// Program is a whole transducer. It is immutable once built.
type Program struct {
	Pos     diag.Pos // the principal stylesheet's element
	Start   ProcID   // called on the root of the input
	Procs   []*Proc
	Globals []*Global // indexed by xpath.Slot

	Keys           []Key
	Space          []SpaceRule
	DecimalFormats []DecimalFormat
	Output         Output
}

// Origin says what a procedure was made from. It changes no result; reports and lints read it.
type Origin uint8

// The origins of procedures.
const (
	Template     Origin = iota // the body of an xsl:template
	Loop                       // the body of an xsl:for-each
	AttributeSet               // an xsl:attribute-set
	Mode                       // the choice among the template rules of a mode
	BuiltIn                    // a built-in template rule
	Walk                       // one state of a forward selection
)

// Proc is a procedure. A call binds the parameters, then runs the body of the first rule that
// matches x0, or nothing if none does.
type Proc struct {
	Name     string // unique, and readable in a listing
	Origin   Origin
	Pos      diag.Pos
	Imported bool // it comes from a module that was reached through xsl:import
	// Function, unless zero, lets expressions call the procedure by this name (EXSLT's func:function).
	// Their arguments bind its parameters in order, and it keeps their context. It may construct
	// nothing outside a fragment. Its value is that of its Let of FunctionResult, or else empty.
	Function xmltree.Name

	Params []Param // Params[i] is bound to slot i
	Slots  int     // parameters and local variables; each slot has one binding instruction
	Rules  []Rule
}

// FunctionResult names the variable that func:result binds.
func FunctionResult() xmltree.Name {
	return xmltree.Name{Space: xpath.FunctionsNamespace, Prefix: "func", Local: "result"}
}

// Param takes the argument of its name. Without one it takes its default, which is evaluated in
// the callee and sees the earlier parameters.
type Param struct {
	Name    xmltree.Name
	Pos     diag.Pos
	Default Value
}

// Rule is one case of a procedure.
type Rule struct {
	xpath.Match
	Body Body

	// Rank is set for a template rule of a mode. The order of the rules already reflects it.
	Rank *Rank
}

// Rank is how a template rule competes with the others of its mode.
type Rank struct {
	Pos        diag.Pos // the xsl:template
	Precedence int
	Priority   float64
}

// Value is what a variable, a parameter or an argument is bound to: the value of Select, or else
// the result fragment that Body builds. The empty default is the Select of an empty literal.
// A fragment drops the attribute and namespace nodes that are written at its top level.
type Value struct {
	Select xpath.Expr
	Body   Body
}

// Global is a top-level variable or parameter. It is evaluated at the root, on first use.
type Global struct {
	Name    xmltree.Name
	Pos     diag.Pos
	IsParam bool
	Slots   int // local variables within Value.Body
	Value   Value
}

// Key is one xsl:key. Several may share a name.
type Key struct {
	Name  xmltree.Name
	Pos   diag.Pos
	Match xpath.Pattern
	Use   xpath.Expr
}

// SpaceRule says whether white space is stripped from the elements that pass a test.
// The first rule that applies wins; with none, or under xml:space="preserve", it is kept.
type SpaceRule struct {
	Test  xpath.NodeTest
	Strip bool
}

// DecimalFormat is one xsl:decimal-format with every default filled in. The unnamed one has the zero Name.
type DecimalFormat struct {
	Name xmltree.Name

	DecimalSeparator, GroupingSeparator, MinusSign, Percent, PerMille rune
	ZeroDigit, Digit, PatternSeparator                                rune
	Infinity, NaN                                                     string
}

// Output is the merged xsl:output. An empty string is an attribute that was not given.
type Output struct {
	Method, Version, Encoding, MediaType   string
	DoctypePublic, DoctypeSystem           string
	OmitXMLDeclaration, Standalone, Indent string // "yes", "no" or empty
	CDATASectionElements                   []xmltree.Name
}
