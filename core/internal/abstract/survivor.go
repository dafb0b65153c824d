package abstract

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file says when a predicate that no automaton decides is sure to keep the first node that it is
// given, as those do that split a list into rows or into groups.

// unfiltered returns a selection without its last predicate, if that is empty exactly when e is.
func (f *Frame) unfiltered(e xpath.Expr) xpath.Expr {
	if input, predicate := lastPredicate(e); predicate != nil && (f.holdsAtFirst(predicate) || f.leadsGroups(input, predicate)) {
		return input
	}
	return nil
}

// isGrouping reports whether e selects the first node of each group of a key.
func (f *Frame) isGrouping(e xpath.Expr) bool {
	input, predicate := lastPredicate(e)
	return predicate != nil && f.leadsGroups(input, predicate)
}

func lastPredicate(e xpath.Expr) (input, predicate xpath.Expr) {
	switch e := e.(type) {
	case *xpath.Filter:
		last := len(e.Predicates) - 1
		return filterOf(e.Input, e.Predicates[:last]...), e.Predicates[last]
	case *xpath.Path:
		if n := len(e.Steps); n > 0 && len(e.Steps[n-1].Predicates) > 0 {
			wider, predicates := *e, e.Steps[n-1].Predicates
			wider.Steps = slices.Clone(e.Steps)
			wider.Steps[n-1].Predicates = predicates[:len(predicates)-1]
			return &wider, predicates[len(predicates)-1]
		}
	}
	return nil, nil
}

// holdsAtFirst reports whether a predicate reads the position alone, and is true at 1.
func (f *Frame) holdsAtFirst(predicate xpath.Expr) bool {
	if xpath.ReadsOf(predicate) != xpath.ReadsPosition || xpath.TypeOf(predicate) == xpath.UnknownType {
		return false
	}
	test := atFirst(forward.AsTest(predicate))
	if xpath.ReadsOf(test) != 0 {
		return false
	}
	value := f.evaluate(test)
	return value != nil && value.Boolean()
}

func atFirst(e xpath.Expr) xpath.Expr {
	switch e := e.(type) {
	case *xpath.Path, *xpath.Filter: // their predicates have positions of their own
		return e
	case *xpath.Call:
		if e.Is("position") {
			return &xpath.Number{Value: 1}
		}
	}
	return xpath.MapParts(e, atFirst)
}

// leadsGroups recognises Muenchian grouping over all the nodes of a key, each of which has a value.
// The first of them in the document is then the first of its own group.
func (f *Frame) leadsGroups(input, predicate xpath.Expr) bool {
	call := keyLedBySelf(predicate)
	if call == nil || f.Label().Foreign {
		return false
	}
	indexes, known := f.keysOf(call)
	if !known || len(indexes) != 1 {
		return false
	}
	key := f.Program.Keys[indexes[0]]
	if len(key.Match) != 1 || key.Match[0].Guard != nil || key.Match[0].Test.Kinds != xpath.KindsOf(xmltree.Element) ||
		xpath.ReadsOf(key.Use) != xpath.ReadsNode || f.intern(call.Args[1]) != f.Reduce(key.Use) {
		return false
	}
	indexed := f.Passing(f.everything(), key.Match[0].Test)
	return indexed != 0 && indexed == f.exhausted(input) && f.hasValue(indexed, call.Args[1])
}

// keyLedBySelf returns the call of key() in the usual tests that the context node is the first that it finds.
func keyLedBySelf(test xpath.Expr) *xpath.Call {
	b, ok := test.(*xpath.Binary)
	if !ok || b.Op != xpath.Equal {
		return nil
	}
	self, found := argumentOf("generate-id", b.Left), argumentOf("generate-id", b.Right)
	union, counted := argumentOf("count", b.Left).(*xpath.Binary)
	if counted = counted && union.Op == xpath.Union && isOne(b.Right); counted {
		self, found = union.Left, union.Right
	}
	if self == nil || found == nil {
		return nil
	}
	if IsSelf(found) {
		self, found = found, self
	}
	if first, ok := found.(*xpath.Filter); ok && len(first.Predicates) == 1 && isOne(first.Predicates[0]) {
		found = first.Input
	} else if counted {
		return nil
	}
	if call, ok := found.(*xpath.Call); ok && call.Is("key") && IsSelf(self) {
		return call
	}
	return nil
}

func argumentOf(function string, e xpath.Expr) xpath.Expr {
	if call, ok := e.(*xpath.Call); ok && call.Is(function) && len(call.Args) == 1 {
		return call.Args[0]
	}
	return nil
}

func isOne(e xpath.Expr) bool {
	n, ok := e.(*xpath.Number)
	return ok && n.Value == 1
}

// hasValue reports whether the use of a key gives at least one string at each of the labels.
func (f *Frame) hasValue(labels source.Set, use xpath.Expr) bool {
	if path, ok := use.(*xpath.Path); ok {
		return path.From == nil && !path.Absolute && f.along(Nodes{labels, 1, 1}, path.Steps).Least > 0
	}
	return xpath.TypeOf(use) != xpath.NodeSetType && xpath.TypeOf(use) != xpath.UnknownType
}

// exhausted returns labels such that the elements of a selection are all those of the input that have
// one of them. It returns none if it cannot tell.
func (f *Frame) exhausted(e xpath.Expr) source.Set {
	path, ok := e.(*xpath.Path)
	if !ok || path.From != nil {
		return 0
	}
	labels := f.Input.SetOf(f.Input.Root)
	if here := f.Label(); !path.Absolute && here.ID != f.Input.Root {
		if here.Kind != xmltree.Element || here.Parents != labels {
			return 0 // other nodes can have this label
		}
		labels = f.Input.SetOf(here.ID)
	}
	for _, step := range path.Steps {
		if step.IsBare(xpath.Self) {
			continue
		}
		if len(step.Predicates) > 0 || !f.comesOnlyFrom(labels, step) {
			return 0
		}
		labels = f.Passing(f.containers(f.Input.Along(labels, step.Axis)), step.Test)
	}
	return labels
}

// comesOnlyFrom reports whether the elements that a step reaches from some labels occur nowhere else.
func (f *Frame) comesOnlyFrom(labels source.Set, step xpath.Step) bool {
	reached := f.containers(f.Input.Along(labels, step.Axis))
	switch step.Axis {
	case xpath.Child:
		reached = f.Passing(reached, step.Test)
	case xpath.Descendant, xpath.DescendantOrSelf:
		reached = f.containers(f.Input.Along(labels, xpath.Descendant))
		labels = f.Input.Union(labels, reached)
	default:
		return false
	}
	return f.Input.Union(labels, f.Input.Along(reached, xpath.Parent)) == labels
}

func (f *Frame) containers(labels source.Set) source.Set {
	return f.Input.Filter(labels, func(l *source.Label) bool { return l.Kind == xmltree.Element || l.Kind == xmltree.Root })
}
