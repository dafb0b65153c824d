// Package xsltc compiles XSLT 1.0 stylesheets, proves that they turn valid input into valid output,
// and runs them.
//
// It reads nothing that its caller did not grant, writes no file unless asked, and never uses the
// network. Every error that it returns is an [*Error].
package xsltc

import (
	"context"
	"io"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/xsltc/xsltc/core"
	"github.com/xsltc/xsltc/dtd"
	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/doctype"
	"github.com/xsltc/xsltc/internal/failure"
	"github.com/xsltc/xsltc/internal/handle"
	"github.com/xsltc/xsltc/internal/listing"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/settings"
	"github.com/xsltc/xsltc/internal/xhtml"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/lower"
)

// Stylesheet is a compiled stylesheet. It is immutable, and serves any number of goroutines at once.
type Stylesheet struct {
	path       string
	options    []Option
	transducer *mtt.Program
	program    *core.Program
}

// Type is a document type: a DTD with the elements that may be its root.
type Type = dtd.Type

// Compile compiles the stylesheet, or reads the compiled transducer, at path. The stylesheet may
// read the files in its own folder and below, unless an option grants others in their place. The
// options also hold for every later call on the result.
func Compile(ctx context.Context, path string, options ...Option) (*Stylesheet, error) {
	return compileWith(ctx, path, append([]Option{grantFolder(filepath.Dir(path))}, options...))
}

// CompileFS is [Compile] within a file system, all of which the stylesheet may read.
func CompileFS(ctx context.Context, fsys fs.FS, path string, options ...Option) (*Stylesheet, error) {
	return compileWith(ctx, path, append([]Option{grantFS(fsys)}, options...))
}

func compileWith(ctx context.Context, path string, options []Option) (*Stylesheet, error) {
	s, err := settings.Apply(options)
	if err != nil {
		return nil, typed(failure.Mark(failure.UnreadableStylesheet, err))
	}
	source, err := s.Parse.Loader.ReadInput(path)
	if err != nil {
		return nil, typed(failure.Mark(failure.UnreadableStylesheet, err))
	}
	transducer, _, err := compile.Source(ctx, path, source, s)
	if err != nil {
		return nil, typed(err)
	}
	return &Stylesheet{path, options, transducer, core.New(handle.Wrap[lower.Transducer](transducer))}, nil
}

// with puts the options of one call after those of the stylesheet. What is granted to a stylesheet
// alone is withheld from its input.
func (s *Stylesheet) with(options []Option) []Option {
	return slices.Concat(s.options, options, []Option{func(s *settings.Settings) {
		if !s.InputMayRead {
			s.InputFiles = &resource.Config{NoFiles: true, NoCatalogs: true}
		}
	}})
}

// Run transforms the document that in holds, and writes the result to out. After an error, out may
// have part of it.
func (s *Stylesheet) Run(ctx context.Context, in io.Reader, out io.Writer, options ...Option) error {
	return typed(s.program.Run(ctx, in, out, s.with(options)...))
}

// Check decides whether every input that is valid for from gives output that is valid for to. A nil
// to stands for the doctype in xsl:output. If ctx ends first, the report has what is known by then,
// and the rest is unproven.
func (s *Stylesheet) Check(ctx context.Context, from, to *Type, options ...Option) (*Report, error) {
	applied, err := settings.Apply(s.with(options))
	if err != nil {
		return nil, typed(err)
	}
	if to == nil {
		t, err := compile.OutputType(s.transducer, doctype.Options{Parse: applied.ForTypes()})
		if err != nil {
			return nil, typed(err)
		}
		to = handle.Wrap[Type](t)
	}
	found, err := s.program.Check(ctx, from, to, applied.Option())
	if err != nil {
		return nil, typed(err)
	}
	return newReport(handle.Open(found), s.path, applied.Parse.Loader), nil
}

// Lint returns warnings of the likely slips that the input type shows.
func (s *Stylesheet) Lint(ctx context.Context, from *Type, options ...Option) ([]Finding, error) {
	found, err := s.program.Lint(ctx, from, s.with(options)...)
	if err != nil {
		return nil, typed(err)
	}
	return findings(handle.Open(found)), typed(ctx.Err())
}

// Transducer returns the text of the compiled stylesheet, which [Compile] reads back. It is to be
// kept at path, to which the relative paths of the source files are made relative.
func (s *Stylesheet) Transducer(path string) []byte { return listing.Print(s.transducer, path) }

// LoadType returns the type that name stands for: a built-in such as "xhtml1-strict", a DTD file, a
// document with a DOCTYPE, or a public identifier that a catalog lists. A file may read others in
// its own folder and below, unless an option grants others in their place.
//
// Roots lists the elements that may be the root. With none, a built-in or a DOCTYPE gives its own,
// and a bare DTD allows any.
func LoadType(name string, roots []string, options ...Option) (*Type, error) {
	if xhtml.Named(name) == nil && !doctype.IsIdentifier(name) {
		options = append([]Option{grantFolder(filepath.Dir(name))}, options...)
	}
	s, err := settings.Apply(options)
	var t *xmlparse.Type
	if err == nil {
		t, err = doctype.Load(name, doctype.Options{Parse: s.ForTypes(), Roots: roots, RootFlag: "roots"})
	}
	if err != nil {
		return nil, typed(failure.Mark(failure.UnreadableInput, err))
	}
	return handle.Wrap[Type](t), nil
}

// Subtype decides whether every document that is valid for from is valid for to.
func Subtype(ctx context.Context, from, to *Type) (*Report, error) {
	found, err := core.Subtype(ctx, from, to)
	if err != nil {
		return nil, typed(err)
	}
	return newReport(handle.Open(found), from.Name()+" in "+to.Name(), nil), nil
}
