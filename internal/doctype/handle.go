package doctype

import "github.com/xsltc/xsltc/internal/xmlparse"

// Handle is a type with its inside hidden. The public dtd.Type is defined as one, so the stages can
// convert that back without the public package exporting a way in.
type Handle struct{ inner *xmlparse.Type }

// Wrap hides t. Convert the result with (*dtd.Type)(h).
func Wrap(t *xmlparse.Type) *Handle { return &Handle{t} }

// Unwrap returns the type inside h, or nil for nil. Get h with (*doctype.Handle)(t).
func Unwrap(h *Handle) *xmlparse.Type {
	if h == nil {
		return nil
	}
	return h.inner
}
