// Package settings is what the options of the public packages set. Every stage takes the same
// options and reads those that concern it. The zero Settings grant no file.
package settings

import (
	"time"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// Option changes one setting. Only this module can make one.
type Option func(*Settings)

// Settings are the options of one call, applied.
type Settings struct {
	// Files says what may be read and written. It makes Parse.Loader, unless that is set.
	Files resource.Config
	// Parse is how documents are read. Its Warn takes the warnings of every stage.
	Parse         xmlparse.Options
	XIncludeStyle bool // stylesheets are subject to XInclude too

	Params    []Param
	AnyParams []string
	Progress  func(done, total int) // of a check

	// Of a run.
	InputFiles   *resource.Config // if set, the input may refer to these files in place of Files
	InputMayRead bool             // the caller made a grant that is not for the stylesheet alone
	OutputFolder string           // if set, exsl:document may write there, whatever Files says
	InputPath    string
	OutputPath   string         // exsl:document resolves against it
	From, To     *xmlparse.Type // if set, the input and the result are validated
	Message      func(at diag.Pos, text string)
	Batch        bool                    // no file changes between the runs that share the Loader
	Result       func(*xmltree.Document) // takes the result in place of the writer
	Wrote        func(location string)   // by exsl:document
	Timed        func(stage string)      // as each stage ends
	Profiled     func(template *mtt.Proc, calls int64, self, total time.Duration)
}

// Apply returns the settings that some options give.
func Apply(options []Option) (*Settings, error) {
	s := &Settings{Files: resource.Config{NoFiles: true, NoCatalogs: true, NoWrite: true}}
	for _, option := range options {
		option(s)
	}
	if s.Parse.Loader != nil {
		return s, nil
	}
	var err error
	if s.OutputFolder != "" {
		if s.Files.Writer, err = resource.New(resource.Config{Sandbox: s.OutputFolder, NoCatalogs: true}); err != nil {
			return nil, err
		}
	}
	s.Files.Limits = s.Parse.Limits
	s.Parse.Loader, err = resource.New(s.Files)
	return s, err
}

// Option returns an option that sets everything as s has it.
func (s *Settings) Option() Option { return func(other *Settings) { *other = *s } }

// ForTypes is Parse without what says how documents are read.
func (s *Settings) ForTypes() xmlparse.Options {
	return xmlparse.Options{Loader: s.Parse.Loader, Limits: s.Parse.Limits, Warn: s.Parse.Warn}
}

// Warn hands on a warning, if anything listens.
func (s *Settings) Warn(d *diag.Diagnostic) {
	if s.Parse.Warn != nil {
		s.Parse.Warn(d)
	}
}
