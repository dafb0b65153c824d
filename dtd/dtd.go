// Package dtd loads document types and validates documents against them. A Type is immutable, so
// goroutines may share it. Nothing here uses the network, or reads a file that Options does not grant.
package dtd

import (
	"io"
	"io/fs"
	"slices"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/doctype"
	"github.com/xsltc/xsltc/internal/handle"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

// Type is a DTD with the elements that may be its root.
type Type handle.Of[*xmlparse.Type]

// Options say where files come from and which roots a type has.
type Options struct {
	// FS serves every file. Without it, Load reads the operating system's files, as its path asks,
	// and Validate reads none.
	FS fs.FS
	// Catalogs are OASIS catalog files. Without them or FS, Load uses XML_CATALOG_FILES or the system's.
	Catalogs []string

	// Roots replaces the root that a built-in type or a DOCTYPE gives. With none, a bare DTD allows
	// any declared element, unless GuessRoot asks for the one that no other's content model names.
	Roots     []string
	GuessRoot bool

	// Warn, if not nil, receives what is amiss but does not stop the work.
	Warn func(Problem)
}

// Problem is a broken rule, or a warning, with its place. Line and Column count from 1; 0 is unknown.
type Problem struct {
	File         string
	Line, Column int
	Message      string
}

func (p Problem) String() string {
	return (&diag.Diagnostic{Pos: diag.Pos{File: p.File, Line: p.Line, Col: p.Column}, Message: p.Message}).Error()
}

func problem(d *diag.Diagnostic) Problem {
	return Problem{File: d.Pos.File, Line: d.Pos.Line, Column: d.Pos.Col, Message: d.Message}
}

func (o Options) parse(noFiles bool) (xmlparse.Options, error) {
	loader, err := resource.New(resource.Config{FS: o.FS, NoFiles: noFiles, Catalogs: o.Catalogs})
	options := xmlparse.Options{Loader: loader}
	if o.Warn != nil {
		options.Warn = func(d *diag.Diagnostic) { o.Warn(problem(d)) }
	}
	return options, err
}

// Load returns the type that spec names: a DTD file, a document with a DOCTYPE, a public identifier that
// a catalog resolves, or one of xhtml1-strict, xhtml1-transitional, xhtml1-frameset, xhtml11,
// html4-strict and html4-transitional.
func Load(spec string, options Options) (*Type, error) {
	parse, err := options.parse(false)
	if err != nil {
		return nil, err
	}
	t, err := doctype.Load(spec, doctype.Options{Parse: parse, Roots: options.Roots, GuessRoot: options.GuessRoot, RootFlag: "Options.Roots"})
	if err != nil {
		return nil, err
	}
	return handle.Wrap[Type](t), nil
}

// Name returns what reports call the type: a built-in's name, or a path.
func (t *Type) Name() string { return handle.Open(t).Schema.Name }

// Roots returns the elements that may be the root. None means any declared element.
func (t *Type) Roots() []string { return slices.Clone(handle.Open(t).Schema.Roots) }

// Validate reads a document and returns the rules that it breaks: those of t, or for a nil t those of
// its own DTD. Name is the document's path, for messages and relative references. The error is for
// input that is ill-formed or cannot be read.
func Validate(document io.Reader, name string, t *Type, options Options) ([]Problem, error) {
	parse, err := options.parse(options.FS == nil)
	if err != nil {
		return nil, err
	}
	data, err := resource.ReadStream(document, name, limits.Limits{})
	if err != nil {
		return nil, err
	}
	parse.Type = handle.Open(t)
	_, invalid, err := xmlparse.Validate(data, name, parse)
	var problems []Problem
	for _, d := range invalid {
		problems = append(problems, problem(d))
	}
	return problems, err
}
