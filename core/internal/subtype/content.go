package subtype

import (
	"fmt"
	"slices"

	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// word is a list of children that the first model takes and the second does not. The second stops
// at children[stuck], or wants more if that is past the end.
type word struct {
	children []string
	stuck    int
}

func holdsText(e *schema.Element) bool { return e.Content == schema.Mixed || e.Content == schema.Any }

func (c *comparison) compareContent(old, now *schema.Element) {
	d := doubt{kind: schema.WrongContent, element: old.Name, at: now.Pos, was: old.Pos}
	add := func(how string, children ...*witness.Node) {
		n, needs := element(old.Name), "needs "+now.BriefModel()
		if n.Children = children; now.Content == schema.Empty {
			needs = "must be empty"
		}
		d.attempts = append(d.attempts, attempt{[]*witness.Node{n}, fmt.Sprintf("<%s> can %s, but %s", old.Name, how, needs)})
	}
	if holdsText(old) && !holdsText(now) {
		add("hold text", &witness.Node{Kind: xmltree.Text, Value: "x"})
	}
	for _, w := range c.difference(old.Automaton, now.Automaton) {
		children := make([]*witness.Node, len(w.children))
		for i, name := range w.children {
			children[i] = element(name)
		}
		add(c.describe(w, now), children...)
	}
	if old.Content == schema.Children && now.Content == schema.Empty {
		add("hold white space", &witness.Node{Kind: xmltree.Text, Value: " "})
	}
	if len(d.attempts) > 0 {
		c.settle(d)
	}
}

func (c *comparison) describe(w word, now *schema.Element) string {
	switch {
	case len(w.children) == 0:
		return "be empty"
	case w.stuck == len(w.children):
		return "end after <" + w.children[w.stuck-1] + ">"
	}
	culprit := w.children[w.stuck]
	fitsElsewhere := slices.ContainsFunc(now.Automaton.States, func(s schema.State) bool {
		return slices.ContainsFunc(s.Edges, func(e schema.Edge) bool { return e.Name == c.spelled(culprit) })
	})
	switch {
	case !fitsElsewhere:
		return "hold <" + culprit + ">"
	case w.stuck == 0:
		return "begin with <" + culprit + ">"
	}
	return "have <" + culprit + "> after <" + w.children[w.stuck-1] + ">"
}

// difference searches the product of two automata breadth first, and returns the shortest few words
// of their difference. It does not blame the parent for a child that the second type does not
// declare, which has a finding of its own.
func (c *comparison) difference(old, now *schema.Automaton) []word {
	key := [2]*schema.Automaton{old, now}
	words, known := c.words[key]
	if known {
		return words
	}
	type pair struct{ old, now schema.StateID }
	type visit struct {
		pair
		from  int
		child string
	}
	endings, seen, visits := c.endings(old), map[pair]bool{{}: true}, []visit{{}}
	wayTo := func(i int) (children []string) {
		for ; i > 0; i = visits[i].from {
			children = append(children, visits[i].child)
		}
		slices.Reverse(children)
		return children
	}
	for i := 0; i < len(visits) && len(words) < maxAttempts; i++ {
		at := visits[i].pair
		if old.States[at.old].Final && !now.States[at.now].Final {
			children := wayTo(i)
			words = append(words, word{children, len(children)})
		}
		for _, edge := range old.States[at.old].Edges {
			if !c.finite[edge.Name] || !endings[edge.To].exists || c.counterpart(edge.Name) == nil {
				continue
			}
			if to, ok := now.Step(at.now, c.spelled(edge.Name)); !ok {
				children := append(wayTo(i), edge.Name)
				stuck := len(children) - 1
				for rest := endings[edge.To]; rest.length > 0; rest = endings[rest.To] {
					children = append(children, rest.Name)
				}
				words = append(words, word{children, stuck})
			} else if next := (pair{edge.To, to}); !seen[next] {
				seen[next], visits = true, append(visits, visit{next, i, edge.Name})
			}
		}
	}
	c.words[key] = words
	return words
}
