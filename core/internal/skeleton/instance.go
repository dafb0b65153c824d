package skeleton

import (
	"math"
	"slices"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/forward"
)

// An instance on a node is built at once, so that its caller learns what it read of the place, and
// it then serves every place that agrees on that much.

type family struct {
	proc *procedure
	args argsID
}

type nodeKey struct {
	family
	uses  abstract.Uses
	place abstract.Place
}

// forestKey is a procedure on the first node of a forest or, with a selection, on each node of that.
type forestKey struct {
	family
	sort   ata.Sort
	parent ata.Label
	walk
}

// walk is the state of a selection that is unfolded here.
type walk struct {
	selection    forward.State
	place, limit forward.Place
	goal         source.Set
}

type groupKey struct {
	family
	labels   source.Set
	position abstract.Position
}

// openInstance is being built, or belongs to a cycle of calls that is.
type openInstance struct {
	id       InstanceID
	key      nodeKey
	building bool
	index    int
}

type instances struct {
	usesOf  map[family][]abstract.Uses
	onNodes map[nodeKey]InstanceID
	forests map[forestKey]InstanceID
	groups  map[groupKey]InstanceID
	reaches map[[2]source.Set]bool
	queue   []func()

	// Cycles are found as in Tarjan's algorithm.
	open   map[nodeKey]*openInstance
	stack  []*openInstance
	lowest int
}

func newInstances() instances {
	return instances{
		usesOf: map[family][]abstract.Uses{}, onNodes: map[nodeKey]InstanceID{}, forests: map[forestKey]InstanceID{},
		groups: map[groupKey]InstanceID{}, reaches: map[[2]source.Set]bool{}, open: map[nodeKey]*openInstance{}, lowest: math.MaxInt,
	}
}

func (b *builder) newInstance(p *procedure, args argsID) (InstanceID, *Instance) {
	id := InstanceID(len(b.Instances))
	in := &Instance{Proc: p.Proc, args: args, Body: b.unique(Term{Form: Body, Ref: int32(id)})}
	for _, d := range b.lists[args] {
		if d.value.Kind == abstract.Fragment {
			in.Arguments = append(in.Arguments, nil)
		}
	}
	b.Instances = append(b.Instances, in)
	return id, in
}

func (b *builder) findOnNode(f family, place abstract.Place) (id InstanceID, recursive, ok bool) {
	for _, uses := range b.usesOf[f] {
		if id, ok := b.onNodes[nodeKey{f, uses, place.Restrict(uses)}]; ok {
			return id, false, true
		}
	}
	if o := b.open[nodeKey{family: f, place: place}]; o != nil {
		b.lowest = min(b.lowest, o.index)
		return o.id, o.building, true
	}
	return 0, false, false
}

// onNode returns the instance of p at a place, and whether it is still being built. The caller, if
// there is one, widens the arguments.
func (b *builder) onNode(p *procedure, place abstract.Place, args argsID, caller *activation) (InstanceID, bool) {
	id, recursive, ok := b.findOnNode(family{p, args}, place)
	if !ok && caller != nil {
		if admitted := caller.admit(varietyKey{p, int32(place.Label), p.building > 0}, args); admitted != args {
			args = admitted
			id, recursive, ok = b.findOnNode(family{p, args}, place)
		}
	}
	if ok {
		return id, recursive
	}
	id, in := b.newInstance(p, args)
	o := &openInstance{id: id, key: nodeKey{family: family{p, args}, place: place}, building: true, index: len(b.stack)}
	b.open[o.key], b.stack = o, append(b.stack, o)
	outer := b.lowest
	b.lowest = math.MaxInt

	a := b.activate(id, place, p.Slots)
	if len(in.Arguments) > 0 {
		a.Label() // so that the cheap analysis keeps apart what different elements pass
	}
	p.building++
	rule := a.run(p)
	p.building--
	in.Rules, in.Uses, in.HasChoices, o.building = []Node{rule}, a.Uses, a.HasChoices(), false

	if b.lowest < o.index {
		b.lowest = min(b.lowest, outer)
		return id, false
	}
	b.lowest = outer
	b.closeCycle(o.index)
	return id, false
}

// closeCycle registers the instances of a cycle, each of which reads whatever any of them does.
func (b *builder) closeCycle(from int) {
	var uses abstract.Uses
	for _, o := range b.stack[from:] {
		uses |= b.Instances[o.id].Uses
	}
	for _, o := range b.stack[from:] {
		in := b.Instances[o.id]
		in.Uses, in.Place = uses, o.key.place.Restrict(uses)
		delete(b.open, o.key)
		b.onNodes[nodeKey{o.key.family, uses, in.Place}] = o.id
		if known := b.usesOf[o.key.family]; !slices.Contains(known, uses) {
			b.usesOf[o.key.family] = append(known, uses)
		}
		b.Labels[in.Proc] = append(b.Labels[in.Proc], in.Place.Label)
	}
	b.stack = b.stack[:from]
}

// inline returns the body of an instance that is too small to be worth a call.
func (b *builder) inline(id InstanceID) (Node, bool) {
	in := b.Instances[id]
	if in.Rules == nil || len(in.Arguments) > 0 {
		return 0, false
	}
	switch t := b.Terms[in.Rules[0]]; t.Form {
	case Constant, Text:
	case Attribute:
		return in.Rules[0], t.Left == Nothing || b.Terms[t.Left].Form == Text
	case Call:
		return in.Rules[0], len(b.Calls[t.Ref].Args) == 0
	default:
		return 0, false
	}
	return in.Rules[0], true
}

// treesID is an interned list of trees.
type treesID int32

type callKey struct {
	callee InstanceID
	move   infer.Move
	args   treesID
}

func (b *builder) call(callee InstanceID, move infer.Move, args []Node) Node {
	key := callKey{callee, move, b.trees.ID(args)}
	n, ok := b.calls[key]
	if !ok {
		b.Calls = append(b.Calls, CallSite{callee, move, args})
		n = b.unique(Term{Form: Call, Ref: int32(len(b.Calls) - 1)})
		b.calls[key] = n
	}
	return n
}

// callHere calls p on the current node, at its own position or another, or on one of its attributes.
func (a *activation) callHere(p *procedure, place abstract.Place, given passed, shared abstract.Uses) Node {
	id, recursive := a.onNode(p, place, given.args, a)
	a.Uses |= a.Instances[id].Uses & shared
	if recursive {
		return a.note(a.call(id, infer.Recur, given.trees), Source{Pos: p.Pos, Why: Recursion})
	}
	if inlined, ok := a.inline(id); ok {
		return inlined
	}
	return a.call(id, infer.Stay, given.trees)
}

// What a callee shares of its caller's place.
const (
	sameNode     = abstract.UsesLabel | abstract.UsesParent | abstract.UsesNext
	samePosition = sameNode | abstract.UsesPosition
)

func (a *activation) callOnAttribute(p *procedure, attribute ata.Label, position abstract.Position, given passed) Node {
	return a.callHere(p, abstract.Place{Label: attribute, Parent: a.Label().ID, Position: position}, given, 0)
}
