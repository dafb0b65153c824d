// Package compile goes from a file to a transducer: a stylesheet through the front end and the
// lowering, and a listing through its verifier.
package compile

import (
	"context"
	"errors"
	"io/fs"

	"github.com/xsltc/xsltc/frontend"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/doctype"
	"github.com/xsltc/xsltc/internal/failure"
	"github.com/xsltc/xsltc/internal/handle"
	"github.com/xsltc/xsltc/internal/listing"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/settings"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/lower"
)

// Source compiles the text of the file at path. Associated says that it was a document which names
// its stylesheet in <?xml-stylesheet?>.
func Source(ctx context.Context, path string, source []byte, s *settings.Settings) (p *mtt.Program, associated bool, err error) {
	if listing.Is(source) {
		p, err = listing.Parse(source, path, s.Parse.Limits)
		return p, false, failure.Mark(failure.UnreadableStylesheet, err)
	}
	stylesheet, err := frontend.Parse(ctx, path, source, s.Option())
	if _, static := errors.AsType[diag.List](err); static {
		return nil, false, failure.Mark(failure.StaticError, err)
	} else if err != nil {
		return nil, false, failure.Mark(failure.UnreadableStylesheet, err)
	}
	return handle.Open(lower.Lower(stylesheet)), handle.Open(stylesheet).Associated, nil
}

// OutputType returns the type that the doctype in xsl:output names.
func OutputType(p *mtt.Program, options doctype.Options) (*xmlparse.Type, error) {
	if p.Output.DoctypePublic == "" && p.Output.DoctypeSystem == "" {
		d := diag.Errorf(diag.Pos{File: p.Pos.File}, "the output has no type, since xsl:output names no doctype")
		d.Help = "pass --to with a DTD or a built-in type, as in --to xhtml1-strict"
		return nil, failure.Mark(failure.Usage, d)
	}
	t, err := doctype.ForOutput(p.Output.DoctypePublic, p.Output.DoctypeSystem, p.Pos.File, options)
	return t, failure.Mark(failure.Usage, err)
}

// File compiles a file of the operating system, which may import any other. Warnings are dropped.
func File(path string) (*mtt.Program, error) { return FS(nil, path) }

// FS is File within a file system.
func FS(fsys fs.FS, path string) (*mtt.Program, error) {
	s, err := settings.Apply([]settings.Option{func(s *settings.Settings) { s.Files = resource.Config{FS: fsys} }})
	if err != nil {
		return nil, err
	}
	source, err := s.Parse.Loader.ReadInput(path)
	if err != nil {
		return nil, err
	}
	p, _, err := Source(context.Background(), path, source, s)
	return p, err
}
