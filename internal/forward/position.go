package forward

import (
	"math"

	"github.com/xsltc/xsltc/internal/xpath"
)

// MaxCount bounds the constants that positions and counts are held against.
// Each unit of one costs a state.
const MaxCount = 256

// Place says how many nodes of a selection come before something, and how many after.
// Counting stops at a limit, so a count that has reached it means "that many or more".
type Place struct{ Before, After int }

// Max returns the limit that serves both.
func (p Place) Max(q Place) Place { return Place{max(p.Before, q.Before), max(p.After, q.After)} }

// Comparison holds a sum of multiples of position() and last(), and a constant, against zero.
type Comparison struct {
	op xpath.Operator
	linear
}

type linear struct{ position, last, constant float64 }

// ComparisonOf recognises a comparison of position(), last() and constants whose result stops
// changing once the counts are large enough.
func ComparisonOf(e xpath.Expr) (Comparison, bool) {
	b, ok := e.(*xpath.Binary)
	if !ok || b.Op == xpath.And || b.Op == xpath.Or || xpath.TypeOf(b) != xpath.BooleanType {
		return Comparison{}, false
	}
	l, ok := linearOf(&xpath.Binary{Op: xpath.Subtract, Left: b.Left, Right: b.Right})
	settles := l.position == 0 || l.last == 0 || l.position+l.last == 0
	return Comparison{b.Op, l}, ok && settles && math.Abs(l.constant) <= MaxCount
}

func linearOf(e xpath.Expr) (linear, bool) {
	switch e := e.(type) {
	case *xpath.Number: // only sums of these are exact in floating point
		return linear{constant: e.Value}, e.Value*2 == math.Trunc(e.Value*2) && math.Abs(e.Value) < 1<<30
	case *xpath.Negate:
		l, ok := linearOf(e.Operand)
		return linear{-l.position, -l.last, -l.constant}, ok
	case *xpath.Call:
		if e.Is("position") {
			return linear{position: 1}, true
		}
		return linear{last: 1}, e.Is("last")
	case *xpath.Binary:
		right := e.Right
		if e.Op == xpath.Subtract {
			right = &xpath.Negate{Operand: right}
		} else if e.Op != xpath.Add {
			break
		}
		l, leftOK := linearOf(e.Left)
		r, rightOK := linearOf(right)
		return linear{l.position + r.position, l.last + r.last, l.constant + r.constant}, leftOK && rightOK
	}
	return linear{}, false
}

// Limit returns how far to count so that the comparison is decided.
func (c Comparison) Limit() Place {
	var limit Place
	bound := int(math.Abs(c.constant))
	if c.position+c.last != 0 {
		limit.Before = bound
	}
	if c.last != 0 {
		limit.After = bound + 1
	}
	return limit
}

// At evaluates the comparison for a node whose place was counted at least up to Limit.
func (c Comparison) At(p Place) bool {
	position := float64(p.Before + 1)
	value := c.position*position + c.last*(position+float64(p.After)) + c.constant
	switch c.op {
	case xpath.Equal:
		return value == 0
	case xpath.NotEqual:
		return value != 0
	case xpath.Less:
		return value < 0
	case xpath.LessEqual:
		return value <= 0
	case xpath.Greater:
		return value > 0
	}
	return value >= 0
}

// AsTest spells out what a predicate means: a number is held against the position.
func AsTest(predicate xpath.Expr) xpath.Expr {
	if xpath.TypeOf(predicate) == xpath.NumberType {
		return &xpath.Binary{Op: xpath.Equal, Left: xpath.CallOf("position"), Right: predicate}
	}
	return predicate
}

// LimitOf returns how far to count in order to settle a test. It reports false if the test reads
// the position or the size other than in comparisons that are joined by and, or and not.
func LimitOf(test xpath.Expr) (Place, bool) {
	if xpath.ReadsOf(test)&(xpath.ReadsPosition|xpath.ReadsSize) == 0 {
		return Place{}, true
	}
	if c, ok := ComparisonOf(test); ok {
		return c.Limit(), true
	}
	switch e := test.(type) {
	case *xpath.Binary:
		if e.Op == xpath.And || e.Op == xpath.Or {
			left, leftOK := LimitOf(e.Left)
			right, rightOK := LimitOf(e.Right)
			return left.Max(right), leftOK && rightOK
		}
	case *xpath.Call:
		if e.Is("not") || e.Is("boolean") {
			return LimitOf(e.Args[0])
		}
	}
	return Place{}, false
}

// Settle evaluates the positional comparisons of a test that LimitOf accepts. It returns what is
// left of the test, and true; or nil and the value, if nothing is left.
func Settle(test xpath.Expr, p Place) (rest xpath.Expr, value bool) {
	if xpath.ReadsOf(test)&(xpath.ReadsPosition|xpath.ReadsSize) == 0 {
		return test, true
	}
	if c, ok := ComparisonOf(test); ok {
		return nil, c.At(p)
	}
	if call, ok := test.(*xpath.Call); ok {
		if rest, value = Settle(call.Args[0], p); rest == nil {
			return nil, value != call.Is("not")
		}
		return &xpath.Call{Name: call.Name, Args: []xpath.Expr{rest}}, true
	}
	b := test.(*xpath.Binary)
	left, leftValue := Settle(b.Left, p)
	right, rightValue := Settle(b.Right, p)
	decisive := b.Op == xpath.Or
	switch {
	case left == nil && leftValue == decisive, right == nil && rightValue == decisive:
		return nil, decisive
	case left == nil:
		return right, rightValue
	case right == nil:
		return left, leftValue
	}
	return &xpath.Binary{Op: b.Op, Left: left, Right: right}, true
}

type predicate struct {
	key        string
	test       xpath.Expr
	positional bool
	limit      Place
	settled    map[Place]settled // so that one place gives one expression, which oracles can key on
}

type settled struct {
	rest  xpath.Expr
	value bool
}

// predicate returns nil for a predicate that depends on more than its node and a bounded count.
func (a *Automaton) predicate(e xpath.Expr) *predicate {
	if xpath.ReadsOf(e)&(xpath.ReadsLocal|xpath.ReadsCurrent|xpath.ReadsChance) != 0 || xpath.TypeOf(e) == xpath.UnknownType {
		return nil
	}
	test := AsTest(e)
	key := xpath.String(test)
	if p := a.predicates[key]; p != nil {
		return p
	}
	limit, ok := LimitOf(test)
	if !ok {
		return nil
	}
	p := &predicate{key: key, test: test, positional: xpath.MayBePositional(e), limit: limit, settled: map[Place]settled{}}
	a.predicates[key] = p
	return p
}

func (p *predicate) at(place Place) (rest xpath.Expr, value bool) {
	s, ok := p.settled[place]
	if !ok {
		s.rest, s.value = Settle(p.test, place)
		p.settled[place] = s
	}
	return s.rest, s.value
}

// isSpent reports whether no node from this place on can pass, which is what ends the walk for "[1]".
func (p *predicate) isSpent(place Place) bool {
	if !p.positional || place.Before < p.limit.Before {
		return false
	}
	for after := place.After; after <= p.limit.After; after++ {
		if _, value := p.at(Place{place.Before, after}); value {
			return false
		}
	}
	return true
}
