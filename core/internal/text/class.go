package text

import (
	"iter"
	"math/bits"
	"slices"
	"sync"

	"github.com/xsltc/xsltc/internal/schema"
)

// Class is a set of shapes: all that is known of a string.
type Class uint32

// The classes that have a name.
const (
	Any      Class = 1<<shapes - 1
	Nothing  Class = 1 << Empty
	NonEmpty       = Any &^ Nothing
	Space    Class = 1<<Spaces | 1<<Blank
	NonBlank       = NonEmpty &^ Space
	Digits   Class = 1 << firstList // and whatever else is one token and no name
	Name     Class = 1 << (firstList + 4)
	Token          = Name | Digits // every number is one too, NaN and -Infinity included
)

// The lists of tokens, with any spaces around them but for the last. See tokens.shape for the bits.
const (
	tokenLists Class = 0xFFFFFF << firstList
	oneToken   Class = 0x0000FF << firstList
	oneName    Class = 0x0000F0 << firstList
	manyNames  Class = 0x00F000 << firstList
	trimmed    Class = 0x111111 << firstList
)

// Unindented covers the strings that do not begin with white space, as the data of a processing instruction.
const Unindented = Nothing | 1<<Other | 0x555555<<firstList

// Class returns the class that holds just s.
func (s Shape) Class() Class { return 1 << s }

// Of returns the class of one string.
func Of(s string) Class { return ShapeOf(s).Class() }

// Within reports whether c is a subset of other.
func (c Class) Within(other Class) bool { return c&^other == 0 }

// Shapes yields the members of c, the plainest first.
func (c Class) Shapes() iter.Seq[Shape] {
	return func(yield func(Shape) bool) {
		plain := [...]Shape{firstList + 4, firstList, Empty, firstList + 12, Other, Spaces}
		for _, s := range plain {
			if c&s.Class() != 0 && !yield(s) {
				return
			}
		}
		for s := range shapes {
			if c&s.Class() != 0 && !slices.Contains(plain[:], s) && !yield(s) {
				return
			}
		}
	}
}

func (c Class) each(f func(Shape) Class) (result Class) {
	for ; c != 0 && result != Any; c &= c - 1 {
		result |= f(Shape(bits.TrailingZeros32(uint32(c))))
	}
	return result
}

// Then returns the class of the concatenations.
func (c Class) Then(next Class) Class {
	if c&next&Nothing != 0 && (c == Any || next == Any) {
		return Any
	}
	table := products()
	return c.each(func(a Shape) Class { return next.each(func(b Shape) Class { return table[a][b].Class() }) })
}

var products = sync.OnceValue(func() (table *[shapes][shapes]Shape) {
	table = new([shapes][shapes]Shape)
	for a := range shapes {
		for b := range shapes {
			table[a][b] = a.Then(b)
		}
	}
	return table
})

// Repeated returns the class of any number of strings of c in a row.
func (c Class) Repeated() Class {
	all := Nothing
	for added := Nothing; added != 0; all |= added {
		added = added.Then(c) &^ all
	}
	return all
}

// Accepted returns the strings that have an attribute type's lexical form once normalised.
func Accepted(t schema.AttributeType) Class {
	switch t {
	case schema.CDATA:
		return Any
	case schema.NMTOKENS:
		return tokenLists
	case schema.IDREFS, schema.ENTITIES:
		return oneName | manyNames
	case schema.NMTOKEN, schema.Enumeration:
		return oneToken
	}
	return oneName
}

// Delivered returns the values that a parser delivers for an attribute type.
func Delivered(t schema.AttributeType) Class {
	if t == schema.CDATA {
		return Any
	}
	return Accepted(t) & trimmed
}

// Normalized is normalize-space().
func (c Class) Normalized() Class {
	return c.each(func(s Shape) Class {
		t, isList := s.tokens()
		switch {
		case isList:
			t.leading, t.trailing = false, false
			return t.shape().Class()
		case s == Other:
			return s.Class() | trimmed
		}
		return Nothing
	})
}

// characters returns the classes of the first character of a string of this shape, and of the later ones.
func (s Shape) characters() (first, later Class) {
	t, isList := s.tokens()
	switch {
	case s == Empty:
		return Nothing, Nothing
	case s == Spaces:
		return s.Class(), s.Class()
	case s == Blank:
		return Space, Space
	case !isList:
		return Token | Space | s.Class(), Token | Space | s.Class()
	}
	first, later = tokens{firstIsName: t.firstIsName}.shape().Class(), Token
	if t.leading {
		first = Spaces.Class()
	}
	if t.leading || t.trailing || t.many {
		later |= Spaces.Class()
	}
	return first, later
}

// Prefixes returns the class of the beginnings of strings of c, the empty one included.
func (c Class) Prefixes() Class {
	if c&Other.Class() != 0 {
		return Any
	}
	return Nothing | c.each(func(s Shape) Class {
		first, later := s.characters()
		return first.Then(later.Repeated())
	})
}

// Substrings returns the class of the parts of strings of c.
func (c Class) Substrings() Class {
	if c&Other.Class() != 0 {
		return Any
	}
	return c.each(func(s Shape) Class {
		first, later := s.characters()
		return first | later
	}).Repeated()
}

// Translated is translate() with constant lists of characters.
func (c Class) Translated(from, to string) Class {
	sources, targets := []rune(from), []rune(to)
	image := func(chars Class) Class {
		result := chars
		if slices.Contains(sources, ' ') {
			result &^= Spaces.Class()
		}
		for i, r := range sources {
			switch {
			case chars&shapeOfRune(r).Class() == 0:
			case i < len(targets):
				result |= shapeOfRune(targets[i]).Class()
			default:
				result |= Nothing
			}
		}
		return result
	}
	done := map[[2]Class]bool{}
	return c.each(func(s Shape) Class {
		first, later := s.characters()
		if done[[2]Class{first, later}] {
			return 0
		}
		done[[2]Class{first, later}] = true
		return image(first).Then(image(later).Repeated())
	})
}
