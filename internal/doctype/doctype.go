// Package doctype turns what a user calls a type into a document type with its roots: a built-in's name,
// a DTD file, a document with a DOCTYPE, or a public identifier.
package doctype

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/spell"
	"github.com/xsltc/xsltc/internal/uri"
	"github.com/xsltc/xsltc/internal/xhtml"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

// Options say how a type is loaded.
type Options struct {
	Parse xmlparse.Options // of which Loader, Limits and Warn count
	// Roots replaces the type's own root. With none, a bare DTD allows any declared element, unless
	// GuessRoot asks for the one element that no other's content model names.
	Roots     []string
	GuessRoot bool
	// RootFlag is the flag that gives Roots, for messages. The default is --from-root with GuessRoot,
	// and else --to-root.
	RootFlag string
}

// Load returns the type that spec names.
func Load(spec string, options Options) (*xmlparse.Type, error) {
	if b := xhtml.Named(spec); b != nil {
		return builtin(b, options)
	}
	loader := options.Parse.Loader.OrDefault()
	options.Parse.Loader = loader
	if IsIdentifier(spec) && !loader.Exists(spec) {
		public, system := spec, ""
		if uri.Scheme(spec) != "" {
			public, system = "", spec
		}
		if t, err := identified(public, system, "", loader.ReadInput, options); t != nil || err != nil {
			return t, err
		}
	}
	data, err := loader.ReadInput(spec)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, unknownType(spec)
	case err != nil:
		return nil, err
	}
	return parse(data, spec, "", options)
}

// IsIdentifier reports whether spec looks like a public identifier or a URI.
func IsIdentifier(spec string) bool { return strings.Contains(spec, "//") || uri.Scheme(spec) != "" }

// ForOutput returns the type that the doctype of an xsl:output names. Either identifier may be empty;
// a relative system identifier starts from base.
func ForOutput(public, system, base string, options Options) (*xmlparse.Type, error) {
	options.Parse.Loader = options.Parse.Loader.OrDefault()
	t, err := identified(public, system, base, options.Parse.Loader.Read, options)
	if t != nil || err != nil {
		return t, err
	}
	return nil, &diag.Diagnostic{
		Severity: diag.Error,
		Message:  fmt.Sprintf("the output's doctype %q is not built in, and no file or catalog has it", cmp.Or(public, system)),
		Help:     "pass --to with its DTD or a built-in type (" + builtinNames() + "), or --catalog",
	}
}

// identified returns the type that has an external identifier, or nil if it cannot be found.
func identified(public, system, base string, read func(string) ([]byte, error), options Options) (*xmlparse.Type, error) {
	loader := options.Parse.Loader
	public = strings.Join(strings.Fields(public), " ")
	// An installed HTML DTD is SGML, which we cannot read.
	b := xhtml.Identified(public, system)
	if b != nil && (b.Rules != "" || !loader.Overrides(base, public, system)) {
		return builtin(b, options)
	}
	location := loader.LocateEntity(base, public, system)
	if location == "" || uri.Scheme(location) != "" {
		return nil, nil
	}
	data, err := read(location)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case b != nil && len(options.Roots) == 0:
		options.Roots = []string{"html"}
	}
	return parse(data, location, public, options)
}

func builtin(b *xhtml.Builtin, options Options) (*xmlparse.Type, error) {
	d := b.Declarations()
	s, err := d.Compile(options.Parse.Limits)
	if err != nil {
		return nil, err
	}
	s.Name, s.PublicID, s.SystemID, s.HTML = b.Name, b.PublicID, b.SystemID, b.Rules != ""
	return rooted(s, d, "html", options)
}

func parse(data []byte, path, public string, options Options) (*xmlparse.Type, error) {
	d, doctype, err := xmlparse.ParseDTD(data, path, options.Parse)
	if err != nil {
		return nil, err
	}
	s, err := d.Compile(options.Parse.Limits)
	if err != nil {
		return nil, err
	}
	if len(s.Elements) == 0 {
		return nil, diag.Errorf(diag.Pos{File: path}, "this DTD declares no element; name the file that has the <!ELEMENT> declarations")
	}
	for _, fault := range d.Check() {
		warning := *fault
		warn(options, &warning)
	}
	s.Name, s.PublicID, s.SystemID = path, public, uri.Reference(path)
	if doctype == nil {
		return rooted(s, d, "", options)
	}
	s.PublicID, s.SystemID, s.InternalSubset = doctype.PublicID, "", doctype.InternalSubset
	if doctype.SystemID != "" {
		s.SystemID = uri.Reference(uri.Resolve(path, doctype.SystemID))
	}
	if b := xhtml.Identified(doctype.PublicID, doctype.SystemID); b != nil {
		s.HTML = b.Rules != ""
	}
	return rooted(s, d, doctype.Name, options)
}

func warn(options Options, d *diag.Diagnostic) {
	if d.Severity = diag.Warning; options.Parse.Warn != nil {
		options.Parse.Warn(d)
	}
}

func builtinNames() string {
	var names []string
	for _, b := range xhtml.All() {
		names = append(names, b.Name)
	}
	return strings.Join(names, ", ")
}

func unknownType(spec string) error {
	d := diag.Errorf(diag.Pos{}, "the type %q is no file, no built-in type and no public identifier that a catalog lists", spec)
	if near := spell.Nearest(spec, slices.Collect(strings.SplitSeq(builtinNames(), ", "))); near != "" {
		d.Message += "; did you mean " + near + "?"
	}
	d.Help = "name a DTD file, a document with a DOCTYPE, or one of " + builtinNames()
	return d
}
