// Package machine runs a transducer, with the meaning that package mtt gives it. A procedure is
// compiled to closures when it is first called, and goroutines may share a Machine. Tail calls take
// no stack. Every run ends with a result or an error: recursion and memory are limited.
package machine

import (
	"context"
	"io"
	"sync/atomic"
	"time"

	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Machine is a program that is ready to run.
type Machine struct {
	program      *mtt.Program
	declarations *eval.Declarations
	procedures   []atomic.Pointer[procedure]
	globals      []atomic.Pointer[eval.ValueFunc]
}

// Options are the settings of one run. The zero Options are usable.
type Options struct {
	// Params gives global parameters, by expanded name, expressions with no variables.
	Params map[xmltree.Name]xpath.Expr
	// Parse says how document() reads. Its Loader, Limits and Warn serve the whole run.
	Parse xmlparse.Options
	// Stripped says that the input was parsed with Machine.Strip. If not, the run strips a copy.
	Stripped bool
	// StableFiles lets the runs that share a Loader also share what document() has read.
	StableFiles bool
	// Now is the present time for EXSLT's dates. If it is zero, a function that needs it stops the run.
	Now time.Time
	// Message receives each xsl:message.
	Message func(at diag.Pos, text string)

	OutputPath    string                // exsl:document resolves against it
	Wrote         func(location string) // is told of each exsl:document that was saved
	SaveDocuments bool                  // Build writes each exsl:document, as Run does

	// Steps, unless 0, is a budget of work: calls, nodes visited and bytes built. A run that spends
	// it stops at the same place on every machine.
	Steps int64
	// Trace is told of each call, and of each branch that is taken.
	Trace   func(Event)
	Profile *Profile
}

// Place is a node of a document.
type Place struct {
	Doc  *xmltree.Document
	Node xmltree.NodeID
}

func placeOf(n eval.Node) Place { return Place{n.Tree.Doc, n.ID} }

// Event is a call of Proc that took the rule Rule or, if Choose is set, a choice of its Branch.
// Either index is -1 where nothing applied.
type Event struct {
	Proc   mtt.ProcID
	Rule   int
	Choose *mtt.Choose
	Branch int
	Node   Place
}

// New returns a machine for a program.
func New(program *mtt.Program) *Machine {
	return &Machine{
		program:      program,
		declarations: eval.NewDeclarations(program),
		procedures:   make([]atomic.Pointer[procedure], len(program.Procs)),
		globals:      make([]atomic.Pointer[eval.ValueFunc], len(program.Globals)),
	}
}

// Strip returns the test for the elements that white space is stripped from, or nil if there are none.
func (m *Machine) Strip() func(xmltree.Name) bool {
	for _, rule := range m.program.Space {
		if rule.Strip {
			return m.strips
		}
	}
	return nil
}

func (m *Machine) strips(name xmltree.Name) bool {
	for _, rule := range m.program.Space {
		if rule.Test.Accepts(xmltree.Element, name) {
			return rule.Strip
		}
	}
	return false
}

// Run transforms a document and serialises the result. After an error, w may hold part of it.
func (m *Machine) Run(ctx context.Context, doc *xmltree.Document, w io.Writer, options Options) error {
	return m.execute(ctx, doc, &options, func(r *run) {
		r.serialize(w, m.program.Output, m.program.Pos, start)
	})
}

// Build transforms a document to a tree, and records where each of its nodes came from.
func (m *Machine) Build(ctx context.Context, doc *xmltree.Document, options Options) (*Result, error) {
	result := &Result{}
	err := m.execute(ctx, doc, &options, func(r *run) {
		r.result, result.Input = result, r.Input.Doc
		result.Tree = r.build(m.program.Output, start)
		result.Steps, result.ReadItself = r.stepsTaken(), r.ReadItself
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}

func start(r *run) { r.call(r.machine.program.Start, r.Focus, nil) }

// Global evaluates a top-level variable. A nil doc is an empty document.
func (m *Machine) Global(ctx context.Context, slot xpath.Slot, doc *xmltree.Document, options Options) (value eval.Value, err error) {
	err = m.execute(ctx, doc, &options, func(r *run) { value = *r.Global(slot) })
	return value, err
}

// Evaluate evaluates an expression that has no local variable at a node of doc, from which nothing is
// stripped. A nil doc is an empty document.
func (m *Machine) Evaluate(ctx context.Context, e xpath.Expr, doc *xmltree.Document, node xmltree.NodeID, options Options) (value eval.Value, err error) {
	options.Stripped = true
	err = m.execute(ctx, doc, &options, func(r *run) {
		if doc != nil && node != xmltree.None {
			r.Visit(r.Node.At(node), 1, 1)
		}
		value = eval.Compiler{Declarations: m.declarations}.Value(e)(&r.Context)
	})
	return value, err
}

func (m *Machine) execute(ctx context.Context, doc *xmltree.Document, options *Options, work action) (err error) {
	if doc == nil {
		doc = xmltree.NewBuilder().Finish()
	} else if !options.Stripped && m.Strip() != nil {
		doc = doc.Strip(m.strips)
	}
	r := &run{machine: m, options: options, ctx: ctx, limits: options.Parse.Limits.OrDefaults(), outputPath: options.OutputPath}
	r.Host, r.Input, r.Now = r, r.NewTree(doc), options.Now
	r.Visit(r.Input.Root(), 1, 1)
	if options.Profile != nil {
		r.clock = newClock()
		defer options.Profile.add(r.clock)
	}
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case stop:
			err = cause.err
		default:
			panic(cause)
		}
	}()
	work(r)
	return nil
}
