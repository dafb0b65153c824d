// Package skeleton specialises a transducer to an input type. What is left is the paper's kind of
// transducer: each procedure runs on one type of node or one sort of forest, its value parameters
// are gone, its guards are formulas, and its parameters are trees. It covers every run on every
// valid input, and is exact within the forward fragment. It does not depend on the output type, so
// all obligations share it.
package skeleton

import (
	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Node is a hash-consed term. Its parts are older than it is.
type Node int32

// The terms that have no part.
const (
	Nothing Node = iota // the empty forest
	Stop                // the run ends with an error
	Markup              // a comment or a processing instruction
	Doctype             // a DOCTYPE, written as raw text
)

// Form is the kind of a term.
type Form uint8

// The forms.
const (
	Constant  Form = iota // one of the four above
	Sequence              // Left, then Right
	Unordered             // Left and Right in some order, as attributes are; a chain is one list
	If                    // Left where the formula Ref holds, else Right
	Choice                // Left or Right
	Repeat                // Left any number of times
	Sorted                // the pieces of Left in another order, which Right approximates
	Call                  // Calls[Ref]
	Body                  // the rules of Instances[Ref]
	Param                 // of Instances[Ref]; Left is its index
	Element               // Elements[Ref] around Left
	Attribute             // Names[Ref] with the string value of Left
	Namespace             // a copied namespace node, at Positions[Ref]
	Text                  // Texts[Ref]
	Raw                   // the text Left, written unescaped at Positions[Ref]; it parses as Right, unless that is Nothing
	Fragment              // Left without its attributes
	StringOf              // the text of Left
	Effect                // Left is built and dropped, but for the documents that it writes
	Filled                // nothing, on the runs in which Left has a child; a test has just said so
	Document              // Documents[Ref] holds Left
)

// Term is one node of the skeleton.
type Term struct {
	Form        Form
	Ref         int32
	Left, Right Node
}

// Test returns the guard of an If.
func (t Term) Test() ata.Formula { return ata.Formula(t.Ref) }

// InstanceID indexes Skeleton.Instances.
type InstanceID int32

// Instance is a specialised procedure.
type Instance struct {
	Proc *mtt.Proc
	Body Node
	// Rules has one right-hand side for an instance on a node, and one for each transition of Home
	// for an instance on a forest.
	Rules    []Node
	OnForest bool
	// Home is the sort that it runs on. For an instance on a node it is set only if some call moves Elsewhere.
	Home ata.Sort
	// Place is what an instance on a node knows of that node, as far as Uses says.
	Place      abstract.Place
	Uses       abstract.Uses
	HasChoices bool
	// Arguments lists, for each parameter, all that reachable calls pass.
	Arguments [][]Node

	args argsID
}

// KnowsSiblings reports whether Place.Next is set.
func (in *Instance) KnowsSiblings() bool { return in.Uses&abstract.UsesNext != 0 }

// CallSite is the operand of a Call.
type CallSite struct {
	Callee InstanceID
	Move   infer.Move
	Args   []Node
}

// Name is the name of a constructed node.
type Name struct {
	xmltree.Name
	Unknown bool
}

// Constructor is an instruction that constructs an element, in one instance and for one name.
type Constructor struct {
	Instruction mtt.Instruction
	Name        Name
	// Bindings are the namespaces that the element needs in scope. A default namespace may be empty.
	Bindings []xmltree.Binding
}

// MayBind returns the one namespace that an element of unknown name may give to a prefix.
// It reports false if that may be any.
func (c Constructor) MayBind(prefix string) (uri string, known bool) {
	element, ok := c.Instruction.(*mtt.Element)
	if !ok {
		return "", false
	}
	switch space := element.Name.Computed.Space.(type) {
	case nil:
		return source.Lookup(element.Name.Computed.Namespaces, prefix), true
	case *xpath.Literal:
		return space.Value, true
	}
	return "", false
}

// Chars is a piece of text: the value of the current node if Of is set, else Literal if that is not
// empty, else any string of Class.
type Chars struct {
	Of      *source.Label
	Literal string
	Class   text.Class
	Source  *Source // of an unknown string
}

// Output is a result document.
type Output struct {
	Instruction        *mtt.Document // nil for the principal one
	PublicID, SystemID string
	Computed           bool // its doctype is not known
}

// Source is the instruction behind a term that may be an approximation.
type Source struct {
	Pos  diag.Pos
	Expr xpath.Expr // as the stylesheet has it, or nil
	Why  Approximation
}

// Approximation is a reason why a term may allow more than any run does.
type Approximation uint8

// The approximations.
const (
	DataTest Approximation = iota
	AnyNodes
	AnyOrder
	AnyText
	ComputedName
	RawMarkup
	Recursion
)

// Skeleton is a specialised transducer. It is immutable once built.
type Skeleton struct {
	Analyzer *abstract.Analyzer
	Input    *source.Type
	// Start is the instance on the input type's top sort. Its one rule is the principal Document.
	Start InstanceID
	// Siblings is a sort that covers whatever follows any node.
	Siblings ata.Sort
	// IsLarge says that the program and its input type call for the coarser settings.
	IsLarge bool

	Terms     []Term
	Instances []*Instance
	Calls     []CallSite
	Elements  []Constructor
	Names     []Name
	Texts     []Chars
	Documents []Output
	Positions []diag.Pos
	Sources   map[Node]Source

	Coverage
	links
}

// Coverage is what specialisation saw of the program, which is at least what any run can do.
type Coverage struct {
	Labels   map[*mtt.Proc][]ata.Label // of each procedure that was reached; NoLabel where it did not matter
	Taken    map[*mtt.Rule][]ata.Label // the labels at which a rule may be taken
	Outcomes map[*mtt.Branch]Outcomes
}

// Outcomes is the set of values that a test may have.
type Outcomes struct{ True, False bool }

func (b *builder) term(form Form, ref int32, left, right Node) Node {
	t := Term{form, ref, left, right}
	n, ok := b.terms[t]
	if !ok {
		n = b.unique(t)
		b.terms[t] = n
	}
	return n
}

// unique adds a term that is equal to no other.
func (b *builder) unique(t Term) Node {
	b.Terms = append(b.Terms, t)
	return Node(len(b.Terms) - 1)
}

func (b *builder) join(form Form, left, right Node) Node {
	switch {
	case left == Nothing || right == Stop:
		return right
	case right == Nothing || left == Stop:
		return left
	}
	return b.term(form, 0, left, right)
}

func (b *builder) sequence(parts ...Node) Node {
	all := Nothing
	for i := len(parts) - 1; i >= 0; i-- {
		all = b.join(Sequence, parts[i], all)
	}
	return all
}

func (b *builder) ifElse(test ata.Formula, yes, no Node) Node {
	switch {
	case test == ata.True || yes == no:
		return yes
	case test == ata.False:
		return no
	}
	return b.term(If, int32(test), yes, no)
}

func (b *builder) choice(left, right Node) Node {
	switch {
	case left == right || right == Stop:
		return left
	case left == Stop:
		return right
	}
	return b.term(Choice, 0, left, right)
}

// wrap builds a Repeat, a Fragment, a StringOf or an Effect.
func (b *builder) wrap(form Form, inner Node) Node {
	switch {
	case inner == Nothing, inner == Stop && form == Repeat:
		return Nothing
	case b.Terms[inner].Form == Text && (form == Fragment || form == StringOf):
		return inner
	}
	return b.term(form, 0, inner, Nothing)
}

func (b *builder) chars(c Chars) Node {
	ref := b.texts.ID(c)
	b.Texts = b.texts.Items
	return b.term(Text, ref, Nothing, Nothing)
}

func (b *builder) literal(s string) Node {
	if s == "" {
		return Nothing
	}
	return b.chars(Chars{Literal: s, Class: text.Of(s)})
}

// note records where a term comes from.
func (b *builder) note(n Node, source Source) Node {
	if _, known := b.Sources[n]; !known && b.Terms[n].Form != Constant {
		b.Sources[n] = source
	}
	return n
}
