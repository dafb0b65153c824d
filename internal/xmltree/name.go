package xmltree

// XMLNamespace is the namespace that the prefix "xml" always has.
const XMLNamespace = "http://www.w3.org/XML/1998/namespace"

// Kind is one of the seven kinds of node of XPath 1.0 section 5.
type Kind uint8

// The kinds of node.
const (
	Root Kind = iota
	Element
	Attribute
	Namespace
	Text
	Comment
	ProcessingInstruction
)

// Name is an expanded name with the prefix that it was written with.
type Name struct {
	Space, Prefix, Local string
}

// String gives the name as it is written, which is also how a DTD spells it.
func (n Name) String() string {
	if n.Prefix == "" {
		return n.Local
	}
	return n.Prefix + ":" + n.Local
}

// Expanded drops the prefix, so that the result compares as XPath compares names.
func (n Name) Expanded() Name { return Name{Space: n.Space, Local: n.Local} }

// Binding gives a prefix its namespace. The empty prefix is the default namespace.
type Binding struct {
	Prefix, URI string
}
