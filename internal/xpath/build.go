package xpath

import "github.com/xsltc/xsltc/internal/xmltree"

// CallOf builds a call of a function of XPath or XSLT.
func CallOf(name string, args ...Expr) *Call {
	return &Call{Name: xmltree.Name{Local: name}, Args: args}
}

// PathOf builds a relative path.
func PathOf(steps ...Step) *Path { return &Path{Steps: steps} }

// AnyNodeOn builds the step axis::node() with the given predicates.
func AnyNodeOn(axis Axis, predicates ...Expr) Step {
	return Step{Axis: axis, Test: NodeTest{Kinds: AnyKind}, Predicates: predicates}
}

// Mirrored returns the comparison that says the same of its operands in the other order.
func (op Operator) Mirrored() Operator {
	switch op {
	case Less:
		return Greater
	case LessEqual:
		return GreaterEqual
	case Greater:
		return Less
	case GreaterEqual:
		return LessEqual
	}
	return op
}
