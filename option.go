package xsltc

import (
	"io/fs"
	"path/filepath"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/handle"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/settings"
)

// Option is a setting for one call, or for a stylesheet and all its calls. A call ignores those that
// do not concern it, and a later option overrides an earlier. Packages frontend and core take them too.
type Option = settings.Option

func grantFolder(folder string) Option {
	return func(s *settings.Settings) {
		s.Files.FS, s.Files.NoFiles, s.Files.Sandbox = nil, false, filepath.Clean(folder)
	}
}

func grantFS(fsys fs.FS) Option {
	return func(s *settings.Settings) { s.Files.FS, s.Files.NoFiles, s.Files.Sandbox = fsys, fsys == nil, "" }
}

// WithFolder lets the stylesheet and its input read the files in a folder and below, and no others.
// A symbolic link that leaves the folder is refused.
func WithFolder(folder string) Option {
	return func(s *settings.Settings) {
		grantFolder(folder)(s)
		s.InputMayRead = true
	}
}

// WithFS lets the stylesheet and its input read the files of fsys, and no others. Nil grants none.
func WithFS(fsys fs.FS) Option {
	return func(s *settings.Settings) {
		grantFS(fsys)(s)
		s.InputMayRead = true
	}
}

// WithCatalogs resolves public identifiers and URIs through OASIS catalogs. What they point to
// must still be granted. Neither the environment's catalogs nor the system's are ever used unasked.
func WithCatalogs(paths ...string) Option {
	return func(s *settings.Settings) { s.Files.Catalogs, s.Files.NoCatalogs = paths, len(paths) == 0 }
}

// WithOutputFolder lets exsl:document write files in an existing folder and below. Its relative
// paths start there.
func WithOutputFolder(folder string) Option {
	return func(s *settings.Settings) {
		s.OutputFolder = filepath.Clean(folder)
		s.OutputPath = filepath.ToSlash(s.OutputFolder) + "/"
	}
}

// WithInputPath says where the input document is, for messages and for its relative references.
// It grants nothing.
func WithInputPath(path string) Option { return func(s *settings.Settings) { s.InputPath = path } }

// WithXInclude applies XInclude to the input.
func WithXInclude() Option { return func(s *settings.Settings) { s.Parse.XInclude = true } }

// WithStringParam gives a global parameter a string. The name is spelled as in the stylesheet, or as
// {uri}local. One that the stylesheet lacks is ignored.
func WithStringParam(name, value string) Option {
	return func(s *settings.Settings) { s.Params = append(s.Params, settings.Param{Name: name, Value: value}) }
}

// WithParam gives a global parameter the value of an XPath expression. Text that comes from outside
// the program belongs in [WithStringParam].
func WithParam(name, xpath string) Option {
	return func(s *settings.Settings) {
		s.Params = append(s.Params, settings.Param{Name: name, Value: xpath, IsXPath: true})
	}
}

// WithAnyParam makes a check hold for every string value of a global parameter.
func WithAnyParam(name string) Option {
	return func(s *settings.Settings) { s.AnyParams = append(s.AnyParams, name) }
}

// WithValidation makes a run parse and validate its input as from, with the defaults of that type,
// which is what a proof assumes; and validate its result as to, before writing it. Either may be nil.
func WithValidation(from, to *Type) Option {
	return func(s *settings.Settings) {
		s.From, s.To = handle.Open(from), handle.Open(to)
	}
}

// WithWarnings receives what is amiss but does not stop the work, such as a document() that cannot be read.
func WithWarnings(receive func(Diagnostic)) Option {
	return func(s *settings.Settings) { s.Parse.Warn = func(d *diag.Diagnostic) { receive(diagnostic(d)) } }
}

// WithMessages receives the text of each xsl:message.
func WithMessages(receive func(at Position, text string)) Option {
	return func(s *settings.Settings) { s.Message = func(at diag.Pos, text string) { receive(position(at), text) } }
}

// WithProgress is told how far a check has come. It may be called from several goroutines.
func WithProgress(receive func(done, total int)) Option {
	return func(s *settings.Settings) { s.Progress = receive }
}

// Limits bound what hostile or runaway input can cost. A field that is not positive has its
// default, which is well above real use.
type Limits struct {
	EntityBytes int64 // text that entities and XInclude may add to one document
	Nesting     int   // depth of elements and content models, and the number of imports
	Depth       int   // template calls in progress
	Memory      int64 // bytes that one run may hold
}

// WithLimits replaces the limits.
func WithLimits(l Limits) Option {
	return func(s *settings.Settings) {
		s.Parse.Limits = limits.Limits{EntityBytes: max(l.EntityBytes, 0), Nesting: max(l.Nesting, 0), Depth: max(l.Depth, 0), Memory: max(l.Memory, 0)}
	}
}
