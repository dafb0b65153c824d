package schema

import (
	"maps"
	"slices"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
)

// Entity is a general or parameter entity (XML 1.0 section 4.2).
type Entity struct {
	Name string
	Pos  diag.Pos // its file is the base of SystemID
	Text string   // the replacement text of an internal entity

	InFile             bool // an external entity
	PublicID, SystemID string
	Notation           string // of an unparsed entity

	External bool // declared outside the document entity
}

// Declarations is a DTD as it was read: all that a parser needs, with no automata built yet.
// Of two declarations of one thing, the first counts.
type Declarations struct {
	Elements   []*Element // with no Attributes
	Attributes map[string][]*Attribute
	Entities   map[string]*Entity // the general ones
	Unparsed   []*Entity          // those among them that have a notation
	Notations  map[string]diag.Pos
	// Faults are the validity constraints that were seen broken while reading.
	Faults diag.List

	elements       map[string]*Element
	lateAttributes map[[2]string]bool // see AddAttribute
}

// NewDeclarations returns an empty DTD.
func NewDeclarations() *Declarations {
	return &Declarations{
		Attributes: map[string][]*Attribute{}, Entities: map[string]*Entity{}, Notations: map[string]diag.Pos{},
		elements: map[string]*Element{}, lateAttributes: map[[2]string]bool{},
	}
}

// Element returns the declaration of the named element, or nil.
func (d *Declarations) Element(name string) *Element { return d.elements[name] }

// AddElement declares an element.
func (d *Declarations) AddElement(e *Element) {
	if first := d.elements[e.Name]; first != nil {
		d.Faults = append(d.Faults, diag.Errorf(e.Pos, "<%s> is already declared at %s", e.Name, first.Pos))
		return
	}
	d.elements[e.Name] = e
	d.Elements = append(d.Elements, e)
}

// AddAttribute defines an attribute of an element.
func (d *Declarations) AddAttribute(element string, a *Attribute) {
	// Searching is faster than hashing for lists of any real length. The table keeps the others linear.
	const searched = 64
	list := d.Attributes[element]
	if slices.ContainsFunc(list[:min(searched, len(list))], func(b *Attribute) bool { return b.Name == a.Name }) {
		return
	}
	if len(list) >= searched {
		key := [2]string{element, a.Name}
		if d.lateAttributes[key] {
			return
		}
		d.lateAttributes[key] = true
	}
	d.Attributes[element] = append(list, a)
}

// AddEntity declares a general entity.
func (d *Declarations) AddEntity(e *Entity) {
	if d.Entities[e.Name] == nil {
		if d.Entities[e.Name] = e; e.Notation != "" {
			d.Unparsed = append(d.Unparsed, e)
		}
	}
}

// AddNotation declares a notation.
func (d *Declarations) AddNotation(name string, pos diag.Pos) {
	if first, known := d.Notations[name]; known {
		d.Faults = append(d.Faults, diag.Errorf(pos, "the notation %s is already declared at %s", name, first))
		return
	}
	d.Notations[name] = pos
}

// Then returns the declarations of d followed by those of later. It may change d, and may return
// later itself, which it never changes.
func (d *Declarations) Then(later *Declarations) *Declarations {
	if len(d.Elements)+len(d.Attributes)+len(d.Entities)+len(d.Notations)+len(d.Faults) == 0 {
		return later
	}
	for _, e := range later.Elements {
		d.AddElement(e)
	}
	for element, list := range later.Attributes {
		if d.Attributes[element] == nil {
			d.Attributes[element] = slices.Clip(list)
			continue
		}
		for _, a := range list {
			d.AddAttribute(element, a)
		}
	}
	for _, e := range later.Unparsed { // first, to keep their order
		d.AddEntity(e)
	}
	for _, e := range later.Entities {
		d.AddEntity(e)
	}
	for _, name := range slices.Sorted(maps.Keys(later.Notations)) {
		d.AddNotation(name, later.Notations[name])
	}
	d.Faults = append(d.Faults, later.Faults...)
	return d
}

// stepsPerLevel turns the nesting limit into a budget for the automata of one DTD, so that one flag
// raises all that bounds a content model. DocBook takes under a hundredth of the default.
const stepsPerLevel = 2000

// Compile builds the automata. The result has no name and no roots yet.
func (d *Declarations) Compile(bounds limits.Limits) (*Schema, error) {
	s := &Schema{ByName: make(map[string]*Element, len(d.Elements)), Notations: slices.Sorted(maps.Keys(d.Notations))}
	for _, e := range d.Unparsed {
		s.UnparsedEntities = append(s.UnparsedEntities, e.Name)
	}
	slices.Sort(s.UnparsedEntities)

	steps := bounds.OrDefaults().Nesting * stepsPerLevel
	budget := steps
	automata := map[string]*Automaton{}
	elements := make([]Element, len(d.Elements))
	for i, declared := range d.Elements {
		e := &elements[i]
		*e = *declared
		e.Attributes = d.Attributes[e.Name]
		if e.Particle != nil {
			e.Model = e.Particle.String()
		}
		if automata[e.Model] == nil {
			automata[e.Model] = d.automaton(e, &budget)
		}
		if e.Automaton = automata[e.Model]; e.Automaton == nil {
			return nil, limits.Exceeded(e.Pos, "the work on the content model of <"+e.Name+">", int64(steps), limits.NestingFlag)
		}
		s.Elements = append(s.Elements, e)
		s.ByName[e.Name] = e
	}
	return s, nil
}

func (d *Declarations) automaton(e *Element, budget *int) *Automaton {
	switch {
	case e.Content == Any:
		state := State{Final: true}
		for _, name := range slices.Sorted(maps.Keys(d.elements)) {
			state.Edges = append(state.Edges, Edge{Name: name})
		}
		return &Automaton{States: []State{state}}
	case e.Content == Empty:
		return &Automaton{States: []State{{Final: true}}}
	case e.Particle == nil:
		return e.Automaton
	}
	return e.Particle.Compile(budget)
}
