package core

import (
	"context"
	"errors"

	"github.com/xsltc/xsltc/core/internal/checker"
	"github.com/xsltc/xsltc/core/internal/subtype"
	"github.com/xsltc/xsltc/dtd"
	"github.com/xsltc/xsltc/internal/doctype"
	"github.com/xsltc/xsltc/internal/failure"
	"github.com/xsltc/xsltc/internal/handle"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/settings"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

// Report is what a check found. Package xsltc gives its findings as typed values.
type Report handle.Of[*report.Report]

// Verdict is "proved", "refuted" or "unproven".
func (r *Report) Verdict() string { return string(handle.Open(r).Verdict()) }

// String is the text report, without the lines of source.
func (r *Report) String() string { return string(report.View{Report: handle.Open(r)}.Text()) }

// Check decides whether every input that is valid for from gives output that is valid for to. If
// ctx ends first, the report has what is known by then, and the rest is unproven.
func (p *Program) Check(ctx context.Context, from, to *dtd.Type, options ...Option) (*Report, error) {
	o, err := p.checkerOptions(options, from, to)
	if err != nil {
		return nil, err
	}
	return wrap(checker.Check(ctx, p.transducer, handle.Open(from), handle.Open(to), o))
}

// Lint finds the likely slips that the input type shows. Its report holds only warnings.
func (p *Program) Lint(ctx context.Context, from *dtd.Type, options ...Option) (*Report, error) {
	o, err := p.checkerOptions(options, from)
	if err != nil {
		return nil, err
	}
	return wrap(checker.Lint(ctx, p.transducer, handle.Open(from), o))
}

// Subtype decides whether every document that is valid for from is valid for to.
func Subtype(ctx context.Context, from, to *dtd.Type) (*Report, error) {
	if err := requireTypes(from, to); err != nil {
		return nil, err
	}
	return wrap(subtype.Check(ctx, handle.Open(from), handle.Open(to)))
}

func (p *Program) checkerOptions(options []Option, types ...*dtd.Type) (o checker.Options, err error) {
	if err := requireTypes(types...); err != nil {
		return o, err
	}
	s, err := settings.Apply(options)
	if err != nil {
		return o, err
	}
	o = checker.Options{Loader: s.Parse.Loader, Progress: s.Progress, DocumentType: func(public, system string) *schema.Schema {
		if t := documentType(p.transducer, public, system, s); t != nil {
			return t.Schema
		}
		return nil
	}}
	if o.Params, err = s.Bind(p.transducer); err == nil {
		o.AnyParams, err = s.OpenParams(p.transducer)
	}
	return o, err
}

// documentType returns the type that the doctype of an exsl:document names, or nil.
func documentType(program *mtt.Program, public, system string, s *settings.Settings) *xmlparse.Type {
	if public == "" && system == "" {
		return nil
	}
	options := doctype.Options{Parse: xmlparse.Options{Loader: s.Parse.Loader, Limits: s.Parse.Limits}}
	t, _ := resource.Shared(s.Parse.Loader, doctypeKey{public, system, program.Pos.File}, func() (*xmlparse.Type, error) {
		return doctype.ForOutput(public, system, program.Pos.File, options)
	})
	return t // one that cannot be had is reported as not checked
}

type doctypeKey struct{ public, system, base string }

func requireTypes(types ...*dtd.Type) error {
	for _, t := range types {
		if handle.Open(t) == nil {
			return failure.Mark(failure.Usage, errors.New("a document type is missing"))
		}
	}
	return nil
}

func wrap(r *report.Report, err error) (*Report, error) {
	if err != nil {
		return nil, err
	}
	return handle.Wrap[Report](r), nil
}
