// Package failure says of an error which part of the work it ended. Exit statuses and the kinds
// of the library's errors follow from that.
package failure

import (
	"context"
	"errors"

	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/resource"
)

// Kind is what went wrong.
type Kind uint8

// The kinds of failure.
const (
	Other                Kind = iota
	Usage                     // a wrong flag, parameter or type
	UnreadableStylesheet      // or ill-formed
	StaticError
	UnreadableInput // or ill-formed
	Invalid         // a document breaks its type
	Refuted         // the stylesheet was not run, since its check found an error
	RunTimeError
	Terminated // by xsl:message
	Unwritable
	Limit
	Refused // by the sandbox, or by a ban on writing
	Interrupted
)

type marked struct {
	kind Kind
	error
}

func (m marked) Unwrap() error { return m.error }

// Mark gives an error its kind, unless it is nil or has one.
func Mark(kind Kind, err error) error {
	if _, ok := errors.AsType[marked](err); ok || err == nil {
		return err
	}
	return marked{kind, err}
}

// Stage returns the kind that an error was marked with.
func Stage(err error) Kind {
	m, _ := errors.AsType[marked](err)
	return m.kind
}

// Of is Stage, but for the causes that mean the same at every stage.
func Of(err error) Kind {
	switch {
	case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return Interrupted
	case limits.Is(err):
		return Limit
	case resource.IsRefused(err):
		return Refused
	}
	return Stage(err)
}

// IsAnswer reports whether the failure is the answer "no", and not the lack of an answer.
func (k Kind) IsAnswer() bool {
	return k == Invalid || k == Refuted || k == RunTimeError || k == Terminated
}
