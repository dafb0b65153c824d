package source

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Options says what of the stylesheet shapes its input.
type Options struct {
	// Strips reports whether an element loses its white space. It is nil if none does.
	Strips func(xmltree.Name) bool
	// Namespaces lists the URIs worth telling apart where the DTD lets a document bind a prefix freely.
	Namespaces func(prefix string) []string
}

// Type is the input type. Sorts are shared among elements with equal content.
// It grows on demand, so only Transitions and Nullable are safe beside other calls.
type Type struct {
	Schema *schema.Schema
	// The labels that every document has, or may have anywhere.
	Root, Text, Space, Comment, Instruction ata.Label

	options Options
	labels  []*Label
	sorts   []sortInfo
	top     ata.Sort
	sizes   map[string]int // of the smallest valid element of each name

	rests      map[*schema.Automaton][]int
	scopes     []scope
	overflowed bool
	elements   map[elementKey]ata.Label
	variants   map[variantKey][]ata.Label
	attributes map[attributeKey]ata.Label
	contents   map[contentKey]ata.Sort
	singles    map[ata.Label]ata.Sort
	stars      map[Set]ata.Sort

	sets
	foreign
}

type sortInfo struct {
	transitions []ata.Transition
	nullable    bool
}

// Nothing is the sort that holds the leaf alone.
const Nothing ata.Sort = 0

// maxLabels bounds the combinations of freely bound prefixes.
const maxLabels = 20000

// ErrTooManyNamespaces reports a DTD whose xmlns attributes allow more scopes than can be listed.
var ErrTooManyNamespaces = errors.New("the input type leaves too many namespace prefixes open")

// New builds the automaton of the documents that have one of the schema's roots.
func New(s *schema.Schema, options Options) (*Type, error) {
	t := &Type{
		Schema: s, options: options, sorts: []sortInfo{{nullable: true}}, scopes: []scope{{}},
		rests: map[*schema.Automaton][]int{}, elements: map[elementKey]ata.Label{}, variants: map[variantKey][]ata.Label{},
		attributes: map[attributeKey]ata.Label{}, contents: map[contentKey]ata.Sort{},
		singles: map[ata.Label]ata.Sort{}, stars: map[Set]ata.Sort{}, sets: newSets(),
	}
	t.measure()
	t.Root = t.add(&Label{Kind: xmltree.Root, Class: text.Any})
	t.Text = t.add(&Label{Kind: xmltree.Text, Class: text.NonBlank})
	t.Space = t.add(&Label{Kind: xmltree.Text, Class: text.Space})
	t.Comment = t.add(&Label{Kind: xmltree.Comment, Class: text.Any})
	t.Instruction = t.add(&Label{Kind: xmltree.ProcessingInstruction, Class: text.Unindented})
	t.Label(t.Root).Content = t.content(contentKey{automaton: rootAutomaton(s), kind: schema.Children, stripped: true})
	for id := int(t.Instruction) + 1; id < len(t.labels) && len(t.labels) <= maxLabels; id++ {
		if l := t.labels[id]; l.Kind == xmltree.Element {
			t.fill(l)
		}
	}
	if t.overflowed || len(t.labels) > maxLabels {
		return nil, ErrTooManyNamespaces
	}
	t.top = t.addSort(sortInfo{transitions: []ata.Transition{{Label: t.Root, Child: t.Label(t.Root).Content}}})
	t.link()
	return t, nil
}

func rootAutomaton(s *schema.Schema) *schema.Automaton {
	var edges []schema.Edge
	for _, e := range s.Elements {
		if len(s.Roots) == 0 || slices.Contains(s.Roots, e.Name) {
			edges = append(edges, schema.Edge{Name: e.Name, To: 1})
		}
	}
	return &schema.Automaton{States: []schema.State{{Edges: edges}, {Final: true}}}
}

func (t *Type) add(l *Label) ata.Label {
	l.ID = ata.Label(len(t.labels))
	t.labels = append(t.labels, l)
	return l.ID
}

func (t *Type) addSort(s sortInfo) ata.Sort {
	t.sorts = append(t.sorts, s)
	return ata.Sort(len(t.sorts) - 1)
}

// Label describes a label.
func (t *Type) Label(id ata.Label) *Label { return t.labels[id] }

// Transitions implements ata.Input.
func (t *Type) Transitions(s ata.Sort) []ata.Transition { return t.sorts[s].transitions }

// Nullable implements ata.Input.
func (t *Type) Nullable(s ata.Sort) bool { return t.sorts[s].nullable }

// Top implements ata.Input.
func (t *Type) Top() ata.Sort { return t.top }

// Size returns the number of transitions.
func (t *Type) Size() int {
	n := 0
	for _, s := range t.sorts {
		n += len(s.transitions)
	}
	return n
}

// IsEmpty reports whether no document has the type.
func (t *Type) IsEmpty() bool {
	return !slices.ContainsFunc(t.Members(t.Label(t.Root).Children), func(l ata.Label) bool { return t.Label(l).Kind == xmltree.Element })
}

type contentKey struct {
	automaton *schema.Automaton
	kind      schema.Content
	scope     scopeID
	stripped  bool
}

