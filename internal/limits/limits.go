// Package limits holds the bounds that keep hostile or runaway input from exhausting the machine.
// Each lies well above real use, and passing one gives an error that names the flag that raises it.
package limits

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/xsltc/xsltc/internal/diag"
)

// Limits are the bounds of one command. A zero field means its default.
type Limits struct {
	EntityBytes int64 // text that entities and XInclude may add to one document
	Nesting     int   // depth of elements, content models, entities, expressions and imports
	Depth       int   // template calls in progress
	Memory      int64 // bytes that one run may hold
}

// The flags that raise the limits.
const (
	EntityBytesFlag = "--max-entity-bytes"
	NestingFlag     = "--max-nesting"
	DepthFlag       = "--maxdepth"
	MemoryFlag      = "--max-memory"
)

// Code is the code of the diagnostic for a passed limit.
const Code = "limit"

// OrDefaults returns l with its zero fields filled in.
func (l Limits) OrDefaults() Limits {
	return Limits{
		EntityBytes: cmp.Or(l.EntityBytes, 64<<20), // DocBook's DTD expands about 3 MB
		Nesting:     cmp.Or(l.Nesting, 10_000),     // libxml2 stops at 256
		Depth:       cmp.Or(l.Depth, 250_000),      // enough to recurse over 200,000 siblings
		Memory:      cmp.Or(l.Memory, 2<<30),       // with the collector's slack, under 4 GB
	}
}

// Exceeded returns the error for a passed limit. What names the thing counted, as in "element nesting".
func Exceeded(pos diag.Pos, what string, limit int64, flag string) *diag.Diagnostic {
	return &diag.Diagnostic{
		Severity: diag.Error, Code: Code, Pos: pos,
		Message: fmt.Sprintf("%s is past the limit of %d; %s raises it", what, limit, flag),
	}
}

// Is reports whether err says that a limit was passed.
func Is(err error) bool {
	var d *diag.Diagnostic
	return errors.As(err, &d) && d.Code == Code
}
