package skeleton

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// A value argument specialises its callee. A fragment does so only by its origin and its text; its
// content is a tree parameter.

// argsID is an interned list of described arguments.
type argsID int32

const noArgs argsID = 0

type described struct {
	name  xmltree.Name
	value abstract.Value
}

type argsKey struct {
	before argsID
	last   described
}

// passed is the arguments of a call, with a tree for each fragment among them.
type passed struct {
	args  argsID
	trees []Node
}

// variety is what one procedure has been given at one type of node.
type variety struct {
	lists  map[argsID]bool
	values map[xmltree.Name][]abstract.Value
	labels map[xmltree.Name]source.Set
}

type varietyKey struct {
	proc *procedure
	at   int32 // a label, or the complement of a sort
	// recursive calls count apart, so that a long recursion does not use up what later callers have.
	recursive bool
}

type arguments struct {
	lists     [][]described
	index     map[argsKey]argsID
	varieties map[varietyKey]*variety
}

func newArguments() arguments {
	return arguments{lists: [][]described{nil}, index: map[argsKey]argsID{}, varieties: map[varietyKey]*variety{}}
}

func (t *arguments) with(before argsID, last described) argsID {
	id, ok := t.index[argsKey{before, last}]
	if !ok {
		id = argsID(len(t.lists))
		t.lists = append(t.lists, append(slices.Clip(t.lists[before]), last))
		t.index[argsKey{before, last}] = id
	}
	return id
}

// argument is a value on its way to a callee: an expression of this frame, or else one that was
// received and needs no new description.
type argument struct {
	described
	expr xpath.Expr
	tree Node
}

// given evaluates the arguments of an instruction. What building them writes goes to effects.
func (a *activation) given(args []mtt.Arg, callee *procedure) (list []argument, effects Node) {
	for _, arg := range args {
		if a.takes(callee, arg.Name.Expanded()) || a.writesDocuments {
			value, effect := a.value(arg.Value, arg.Pos)
			list = append(list, argument{described: described{name: arg.Name.Expanded()}, expr: value, tree: a.treeOf(value)})
			effects = a.sequence(effects, effect)
		}
	}
	return list, effects
}

// received returns this instance's own arguments, to be forwarded.
func (a *activation) received() []argument {
	var list []argument
	trees := Node(0)
	for _, d := range a.lists[a.Instances[a.owner].args] {
		arg := argument{described: d, expr: d.value.Expr}
		if d.value.Kind == abstract.Fragment {
			arg.tree = a.term(Param, int32(a.owner), trees, Nothing)
			trees++
		}
		list = append(list, arg)
	}
	return list
}

// maxSplit bounds the cases into which the arguments of one call are split.
const maxSplit = 16

// pass describes the arguments that the callee takes, and builds the call once for each case of them.
func (a *activation) pass(list []argument, callee *procedure, transfer abstract.Transfer, call func(passed) Node) Node {
	var from func(i int, done passed, split int) Node
	from = func(i int, done passed, split int) Node {
		if i == len(list) {
			return call(done)
		}
		arg := list[i]
		if !a.takes(callee, arg.name) {
			return from(i+1, done, split)
		}
		cases := []abstract.Closed{{When: ata.True, Value: arg.value}}
		if arg.expr != nil {
			if cases = a.Close(arg.expr, transfer, true, a.readAsText[arg.name]); split*len(cases) > maxSplit {
				cases = a.Close(arg.expr, transfer, false, a.readAsText[arg.name])
			}
		}
		if cases[0].Kind == abstract.Fragment {
			done.trees = append(slices.Clip(done.trees), arg.tree)
		}
		return a.byCase(len(cases), func(j int) ata.Formula { return cases[j].When }, func(j int) Node {
			return from(i+1, passed{a.with(done.args, described{arg.name, cases[j].Value}), done.trees}, split*len(cases))
		})
	}
	return from(0, passed{}, 1)
}

// A parameter specialises a procedure for this many values at one type of node, and all of them
// together for this many lists. Past that they are widened, which ends any recursion on values.
const (
	maxValues, maxValuesIfLarge = 32, 10
	maxLists                    = 128
)

// admit widens what would specialise a procedure once too often.
func (a *activation) admit(key varietyKey, args argsID) argsID {
	if args == noArgs {
		return args
	}
	v := a.varieties[key]
	if v == nil {
		v = &variety{lists: map[argsID]bool{}, values: map[xmltree.Name][]abstract.Value{}, labels: map[xmltree.Name]source.Set{}}
		a.varieties[key] = v
	}
	if v.lists[args] {
		return args
	}
	most := maxValues
	if a.IsLarge {
		most = maxValuesIfLarge
	}
	admitted := noArgs
	for _, d := range a.lists[args] {
		known := v.values[d.name]
		if isNew := !slices.Contains(known, d.value); isNew && len(known) >= most || len(v.lists) >= maxLists && len(known) > 1 {
			d.value = a.Widen(d.value, v.labels[d.name])
			v.labels[d.name] = a.Input.Union(v.labels[d.name], d.value.Nodes.Labels)
		} else if isNew {
			v.values[d.name] = append(known, d.value)
		}
		admitted = a.with(admitted, d)
	}
	v.lists[admitted] = true
	return admitted
}
