// Package core checks a transducer against two document types, and runs it on documents. What it
// checks is the very program that it runs, and it knows nothing of the syntax of XSLT.
//
// Most programs want package xsltc, which joins the stages and has the options that they take.
package core

import (
	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/handle"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/settings"
	"github.com/xsltc/xsltc/lower"
)

// Option is one of the options of package xsltc. With none, no file is read or written.
type Option = settings.Option

// Program is a transducer that is ready to be checked and run. Goroutines may share it.
type Program struct {
	transducer *mtt.Program
	machine    *machine.Machine
}

// New returns the program of a transducer. It does no work until it is used.
func New(t *lower.Transducer) *Program {
	transducer := handle.Open(t)
	return &Program{transducer, machine.New(transducer)}
}
