// Package settings is what the options of the public packages set. Every stage takes the same
// options and reads those that concern it. The zero Settings grant no file.
package settings

import (
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/xmlparse"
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
	s.Files.Limits = s.Parse.Limits
	s.Parse.Loader, err = resource.New(s.Files)
	return s, err
}

// Option returns an option that sets everything as s has it.
func (s *Settings) Option() Option { return func(other *Settings) { *other = *s } }

// Warn hands on a warning, if anything listens.
func (s *Settings) Warn(d *diag.Diagnostic) {
	if s.Parse.Warn != nil {
		s.Parse.Warn(d)
	}
}
