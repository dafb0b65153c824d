package eval

import (
	"math"
	"strconv"
	"strings"

	"github.com/xsltc/xsltc/internal/xmltree"
)

// Type is the type of a value.
type Type uint8

// The four types of XPath 1.0, and the result tree fragment of XSLT 1.0 section 11.1.
const (
	String Type = iota
	Number
	Boolean
	NodeSet
	Fragment
)

func (t Type) String() string {
	return [...]string{"string", "number", "boolean", "node-set", "result tree fragment"}[t]
}

// Value is a value of any type. The zero Value is the empty string.
type Value struct {
	kind   Type
	number float64 // a boolean is 0 or 1
	text   string  // also all of a fragment that is only text, and so needs no tree
	nodes  []Node  // also the root of any other fragment
}

// TextFragment returns the fragment that holds only this text.
func TextFragment(text string) Value { return Value{kind: Fragment, text: text} }

// TreeFragment returns the fragment that holds the children of the tree's root.
func TreeFragment(t *Tree) Value { return Value{kind: Fragment, nodes: t.root[:]} }

// Type returns the type of v.
func (v *Value) Type() Type { return v.kind }

// Nodes returns the members of a node-set, or the root of a fragment that is more than text.
// The caller must not change them.
func (v *Value) Nodes() []Node { return v.nodes }

// String converts as string() does.
func (v *Value) String() string {
	switch {
	case v.kind == Number:
		return FormatNumber(v.number)
	case v.kind == Boolean:
		return strconv.FormatBool(v.number != 0)
	case len(v.nodes) > 0:
		return v.nodes[0].String()
	}
	return v.text
}

// Number converts as number() does.
func (v *Value) Number() float64 {
	if v.kind == Number || v.kind == Boolean {
		return v.number
	}
	return ParseNumber(v.String())
}

// Boolean converts as boolean() does.
func (v *Value) Boolean() bool {
	switch v.kind {
	case String:
		return v.text != ""
	case NodeSet:
		return len(v.nodes) > 0
	case Fragment:
		return true
	default:
		return isTrue(v.number)
	}
}

// Same reports whether no expression can tell v from w. It may miss that two fragments are alike.
func (v *Value) Same(w *Value) bool {
	if v.kind != w.kind || math.Float64bits(v.number) != math.Float64bits(w.number) || v.text != w.text || len(v.nodes) != len(w.nodes) {
		return false
	}
	for i, n := range v.nodes {
		if n != w.nodes[i] {
			return false
		}
	}
	return true
}

func isTrue(x float64) bool { return x != 0 && !math.IsNaN(x) }

func numberOf(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// FormatNumber writes x with no exponent, and with just the digits that tell it from its
// neighbours (XPath 1.0 section 4.2).
func FormatNumber(x float64) string {
	switch {
	case math.Abs(x) < 1<<53 && x == math.Trunc(x):
		return strconv.FormatInt(int64(x), 10)
	case math.IsInf(x, 1):
		return "Infinity"
	case math.IsInf(x, -1):
		return "-Infinity"
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// ParseNumber reads a string as number() does (XPath 1.0 section 4.4).
func ParseNumber(s string) float64 {
	s = trimSpace(s)
	unsigned := strings.TrimPrefix(s, "-")
	whole, points := 0, 0
	for i := range len(unsigned) {
		switch c := unsigned[i]; {
		case '0' <= c && c <= '9':
			whole = whole*10 + int(c-'0')
		case c == '.':
			points++
		default:
			return math.NaN()
		}
	}
	const exactDigits = 9 // they fit an int of 32 bits
	switch {
	case points > 1 || len(unsigned) == points:
		return math.NaN()
	case points == 0 && len(s) == len(unsigned) && len(s) <= exactDigits:
		return float64(whole)
	}
	x, _ := strconv.ParseFloat(s, 64) // out of range is infinity
	return x
}

// Round is round() of XPath 1.0 section 4.4: halves go up, and the sign of zero is kept.
func Round(x float64) float64 {
	r := math.Floor(x)
	if x-r >= 0.5 {
		r++
	}
	return math.Copysign(r, x)
}

func trimSpace(s string) string {
	for s != "" && xmltree.IsSpaceByte(s[0]) {
		s = s[1:]
	}
	for s != "" && xmltree.IsSpaceByte(s[len(s)-1]) {
		s = s[:len(s)-1]
	}
	return s
}

func isSpace(r rune) bool { return r <= ' ' && xmltree.IsSpaceByte(byte(r)) }
