package skeleton

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/text"
)

// This file links the finished terms into a graph, and computes what holds whatever the output type.

// Trait is a set of things that a term may do at its top level.
type Trait uint8

// The traits.
const (
	WritesChild Trait = 1 << iota
	WritesAttribute
	WritesLate // an attribute after a child
	WritesDocument
	// MayStop holds at any depth. In a large skeleton it is not followed through calls on other nodes.
	MayStop
	// FeedsText marks what may end up in a string value.
	FeedsText
)

type links struct {
	// Depth is the least number of terms between the start and each term, or 0 if it is unreachable.
	Depth []int32
	// Reachable lists the terms that have a depth, the nearest first.
	Reachable []Node

	// HasLateAttributes says that some element may get an attribute after a child.
	HasLateAttributes bool
	// AsksOrder says that whether a run goes on can depend on whether, and where, a forest has children.
	AsksOrder bool

	traits     []Trait
	users      []Node
	firstUser  []int32
	attributes map[Node][]Node
}

// Parts visits the terms that n is made of. Those of a parameter are its arguments.
func (s *Skeleton) Parts(n Node, visit func(Node)) {
	switch t := s.Terms[n]; t.Form {
	case Call:
		visit(s.Instances[s.Calls[t.Ref].Callee].Body)
		for _, arg := range s.Calls[t.Ref].Args {
			visit(arg)
		}
	case Body:
		for _, rule := range s.Instances[t.Ref].Rules {
			visit(rule)
		}
	case Param:
		for _, arg := range s.Instances[t.Ref].Arguments[t.Left] {
			visit(arg)
		}
	case Sequence, Unordered, If, Choice, Sorted:
		visit(t.Left)
		visit(t.Right)
	case Repeat, Element, Attribute, Raw, Fragment, StringOf, Effect, Filled, Document:
		visit(t.Left)
	}
}

// Users returns the reachable terms that n is a part of.
func (s *Skeleton) Users(n Node) []Node { return s.users[s.firstUser[n]:s.firstUser[n+1]] }

// Has reports whether a term has any of the traits.
func (s *Skeleton) Has(n Node, traits Trait) bool { return s.traits[n]&traits != 0 }

// IsUsed reports whether part, which is a part of user, contributes to its result directly.
// An argument does so only through the callee's parameter.
func (s *Skeleton) IsUsed(part, user Node) bool {
	return s.Terms[user].Form != Call || s.Terms[part].Form == Body
}

func (s *Skeleton) link() {
	s.Depth = make([]int32, len(s.Terms))
	s.Reachable = []Node{s.Instances[s.Start].Body}
	s.Depth[s.Reachable[0]] = 1
	var calls []int32
	for i := 0; i < len(s.Reachable); i++ {
		n := s.Reachable[i]
		if t := s.Terms[n]; t.Form == Call {
			calls = append(calls, t.Ref)
		}
		s.Parts(n, func(part Node) {
			if s.Depth[part] == 0 {
				s.Depth[part] = s.Depth[n] + 1
				s.Reachable = append(s.Reachable, part)
			}
		})
	}
	for _, ref := range calls {
		for i, arg := range s.Calls[ref].Args {
			list := &s.Instances[s.Calls[ref].Callee].Arguments[i]
			*list = append(*list, arg)
		}
	}
	s.indexUsers()
	s.findTraits()
	s.attributes = map[Node][]Node{}
}

func (s *Skeleton) indexUsers() {
	s.firstUser = make([]int32, len(s.Terms)+1)
	for _, n := range s.Reachable {
		s.Parts(n, func(part Node) { s.firstUser[part]++ })
	}
	for i := range s.Terms {
		s.firstUser[i+1] += s.firstUser[i]
	}
	s.users = make([]Node, s.firstUser[len(s.Terms)])
	for _, n := range slices.Backward(s.Reachable) {
		s.Parts(n, func(part Node) {
			s.firstUser[part]--
			s.users[s.firstUser[part]] = n
		})
	}
}

