package obligation

import "github.com/xsltc/xsltc/core/internal/infer"

// This file is the output automaton of an obligation. Its states come in four sorts, and each term is
// viewed in one sort at a time, so that their product is never built.

// The fate of the obligation's fault within a forest: a set of these three.
const (
	clean   infer.Value = 0
	pending infer.Value = 1 // an element whose namespace declaration awaits its ancestors
	exposed infer.Value = 2 // a faulty element, which counts once it is in a document of the right type
	faulty  infer.Value = 4
)

// The order of attributes and children at the top level of a forest.
const (
	orderly   infer.Value = 8
	hasChild  infer.Value = 1
	hasAttr   infer.Value = 2
	lateOrder infer.Value = 12
)

// The last attribute of the rule's name in a forest.
const (
	absent infer.Value = 13 + iota
	valid
	invalid

	// firstMember and up are the members of the rule's monoid.
	firstMember
)

// The constructors. Those after the first four ignore their second operand.
const (
	joinFates infer.Op = iota
	joinOrders
	joinAttributes
	joinMembers

	judgeAsPending // the rule's state of some content gives the fate of its element
	judgeAsExposed
	judgeAsFaulty
	judgeValue  // a member gives an attribute
	judgeOrder  // a late attribute stops the run
	judgeFilled // so does a forest with no child, where a test has found some
	dropAttributes

	shield // a pending fault is none
	expose // a pending fault is one
	commit // an exposed fault is in its document
	discard
)

// Apply implements infer.Transducer.
func (p *Prover) Apply(op infer.Op, a, b infer.Value) infer.Value {
	switch op {
	case joinFates:
		return a | b
	case joinOrders:
		if a == lateOrder || b == lateOrder || a&hasChild != 0 && b&hasAttr != 0 {
			return lateOrder
		}
		return a | b
	case joinAttributes:
		if b == absent {
			return a
		}
		return b
	case joinMembers:
		return p.monoid.concatenate(member(a-firstMember), member(b-firstMember)).value()
	case judgeAsPending, judgeAsExposed, judgeAsFaulty:
		if p.breaksRule(a) {
			return pending << (op - judgeAsPending)
		}
		return clean
	case judgeValue:
		if p.monoid.accepts(member(a - firstMember)) {
			return valid
		}
		return invalid
	case judgeOrder:
		if a == lateOrder {
			return infer.Undefined
		}
		return clean
	case judgeFilled:
		if a != lateOrder && a&hasChild == 0 {
			return infer.Undefined
		}
		return clean
	case dropAttributes:
		if a == lateOrder {
			return orderly | hasChild
		}
		return a &^ hasAttr
	case shield:
		return a &^ pending
	case expose:
		return a&^pending | a&pending<<1
	case commit:
		return a&faulty | a&exposed<<1
	}
	return a & faulty
}

func (p *Prover) breaksRule(content infer.Value) bool {
	if content >= firstMember {
		return !p.monoid.accepts(member(content - firstMember))
	}
	return content == invalid || content == absent && p.rule.required
}
