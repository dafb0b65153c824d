package xhtml

import (
	"strconv"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/schema"
)

// The compact form has a record a line, with tabs between fields and spaces inside lists. Attributes and
// models are numbered in their order, and come before the elements that share them.
//
//	attribute  NAME  TYPE  PRESENCE  DEFAULT  VALUES
//	model      CONTENT  TEXT  STATE...          a state is "final" or "open", then NAME TARGET pairs
//	element    NAME  MODEL  ATTRIBUTES
//	notation   NAME
//
// A set of entities has the records NAME CODEPOINTS. A test holds all of it against the W3C's files.

// decodeType leaves out the xmlns attributes unless namespaces is set.
func decodeType(name, text string, namespaces bool) *schema.Declarations {
	d, pos := schema.NewDeclarations(), diag.Pos{File: name}
	var attributes []*schema.Attribute
	var models []schema.Element
	for line := range strings.Lines(text) {
		switch f := strings.Split(strings.TrimSuffix(line, "\n"), "\t"); f[0] {
		case "attribute":
			a := &schema.Attribute{
				Name: f[1], Pos: pos, Type: schema.AttributeType(number(f[2])), Presence: schema.Presence(number(f[3])),
				Default: f[4], External: true,
			}
			if f[5] != "" {
				a.Values = strings.Split(f[5], " ")
			}
			attributes = append(attributes, a)
		case "model":
			models = append(models, schema.Element{
				Pos: pos, Content: schema.Content(number(f[1])), Model: f[2], Automaton: decodeAutomaton(f[3:]), External: true,
			})
		case "element":
			e := models[number(f[2])]
			e.Name = f[1]
			d.AddElement(&e)
			list := make([]*schema.Attribute, 0, strings.Count(f[3], " ")+1)
			for index := range strings.FieldsSeq(f[3]) {
				if a := attributes[number(index)]; namespaces || a.Name != "xmlns" {
					list = append(list, a)
				}
			}
			d.Attributes[e.Name] = list
		case "notation":
			d.AddNotation(f[1], pos)
		}
	}
	return d
}

func decodeAutomaton(states []string) *schema.Automaton {
	a := &schema.Automaton{States: make([]schema.State, len(states))}
	for i, state := range states {
		mark, rest, _ := strings.Cut(state, " ")
		edges := make([]schema.Edge, strings.Count(state, " ")/2)
		for j := range edges {
			var to string
			edges[j].Name, rest, _ = strings.Cut(rest, " ")
			to, rest, _ = strings.Cut(rest, " ")
			edges[j].To = schema.StateID(number(to))
		}
		a.States[i] = schema.State{Final: mark == "final", Edges: edges}
	}
	return a
}

func decodeEntities(set, text string) []*schema.Entity {
	entities := make([]schema.Entity, 0, strings.Count(text, "\n"))
	list := make([]*schema.Entity, 0, cap(entities))
	for line := range strings.Lines(text) {
		if name, codes, ok := strings.Cut(line, "\t"); ok {
			e := schema.Entity{Name: name, Pos: diag.Pos{File: set}, External: true}
			for code := range strings.FieldsSeq(codes) {
				e.Text += string(rune(number(code)))
			}
			entities = append(entities, e)
			list = append(list, &entities[len(entities)-1])
		}
	}
	return list
}

func number(s string) int {
	n, err := strconv.Atoi(s)
	if err != nil {
		panic(err) // only generated files are decoded
	}
	return n
}
