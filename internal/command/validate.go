package command

import (
	"context"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/doctype"
	"github.com/xsltc/xsltc/internal/failure"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

// Validate is "xsltc validate".
type Validate struct {
	Documents []string
	Type      string
	Roots     []string
}

// Validate checks each document against a type, or else against its own DTD. It prints only what is wrong.
func (s *Session) Validate(ctx context.Context, v Validate) (err error) {
	options := s.Parse
	if v.Type != "" {
		if options.Type, err = doctype.Load(v.Type, doctype.Options{Parse: s.ForTypes(), Roots: v.Roots, RootFlag: "--root"}); err != nil {
			return failure.Mark(failure.Usage, err)
		}
	} else if len(v.Roots) > 0 {
		return usage("a DOCTYPE names its own root; pass --type with the root, or neither")
	}
	if len(v.Documents) == 0 {
		v.Documents = []string{"-"}
	}
	type result struct {
		warnings diag.List
		err      error
	}
	err = inOrder(ctx, len(v.Documents), func(i int) (r result) {
		options := options
		options.Warn = func(d *diag.Diagnostic) { r.warnings = append(r.warnings, d) }
		r.err = Guard(func() error {
			name, data, err := s.read(v.Documents[i])
			if err != nil {
				return err
			}
			_, invalid, err := xmlparse.Validate(data, name, options)
			if err == nil && len(invalid) > 0 {
				return failure.Mark(failure.Invalid, invalid)
			}
			return err
		})
		return r
	}, func(_ int, r result) error {
		for _, d := range r.warnings {
			s.warn(d)
		}
		s.Tell(r.err)
		return r.err
	})
	if err != nil {
		return err
	}
	return s.strictness()
}