func (s *Skeleton) findTraits() {
	s.traits = make([]Trait, len(s.Terms))
	var changed, feeding []Node
	add := func(n Node, traits Trait) {
		if traits&^s.traits[n] != 0 {
			s.traits[n] |= traits
			changed = append(changed, n)
		}
	}
	for _, n := range s.Reachable {
		switch t := s.Terms[n]; {
		case n == Stop:
			add(n, MayStop)
		case t.Form == Document:
			add(n, WritesDocument)
		case t.Form == Filled:
			s.AsksOrder = true
			add(n, MayStop)
		case n == Markup, t.Form == Element, t.Form == Text && s.Texts[t.Ref].Class != text.Nothing:
			add(n, WritesChild)
		case t.Form == Attribute || t.Form == Namespace:
			add(n, WritesAttribute)
		}
		if t := s.Terms[n]; t.Form == Attribute || t.Form == StringOf {
			feeding = append(feeding, t.Left)
		}
	}
	for len(changed) > 0 {
		n := changed[len(changed)-1]
		changed = changed[:len(changed)-1]
		for _, user := range s.Users(n) {
			add(user, s.passedUp(n, user))
		}
	}
	for len(feeding) > 0 {
		n := feeding[len(feeding)-1]
		if feeding = feeding[:len(feeding)-1]; !s.Has(n, FeedsText) {
			s.traits[n] |= FeedsText
			s.Parts(n, func(part Node) {
				if s.IsUsed(part, n) {
					feeding = append(feeding, part)
				}
			})
		}
	}
}

// passedUp returns the traits that a term has by one of its parts.
func (s *Skeleton) passedUp(part, user Node) Trait {
	traits := s.traits[part]
	late := func(first, second Node) bool { return s.Has(first, WritesChild) && s.Has(second, WritesAttribute) }
	switch t := s.Terms[user]; t.Form {
	case Sequence, Unordered:
		if late(t.Left, t.Right) || t.Form == Unordered && late(t.Right, t.Left) {
			traits |= WritesLate
		}
	case Repeat:
		if late(t.Left, t.Left) {
			traits |= WritesLate
		}
	case Call:
		if move := s.Calls[t.Ref].Move; s.IsLarge && move != infer.Stay {
			traits &^= MayStop
		}
		if !s.IsUsed(part, user) {
			return 0
		}
	case Param:
		return traits & WritesChild
	case Fragment, StringOf:
		return traits & (WritesChild | MayStop)
	case Element:
		if traits&WritesLate != 0 {
			if s.HasLateAttributes = true; !s.IsLarge {
				s.AsksOrder = true
				return MayStop
			}
		}
		return traits & MayStop
	case Attribute, Effect, Filled, Document:
		return traits & MayStop
	}
	return traits
}

// Attributes returns the Attribute and Namespace terms that n may write at its top level.
// It is not safe for concurrent use.
func (s *Skeleton) Attributes(n Node) []Node {
	if !s.Has(n, WritesAttribute) {
		return nil
	}
	found, ok := s.attributes[n]
	if ok {
		return found
	}
	seen, pending := map[Node]bool{n: true}, []Node{n}
	for len(pending) > 0 {
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if form := s.Terms[next].Form; form == Attribute || form == Namespace {
			found = append(found, next)
			continue
		}
		s.Parts(next, func(part Node) {
			if !seen[part] && s.Has(part, WritesAttribute) && s.IsUsed(part, next) {
				seen[part] = true
				pending = append(pending, part)
			}
		})
	}
	s.attributes[n] = found
	return found
}

// Above returns the user of a reachable term that lies on a shortest way to the start.
func (s *Skeleton) Above(n Node) Node {
	users := s.Users(n)
	return users[slices.IndexFunc(users, func(user Node) bool { return s.Depth[user] < s.Depth[n] })]
}
