package xsltc

import (
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/failure"
)

// Position is a place in a file. Lines and columns count from 1, columns count characters, and 0 is unknown.
type Position struct {
	File         string
	Line, Column int
}

func position(p diag.Pos) Position { return Position{p.File, p.Line, p.Col} }

func (p Position) String() string {
	return diag.Pos{File: p.File, Line: p.Line, Col: p.Column}.String()
}

// Severity says what a diagnostic does to the outcome.
type Severity string

// The severities.
const (
	SeverityError    Severity = "error"
	SeverityUnproven Severity = "unproven"
	SeverityWarning  Severity = "warning"
)

// Diagnostic is one located message.
type Diagnostic struct {
	Severity Severity
	Code     string // a stable name such as "content-model", or empty
	Position Position
	Message  string
	Notes    []Note
	Help     string // what to do about it, or empty
}

// Note is a second place that explains a diagnostic.
type Note struct {
	Position Position
	Message  string
}

func diagnostic(d *diag.Diagnostic) Diagnostic {
	out := Diagnostic{Severity: Severity(d.Severity), Code: d.Code, Position: position(d.Pos), Message: d.Message, Help: d.Help}
	for _, note := range d.Notes {
		out.Notes = append(out.Notes, Note{position(note.Pos), note.Message})
	}
	return out
}

func (d Diagnostic) String() string {
	if d.Position == (Position{}) {
		return d.Message
	}
	return d.Position.String() + ": " + d.Message
}

// ErrorKind says what went wrong. Later versions may add kinds.
type ErrorKind string

// The kinds of error.
const (
	BadArgument   ErrorKind = "bad argument"   // an option, a parameter or a type
	BadStylesheet ErrorKind = "bad stylesheet" // unreadable, ill-formed, or with static errors
	BadInput      ErrorKind = "bad input"      // a document or a DTD that is unreadable or ill-formed
	Invalid       ErrorKind = "invalid"        // the input or the result breaks the type of WithValidation
	RunTimeError  ErrorKind = "run-time error"
	Terminated    ErrorKind = "terminated" // by xsl:message
	WriteFailed   ErrorKind = "write failed"
	LimitExceeded ErrorKind = "limit exceeded"
	NotGranted    ErrorKind = "not granted" // a path outside the folder that was granted, or a write
	Canceled      ErrorKind = "canceled"    // the context ended
)

// Error is the type of every error of this package.
type Error struct {
	Kind        ErrorKind
	Diagnostics []Diagnostic // at least one
	cause       error
}

func (e *Error) Error() string { return e.cause.Error() }

// Unwrap lets errors.Is find the error of a context, a reader, a writer or a file system.
func (e *Error) Unwrap() error { return e.cause }

func typed(err error) error {
	if err == nil {
		return nil
	}
	e := &Error{Kind: kindOf(err), cause: err}
	for _, d := range diag.All(err) {
		e.Diagnostics = append(e.Diagnostics, diagnostic(d))
	}
	return e
}

func kindOf(err error) ErrorKind {
	switch failure.Of(err) {
	case failure.UnreadableStylesheet, failure.StaticError:
		return BadStylesheet
	case failure.UnreadableInput:
		return BadInput
	case failure.Invalid:
		return Invalid
	case failure.RunTimeError:
		return RunTimeError
	case failure.Terminated:
		return Terminated
	case failure.Unwritable:
		return WriteFailed
	case failure.Limit:
		return LimitExceeded
	case failure.Refused:
		return NotGranted
	case failure.Interrupted:
		return Canceled
	}
	return BadArgument
}
