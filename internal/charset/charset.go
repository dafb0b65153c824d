// Package charset finds an encoding by its name, so that whatever can be written can also be read.
package charset

import (
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// Find returns nil for an unknown name. It asks IANA's names first,
// since the web's take ISO-8859-1 and ASCII for windows-1252.
func Find(name string) encoding.Encoding {
	switch strings.ToLower(name) {
	case "ascii":
		name = "US-ASCII"
	case "iso8859-1", "iso88591", "iso_8859_1", "latin-1", "iso-latin-1":
		name = "ISO-8859-1"
	case "cp932":
		name = "Shift_JIS"
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e
	}
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement {
		return e
	}
	return nil
}
