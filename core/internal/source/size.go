package source

import "github.com/xsltc/xsltc/internal/schema"

// Sizes put the transitions in order, so that the search meets small witnesses first, and prune the
// elements that no finite document holds.
const (
	elementSize = 2
	endless     = 1 << 28
)

func (t *Type) size(name string) int {
	if size, ok := t.sizes[name]; ok {
		return size
	}
	return endless
}

func (t *Type) measure() {
	t.sizes = make(map[string]int, len(t.Schema.Elements))
	for changed := true; changed; {
		changed = false
		clear(t.rests)
		for _, e := range t.Schema.Elements {
			size := elementSize
			if !e.Automaton.States[0].Final {
				size += t.restOf(e.Automaton)[0]
			}
			for _, a := range e.Attributes {
				if a.Presence == schema.Required && a.Type == schema.CDATA {
					size++
				} else if a.Presence == schema.Required {
					size += 2 * elementSize // it may need a target
				}
			}
			if size < endless {
				size = min(size, endless>>8) // so that a sum of finite sizes stays finite
			}
			if size < t.size(e.Name) {
				t.sizes[e.Name], changed = size, true
			}
		}
	}
}

// restOf returns the size of the smallest way to finish from each state.
func (t *Type) restOf(a *schema.Automaton) []int {
	rest, ok := t.rests[a]
	if ok {
		return rest
	}
	rest = make([]int, len(a.States))
	for i, state := range a.States {
		if !state.Final {
			rest[i] = endless
		}
	}
	for changed := true; changed; {
		changed = false
		for i := len(rest) - 1; i >= 0; i-- {
			for _, edge := range a.States[i].Edges {
				if rest[i] == 0 {
					break
				}
				if size := t.size(edge.Name) + rest[edge.To]; size < endless && min(size, endless>>2) < rest[i] {
					rest[i], changed = min(size, endless>>2), true
				}
			}
		}
	}
	t.rests[a] = rest
	return rest
}
