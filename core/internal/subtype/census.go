package subtype

import (
	"slices"

	"github.com/xsltc/xsltc/internal/schema"
)

// census is the elements that a valid document can hold. It is exact but for the rules on ID and
// IDREF, of which it knows only that a reference needs some element with an ID.
type census struct {
	elements []*schema.Element // the nearest to a root first
	parents  map[string]string // on a shortest way from a root, which has none
	finite   map[string]bool   // the elements that have a finite valid subtree
	hasIDs   bool
}

func takeCensus(s *schema.Schema) *census {
	c := &census{hasIDs: true}
	c.count(s)
	if !slices.ContainsFunc(c.elements, func(e *schema.Element) bool { return slices.ContainsFunc(e.Attributes, isID) }) {
		c.hasIDs = false
		c.count(s)
	}
	return c
}

func isID(a *schema.Attribute) bool { return a != nil && a.Type == schema.ID }

func isReference(a *schema.Attribute) bool {
	return a != nil && (a.Type == schema.IDREF || a.Type == schema.IDREFS)
}

func isEntity(a *schema.Attribute) bool {
	return a != nil && (a.Type == schema.ENTITY || a.Type == schema.ENTITIES)
}

func (c *census) count(s *schema.Schema) {
	c.elements, c.parents, c.finite = nil, map[string]string{}, map[string]bool{}
	mustRefer := func(a *schema.Attribute) bool { return isReference(a) && a.Presence != schema.Implied }
	for changed := true; changed; {
		changed = false
		for _, e := range slices.Backward(s.Elements) {
			if !c.finite[e.Name] && (c.hasIDs || !slices.ContainsFunc(e.Attributes, mustRefer)) && c.endings(e.Automaton)[0].exists {
				c.finite[e.Name], changed = true, true
			}
		}
	}
	add := func(name, parent string) {
		if _, known := c.parents[name]; !known && c.finite[name] {
			c.parents[name], c.elements = parent, append(c.elements, s.ByName[name])
		}
	}
	for _, e := range s.Elements {
		if len(s.Roots) == 0 || slices.Contains(s.Roots, e.Name) {
			add(e.Name, "")
		}
	}
	read := map[*schema.Automaton]bool{}
	for i := 0; i < len(c.elements); i++ {
		e := c.elements[i]
		if read[e.Automaton] {
			continue
		}
		read[e.Automaton] = true
		endings, seen := c.endings(e.Automaton), map[schema.StateID]bool{0: true}
		for queue := []schema.StateID{0}; len(queue) > 0; queue = queue[1:] {
			for _, edge := range e.Automaton.States[queue[0]].Edges {
				if c.finite[edge.Name] && endings[edge.To].exists {
					if add(edge.Name, e.Name); !seen[edge.To] {
						seen[edge.To], queue = true, append(queue, edge.To)
					}
				}
			}
		}
	}
}

// ending is the first edge of a way from a state to a final one. A final state needs none.
type ending struct {
	exists bool
	length int
	schema.Edge
}

// endings finds, for each state, a shortest way to the end through finite elements.
func (c *census) endings(a *schema.Automaton) []ending {
	endings := make([]ending, len(a.States))
	for changed := true; changed; {
		changed = false
		for i, s := range slices.Backward(a.States) {
			if s.Final {
				changed, endings[i].exists = changed || !endings[i].exists, true
				continue
			}
			for _, edge := range s.Edges {
				if next := endings[edge.To]; next.exists && c.finite[edge.Name] && (!endings[i].exists || next.length+1 < endings[i].length) {
					endings[i], changed = ending{true, next.length + 1, edge}, true
				}
			}
		}
	}
	return endings
}
