package source

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/intern"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Set is an interned set of labels. The empty set is 0.
type Set int32

type stepKey struct {
	from Set
	axis xpath.Axis
}

type sets struct {
	lists    intern.Lists[Set, ata.Label]
	steps    map[stepKey]Set
	unions   map[[2]Set]Set
	follows  map[ata.Label]Set
	suffixes map[ata.Sort]Set
	repeats  map[repeatKey]bool
}

func newSets() sets {
	return sets{
		steps: map[stepKey]Set{}, unions: map[[2]Set]Set{},
		follows: map[ata.Label]Set{}, suffixes: map[ata.Sort]Set{}, repeats: map[repeatKey]bool{},
	}
}

// SetOf returns the set of the labels, which it may reorder.
func (t *sets) SetOf(labels ...ata.Label) Set { return t.lists.Set(labels) }

// Members lists a set in increasing order.
func (t *sets) Members(s Set) []ata.Label { return t.lists.List(s) }

// Has reports whether a set holds the label.
func (t *sets) Has(s Set, l ata.Label) bool {
	_, found := slices.BinarySearch(t.lists.List(s), l)
	return found
}

// Union joins two sets.
func (t *sets) Union(a, b Set) Set {
	if a == b || a == 0 || b == 0 {
		return max(a, b)
	}
	s, ok := t.unions[[2]Set{a, b}]
	if !ok {
		s = t.SetOf(slices.Concat(t.lists.List(a), t.lists.List(b))...)
		t.unions[[2]Set{a, b}] = s
	}
	return s
}

// Filter keeps the labels that pass.
func (t *Type) Filter(s Set, keep func(*Label) bool) Set {
	return t.SetOf(slices.DeleteFunc(slices.Clone(t.lists.List(s)), func(l ata.Label) bool { return !keep(t.Label(l)) })...)
}

// Any reports whether some label of the set passes.
func (t *Type) Any(s Set, passes func(*Label) bool) bool {
	return slices.ContainsFunc(t.lists.List(s), func(l ata.Label) bool { return passes(t.Label(l)) })
}

func (t *Type) gather(from Set, of func(*Label) Set) Set {
	var all []ata.Label
	seen := map[Set]bool{}
	for _, l := range t.Members(from) {
		if s := of(t.Label(l)); !seen[s] {
			seen[s] = true
			all = append(all, t.Members(s)...)
		}
	}
	return t.SetOf(all...)
}

// Along returns the labels that an axis can reach from the given ones.
func (t *Type) Along(from Set, axis xpath.Axis) Set {
	s, ok := t.steps[stepKey{from, axis}]
	if !ok {
		s = t.along(from, axis)
		t.steps[stepKey{from, axis}] = s
	}
	return s
}

func (t *Type) along(from Set, axis xpath.Axis) Set {
	closure := func(step xpath.Axis) Set {
		for s := t.Along(from, step); ; {
			wider := t.Union(s, t.Along(s, step))
			if wider == s {
				return s
			}
			s = wider
		}
	}
	switch axis {
	case xpath.Child:
		return t.gather(from, func(l *Label) Set { return l.Children })
	case xpath.Attribute:
		return t.gather(from, func(l *Label) Set { return l.Attributes })
	case xpath.Parent:
		return t.gather(from, func(l *Label) Set { return l.Parents })
	case xpath.Descendant:
		return closure(xpath.Child)
	case xpath.Ancestor:
		return closure(xpath.Parent)
	case xpath.DescendantOrSelf:
		return t.Union(from, t.Along(from, xpath.Descendant))
	case xpath.AncestorOrSelf:
		return t.Union(from, t.Along(from, xpath.Ancestor))
	case xpath.FollowingSibling:
		return t.gather(from, func(l *Label) Set { return t.following(l.ID) })
	case xpath.PrecedingSibling:
		return t.Filter(t.Along(t.Along(from, xpath.Parent), xpath.Child), func(l *Label) bool {
			return slices.ContainsFunc(t.Members(from), func(later ata.Label) bool {
				if narrowed := t.Label(later); narrowed.Unnamed { // no set of children lists a narrowed label
					later = t.Unknown(narrowed.Kind)
				}
				return t.Has(t.following(l.ID), later)
			})
		})
	case xpath.Following, xpath.Preceding:
		return t.Along(t.Roots(from), xpath.Descendant)
	case xpath.Namespace:
		if from = t.Filter(from, func(l *Label) bool { return l.Kind == xmltree.Element }); from != 0 {
			return t.SetOf(t.Unknown(xmltree.Namespace))
		}
	}
	return from
}

