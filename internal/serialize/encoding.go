package serialize

import (
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/xsltc/xsltc/internal/charset"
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
	}
	target = charset.Find(name)
	return target, target != nil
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
