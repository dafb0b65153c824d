package machine

import (
	"fmt"
	"strings"

	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// Cause says why a run stopped.
type Cause uint8

// The causes. The diagnostics of the last three have the code of a limit.
const (
	Failed        Cause = iota // a run-time error
	Terminated                 // xsl:message terminate="yes"
	LateAttribute              // an attribute or namespace node after a child
	Recursion                  // endless, or past the limit
	OutOfMemory
	OutOfSteps
)

// Error is a run that the program, or a limit on it, stopped. Its diagnostic is at the instruction,
// and its notes give the input node and the chain of templates. Errors of the context, of the writer
// and of the loader are returned as they are.
type Error struct {
	Cause Cause
	Steps int64 // the work done so far
	*diag.Diagnostic
}

// Unwrap returns the diagnostic.
func (e *Error) Unwrap() error { return e.Diagnostic }

// stop is the panic that unwinds a run.
type stop struct{ err error }

func (r *run) check(err error) {
	if err != nil {
		panic(stop{err})
	}
}

// Fail ends the run with a run-time error.
func (r *run) Fail(at diag.Pos, format string, args ...any) {
	r.stop(Failed, diag.Errorf(at, format, args...))
}

func (r *run) stop(cause Cause, d *diag.Diagnostic) {
	const longestChain = 12
	d.Notes = append(d.Notes, diag.Note{Pos: r.Current.Tree.Doc.Pos(r.Current.ID), Message: "while processing " + describe(r.Current)})
	chain := r.frames
	if cause == Recursion {
		chain = r.loop()
	}
	for i := len(chain) - 1; i >= 0; i-- {
		if len(chain)-i > longestChain {
			d.Notes = append(d.Notes, diag.Note{Message: fmt.Sprintf("and in %d more templates", i+1)})
			break
		}
		d.Notes = append(d.Notes, diag.Note{Pos: chain[i].proc.source.Pos, Message: "in " + chain[i].proc.source.Name + ", on " + describe(chain[i].node)})
	}
	panic(stop{&Error{cause, r.stepsTaken(), d}})
}

// position is the best place for an error that belongs to no instruction.
func (r *run) position() diag.Pos {
	for i := len(r.frames) - 1; i >= 0; i-- {
		if pos := r.frames[i].proc.source.Pos; pos.Line > 0 {
			return pos
		}
	}
	return r.machine.program.Pos
}

func describe(n eval.Node) string {
	switch n.Kind() {
	case xmltree.Root:
		return "the root"
	case xmltree.Element:
		return "<" + n.Name().String() + ">"
	case xmltree.Attribute:
		return "@" + n.Name().String()
	case xmltree.Namespace:
		return "a namespace node"
	case xmltree.Text:
		return "text"
	case xmltree.Comment:
		return "a comment"
	default:
		return "<?" + n.Name().Local + "?>"
	}
}

// loop returns the shortest run of templates that the chain ends by repeating, or else the chain.
func (r *run) loop() []frame {
	n := len(r.frames)
	window := min(n, keptTail)
	for period := 1; period <= window/2; period++ {
		repeats := true
		for i := n - window + period; i < n; i++ {
			repeats = repeats && r.frames[i].proc == r.frames[i-period].proc
		}
		if repeats {
			return r.frames[n-period:]
		}
	}
	return r.frames[n-window:]
}

// stopRecursion shows the loop before the rest of the message.
func (r *run) stopRecursion(d *diag.Diagnostic) {
	if loop := r.loop(); len(loop) > 0 {
		var names []string
		for _, f := range loop {
			names = append(names, f.proc.source.Name)
		}
		d.Message = "recursion in " + strings.Join(append(names, names[0]), " -> ") + ": " + d.Message
	}
	r.stop(Recursion, d)
}
