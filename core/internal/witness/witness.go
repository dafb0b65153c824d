// Package witness is all that the checker does with concrete documents: it completes skeletons,
// searches by seeded generation, and shrinks what fails.
//
// Every Evidence comes from the witness's own text, which was parsed, validated and run. Results
// depend on the arguments alone: not on earlier calls, the clock or the number of cores. Only a
// context that ends cuts them short.
package witness

import (
	"cmp"
	"context"
	"sync"

	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Node is a node of a skeleton, whose top is a Root. What validity needs besides is filled in.
type Node struct {
	Kind     xmltree.Kind
	Name     string // as the DTD spells it, or the target of a processing instruction
	Value    string
	Attrs    []Attr   // xmlns attributes among them
	Absent   []string // attributes that must stay unspecified
	Text     *string  // the string value that an element should have, where that can be arranged
	Children []*Node
}

// Attr is an attribute of a skeleton. A free one must be present, and any valid value will do.
type Attr struct {
	Name, Value string
	Free        bool
}

// Rule is what a fault breaks.
type Rule uint8

// The rules. The last three are for lints, and need no output type.
const (
	Root       Rule = iota // no root element, several, a wrong one, text beside it, or ill-formed raw text
	Undeclared             // such an element has no other fault
	Content
	Attribute // undeclared, missing, or with a bad value; not a duplicate ID or a dangling IDREF
	Namespace
	Stops // a run-time error other than a terminating message
	Terminates
	Loops
)

func (r Rule) String() string {
	return [...]string{"root", "undeclared", "content", "attribute", "namespace", "stops", "terminates", "loops"}[r]
}

// Fault is one broken rule at one instruction.
type Fault struct {
	Type *schema.Schema // the main output type or an exsl:document's; nil for a lint
	// Pos is the instruction that constructed the element or stopped the run. It is zero for Loops,
	// and for Root unless an exsl:document is at fault.
	Pos       diag.Pos
	Element   string // empty for Root and for a lint
	Rule      Rule
	Attribute string // for Attribute, and for Namespace "xmlns" or "xmlns:p"
}

// Any, as the Element or Attribute of a wanted fault, stands for every name.
const Any = "*"

func (want Fault) covers(f Fault) bool {
	return want.Pos == f.Pos && want.Rule == f.Rule && want.Type == f.Type &&
		(want.Element == Any || want.Element == f.Element) && (want.Attribute == Any || want.Attribute == f.Attribute)
}

func compareFaults(a, b Fault) int {
	typeName := func(f Fault) string {
		if f.Type == nil {
			return ""
		}
		return f.Type.Name
	}
	return cmp.Or(
		cmp.Compare(a.Pos.File, b.Pos.File), cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Pos.Col, b.Pos.Col),
		cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Element, b.Element), cmp.Compare(a.Attribute, b.Attribute),
		cmp.Compare(typeName(a), typeName(b)))
}

// Evidence is a witness with what its run showed.
type Evidence struct {
	Fault     Fault
	Witness   report.Witness
	Violation schema.Violation
	Message   string // the violation's or the error's, followed by Params
	Params    string // the values that open parameters were given, as in "with $a = 'x'"; or empty

	Children []string // of the offending element: names, "#text", "#space" and "#comment"
	// Culprit is the instruction that wrote the offending child or attribute, if there is one.
	// CulpritName is that node as Children would spell it, and Value is its text.
	Culprit            diag.Pos
	CulpritName, Value string
	Input              string // the input node that was current when the element was built
	Err                error  // for a lint

	// Strays says why xsltproc and xmllint may not confirm the witness. It is empty unless the witness
	// rests on a place where they leave the specifications, and no other was found.
	Strays string
}

// Target is a fault to search for.
type Target struct {
	Fault Fault
	Paths [][]string // chains of input elements, root first, at whose end the instruction is likely to run
	Needs []string   // other input elements, and "@attribute" names, that probably matter
}

// Options are the settings of the runs.
type Options struct {
	Params    map[xmltree.Name]xpath.Expr // by expanded name
	AnyParams []xmltree.Name              // those that may be any string
	Loader    *resource.Loader
	// TrialSteps, unless zero, ends each run of a search sooner than usual. A short search needs that.
	TrialSteps int64
	// DocumentType returns the type that judges an exsl:document, or nil. Equal identifiers must give
	// the same pointer, from any goroutine.
	DocumentType func(publicID, systemID string) *schema.Schema
}

// Lab runs one program on inputs of one type. It is safe for concurrent use.
type Lab struct {
	ctx     context.Context
	program *mtt.Program
	from    *xmlparse.Type
	to      *schema.Schema
	options Options

	// These are built on first use, so a check that proves everything pays for none.
	grammar  func() *grammar
	outline  func() *outline
	machine  func() *machine.Machine
	libxslt  func() *imitation
	hopeless func() []bool

	memo memo
}

// New returns a lab. With a nil output type, only the faults of lints can be seen.
func New(ctx context.Context, program *mtt.Program, from *xmlparse.Type, to *schema.Schema, options Options) *Lab {
	options.Loader = options.Loader.OrDefault()
	l := &Lab{
		ctx: ctx, program: program, from: from, to: to, options: options,
		grammar: sync.OnceValue(func() *grammar { return newGrammar(from) }),
		outline: sync.OnceValue(func() *outline { return newOutline(program) }),
		machine: sync.OnceValue(func() *machine.Machine { return machine.New(program) }),
	}
	l.libxslt = sync.OnceValue(func() *imitation { return imitate(program, l.outline()) })
	l.hopeless = sync.OnceValue(l.findHopeless)
	return l
}
