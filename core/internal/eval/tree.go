// Package eval evaluates XPath 1.0, with the functions of XSLT 1.0 and of EXSLT. An expression is
// compiled to a closure of the type that its user wants. Closures hold no state, so goroutines may
// share them; all that changes is in the Context and in its Trees, which belong to one run.
//
// Every node-set is in document order and free of duplicates.
package eval

import (
	"cmp"
	"slices"
	"unique"

	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Symbol is an interned expanded name: comparing two compares one word.
type Symbol = unique.Handle[[2]string]

// SymbolOf interns a name, without its prefix.
func SymbolOf(name xmltree.Name) Symbol { return unique.Make([2]string{name.Space, name.Local}) }

// Tree is a document with what one run has learnt about it.
type Tree struct {
	Doc *xmltree.Document
	// Shared, if set, holds what all the runs that read Doc have learnt about it.
	Shared *SharedKeys
	// Vet, if set, sees each value before it is used, and may end the run.
	Vet func(n Node, value string)

	serial  int      // orders the trees of a run
	root    [1]Node  // the node-set of the root
	symbols []Symbol // by NameID; nil until a name is tested
	indexes *indexes
}

// indexes are built on demand, and die with their tree.
type indexes struct {
	firstID      int // what generate-id() gives the root, or 0
	namespaceIDs map[Node]int
	lists        map[listSite]*nodeList
	keys         map[*key]*keyIndex
	selections   map[selectionSite][]Node
	joins        map[xpath.Expr]*join
	counts       map[countSite]*counts
}

func (t *Tree) index() *indexes {
	if t.indexes == nil {
		t.indexes = &indexes{}
	}
	return t.indexes
}

// put stores into a map that may be nil.
func put[K comparable, V any](m *map[K]V, k K, v V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[k] = v
}

// IsNewerThan reports whether t entered the run after u.
func (t *Tree) IsNewerThan(u *Tree) bool { return t.serial > u.serial }

// Root returns the root node.
func (t *Tree) Root() Node { return t.root[0] }

func (t *Tree) symbolTable() []Symbol {
	if t.symbols == nil {
		t.intern()
	}
	return t.symbols
}

func (t *Tree) intern() {
	t.symbols = make([]Symbol, len(t.Doc.Names()))
	for i, name := range t.Doc.Names() {
		t.symbols[i] = SymbolOf(name)
	}
}

// Node is a node of a tree. The zero Node is no node.
type Node struct {
	Tree *Tree
	ID   xmltree.NodeID
	// namespace, unless 0, makes this a namespace node of the element ID, counted from 1.
	namespace int32
}

// Exists reports whether n is a node.
func (n Node) Exists() bool { return n.Tree != nil }

// At returns the node id of the same tree, or no node for None.
func (n Node) At(id xmltree.NodeID) Node {
	if id == xmltree.None {
		return Node{}
	}
	return Node{Tree: n.Tree, ID: id}
}

// Kind returns the kind of n.
func (n Node) Kind() xmltree.Kind {
	if n.namespace != 0 {
		return xmltree.Namespace
	}
	return n.Tree.Doc.Kind(n.ID)
}

// Binding returns what a namespace node binds.
func (n Node) Binding() xmltree.Binding {
	if n.namespace == 1 {
		return xmltree.Binding{Prefix: "xml", URI: xmltree.XMLNamespace}
	}
	// Outermost first, which is xsltproc's order.
	scope := n.Tree.Doc.InScope(n.ID)
	return scope[len(scope)+1-int(n.namespace)]
}

// Name returns the name of n (XPath 1.0 section 5).
func (n Node) Name() xmltree.Name {
	if n.namespace != 0 {
		return xmltree.Name{Local: n.Binding().Prefix}
	}
	return n.Tree.Doc.Name(n.ID)
}

// Symbol returns the interned name of n.
func (n Node) Symbol() Symbol {
	if n.namespace != 0 {
		return SymbolOf(n.Name())
	}
	return n.Tree.symbolTable()[n.Tree.Doc.NameID(n.ID)]
}

// String returns the string-value of n. That of no node is empty.
func (n Node) String() string {
	switch {
	case n.Tree == nil:
		return ""
	case n.namespace != 0:
		return n.Binding().URI
	}
	value := n.Tree.Doc.StringValue(n.ID)
	if n.Tree.Vet != nil {
		n.Tree.Vet(n, value)
	}
	return value
}

// Parent returns the parent of n, if it has one.
func (n Node) Parent() Node {
	if n.namespace != 0 {
		return n.At(n.ID)
	}
	return n.At(n.Tree.Doc.Parent(n.ID))
}

// FirstChild returns the first child of n, if it has one.
func (n Node) FirstChild() Node {
	if n.namespace != 0 {
		return Node{}
	}
	return n.At(n.Tree.Doc.FirstChild(n.ID))
}

// NextSibling returns the next sibling of n, if it has one.
func (n Node) NextSibling() Node {
	if n.namespace != 0 {
		return Node{}
	}
	return n.At(n.Tree.Doc.NextSibling(n.ID))
}

func (n Node) before(m Node) bool {
	if n.Tree != m.Tree {
		return n.Tree.serial < m.Tree.serial
	}
	return n.ID < m.ID || n.ID == m.ID && n.namespace < m.namespace
}

func compareNodes(a, b Node) int {
	switch {
	case a.Tree != b.Tree:
		return cmp.Compare(a.Tree.serial, b.Tree.serial)
	case a.ID != b.ID:
		return cmp.Compare(a.ID, b.ID)
	}
	return cmp.Compare(a.namespace, b.namespace)
}

// normalize makes a node-set of a list, in place. It sorts only if it must.
func normalize(nodes []Node) []Node {
	for i := 1; i < len(nodes); i++ {
		if !nodes[i-1].before(nodes[i]) {
			slices.SortFunc(nodes, compareNodes)
			return slices.Compact(nodes)
		}
	}
	return nodes
}

func holds(set []Node, n Node) bool {
	_, found := slices.BinarySearchFunc(set, n, compareNodes)
	return found
}

// Test is a compiled node test.
type Test struct {
	source xpath.NodeTest
	symbol Symbol // set if the test is for one expanded name
	loose  bool   // it asks something else of the name
}

// NewTest compiles a node test.
func NewTest(t xpath.NodeTest) Test {
	if t.HasSpace && t.Name.Local != "" {
		return Test{source: t, symbol: SymbolOf(t.Name)}
	}
	return Test{source: t, loose: t.HasSpace || t.Name.Local != ""}
}

// Symbol returns the one name that the test accepts, if there is just one.
func (t *Test) Symbol() (Symbol, bool) { return t.symbol, t.symbol != Symbol{} }

// Accepts reports whether n passes the test.
func (t *Test) Accepts(n Node) bool {
	switch {
	case !t.source.Kinds.Has(n.Kind()):
		return false
	case t.symbol != Symbol{}:
		return n.Symbol() == t.symbol
	}
	return !t.loose || t.source.Accepts(n.Kind(), n.Name())
}
