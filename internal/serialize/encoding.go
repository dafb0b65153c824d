package serialize

import (
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// findEncoding returns nil for UTF-8.
func findEncoding(name string) (target encoding.Encoding, known bool) {
	switch strings.NewReplacer("-", "", "_", "").Replace(strings.ToUpper(name)) {
	case "", "UTF8":
		return nil, true
	case "UTF16":
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), true
	case "UTF32":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), true
	case "ASCII":
		name = "US-ASCII"
	case "ISO88591", "LATIN1":
		return charmap.ISO8859_1, true
	}
	if target, err := ianaindex.IANA.Encoding(name); err == nil && target != nil {
		return target, true
	}
	if target, err := htmlindex.Get(name); err == nil && target != encoding.Replacement {
		return target, true
	}
	return nil, false
}

// repertoire returns a test for the characters that survive a round trip through an encoding.
func repertoire(target encoding.Encoding) func(rune) bool {
	known := map[rune]bool{}
	return func(r rune) bool {
		has, asked := known[r]
		if !asked {
			if encoded, err := target.NewEncoder().String(string(r)); err == nil {
				decoded, err := target.NewDecoder().String(encoded)
				has = err == nil && decoded == string(r)
			}
			known[r] = has
		}
		return has
	}
}