func (t *Type) fill(l *Label) {
	if l.Element.Content == schema.Empty {
		l.Class, l.Values = text.Nothing, []string{""}
	} else {
		l.Class = text.Any
		l.Content = t.content(contentKey{
			automaton: l.Element.Automaton, kind: l.Element.Content, scope: t.scopeID(scope{l.Scope, l.preserve}),
			stripped: t.options.Strips != nil && !l.preserve && t.options.Strips(l.Name),
		})
	}
	var attributes []ata.Label
	for _, a := range l.Element.Attributes {
		if id := t.attribute(a, l.Scope); id != NoLabel {
			attributes = append(attributes, id)
		}
	}
	l.Attributes = t.SetOf(attributes...)
}

// content returns the first of a run of sorts, one for each state of the automaton.
func (t *Type) content(key contentKey) ata.Sort {
	first, ok := t.contents[key]
	if ok {
		return first
	}
	first = ata.Sort(len(t.sorts))
	t.contents[key] = first
	rest := t.restOf(key.automaton)
	for i, state := range key.automaton.States {
		type sized struct {
			ata.Transition
			size int
		}
		here := first + ata.Sort(i)
		var all []sized
		if key.kind != schema.Children {
			all = append(all, sized{ata.Transition{Label: t.Text, Next: here}, rest[i] + elementSize})
		}
		for _, edge := range state.Edges {
			if size := t.size(edge.Name) + rest[edge.To]; size < endless {
				for _, l := range t.elementsNamed(edge.Name, key.scope) {
					all = append(all, sized{ata.Transition{Label: l, Next: first + ata.Sort(edge.To)}, size})
				}
			}
		}
		slices.SortStableFunc(all, func(a, b sized) int { return cmp.Compare(a.size, b.size) })
		info := sortInfo{nullable: state.Final, transitions: make([]ata.Transition, 0, len(all)+3)}
		for _, s := range all {
			info.transitions = append(info.transitions, s.Transition)
		}
		for _, filler := range [...]ata.Label{t.Space, t.Comment, t.Instruction} {
			if filler != t.Space || !key.stripped {
				info.transitions = append(info.transitions, ata.Transition{Label: filler, Next: here})
			}
		}
		t.addSort(info)
	}
	return first
}

// link completes the transitions, and records which labels can be children and parents of which.
func (t *Type) link() {
	for _, s := range t.sorts {
		for i := range s.transitions {
			s.transitions[i].Child = t.Label(s.transitions[i].Label).Content
		}
	}
	children := map[ata.Sort]Set{}
	for _, l := range t.labels {
		set, ok := children[l.Content]
		if !ok {
			set = t.labelsFrom(l.Content)
			children[l.Content] = set
		}
		l.Children = set
	}
	t.linkParents(t.labels)
}

func (t *Type) linkParents(labels []*Label) {
	for _, l := range labels {
		for _, set := range [...]Set{l.Children, l.Attributes} {
			for _, child := range t.Members(set) {
				t.Label(child).parents = append(t.Label(child).parents, l.ID)
			}
		}
	}
	for _, l := range labels {
		l.Parents, l.parents = t.SetOf(l.parents...), nil
	}
}

// labelsFrom returns the labels of the siblings that a forest of the sort can hold.
func (t *Type) labelsFrom(start ata.Sort) Set {
	var labels []ata.Label
	sorts := []ata.Sort{start}
	for i := 0; i < len(sorts); i++ {
		for _, tr := range t.Transitions(sorts[i]) {
			labels = append(labels, tr.Label)
			if !slices.Contains(sorts, tr.Next) {
				sorts = append(sorts, tr.Next)
			}
		}
	}
	return t.SetOf(labels...)
}

// Single returns the sort of the forests that begin with the label, wherever it stands.
func (t *Type) Single(l ata.Label) ata.Sort {
	if l == t.Root {
		return t.top
	}
	s, ok := t.singles[l]
	if !ok {
		s = t.addSort(sortInfo{transitions: []ata.Transition{{Label: l, Child: t.Label(l).Content, Next: t.star(t.following(l))}}})
		t.singles[l] = s
	}
	return s
}

// star returns the sort of all sequences of the labels.
func (t *Type) star(labels Set) ata.Sort {
	if labels == 0 {
		return Nothing
	}
	s, ok := t.stars[labels]
	if !ok {
		s = t.addSort(sortInfo{nullable: true})
		for _, l := range t.Members(labels) {
			t.sorts[s].transitions = append(t.sorts[s].transitions, ata.Transition{Label: l, Child: t.Label(l).Content, Next: s})
		}
		t.stars[labels] = s
	}
	return s
}

// Describe names a label for a message.
func (l *Label) Describe() string {
	switch {
	case l.Kind == xmltree.Element && !l.Unnamed:
		return fmt.Sprintf("<%s>", l.Name)
	case l.Kind == xmltree.Attribute && !l.Unnamed:
		return "@" + l.Name.String()
	}
	return [...]string{"the root", "an element", "an attribute", "a namespace", "text", "a comment", "a processing instruction"}[l.Kind]
}

// Anything returns the sort of all forests that can stand below the root.
func (t *Type) Anything() ata.Sort { return t.star(t.Along(t.SetOf(t.Root), xpath.Descendant)) }
