package schema

import (
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/xsltc/xsltc/internal/testenv"
)

func particles(depth int) *rapid.Generator[*Particle] {
	return rapid.Custom(func(t *rapid.T) *Particle {
		p := &Particle{Occurs: rapid.SampledFrom([]Occurrence{Once, Optional, ZeroOrMore, OneOrMore}).Draw(t, "occurs")}
		if depth == 0 || rapid.IntRange(0, 2).Draw(t, "leaf") == 0 {
			p.Name = rapid.SampledFrom([]string{"a", "b"}).Draw(t, "name")
			return p
		}
		p.Choice, p.Members = rapid.Bool().Draw(t, "choice"), rapid.SliceOfN(particles(depth-1), 1, 3).Draw(t, "members")
		return p
	})
}

func accepts(a *Automaton, word string) bool {
	var state StateID
	var ok bool
	for _, letter := range word {
		if state, ok = a.Step(state, string(letter)); !ok {
			return false
		}
	}
	return a.States[state].Final
}

func compile(p *Particle) *Automaton {
	budget := 1_000_000
	return p.Compile(&budget)
}

// Most of these models are not deterministic.
func TestAutomataAgreeWithRegexp(t *testing.T) {
	words := []string{""}
	for i := 0; len(words[i]) < 7; i++ {
		words = append(words, words[i]+"a", words[i]+"b")
	}
	testenv.Seed(t)
	rapid.Check(t, func(t *rapid.T) {
		p := particles(3).Draw(t, "model")
		oracle := regexp.MustCompile("^" + strings.NewReplacer(",", "", " ", "").Replace(p.String()) + "$")
		a := compile(p)
		for _, word := range words {
			if accepts(a, word) != oracle.MatchString(word) {
				t.Fatalf("%s is wrong on %q:\n%s", p, word, a)
			}
		}
		// Minimal automata of one language are equal.
		if twice := compile(&Particle{Choice: true, Members: []*Particle{p, p}}); twice.String() != a.String() {
			t.Fatalf("%s has two automata:\n%s\n%s", p, a, twice)
		}
	})
}

func TestAutomatonIsMinimal(t *testing.T) {
	a, b := &Particle{Name: "a"}, &Particle{Name: "b"}
	p := &Particle{Choice: true, Occurs: OneOrMore, Members: []*Particle{{Members: []*Particle{a, b}}, {Members: []*Particle{b, b}}}}
	if got, want := compile(p).String(), "0 a>1 b>1\n1 b>2\n2* a>1 b>1\n"; got != want {
		t.Errorf("%s gives\n%swant\n%s", p, got, want)
	}
}

func TestExponentialModelSpendsItsBudget(t *testing.T) {
	either := []*Particle{{Name: "a"}, {Name: "b"}}
	p := &Particle{Members: []*Particle{{Choice: true, Members: either, Occurs: ZeroOrMore}, either[0]}}
	for range 40 {
		p.Members = append(p.Members, &Particle{Choice: true, Members: either})
	}
	if compile(p) != nil {
		t.Error("got an automaton for a language that needs 2^41 states")
	}
}
