// Package diag holds source positions and the located messages that every stage reports.
// A diagnostic is data; it is rendered in one place.
package diag

import (
	"fmt"
	"strings"
)

// Pos is a place in a source file. Lines and columns count from 1, and columns count characters.
// The zero Pos is nowhere; a Pos with no line is the whole file.
type Pos struct {
	File      string
	Line, Col int
}

func (p Pos) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.Col == 0:
		return fmt.Sprintf("%s:%d", p.File, p.Line)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Col)
}

// Severity says what a diagnostic does to the outcome.
type Severity string

// The severities, as reports spell them.
const (
	Error    Severity = "error"
	Unproven Severity = "unproven"
	Warning  Severity = "warning"
)

// Note is a second place that explains a diagnostic.
type Note struct {
	Pos     Pos
	Message string
}

// Diagnostic is one located message.
type Diagnostic struct {
	Severity Severity
	Code     string // a stable name in kebab case, or empty
	Pos      Pos
	Message  string
	Notes    []Note
	Help     string // what to do about it, or empty
}

// Errorf returns an error at pos.
func Errorf(pos Pos, format string, args ...any) *Diagnostic {
	return &Diagnostic{Severity: Error, Pos: pos, Message: fmt.Sprintf(format, args...)}
}

// Warningf returns a warning at pos.
func Warningf(pos Pos, format string, args ...any) *Diagnostic {
	return &Diagnostic{Severity: Warning, Pos: pos, Message: fmt.Sprintf(format, args...)}
}

func (d *Diagnostic) Error() string {
	if d.Pos == (Pos{}) {
		return d.Message
	}
	return d.Pos.String() + ": " + d.Message
}

// List is several diagnostics reported together.
type List []*Diagnostic

// Unwrap lets errors.As find a diagnostic in the list.
func (l List) Unwrap() []error {
	all := make([]error, len(l))
	for i, d := range l {
		all[i] = d
	}
	return all
}

func (l List) Error() string {
	lines := make([]string, len(l))
	for i, d := range l {
		lines[i] = d.Error()
	}
	return strings.Join(lines, "\n")
}