// Roots returns the roots of the documents that the labels lie in.
func (t *Type) Roots(s Set) Set { return t.gather(s, func(l *Label) Set { return t.SetOf(l.Root) }) }

// following returns the labels that can follow l among its siblings.
func (t *Type) following(l ata.Label) Set {
	s, ok := t.follows[l]
	if ok {
		return s
	}
	switch label := t.Label(l); {
	case label.Kind == xmltree.Attribute || label.Kind == xmltree.Namespace:
	case label.Foreign || label.Kind != xmltree.Element:
		s = t.Along(label.Parents, xpath.Child)
	default:
		seen := map[ata.Sort]bool{}
		for _, parent := range t.Members(label.Parents) {
			t.eachTransition(t.Label(parent).Content, seen, func(tr ata.Transition) {
				if tr.Label == l {
					s = t.Union(s, t.suffix(tr.Next))
				}
			})
		}
	}
	t.follows[l] = s
	return s
}

func (t *Type) suffix(sort ata.Sort) Set {
	s, ok := t.suffixes[sort]
	if !ok {
		s = t.labelsFrom(sort)
		t.suffixes[sort] = s
	}
	return s
}

// eachTransition visits the transitions of a sort, and of those that follow it among the siblings.
func (t *Type) eachTransition(sort ata.Sort, seen map[ata.Sort]bool, visit func(ata.Transition)) {
	if seen[sort] {
		return
	}
	seen[sort] = true
	for _, tr := range t.Transitions(sort) {
		visit(tr)
		if tr.Next != sort {
			t.eachTransition(tr.Next, seen, visit)
		}
	}
}

type repeatKey struct {
	content ata.Sort
	among   Set
}

// MayRepeat reports whether a node can have two children with labels in the set.
func (t *Type) MayRepeat(parent *Label, among Set) bool {
	if parent.Foreign {
		return true
	}
	key := repeatKey{parent.Content, among}
	repeats, ok := t.repeats[key]
	if !ok {
		t.eachTransition(parent.Content, map[ata.Sort]bool{}, func(tr ata.Transition) {
			repeats = repeats || t.Has(among, tr.Label) && t.Any(among, func(l *Label) bool { return t.Has(t.suffix(tr.Next), l.ID) })
		})
		t.repeats[key] = repeats
	}
	return repeats
}

// Requires reports whether every node with the label has a child, or an attribute, in the set.
func (t *Type) Requires(parent *Label, among Set) bool {
	if parent.Foreign {
		return false
	}
	if t.Any(parent.Attributes, func(l *Label) bool { return l.IsRequired() && t.Has(among, l.ID) }) {
		return true
	}
	avoiding := []ata.Sort{parent.Content}
	for i := 0; i < len(avoiding); i++ {
		if t.Nullable(avoiding[i]) {
			return false
		}
		for _, tr := range t.Transitions(avoiding[i]) {
			if !slices.Contains(avoiding, tr.Next) && !t.Has(among, tr.Label) {
				avoiding = append(avoiding, tr.Next)
			}
		}
	}
	return true
}

// ChainTo returns elements from a root down to the first of the labels, each a child of the one
// before. It passes through as many of the others, nearest first, as can lie above it.
func (t *Type) ChainTo(labels []ata.Label) (chain []ata.Label) {
	if len(labels) == 0 {
		return nil
	}
	chain = []ata.Label{labels[0]}
	for _, above := range append(slices.Clone(labels[1:]), t.Root) {
		below := map[ata.Label]ata.Label{}
		pending := []ata.Label{chain[len(chain)-1]}
		for i := 0; i < len(pending) && below[above] == 0; i++ {
			for _, parent := range t.Members(t.Label(pending[i]).Parents) {
				if below[parent] == 0 {
					below[parent] = pending[i]
					pending = append(pending, parent)
				}
			}
		}
		if below[above] == 0 {
			continue
		}
		from := len(chain)
		for l := above; l != pending[0] || len(chain) == from; l = below[l] {
			chain = append(chain, l)
		}
		slices.Reverse(chain[from:])
	}
	slices.Reverse(chain)
	return chain[1:]
}
