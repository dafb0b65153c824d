// Package syntax is a checked stylesheet, as the front end hands it to the lowering.
//
// It is free of static errors: its modules are merged by import precedence, every variable is bound
// to a slot, every name that it uses is declared, and no attribute set uses itself. The forms that
// lowering does not change already have the types of the transducer.
package syntax

import (
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Stylesheet is a principal module with all that it includes and imports.
// Names of modes, and names that are keys of maps, have no prefix.
type Stylesheet struct {
	Pos diag.Pos
	// Associated is set when the file that was named is no stylesheet, but a document that names
	// this one in <?xml-stylesheet?>.
	Associated bool

	Templates     []Declared // by rising import precedence, then as written
	Named         map[xmltree.Name]Declared
	Functions     map[xmltree.Name]Declared
	Globals       []*Global // indexed by xpath.Slot
	AttributeSets map[xmltree.Name][]*AttributeSet
	Aliases       map[string]string // from a namespace of the stylesheet to that of the result

	Keys           []mtt.Key
	Space          []mtt.SpaceRule
	DecimalFormats []mtt.DecimalFormat
	Output         mtt.Output
}

// Level places a module in the import tree (XSLT 1.0 section 2.6.2). The modules that it imports,
// directly or not, have the precedences from Lowest up to its own, which is left out.
type Level struct {
	Precedence, Lowest int
	Imported           bool // it is not the level of the principal module
}

// Declared is a template at one level. A module that is imported twice declares its templates twice.
type Declared struct {
	*Template
	Level
}

// Template is an xsl:template.
type Template struct {
	Pos        diag.Pos
	Name       xmltree.Name // or zero
	Mode       xmltree.Name // zero for the default mode
	Pattern    string       // as written
	IsFunction bool         // it is a func:function, and Name is that of the function
	Matches    []xpath.Alternative
	Params     []Param // Params[i] has slot i
	Slots      int
	Body       Body

	// What the body does with the current template rule, which xsl:for-each clears (section 5.6).
	AppliesImports bool
	Calls          []xmltree.Name
}

// Param is an xsl:param of a template, or an xsl:with-param.
type Param struct {
	Name  xmltree.Name
	Pos   diag.Pos
	Value Value
}

// Value is the value of Select, or else the fragment that Body builds.
type Value struct {
	Select xpath.Expr
	Body   Body
}

// Global is a top-level variable or parameter.
type Global struct {
	Param
	IsParam bool
	Slots   int
}

// AttributeSet is one definition of an attribute set. Those of one name apply in order.
type AttributeSet struct {
	Name  xmltree.Name
	Pos   diag.Pos
	Uses  []xmltree.Name
	Slots int
	Body  Body
}
