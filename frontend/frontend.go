// Package frontend reads an XSLT 1.0 stylesheet, with the modules that it imports and includes.
//
// A Stylesheet that it returns has no static error: import precedence is settled, every expression
// is parsed, and every name is bound. Otherwise it reports all the errors together, each at its
// line. Section numbers in this package are those of XSLT 1.0.
package frontend

import (
	"cmp"
	"context"
	"slices"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/handle"
	"github.com/xsltc/xsltc/internal/settings"
	"github.com/xsltc/xsltc/internal/syntax"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// Stylesheet is a checked stylesheet, which package lower takes. It is immutable.
type Stylesheet handle.Of[*syntax.Stylesheet]

// Option is one of the options of package xsltc.
type Option = settings.Option

// Parse reads the stylesheet whose text is source. Messages call it path, and its references are
// relative to path; it can follow them only as far as the options grant. If source is a document
// with an <?xml-stylesheet?> instruction, Parse reads the stylesheet that this names.
func Parse(ctx context.Context, path string, source []byte, options ...Option) (*Stylesheet, error) {
	s, err := settings.Apply(options)
	if err != nil {
		return nil, err
	}
	parse := xmlparse.Options{Loader: s.Parse.Loader, Limits: s.Parse.Limits, Warn: s.Parse.Warn, XInclude: s.XIncludeStyle}
	tree, err := xmlparse.Parse(source, path, parse)
	if err != nil {
		return nil, err
	}

	l := newLoader(ctx, parse)
	principal := item{pos: diag.Pos{File: path}}
	instruction, href := association(tree)
	if instruction == xmltree.None {
		principal.module = l.request(address{location: tree.URI}, tree)
	} else if at := l.locate(tree, instruction, href); at.location == tree.URI {
		principal = item{module: l.request(at, tree), pos: tree.Pos(instruction)}
	} else {
		principal = item{module: l.request(at, nil), pos: tree.Pos(instruction)}
	}
	l.pending.Wait()
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	t := importTree{linker: newLinker(principal.module.pos), limit: parse.Limits.OrDefaults().Nesting, seen: map[*module]bool{}}
	t.sheet.Associated = instruction != xmltree.None
	t.level(principal, false)
	if !t.broken { // or else every use of what the missing module declares would be an error too
		t.resolve(t.modules)
	}
	var faults diag.List
	for _, d := range inSourceOrder(t.problems) {
		if d.Severity == diag.Error {
			faults = append(faults, d)
		} else {
			s.Warn(d)
		}
	}
	if faults != nil {
		return nil, faults
	}
	return handle.Wrap[Stylesheet](t.sheet), nil
}

// inSourceOrder sorts diagnostics, and drops the repeats that a module read twice gives.
func inSourceOrder(list diag.List) diag.List {
	slices.SortStableFunc(list, func(a, b *diag.Diagnostic) int {
		return cmp.Or(cmp.Compare(a.Pos.File, b.Pos.File), a.Pos.Line-b.Pos.Line, a.Pos.Col-b.Pos.Col)
	})
	return slices.CompactFunc(list, func(a, b *diag.Diagnostic) bool { return a.Pos == b.Pos && a.Message == b.Message })
}
