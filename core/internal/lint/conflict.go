package lint

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file finds two rules of equal rank for one node, which XSLT 1.0 section 5.5 makes an error
// that a processor may recover from.

type conflict struct {
	probe
	winner, loser *mtt.Rule
	labels        source.Set
}

// maxRounds bounds the searches for conflicts, each of which may uncover what the last one's hid.
const maxRounds = 3

func (l *linter) conflicts() {
	var all []*conflict
	for _, mode := range l.procs {
		if isWhole(mode) && mode.context != 0 {
			all = append(all, l.conflictsIn(mode)...)
		}
	}
	for round := 0; round < maxRounds && (round == 0 || !l.skeleton.IsLarge); round++ {
		var open []*probe
		for _, c := range all {
			if c.found == nil {
				open = append(open, &c.probe)
			}
		}
		if !l.show(open, byStopping) {
			break
		}
	}
	for _, c := range all {
		if c.found == nil {
			continue
		}
		winner, loser := c.winner.Rank, c.loser.Rank
		what := "one node"
		if len(l.input.Members(c.labels)) == 1 {
			what = "one " + l.names(c.labels, "or")
		}
		f := l.warn("ambiguous-rules", winner.Pos, "conflict "+winner.Pos.String(), fmt.Sprintf("this rule and another of priority %g can match %s", winner.Priority, what))
		f.Witness, f.Help = c.found, "give one of them a priority: the later one wins here, but another processor may stop"
		f.Notes, l.contested[loser.Pos] = []diag.Note{{Pos: loser.Pos, Message: "the other rule"}}, true
	}
}

func (l *linter) conflictsIn(mode *procedure) (conflicts []*conflict) {
	keys := make([]discriminant, len(mode.Rules))
	for i := range mode.Rules {
		keys[i] = discriminantOf(mode.Rules[i].Guard)
	}
	for i := range mode.Rules {
		winner := &mode.Rules[i]
		if p := l.callee(winner); winner.Rank == nil || mode.taken[i] == 0 || p == nil || !l.isOwn(p) {
			continue
		}
		for j := i + 1; j < len(mode.Rules); j++ {
			loser := &mode.Rules[j]
			if loser.Rank == nil || loser.Rank.Precedence != winner.Rank.Precedence || loser.Rank.Priority != winner.Rank.Priority {
				break
			}
			a, b := winner.Test.Name.Local, loser.Test.Name.Local
			if a != "" && b != "" && a != b || keys[i].excludes(keys[j]) || loser.Rank.Pos == winner.Rank.Pos || refinesCatchAll(winner, loser) || l.areEmpty(winner, loser) {
				continue
			}
			labels := l.input.Filter(mode.taken[i], func(x *source.Label) bool {
				return !x.Foreign && abstract.MayPass(x, loser.Test) && l.isTaken(winner, x.ID) && l.mayBothHold(x, winner.Guard, loser.Guard)
			})
			if labels == 0 {
				continue
			}
			both := xpath.Match{Test: winner.Test, Guard: xpath.Conjoin(winner.Guard, loser.Guard)}
			if winner.Test != loser.Test {
				both.Guard = xpath.Conjoin(xpath.PathOf(xpath.Step{Axis: xpath.Self, Test: loser.Test}), both.Guard)
			}
			conflicts = append(conflicts, &conflict{probe{mode: mode, before: i, match: both, chain: l.chainTo(labels)}, winner, loser, labels})
		}
	}
	return conflicts
}

// discriminant is an attribute that a guard holds against a literal. Hundreds of rules can differ in
// nothing else, and each pair of them would otherwise cost a search.
type discriminant struct {
	attribute xpath.NodeTest
	value     string
}

func (d discriminant) excludes(other discriminant) bool {
	return d.attribute == other.attribute && d.value != other.value
}

func discriminantOf(guard xpath.Expr) discriminant {
	b, ok := guard.(*xpath.Binary)
	if !ok {
		return discriminant{}
	}
	if b.Op == xpath.And {
		return cmp.Or(discriminantOf(b.Left), discriminantOf(b.Right))
	}
	path, isPath := b.Left.(*xpath.Path)
	literal, isLiteral := b.Right.(*xpath.Literal)
	if b.Op != xpath.Equal || !isPath || !isLiteral || path.From != nil || path.Absolute || len(path.Steps) != 1 ||
		path.Steps[0].Axis != xpath.Attribute || path.Steps[0].Test.Name.Local == "" {
		return discriminant{}
	}
	return discriminant{path.Steps[0].Test, literal.Value}
}

// refinesCatchAll recognises a rule for text(), comment() or * that follows an identity template.
func refinesCatchAll(winner, loser *mtt.Rule) bool {
	return loser.Guard == nil && loser.Test == xpath.NodeTest{Kinds: xpath.ChildKinds} && winner.Test.Kinds != loser.Test.Kinds
}

// areEmpty reports whether it makes no difference which rule wins, since neither does anything.
func (l *linter) areEmpty(rules ...*mtt.Rule) bool {
	return !slices.ContainsFunc(rules, func(rule *mtt.Rule) bool {
		p := l.callee(rule)
		return p == nil || !p.isEmpty()
	})
}

// mayBothHold spares the search for a witness where the guards plainly exclude each other.
func (l *linter) mayBothHold(x *source.Label, a, b xpath.Expr) bool {
	if a == nil || b == nil || !l.isPlain(a) || !l.isPlain(b) {
		return l.outcomesAt(x, a).True && l.outcomesAt(x, b).True
	}
	parents := l.input.Members(x.Parents)
	if x.Kind == xmltree.Root {
		parents = []ata.Label{source.NoLabel}
	}
	return slices.ContainsFunc(parents, func(parent ata.Label) bool {
		frame, subject := l.frameAt(x, parent), x
		if x.Kind == xmltree.Attribute { // its conditions speak of its owner
			subject = l.input.Label(parent)
		}
		return l.mayHold(subject, frame.Formulas().And(frame.Test(frame.Reduce(a)), frame.Test(frame.Reduce(b))))
	})
}
