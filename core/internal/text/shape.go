// Package text sorts strings into the few shapes that a DTD can tell apart: empty, white space,
// names, name tokens, lists of those, and anything else. The shape of a concatenation follows from
// the shapes of its parts, so shapes are the states of text in an output automaton.
package text

import (
	"strings"

	"github.com/xsltc/xsltc/internal/xmltree"
)

// Shape is one cell of a partition of all strings.
type Shape uint8

// The shapes that are no list of tokens. The others are built from the fields of tokens.
const (
	Empty  Shape = iota
	Spaces       // nothing but U+0020, which normalising an attribute removes
	Blank        // white space with a tab or a line end, which it keeps
	Other
	firstList

	shapes = firstList + 24
)

// tokens describes name tokens that are separated by spaces.
type tokens struct {
	leading, trailing bool // spaces
	firstIsName       bool
	many              bool
	laterNotName      bool
}

func (t tokens) shape() Shape {
	s := firstList
	for i, bit := range [...]bool{t.leading, t.trailing, t.firstIsName} {
		if bit {
			s += 1 << i
		}
	}
	if t.laterNotName {
		return s + 16
	} else if t.many {
		return s + 8
	}
	return s
}

func (s Shape) tokens() (t tokens, ok bool) {
	n := s - firstList
	return tokens{n&1 != 0, n&2 != 0, n&4 != 0, n >= 8, n >= 16}, s >= firstList
}

// ShapeOf classifies a string.
func ShapeOf(s string) Shape {
	shape := Empty
	for _, r := range s {
		if shape = shape.Then(shapeOfRune(r)); shape == Other {
			break
		}
	}
	return shape
}

func shapeOfRune(r rune) Shape {
	switch {
	case r == ' ':
		return Spaces
	case r == '\t' || r == '\n' || r == '\r':
		return Blank
	case xmltree.IsNameChar(r):
		return tokens{firstIsName: xmltree.IsNameStart(r)}.shape()
	}
	return Other
}

// Then returns the shape of a concatenation.
func (s Shape) Then(next Shape) Shape {
	a, aIsList := s.tokens()
	b, bIsList := next.tokens()
	switch {
	case s == Empty || next == Empty:
		return max(s, next)
	case !aIsList && !bIsList:
		return max(s, next)
	case s == Spaces:
		b.leading = true
		return b.shape()
	case next == Spaces:
		a.trailing = true
		return a.shape()
	case !aIsList || !bIsList:
		return Other
	}
	apart := a.trailing || b.leading
	return tokens{
		leading: a.leading, trailing: b.trailing, firstIsName: a.firstIsName,
		many:         a.many || b.many || apart,
		laterNotName: a.laterNotName || b.laterNotName || apart && !b.firstIsName,
	}.shape()
}

// Sample returns a string of the shape. Different variants differ, except for Empty.
func (s Shape) Sample(variant int) string {
	t, isList := s.tokens()
	if !isList {
		return [...]string{Spaces: " ", Blank: "\n", Other: "?"}[s] + strings.Repeat([...]string{Spaces: " ", Blank: " ", Other: "?"}[s], variant)
	}
	token := func(isName bool) string {
		if isName {
			return "x"
		}
		return "1"
	}
	sample := strings.Repeat(token(t.firstIsName), variant+1)
	if t.many {
		sample += " " + token(!t.laterNotName)
	}
	if t.leading {
		sample = " " + sample
	}
	if t.trailing {
		sample += " "
	}
	return sample
}
