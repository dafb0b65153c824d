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
