package xpath

import "slices"

// Type is the static type of an expression.
type Type uint8

// The types. Variables, and so all result fragments, are of unknown type.
const (
	UnknownType Type = iota
	NodeSetType
	StringType
	NumberType
	BooleanType
)

// TypeOf gives the type that e has whenever its evaluation succeeds.
func TypeOf(e Expr) Type {
	switch e := e.(type) {
	case *Literal:
		return StringType
	case *Number, *Negate:
		return NumberType
	case *Filter, *Path:
		return NodeSetType
	case *Call:
		f, _ := Signature(e)
		return f.Result
	case *Binary:
		switch {
		case e.Op == Union:
			return NodeSetType
		case e.Op.level() >= Add.level():
			return NumberType
		}
		return BooleanType
	}
	return UnknownType
}

// Reads is a set of the things, other than the trees themselves, that a value depends on.
type Reads uint8

// What an expression can read. The first four are of its own context, not that of a predicate within it.
const (
	ReadsNode     Reads = 1 << iota // the context node
	ReadsDocument                   // the document of the context node: an absolute path, id(), key()
	ReadsPosition
	ReadsSize
	ReadsCurrent // current()
	ReadsLocal   // a local variable or parameter
	ReadsGlobal  // a top-level one
	ReadsChance  // math:random(), which differs at each call; or the present time

	readsFocus = ReadsNode | ReadsDocument | ReadsPosition | ReadsSize
)

// ReadsOf returns what e may read.
func ReadsOf(e Expr) Reads {
	switch e := e.(type) {
	case *Variable:
		if e.Global {
			return ReadsGlobal
		}
		return ReadsLocal
	case *Binary:
		return ReadsOf(e.Left) | ReadsOf(e.Right)
	case *Negate:
		return ReadsOf(e.Operand)
	case *Call:
		f, known := Signature(e)
		switch {
		case !known: // the stylesheet may define it
			return readsFocus | ReadsCurrent | ReadsGlobal | ReadsChance | readsOfAll(e.Args)
		case f.orNode && len(e.Args) == 0:
			return ReadsNode
		case e.Name.Space == DatesNamespace && len(e.Args) == 0:
			return ReadsChance
		case e.Is(Among):
			return f.reads | readsOfAll(e.Args)&^readsFocus
		}
		return f.reads | readsOfAll(e.Args)
	case *Filter:
		return ReadsOf(e.Input) | readsOfAll(e.Predicates)&^readsFocus
	case *Path:
		reads := ReadsNode
		if e.From != nil {
			reads = ReadsOf(e.From)
		} else if e.Absolute {
			reads = ReadsDocument
		}
		for _, step := range e.Steps {
			reads |= readsOfAll(step.Predicates) &^ readsFocus
		}
		return reads
	}
	return 0
}

func readsOfAll(list []Expr) Reads {
	var reads Reads
	for _, e := range list {
		reads |= ReadsOf(e)
	}
	return reads
}

// MayBePositional reports whether a predicate may depend on the position or the size of its
// context: by reading them, or by being a number.
func MayBePositional(predicate Expr) bool {
	t := TypeOf(predicate)
	return t == NumberType || t == UnknownType || ReadsOf(predicate)&(ReadsPosition|ReadsSize) != 0
}

// Inspect calls visit on e and then, if that returns true, on each of its parts in turn, predicates
// included. A nil e is not visited.
func Inspect(e Expr, visit func(Expr) bool) {
	if e != nil && visit(e) {
		MapParts(e, func(part Expr) Expr {
			Inspect(part, visit)
			return part
		})
	}
}

// Rewrite replaces each node of a tree, from the leaves up, by what replace returns for it. It
// leaves e as it is, and shares what does not change. A nil e stays nil.
func Rewrite(e Expr, replace func(Expr) Expr) Expr {
	if e == nil {
		return nil
	}
	return replace(MapParts(e, func(part Expr) Expr { return Rewrite(part, replace) }))
}

// Contains reports whether e, or any part that Inspect would visit, is wanted.
func Contains(e Expr, wanted func(Expr) bool) (found bool) {
	Inspect(e, func(part Expr) bool {
		found = found || wanted(part)
		return !found
	})
	return found
}

// IsCall reports whether e is a call of the named core function.
func IsCall(e Expr, name string) bool {
	call, ok := e.(*Call)
	return ok && call.Is(name)
}

// Calls reports whether e calls the named core function anywhere.
func Calls(e Expr, name string) bool {
	return Contains(e, func(part Expr) bool { return IsCall(part, name) })
}

// MapParts applies f to the immediate parts of e. It returns e itself if none changed, else a copy.
func MapParts(e Expr, f func(Expr) Expr) Expr {
	switch e := e.(type) {
	case *Binary:
		if left, right := f(e.Left), f(e.Right); left != e.Left || right != e.Right {
			return &Binary{Op: e.Op, Left: left, Right: right}
		}
	case *Negate:
		if operand := f(e.Operand); operand != e.Operand {
			return &Negate{Operand: operand}
		}
	case *Call:
		if args, changed := mapList(e.Args, f); changed {
			return &Call{Name: e.Name, Args: args, Static: e.Static}
		}
	case *Filter:
		input := f(e.Input)
		if predicates, changed := mapList(e.Predicates, f); changed || input != e.Input {
			return &Filter{Input: input, Predicates: predicates}
		}
	case *Path:
		return mapPath(e, f)
	}
	return e
}

func mapPath(e *Path, f func(Expr) Expr) Expr {
	from, steps, copied := e.From, e.Steps, false
	if from != nil {
		from = f(from)
	}
	for i, step := range e.Steps {
		if predicates, changed := mapList(step.Predicates, f); changed {
			if !copied {
				steps, copied = slices.Clone(steps), true
			}
			steps[i].Predicates = predicates
		}
	}
	if !copied && from == e.From {
		return e
	}
	return &Path{From: from, Absolute: e.Absolute, Steps: steps}
}

func mapList(list []Expr, f func(Expr) Expr) (result []Expr, changed bool) {
	result = list
	for i, e := range list {
		if mapped := f(e); mapped != e {
			if !changed {
				result, changed = slices.Clone(list), true
			}
			result[i] = mapped
		}
	}
	return result, changed
}
