package checker

import (
	"context"

	"github.com/xsltc/xsltc/core/internal/lint"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

// Lint returns a report of warnings alone. If ctx ends first there is none, since one that is cut
// short would look clean.
func Lint(ctx context.Context, program *mtt.Program, from *xmlparse.Type, options Options) (*report.Report, error) {
	c := newCheck(ctx, program, from, nil, options)
	if err := c.specialise(); err != nil {
		return nil, err
	}
	r := &report.Report{Kind: report.Lint, From: from.Schema.Name, Assumes: c.assumptions(), Stats: shapeOf(program), Findings: c.lint()}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return r, nil
}

// lint must come before the proof, whose goroutines leave the analyzer in no fixed state.
func (c *check) lint() []*report.Finding {
	options := witness.Options{Params: c.Params, AnyParams: c.AnyParams, Loader: c.Loader}
	return lint.Find(c.ctx, lint.Subject{Skeleton: c.skeleton, From: c.from, Options: options})
}
