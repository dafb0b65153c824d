// Package numeral writes numbers for people: the pictures of format-number() and the format tokens
// of xsl:number. It depends on no locale.
package numeral

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/xsltc/xsltc/internal/mtt"
)

// DefaultSymbols returns the decimal format that applies where none is declared.
func DefaultSymbols() *mtt.DecimalFormat {
	return &mtt.DecimalFormat{
		DecimalSeparator: '.', GroupingSeparator: ',', MinusSign: '-', Percent: '%', PerMille: '‰',
		ZeroDigit: '0', Digit: '#', PatternSeparator: ';', Infinity: "Infinity", NaN: "NaN",
	}
}

// Picture is a parsed pattern of format-number() (XSLT 1.0 section 12.3, after JDK 1.1's DecimalFormat).
type Picture struct {
	Source  string
	Symbols *mtt.DecimalFormat

	positive, negative affixes
	layout
}

type affixes struct {
	prefix, suffix string
	scale          float64
}

type layout struct {
	minWhole, minFraction, maxFraction int
	groupSize                          int // 0 for no groups
	point                              bool
}

// ParsePicture parses a pattern.
func ParsePicture(source string, symbols *mtt.DecimalFormat) (*Picture, error) {
	p := &Picture{Source: source, Symbols: symbols}
	r := reader{rest: []rune(source), symbols: symbols}
	p.positive, p.layout = r.subpattern()
	p.negative = p.positive
	if len(r.rest) > 1 {
		r.rest = r.rest[1:]
		p.negative, _ = r.subpattern()
		if len(r.rest) > 0 {
			r.fault = "more than one pattern separator"
		}
	}
	if p.negative == p.positive {
		p.negative.prefix = string(symbols.MinusSign) + p.positive.prefix
	}
	if r.fault != "" {
		return nil, fmt.Errorf("the pattern %q has %s", source, r.fault)
	}
	return p, nil
}

type reader struct {
	rest    []rune
	symbols *mtt.DecimalFormat
	fault   string
}

func (r *reader) isNumeric(c rune) bool {
	s := r.symbols
	return c == s.Digit || c == s.ZeroDigit || c == s.DecimalSeparator || c == s.GroupingSeparator
}

func (r *reader) subpattern() (a affixes, l layout) {
	a.scale = 1
	a.prefix = r.affix(&a.scale, true)
	l = r.digits()
	a.suffix = r.affix(&a.scale, false)
	return a, l
}

func (r *reader) affix(scale *float64, isPrefix bool) string {
	var text []rune
	for quoted := false; len(r.rest) > 0; r.rest = r.rest[1:] {
		switch c := r.rest[0]; {
		case c == '\'' && len(r.rest) > 1 && r.rest[1] == c:
			r.rest = r.rest[1:]
		case c == '\'' && !r.isNumeric(c):
			quoted = !quoted
			continue
		case quoted:
		case c == r.symbols.PatternSeparator || isPrefix && r.isNumeric(c):
			return string(text)
		case c == r.symbols.Digit || c == r.symbols.ZeroDigit:
			r.fault = "a digit in its suffix"
		case c == r.symbols.Percent:
			*scale = 100
		case c == r.symbols.PerMille:
			*scale = 1000
		}
		text = append(text, r.rest[0])
	}
	return string(text)
}

func (r *reader) digits() (l layout) {
	grouped, hasWhole := false, false
	for ; len(r.rest) > 0 && r.isNumeric(r.rest[0]); r.rest = r.rest[1:] {
		switch c, s := r.rest[0], r.symbols; {
		case c == s.DecimalSeparator && l.point:
			r.fault = "two decimal separators"
		case c == s.DecimalSeparator:
			l.point = true
		case c == s.GroupingSeparator:
			if !l.point {
				grouped, l.groupSize = true, 0
			}
		case l.point:
			if l.maxFraction++; c == s.ZeroDigit {
				l.minFraction = l.maxFraction
			}
		default:
			if hasWhole = true; c == s.ZeroDigit || l.minWhole > 0 {
				l.minWhole++
			}
			if grouped {
				l.groupSize++
			}
		}
	}
	// With no zero at all, the JDK reads #.## as 0.## and .## as .0#.
	if l.minWhole+l.minFraction == 0 {
		if hasWhole {
			l.minWhole = 1
		} else {
			l.minFraction = min(l.maxFraction, 1)
		}
	}
	return l
}

// Format writes x by the picture.
func (p *Picture) Format(x float64) string {
	a, s := p.positive, p.Symbols
	if x < 0 {
		a = p.negative
	}
	x = math.Abs(x) * a.scale
	switch {
	case math.IsNaN(x):
		return s.NaN
	case math.IsInf(x, 0):
		return a.prefix + s.Infinity + a.suffix
	}
	whole, fraction := roundedDigits(x, p.maxFraction)
	whole = padLeft(strings.TrimLeft(whole, "0"), p.minWhole)
	fraction = strings.TrimRight(fraction, "0")
	fraction += strings.Repeat("0", max(p.minFraction-len(fraction), 0))
	if whole == "" && fraction == "" {
		whole = "0"
	}
	var b strings.Builder
	b.WriteString(a.prefix)
	writeDigits(&b, whole, s.ZeroDigit, Grouping{string(s.GroupingSeparator), p.groupSize})
	if fraction != "" || p.point && p.maxFraction == 0 {
		b.WriteRune(s.DecimalSeparator)
	}
	writeDigits(&b, fraction, s.ZeroDigit, Grouping{})
	b.WriteString(a.suffix)
	return b.String()
}

// roundedDigits rounds the shortest decimal form of x to so many places. Halves go up, as in xsltproc.
func roundedDigits(x float64, places int) (whole, fraction string) {
	whole, fraction, _ = strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
	if len(fraction) <= places {
		return whole, fraction
	}
	digits := []byte("0" + whole + fraction[:places])
	if fraction[places] >= '5' {
		i := len(digits) - 1
		for ; digits[i] == '9'; i-- {
			digits[i] = '0'
		}
		digits[i]++
	}
	return string(digits[:len(digits)-places]), string(digits[len(digits)-places:])
}
