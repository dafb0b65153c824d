// Package arbitrary writes random DTDs, documents, expressions and stylesheets for property tests.
// All draw on a few names and values, so that paths select something and tests go both ways. One
// seed gives one text. Only tests import it.
package arbitrary

import (
	"math/rand/v2"
	"strings"
)

// Source is a seeded stream of choices.
type Source struct {
	*rand.Rand
	// Wide allows all of XSLT, where otherwise everything lies in the forward fragment.
	Wide bool
	// namespaces and foreign are on for some seeds only, since they drown the rest.
	namespaces, foreign bool
	// probing fills a stylesheet with observations of single expressions, which stop no run.
	probing   bool
	variables []variable
	bound     int
}

// New returns the source of a seed.
func New(seed uint64, wide bool) *Source {
	s := &Source{Rand: rand.New(rand.NewPCG(seed, 0x5eed)), Wide: wide}
	s.namespaces, s.foreign, s.probing = s.OneIn(4), wide && s.OneIn(3), s.OneIn(2)
	return s
}

// OneIn is true once in n times.
func (s *Source) OneIn(n int) bool { return s.IntN(n) == 0 }

func (s *Source) pick(options ...string) string { return options[s.IntN(len(options))] }

// word picks one of the words of a list.
func (s *Source) word(list string) string { return s.pick(strings.Fields(list)...) }

func (s *Source) sometimes(n int, text string) string {
	if s.OneIn(n) {
		return text
	}
	return ""
}

func (s *Source) elementNames() []string {
	if s.namespaces {
		return []string{"a", "b", "c", "p:d"}
	}
	return []string{"a", "b", "c"}
}

func (s *Source) elementName() string { return s.pick(s.elementNames()...) }

func (s *Source) attributeName() string {
	switch {
	case s.namespaces && s.OneIn(4):
		return "p:q"
	case s.Wide && s.OneIn(4):
		return s.word("id ref")
	}
	return s.word("k t s")
}

func (s *Source) value() string {
	return s.pick("x", "x", "y", "a", "1", "2", "", "", " ", "x y", " x", "-1.5", "?", "xy", "0")
}
