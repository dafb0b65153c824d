package skeleton

import (
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// procedure is one of the program's, or one that spells out a primitive such as copy-of, with what
// can be seen of it statically.
type procedure struct {
	*mtt.Proc
	// An anchored procedure has no rules. It calls visitor on a selection, which is not empty.
	selection xpath.Expr
	visitor   *procedure

	takes      map[xmltree.Name]bool // the arguments that it or the procedures that it forwards to bind
	candidates map[ata.Label][]int   // the rules that may match
	limit      forward.Place         // how far its position must be counted
	looksUp    bool                  // knowing the parent's label is likely to pay
	goal       source.Set            // for a walk: the labels that it can visit, or 0 for any
	goalKnown  bool
	building   int // its instances that are being built
}

type anchorKey struct {
	selection string
	visitor   *procedure
}

type procedures struct {
	all      []*procedure // by mtt.ProcID, and then the primitives
	globals  map[xpath.Slot]*procedure
	copiers  map[*mtt.CopyOf]*procedure
	anchored map[anchorKey]*procedure
	// valueOf writes the string value of its node, and textBelow that of a forest.
	valueOf, textBelow *procedure
	// readAsText holds the names of the parameters that are not just copied out or passed on.
	readAsText map[xmltree.Name]bool
}

func (b *builder) procedure(id mtt.ProcID) *procedure { return b.all[id] }

// declare adds a primitive. Its rules can call it by the identifier that they are given.
func (b *builder) declare(name string, rules func(self mtt.ProcID) []mtt.Rule) *procedure {
	p := &procedure{Proc: &mtt.Proc{Name: name, Origin: mtt.Walk}, goalKnown: true}
	b.all = append(b.all, p)
	p.Rules = rules(mtt.ProcID(len(b.all) - 1))
	return p
}

func on(body mtt.Body, kinds ...xmltree.Kind) mtt.Rule {
	if len(kinds) == 0 {
		return mtt.Rule{Match: xpath.Match{Test: xpath.NodeTest{Kinds: xpath.AnyKind}}, Body: body}
	}
	return mtt.Rule{Match: xpath.Match{Test: xpath.NodeTest{Kinds: xpath.KindsOf(kinds...)}}, Body: body}
}

func (b *builder) survey() {
	b.procedures = procedures{
		globals: map[xpath.Slot]*procedure{}, copiers: map[*mtt.CopyOf]*procedure{}, anchored: map[anchorKey]*procedure{},
		readAsText: map[xmltree.Name]bool{},
	}
	for _, proc := range b.program.Procs {
		b.all = append(b.all, &procedure{Proc: proc})
	}
	b.surveyContexts()
	b.surveyParameters()
	value := &mtt.ValueOf{Select: xpath.PathOf(xpath.AnyNodeOn(xpath.Self))}
	b.valueOf = b.declare("value-of", func(mtt.ProcID) []mtt.Rule { return []mtt.Rule{on(mtt.Body{value})} })
	b.textBelow = b.declare("text", func(self mtt.ProcID) []mtt.Rule {
		next := &mtt.Call{Proc: self, On: mtt.NextSibling}
		return []mtt.Rule{on(mtt.Body{value, next}, xmltree.Text), on(mtt.Body{&mtt.Call{Proc: self, On: mtt.FirstChild}, next})}
	})
}

func (b *builder) global(slot xpath.Slot) *procedure {
	if b.globals[slot] == nil {
		g := b.program.Globals[slot]
		b.globals[slot] = &procedure{Proc: &mtt.Proc{Name: g.Name.String(), Origin: mtt.Loop, Pos: g.Pos, Slots: g.Slots, Rules: []mtt.Rule{on(g.Value.Body)}}}
	}
	return b.globals[slot]
}

// copier spells out copy-of as the identity, with the instruction's position on its constructor.
func (b *builder) copier(in *mtt.CopyOf) *procedure {
	if b.copiers[in] == nil {
		b.copiers[in] = b.declare("copy-of", func(self mtt.ProcID) []mtt.Rule {
			b.declare("copy-of-each", func(each mtt.ProcID) []mtt.Rule {
				return []mtt.Rule{on(mtt.Body{&mtt.Call{Proc: self}, &mtt.Call{Proc: each, On: mtt.NextSibling}})}
			})
			content := mtt.Body{&mtt.Call{At: in.At, Proc: self, On: mtt.Attributes}, &mtt.Call{At: in.At, Proc: self + 1, On: mtt.FirstChild}}
			return []mtt.Rule{on(mtt.Body{&mtt.Copy{At: in.At, Body: content}})}
		})
	}
	return b.copiers[in]
}

func (b *builder) anchor(selection xpath.Expr, visitor *procedure) *procedure {
	key := anchorKey{xpath.String(selection), visitor}
	if b.anchored[key] == nil {
		b.anchored[key] = &procedure{Proc: &mtt.Proc{Name: "each", Origin: mtt.Walk}, selection: selection, visitor: visitor}
	}
	return b.anchored[key]
}
