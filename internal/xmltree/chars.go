package xmltree

import (
	"strings"
	"unicode/utf8"
)

// IsChar reports whether r may occur in a document (XML 1.0 production 2).
func IsChar(r rune) bool {
	return r >= 0x20 && r <= 0xD7FF || r == '\t' || r == '\n' || r == '\r' ||
		r >= 0xE000 && r <= 0xFFFD || r >= 0x10000 && r <= utf8.MaxRune
}

// IsSpaceByte reports whether c is white space (production 3).
func IsSpaceByte(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

// IsSpace reports whether s holds nothing but white space.
func IsSpace(s string) bool {
	for i := range len(s) {
		if !IsSpaceByte(s[i]) {
			return false
		}
	}
	return true
}

// IsNameStart reports whether r may start a name (production 4). The colon may.
func IsNameStart(r rune) bool {
	if r < utf8.RuneSelf {
		return r|0x20 >= 'a' && r|0x20 <= 'z' || r == '_' || r == ':'
	}
	return r >= 0xC0 && r <= 0x2FF && r != 0xD7 && r != 0xF7 ||
		r >= 0x370 && r <= 0x1FFF && r != 0x37E || r == 0x200C || r == 0x200D ||
		r >= 0x2070 && r <= 0x218F || r >= 0x2C00 && r <= 0x2FEF || r >= 0x3001 && r <= 0xD7FF ||
		r >= 0xF900 && r <= 0xFDCF || r >= 0xFDF0 && r <= 0xFFFD || r >= 0x10000 && r <= 0xEFFFF
}

// IsNameChar reports whether r may continue a name (production 4a).
func IsNameChar(r rune) bool {
	return IsNameStart(r) || r >= '0' && r <= '9' || r == '-' || r == '.' || r == 0xB7 ||
		r >= 0x300 && r <= 0x36F || r == 0x203F || r == 0x2040
}

// IsNmtoken reports whether s is a name token (production 7).
func IsNmtoken(s string) bool {
	for _, r := range s {
		if !IsNameChar(r) {
			return false
		}
	}
	return s != ""
}

// IsName reports whether s is a name (production 5).
func IsName(s string) bool {
	first, _ := utf8.DecodeRuneInString(s)
	return IsNameStart(first) && IsNmtoken(s)
}

// IsNCName reports whether s is a name with no colon (Namespaces in XML 1.0 production 4).
func IsNCName(s string) bool { return IsName(s) && !strings.Contains(s, ":") }

// SplitQName splits a qualified name (Namespaces in XML 1.0 production 7); ok is false if s is none.
func SplitQName(s string) (prefix, local string, ok bool) {
	prefix, local, prefixed := strings.Cut(s, ":")
	if !prefixed {
		return "", s, IsName(s)
	}
	return prefix, local, IsName(prefix) && IsNCName(local)
}
