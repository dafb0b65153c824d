// Package xpath is the syntax of XPath 1.0 and of XSLT's patterns and attribute value templates:
// trees, a parser, printers and static analyses. A tree that the parser returns has its prefixes
// resolved, calls the functions of XPath and XSLT with the right number of arguments, and is
// shallow enough to be walked by recursion.
package xpath

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken     tokenKind = iota
	nameToken              // a QName, or a name test with a wildcard other than a lone "*"
	numberToken            // text is its digits
	literalToken           // text is its value
	symbolToken            // punctuation, or a character that has no place in XPath
)

type token struct {
	kind       tokenKind
	text       string
	start, end int

	space    string // of a name written Q{space}name
	hasSpace bool
}

func (t token) is(symbol string) bool { return t.kind == symbolToken && t.text == symbol }

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\n' || c == '\r' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// isNameStart is NameStartChar of XML 1.0 section 2.3, without the colon.
func isNameStart(r rune) bool {
	if r < utf8.RuneSelf {
		return r == '_' || 'a' <= r|0x20 && r|0x20 <= 'z'
	}
	return 0xC0 <= r && r <= 0x2FF && r != 0xD7 && r != 0xF7 ||
		0x370 <= r && r <= 0x1FFF && r != 0x37E || r == 0x200C || r == 0x200D ||
		0x2070 <= r && r <= 0x218F || 0x2C00 <= r && r <= 0x2FEF || 0x3001 <= r && r <= 0xD7FF ||
		0xF900 <= r && r <= 0xFDCF || 0xFDF0 <= r && r < unicode.ReplacementChar || 0x10000 <= r && r <= 0xEFFFF
}

func isNamePart(r rune) bool {
	return isNameStart(r) || r == '-' || r == '.' || '0' <= r && r <= '9' ||
		r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

// nameEnd returns the end of the NCName at s[i:], which is i if there is none.
func nameEnd(s string, i int) int {
	for j, r := range s[i:] {
		if !isNamePart(r) || j == 0 && !isNameStart(r) {
			return i + j
		}
	}
	return len(s)
}

func digitsEnd(s string, i int) int {
	for i < len(s) && isDigit(s[i]) {
		i++
	}
	return i
}

// scan returns the token at or after offset i (XPath 1.0 section 3.7). Whether "*" or a name is an
// operator is left to the parser, which knows what it expects.
func (p *parser) scan(i int) token {
	s := p.source
	for i < len(s) && isSpace(s[i]) {
		i++
	}
	if i == len(s) {
		return token{start: i, end: i}
	}
	switch c := s[i]; {
	case c == '"' || c == '\'':
		return p.scanLiteral(i)
	case isDigit(c) || c == '.' && digitsEnd(s, i+1) > i+1:
		return p.scanNumber(i)
	case p.listing && strings.HasPrefix(s[i:], "Q{"):
		return p.scanExpandedName(i)
	case p.listing && strings.HasPrefix(s[i:], "->"):
		return token{kind: symbolToken, text: "->", start: i, end: i + 2}
	case c == '*' && strings.HasPrefix(s[i:], "*:") && nameEnd(s, i+2) > i+2:
		end := nameEnd(s, i+2)
		return token{kind: nameToken, text: s[i:end], start: i, end: end}
	}
	if end := qualifiedNameEnd(s, i); end > i {
		return token{kind: nameToken, text: s[i:end], start: i, end: end}
	}
	_, size := utf8.DecodeRuneInString(s[i:])
	if i+2 <= len(s) {
		switch s[i : i+2] {
		case "//", "::", "..", "!=", "<=", ">=", "||", "<<", ">>", "=>", "(:":
			size = 2
		}
	}
	return token{kind: symbolToken, text: s[i : i+size], start: i, end: i + size}
}

func qualifiedNameEnd(s string, i int) int {
	end := nameEnd(s, i)
	if end == i || end+1 >= len(s) || s[end] != ':' {
		return end
	}
	if s[end+1] == '*' {
		return end + 2
	}
	if local := nameEnd(s, end+1); local > end+1 {
		return local
	}
	return end
}

func (p *parser) scanLiteral(i int) token {
	s := p.source
	if p.listing && s[i] == '"' {
		quoted, err := strconv.QuotedPrefix(s[i:])
		if err != nil {
			p.fail(i, "this string is not closed, or holds a wrong escape")
		}
		value, _ := strconv.Unquote(quoted) // QuotedPrefix has checked it
		return token{kind: literalToken, text: value, start: i, end: i + len(quoted)}
	}
	n := strings.IndexByte(s[i+1:], s[i])
	if n < 0 {
		p.fail(i, "this string has no closing %c", s[i])
	}
	return token{kind: literalToken, text: s[i+1 : i+1+n], start: i, end: i + n + 2}
}

// scanNumber also takes an exponent, as xsltproc does. No expression of XPath 1.0 reads that way.
func (p *parser) scanNumber(i int) token {
	s := p.source
	end := digitsEnd(s, i)
	if end < len(s) && s[end] == '.' {
		end = digitsEnd(s, end+1)
	}
	if end+1 < len(s) && s[end]|0x20 == 'e' {
		digits := end + 1
		if s[digits] == '+' || s[digits] == '-' {
			digits++
		}
		if last := digitsEnd(s, digits); last > digits {
			end = last
		}
	}
	return token{kind: numberToken, text: s[i:end], start: i, end: end}
}

func (p *parser) scanExpandedName(i int) token {
	s := p.source
	t := token{kind: nameToken, start: i, hasSpace: true}
	brace := i + 2
	if strings.HasPrefix(s[brace:], `"`) {
		quoted := p.scanLiteral(brace)
		t.space, brace = quoted.text, quoted.end
	} else if n := strings.IndexByte(s[brace:], '}'); n >= 0 {
		t.space, brace = s[brace:brace+n], brace+n
	}
	if !strings.HasPrefix(s[brace:], "}") {
		p.fail(i, "this namespace has no closing }")
	}
	t.end = qualifiedNameEnd(s, brace+1)
	if strings.HasPrefix(s[brace:], "}*") {
		t.end = brace + 2
	}
	if t.text = s[brace+1 : t.end]; t.text == "" {
		p.fail(t.end, "expected a name after the namespace")
	}
	return t
}
