package eval

import (
	"math"
	"strings"
	"sync/atomic"
	"unicode/utf8"
	"unsafe"

	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// longString is the length from which a string is worth the bookkeeping that keeps recursion over
// it linear.
const longString = 256

func (k Compiler) concat(args []xpath.Expr) StringFunc {
	parts := make([]StringFunc, len(args))
	for i, arg := range args {
		parts[i] = k.String(arg)
	}
	return func(c *Context) string {
		values := make([]string, 0, 8)
		for _, part := range parts {
			if s := part(c); s != "" {
				values = append(values, s)
			}
		}
		return c.Join(values)
	}
}

// Join concatenates strings. The last long result keeps spare room behind it, so that an
// accumulator, concat($so-far, x), grows in place. Bytes under a string are never written again.
func (c *Context) Join(parts []string) string {
	size := 0
	for _, s := range parts {
		size += len(s)
	}
	if size < longString || len(parts) == 1 {
		c.Charge(size)
		return strings.Join(parts, "")
	}
	extends := len(parts[0]) == len(c.joined) && unsafe.StringData(parts[0]) == unsafe.SliceData(c.joined)
	if extends && size <= cap(c.joined) {
		parts = parts[1:]
	} else {
		if extends {
			size += size / 2
		}
		c.Charge(size)
		c.joined = make([]byte, 0, size)
	}
	for _, s := range parts {
		c.joined = append(c.joined, s...)
	}
	return unsafe.String(unsafe.SliceData(c.joined), len(c.joined))
}

// isASCII remembers the last long string that was, so that its substrings are known at once and
// recursion over its characters can index bytes.
func (c *Context) isASCII(s string) bool {
	// The addresses only say whether s lies inside c.ascii. They are never followed.
	offset := uintptr(unsafe.Pointer(unsafe.StringData(s))) - uintptr(unsafe.Pointer(unsafe.StringData(c.ascii)))
	if offset < uintptr(len(c.ascii)) && offset+uintptr(len(s)) <= uintptr(len(c.ascii)) {
		return true
	}
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	if len(s) >= longString {
		c.ascii = s
	}
	return true
}

func (c *Context) length(s string) int {
	if c.isASCII(s) {
		return len(s)
	}
	return utf8.RuneCountInString(s)
}

// skip returns s without its first n characters.
func (c *Context) skip(s string, n int) string {
	switch {
	case n >= len(s):
		return ""
	case n >= longString/8 && c.isASCII(s):
		return s[n:]
	}
	for i := range s {
		if n--; n < 0 {
			return s[i:]
		}
	}
	return ""
}

func (k Compiler) substring(args []xpath.Expr) StringFunc {
	text, start := k.String(args[0]), k.Number(args[1])
	var length NumberFunc
	if len(args) > 2 {
		length = k.Number(args[2])
	}
	return func(c *Context) string {
		s, first, end := text(c), Round(start(c)), math.Inf(1)
		if length != nil {
			end = first + Round(length(c))
		}
		first = max(first, 1)
		if selects := first < end && first <= float64(len(s)); !selects { // NaN selects nothing
			return ""
		}
		s = c.skip(s, int(first)-1)
		if end-first >= float64(len(s)) {
			return s
		}
		return s[:len(s)-len(c.skip(s, int(end-first)))]
	}
}

func substringBefore(s, separator string) string {
	return s[:max(strings.Index(s, separator), 0)]
}

func substringAfter(s, separator string) string {
	_, after, _ := strings.Cut(s, separator)
	return after
}

func normalizeSpace(s string) string {
	s = trimSpace(s)
	i := 0
	for i < len(s) && (s[i] > ' ' || s[i] == ' ' && s[i+1] > ' ') {
		i++
	}
	if i == len(s) {
		return s
	}
	var b strings.Builder
	b.Grow(len(s))
	b.WriteString(s[:i])
	for ; i < len(s); i++ {
		if !xmltree.IsSpaceByte(s[i]) {
			b.WriteByte(s[i])
		} else if !xmltree.IsSpaceByte(s[i+1]) {
			b.WriteByte(' ')
		}
	}
	return b.String()
}

// translation is the table for one pair of arguments of translate(). A negative rune is dropped.
type translation struct {
	from, to string
	ascii    [utf8.RuneSelf]rune
	others   map[rune]rune
}

func newTranslation(from, to string) *translation {
	t := &translation{from: from, to: to}
	for r := range t.ascii {
		t.ascii[r] = rune(r)
	}
	sources, targets := []rune(from), []rune(to)
	for i := len(sources) - 1; i >= 0; i-- { // backwards, as the first occurrence wins
		target := rune(-1)
		if i < len(targets) {
			target = targets[i]
		}
		if r := sources[i]; r < utf8.RuneSelf {
			t.ascii[r] = target
		} else {
			put(&t.others, r, target)
		}
	}
	return t
}

func (t *translation) of(r rune) rune {
	if r < utf8.RuneSelf {
		return t.ascii[r]
	}
	if target, ok := t.others[r]; ok {
		return target
	}
	return r
}

func (k Compiler) translate(args []xpath.Expr) StringFunc {
	text, from, to := k.String(args[0]), k.String(args[1]), k.String(args[2])
	var last atomic.Pointer[translation] // the alphabets of a call hardly ever change
	return func(c *Context) string {
		s, sources, targets := text(c), from(c), to(c)
		t := last.Load()
		if t == nil || t.from != sources || t.to != targets {
			t = newTranslation(sources, targets)
			last.Store(t)
		}
		c.Charge(len(s))
		return strings.Map(t.of, s)
	}
}
