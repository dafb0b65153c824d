// Package checker decides whether a transducer takes every valid input to valid output.
//
// It specialises the transducer to the input type, splits the output type into obligations, and
// tries on each, in order of cost: preprocessing, the exact search, and seeded generation. An
// obligation is proved only by the first two, and refuted only by a run of its witness.
package checker

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/core/internal/obligation"
	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Options are the settings of a check.
type Options struct {
	Params    map[xmltree.Name]xpath.Expr // by expanded name
	AnyParams []xmltree.Name              // those that may be any string
	Loader    *resource.Loader
	// DocumentType returns the type of an exsl:document, or nil. It gives one pointer for one doctype.
	DocumentType func(publicID, systemID string) *schema.Schema
	// Progress is told how many obligations are settled, from any goroutine.
	Progress func(done, total int)
	// Inference switches off optimisations, to test and to measure them.
	Inference infer.Options

	// These let tests give a small program the settings of a large one, and other budgets.
	coarse bool
	effort *effort
}

// check is one call of Check or Lint.
type check struct {
	Options
	ctx      context.Context
	program  *mtt.Program
	from, to *xmlparse.Type // to is nil for Lint
	lab      *witness.Lab
	skeleton *skeleton.Skeleton
}

func newCheck(ctx context.Context, program *mtt.Program, from, to *xmlparse.Type, options Options) *check {
	c := &check{Options: options, ctx: ctx, program: program, from: from, to: to}
	var output *schema.Schema
	if to != nil {
		output = to.Schema
	}
	c.lab = witness.New(ctx, program, from, output, witness.Options{
		Params: options.Params, AnyParams: options.AnyParams, Loader: options.Loader, DocumentType: options.DocumentType,
	})
	return c
}

// Check returns the verdict on each instruction. If ctx ends first, what is left is unproven.
func Check(ctx context.Context, program *mtt.Program, from, to *xmlparse.Type, options Options) (*report.Report, error) {
	started := time.Now()
	c := newCheck(ctx, program, from, to, options)
	r := &report.Report{From: from.Schema.Name, To: to.Schema.Name, Assumes: c.assumptions(), Stats: shapeOf(program)}
	var fatal *diag.Diagnostic
	if err := c.specialise(); errors.As(err, &fatal) {
		return nil, err
	} else if err != nil {
		c.reportUnanalysed(r, err)
	} else {
		r.Findings = c.lint()
		listing := obligation.List(c.skeleton, c.typeOf)
		proof := c.prove(listing.Obligations)
		c.report(r, listing, proof)
		r.Stats.States, r.Stats.Steps, r.Stats.Obligations = proof.states, proof.steps, len(listing.Obligations)
	}
	r.Stats.Time = time.Since(started)
	return r, nil
}

func (c *check) typeOf(output skeleton.Output) *schema.Schema {
	switch {
	case output.Instruction == nil:
		return c.to.Schema
	case c.DocumentType == nil || output.Computed:
		return nil
	}
	return c.DocumentType(output.PublicID, output.SystemID)
}

// specialise builds the skeleton. A *diag.Diagnostic means that the question has no answer; any other
// error, that this one cannot be found.
func (c *check) specialise() error {
	m := machine.New(c.program)
	input, err := source.New(c.from.Schema, source.Options{Strips: m.Strip(), Namespaces: c.namespacesFor})
	if err != nil {
		return err
	}
	if input.IsEmpty() {
		d := diag.Errorf(diag.Pos{File: c.from.Schema.Name}, "no document is valid for this type with the root %s", strings.Join(c.from.Schema.Roots, " or "))
		d.Help = "look for an element that must contain itself, or for one that is required and not declared"
		return d
	}
	var refused error
	runOptions := machine.Options{Parse: xmlparse.Options{Loader: c.Loader}, StableFiles: true}
	c.skeleton, err = skeleton.Build(c.ctx, abstract.Environment{
		Program: c.program, Input: input, Params: c.Params, AnyParams: c.AnyParams,
		Evaluate: func(e xpath.Expr) (eval.Value, error) {
			value, err := m.Evaluate(c.ctx, e, nil, xmltree.None, runOptions)
			if resource.IsRefused(err) && refused == nil {
				refused = err
			}
			return value, err
		},
	}, skeleton.Options{IsTextEntity: c.isTextEntity, Large: c.coarse})
	if refused != nil {
		return refused
	}
	return err
}

func (c *check) isTextEntity(name string) bool {
	if c.to == nil {
		return true
	}
	e := c.to.Declarations.Entities[name]
	return e != nil && !e.InFile && !strings.ContainsAny(e.Text, "<&")
}

// namespacesFor lists the namespaces that a freely bound prefix of the input could be told by.
func (c *check) namespacesFor(prefix string) []string {
	var uris []string
	add := func(uri string) {
		if uri != "" && uri != xmltree.XMLNamespace && !slices.Contains(uris, uri) {
			uris = append(uris, uri)
		}
	}
	inNames := isUsedInNames(c.from.Schema, prefix)
	if inNames {
		c.program.EachTest(func(test xpath.NodeTest) { add(test.Name.Space) })
	}
	c.program.Inspect(func(in mtt.Instruction) {
		if e, ok := in.(*mtt.Element); ok {
			if add(source.Lookup(e.Namespaces, prefix)); e.Name.Fixed.Prefix == prefix {
				add(e.Name.Fixed.Space)
			}
		} else if a, ok := in.(*mtt.Attribute); ok && prefix != "" && inNames { // it may replace a copied one
			add(a.Name.Fixed.Space)
		}
	})
	if c.to != nil {
		for _, e := range c.to.Schema.Elements {
			for _, a := range e.Attributes {
				if declared, ok := source.DeclaredPrefix(a.Name); ok && declared == prefix {
					add(a.Default)
				}
			}
		}
	}
	return uris
}

func isUsedInNames(s *schema.Schema, prefix string) bool {
	uses := func(name string) bool { return strings.HasPrefix(name, prefix+":") }
	return prefix == "" || slices.ContainsFunc(s.Elements, func(e *schema.Element) bool {
		return uses(e.Name) || slices.ContainsFunc(e.Attributes, func(a *schema.Attribute) bool { return uses(a.Name) })
	})
}

func (c *check) assumptions() report.Assumptions {
	a := report.Assumptions{FromRoots: c.from.Schema.Roots, Params: map[string]string{}}
	for name, value := range c.Params {
		a.Params[c.parameterName(name)] = xpath.Display(value)
	}
	for _, name := range c.AnyParams {
		a.AnyParams = append(a.AnyParams, c.parameterName(name))
	}
	if c.from.Schema.HTML {
		a.Notes = append(a.Notes, "the input spells the names of "+c.from.Schema.Name+" in lower case")
	}
	if c.to == nil {
		return a
	}
	if a.ToRoots = c.to.Schema.Roots; c.to.Schema.HTML {
		a.Notes = append(a.Notes, c.to.Schema.Name+" has the rules of XHTML 1.0, with names in no namespace and in any letter case")
	}
	return a
}

func (c *check) parameterName(name xmltree.Name) string {
	for _, g := range c.program.Globals {
		if g.Name.Expanded() == name {
			return g.Name.String()
		}
	}
	return name.Local
}
