package xpath

import "github.com/xsltc/xsltc/internal/xmltree"

// Expr is a node of the syntax tree. Trees are immutable once their variables are bound, and may
// share subtrees. Abbreviations are expanded and prefixes resolved.
type Expr interface{ isExpr() }

// Literal is a string constant.
type Literal struct{ Value string }

// Number is a numeric constant.
type Number struct{ Value float64 }

// Slot numbers a variable within its procedure, or among the globals.
type Slot int32

// Variable refers to a binding.
type Variable struct {
	Name   xmltree.Name
	Global bool
	Slot   Slot
}

// Operator is a binary operator, spelled as in XPath.
type Operator string

// The binary operators.
const (
	Or           Operator = "or"
	And          Operator = "and"
	Equal        Operator = "="
	NotEqual     Operator = "!="
	Less         Operator = "<"
	LessEqual    Operator = "<="
	Greater      Operator = ">"
	GreaterEqual Operator = ">="
	Add          Operator = "+"
	Subtract     Operator = "-"
	Multiply     Operator = "*"
	Divide       Operator = "div"
	Modulo       Operator = "mod"
	Union        Operator = "|"
)

// Binary applies an operator.
type Binary struct {
	Op          Operator
	Left, Right Expr
}

// Negate is unary minus.
type Negate struct{ Operand Expr }

// Call calls a function. The functions of XPath and XSLT are in no namespace.
type Call struct {
	Name xmltree.Name
	Args []Expr
	// Static is set only for the functions that read it: those that expand a name at run time,
	// and document(), which resolves against the stylesheet.
	Static *StaticContext
}

// Among names the one function that stylesheets cannot call and patterns are lowered to:
// among(e) holds when e, evaluated at the parent of the context node (at the root, at the root
// itself), selects the context node. It expresses steps with positional predicates, id() and key().
const Among = "among"

// StaticContext is what an expression knows of the place where it was written.
type StaticContext struct {
	Namespaces []xmltree.Binding
	Base       string // the file that holds the expression
}

// Filter applies predicates to a node-set in document order: (e)[p].
type Filter struct {
	Input      Expr
	Predicates []Expr
}

// Path is a location path. It starts at the nodes of From if that is set, else at the root if it
// is absolute, else at the context node. "/" is an absolute path with no step.
type Path struct {
	From     Expr
	Absolute bool
	Steps    []Step
}

// Step is one step of a path.
type Step struct {
	Axis       Axis
	Test       NodeTest
	Predicates []Expr
}

// Axis is one of the thirteen axes.
type Axis uint8

// The axes.
const (
	Self Axis = iota
	Child
	Attribute
	Descendant
	DescendantOrSelf
	FollowingSibling
	Parent
	Ancestor
	AncestorOrSelf
	PrecedingSibling
	Following
	Preceding
	Namespace
)

// Kinds is a set of node kinds.
type Kinds uint8

// AnyKind holds every kind of node.
const AnyKind Kinds = 1<<(xmltree.ProcessingInstruction+1) - 1

// KindsOf returns the set of the given kinds.
func KindsOf(kinds ...xmltree.Kind) Kinds {
	var set Kinds
	for _, k := range kinds {
		set |= 1 << k
	}
	return set
}

// Has reports whether k is in the set.
func (s Kinds) Has(k xmltree.Kind) bool { return s&(1<<k) != 0 }

// NodeTest accepts nodes by kind and name. The principal kind of the axis is already resolved, so
// a test means the same wherever it stands.
type NodeTest struct {
	Kinds    Kinds
	HasSpace bool // the namespace must be Name.Space: every name test but "*"
	// Name.Local, unless empty, must be the local name, or the target of a processing instruction.
	Name xmltree.Name
}

// Accepts reports whether a node of this kind and name passes the test.
func (t NodeTest) Accepts(kind xmltree.Kind, name xmltree.Name) bool {
	return t.Kinds.Has(kind) &&
		(!t.HasSpace || t.Name.Space == name.Space) &&
		(t.Name.Local == "" || t.Name.Local == name.Local)
}

// Match is one alternative of a pattern, turned inside out: a node matches when it passes Test and
// Guard, if there is one, is true with that node as the context. "a//b[@c]" has the test b and the
// guard "@c and ancestor::a". A guard reads neither the position nor the size of its context.
type Match struct {
	Test  NodeTest
	Guard Expr
}

// Pattern is a union of alternatives.
type Pattern []Match

func (*Literal) isExpr()  {}
func (*Number) isExpr()   {}
func (*Variable) isExpr() {}
func (*Binary) isExpr()   {}
func (*Negate) isExpr()   {}
func (*Call) isExpr()     {}
func (*Filter) isExpr()   {}
func (*Path) isExpr()     {}
