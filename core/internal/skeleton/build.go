package skeleton

import (
	"context"
	"errors"
	"sync"

	"github.com/xsltc/xsltc/core/internal/intern"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xpath"
)

const (
	// maxSize bounds a skeleton, in terms and rules, to about two gigabytes.
	maxSize = 12_000_000
	// maxFineSize bounds one with the fine settings, which are not even tried past hopelessProduct
	// of procedures and input transitions.
	maxFineSize     = 600_000
	hopelessProduct = 50_000_000
)

// ErrTooLarge reports a program that has too many specialisations to check.
var ErrTooLarge = errors.New("the stylesheet has too many cases on this input type")

// Options is what Build needs beside the environment of the analysis.
type Options struct {
	// IsTextEntity reports whether the output type declares an entity that stands for plain text.
	IsTextEntity func(name string) bool
	// Large asks for the coarse settings whatever the size.
	Large bool
}

type builder struct {
	*Skeleton
	Options
	ctx     context.Context
	program *mtt.Program

	terms     map[Term]Node
	names     intern.Table[int32, Name]
	texts     intern.Table[int32, Chars]
	outputs   intern.Table[int32, Output]
	positions intern.Table[int32, diag.Pos]
	calls     map[callKey]Node
	trees     intern.Lists[treesID, Node]
	sources   map[Source]*Source

	procedures
	arguments
	instances
	fragments
	descriptions map[Node]description
	// writesDocuments says that a dropped fragment can still have an effect.
	writesDocuments bool
	mayCopyRaw      func() bool
	spent           int
}

// abandoned unwinds a build that cannot finish.
type abandoned struct{ err error }

// Build specialises env.Program to env.Input. It fills in what env asks of fragments.
func Build(ctx context.Context, env abstract.Environment, options Options) (*Skeleton, error) {
	if !options.Large && len(env.Program.Procs)*env.Input.Size() <= hopelessProduct {
		s, roots, err := build(ctx, env, options, nil)
		if len(roots) > 0 {
			if second, _, err := build(ctx, env, options, roots); err == nil {
				return second, nil
			}
		}
		if !errors.Is(err, ErrTooLarge) {
			return s, err
		}
	}
	options.Large = true
	s, _, err := build(ctx, env, options, nil)
	return s, err
}

// build is given the roots of the fragments that become node-sets, or else finds them.
func build(ctx context.Context, env abstract.Environment, options Options, roots map[diag.Pos]ata.Label) (s *Skeleton, found map[diag.Pos]ata.Label, err error) {
	s = &Skeleton{
		Input: env.Input, Sources: map[Node]Source{}, IsLarge: options.Large,
		Coverage: Coverage{Labels: map[*mtt.Proc][]ata.Label{}, Taken: map[*mtt.Rule][]ata.Label{}, Outcomes: map[*mtt.Branch]Outcomes{}},
	}
	b := &builder{
		Skeleton: s, Options: options, ctx: ctx, program: env.Program,
		terms: map[Term]Node{}, calls: map[callKey]Node{}, sources: map[Source]*Source{},
		arguments: newArguments(), instances: newInstances(), descriptions: map[Node]description{},
		fragments: fragments{roots: roots, contents: map[diag.Pos][]Node{}},
	}
	for n := range Doctype + 1 {
		b.term(Constant, int32(n), Nothing, Nothing)
	}
	env.Fragment, env.FragmentRoot = b.describeGlobal, b.fragmentRoot
	s.Analyzer = abstract.New(ctx, env)
	b.mayCopyRaw = sync.OnceValue(func() bool { return mayHoldRawNodes(b.program) })
	b.survey()
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abandoned:
			s, err = nil, cause.err
		default:
			panic(cause)
		}
	}()
	b.start()
	for i := 0; i < len(b.queue); i++ {
		b.queue[i]()
		b.queue[i] = nil
	}
	s.Names, s.Documents, s.Positions = b.names.Items, b.outputs.Items, b.positions.Items
	s.Siblings = s.Input.Anything()
	s.link()
	if roots == nil {
		found = b.sketchFragments()
	}
	return s, found, nil
}

func (b *builder) start() {
	var start *Instance
	b.Start, start = b.newInstance(b.procedure(b.program.Start), noArgs)
	start.OnForest, start.Home = true, b.Input.Top()
	a := b.activate(b.Start, b.Analyzer.RootPlace(), 0)
	result := a.callHere(b.procedure(b.program.Start), a.Place(), passed{}, 0)
	for slot, g := range b.program.Globals {
		if b.writesDocuments && g.Value.Select == nil { // a global is built only if it is used
			result = b.sequence(b.choice(Nothing, b.wrap(Effect, b.globalTree(xpath.Slot(slot)))), result)
		}
	}
	start.Rules = []Node{b.term(Document, b.outputs.ID(Output{}), result, Nothing)}
}

// spend counts one right-hand side, or one branch of one.
func (b *builder) spend() {
	b.spent++
	if size := len(b.Terms) + b.spent; size > maxSize || size > maxFineSize && !b.IsLarge {
		panic(abandoned{ErrTooLarge})
	}
	if b.spent%1024 == 0 && b.ctx.Err() != nil {
		panic(abandoned{b.ctx.Err()})
	}
}

func (b *builder) globalInstance(slot xpath.Slot) InstanceID {
	id, _ := b.onNode(b.global(slot), b.Analyzer.RootPlace(), noArgs, nil)
	b.noteFragment(b.program.Globals[slot].Pos, b.Instances[id].Body)
	return id
}

// globalTree returns the content of a global fragment.
func (b *builder) globalTree(slot xpath.Slot) Node {
	id := b.globalInstance(slot)
	if inlined, ok := b.inline(id); ok && b.Terms[inlined].Form != Call {
		return b.wrap(Fragment, inlined)
	}
	b.Instances[id].Home = b.Input.Top()
	return b.wrap(Fragment, b.call(id, infer.Elsewhere, nil))
}

func (b *builder) describeGlobal(slot xpath.Slot) abstract.Atom {
	if d := b.describeInstance(b.globalInstance(slot)); len(d.cases) > 0 {
		return abstract.Merge(d.cases)
	}
	return abstract.Text(text.Any)
}

// homeOf returns a sort on which an instance can be tried apart from its caller.
func (b *builder) homeOf(in *Instance) ata.Sort {
	if label := in.Place.Label; label != source.NoLabel && !b.Input.Label(label).Foreign {
		return b.Input.Single(label)
	}
	return b.Input.Single(b.Input.Comment) // it asks nothing of its node
}
