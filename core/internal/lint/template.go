package lint

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/spell"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file finds the patterns that match nothing, and the templates that no input reaches.

// template is a template rule, with all the alternatives of its pattern.
type template struct {
	*procedure
	mode    *procedure
	rules   []int
	matched source.Set // the nodes of the input that it may match
}

// isWhole tells the procedure of a mode from those that xsl:apply-imports calls.
func isWhole(p *procedure) bool { return p.Origin == mtt.Mode && strings.HasPrefix(p.Name, "apply") }

func modeName(p *procedure) string {
	name, _, _ := strings.Cut(strings.TrimPrefix(p.Name, "apply"), "#")
	return strings.TrimPrefix(name, ".")
}

// reached lists the places of the templates that run. One template may have several procedures.
func (l *linter) reached() map[diag.Pos]bool {
	reached := map[diag.Pos]bool{}
	for _, p := range l.procs {
		if p.Origin == mtt.Template && p.context != 0 {
			reached[p.Pos] = true
		}
	}
	return reached
}

// idle lists the author's template rules that never run, in source order for each mode.
func (l *linter) idle() (templates []*template) {
	reached, byProcedure := l.reached(), map[*procedure]*template{}
	for _, mode := range l.procs {
		if !isWhole(mode) {
			continue
		}
		first := len(templates)
		for i := range mode.Rules {
			rule := &mode.Rules[i]
			p := l.callee(rule)
			if rule.Rank == nil || p == nil || reached[p.Pos] || !l.isOwn(p) {
				continue
			}
			if byProcedure[p] == nil {
				byProcedure[p] = &template{procedure: p, mode: mode}
				templates = append(templates, byProcedure[p])
			}
			t := byProcedure[p]
			t.rules, t.matched = append(t.rules, i), l.input.Union(t.matched, l.matching(rule.Match))
		}
		slices.SortStableFunc(templates[first:], func(a, b *template) int {
			return cmp.Or(cmp.Compare(a.Pos.File, b.Pos.File), a.Pos.Line-b.Pos.Line, a.Pos.Col-b.Pos.Col)
		})
	}
	return templates
}

func (l *linter) matching(m xpath.Match) source.Set {
	return l.input.Filter(l.passing(l.everything, m.Test), func(x *source.Label) bool { return l.outcomesAt(x, m.Guard).True })
}

func (l *linter) patterns() {
	for _, t := range l.idle() {
		// A mode that is never applied may be meant for another document.
		if t.matched == 0 && (t.mode.context != 0 || !l.abroad) {
			if meant := l.neverMatches(t.mode.Rules[t.rules[0]].Match, t.Pos); meant != 0 {
				l.meant = l.input.Union(l.meant, meant)
				l.repairs = append(l.repairs, repair{mtt.ProcID(slices.Index(l.procs, t.procedure)), meant})
			}
		}
	}
	for _, key := range l.program.Keys {
		if !l.abroad && l.ownFiles[key.Pos.File] && !slices.ContainsFunc(key.Match, func(m xpath.Match) bool { return l.matching(m) != 0 }) {
			l.neverMatches(key.Match[0], key.Pos)
		}
	}
}

// neverMatches explains an alternative that matches no node, and returns what it was meant for. It is
// quiet about a catch-all, and about names that the DTD has for another root.
func (l *linter) neverMatches(m xpath.Match, pos diag.Pos) source.Set {
	const code, claim = "never-matches", "this pattern never matches: "
	labels := l.passing(l.everything, m.Test)
	lost, isLost := miss{test: m.Test, among: l.everything}, labels == 0
	if !isLost {
		lost, isLost = l.firstMiss(m.Guard, labels)
	}
	if !isLost {
		f := l.warn(code, pos, "", claim+"no "+l.names(labels, "or")+" passes the rest of it")
		f.Help = scope{l.flow, &procedure{Proc: &mtt.Proc{}}}.valueHint(m.Guard, labels)
		return labels
	}
	if lost.test.Name.Local == "" {
		return 0
	}
	d := l.diagnose(lost)
	if d.isDeclared && l.passing(l.everything, lost.test) == 0 {
		return 0
	}
	if !d.isDeclared && d.meant == 0 {
		d.cause = "vocabulary" // rules for elements of some other version of the DTD
	}
	l.warn(code, pos, d.cause, claim+d.reason).Help = d.help
	return cmp.Or(labels, d.meant)
}

// firstMiss finds a name that a guard needs and cannot have.
func (l *linter) firstMiss(guard xpath.Expr, focus source.Set) (miss, bool) {
	switch e := guard.(type) {
	case *xpath.Binary:
		if m, ok := l.firstMiss(e.Left, focus); ok && e.Op != xpath.Or && e.Op != xpath.Union {
			return m, true
		}
		if e.Op == xpath.And {
			return l.firstMiss(e.Right, focus)
		}
	case *xpath.Path:
		for i := 0; i < len(e.Steps) && e.From == nil && !e.Absolute; i++ {
			step, from := e.Steps[i], focus
			among := l.input.Along(from, step.Axis)
			if focus = l.passing(among, step.Test); focus == 0 {
				return miss{step.Test, among, step.Axis, from}, step.Test.Name.Local != ""
			}
			for _, p := range step.Predicates {
				if m, ok := l.firstMiss(p, focus); ok {
					return m, true
				}
			}
		}
	}
	return miss{}, false
}

// unreached reports only where the unreached code begins: after each finding, the flow goes on as
// if that were mended.
func (l *linter) unreached() {
	for _, r := range l.repairs {
		l.enter(l.procs[r.target], r.labels)
	}
	l.uncalled()
	if !l.settle() {
		return
	}
	idle := slices.DeleteFunc(l.idle(), func(t *template) bool { return t.matched == 0 || t.mode.context == 0 })
	depths := map[*template]int{}
	for _, t := range idle {
		depths[t] = len(l.chainTo(t.matched))
	}
	slices.SortStableFunc(idle, func(a, b *template) int { return depths[a] - depths[b] })
	for _, t := range idle {
		if t.context != 0 {
			continue
		}
		l.unselected(t)
		if l.enter(t.procedure, t.matched); !l.settle() {
			return
		}
	}
}

// unselected is quiet about a catch-all, and about an empty rule that is there to be safe.
func (l *linter) unselected(t *template) {
	const claim = "no input reaches this template: "
	if l.contested[t.Pos] {
		return
	}
	for _, id := range l.input.Members(t.matched) {
		if rules := t.mode.candidates[id]; len(rules) > 0 {
			winner := t.mode.Rules[rules[len(rules)-1]]
			if own := t.mode.Rules[t.rules[0]]; winner.Rank != nil && own.Test.Name.Local != "" {
				f := l.warn("unreachable-template", t.Pos, "", claim+"other rules take every node that it could get")
				f.Notes = []diag.Note{{Pos: winner.Rank.Pos, Message: "this one takes " + l.input.Label(id).Describe()}}
				f.Help = "give it a higher priority, or remove it"
			}
			return
		}
	}
	isCatchAll := !slices.ContainsFunc(t.rules, func(i int) bool { return t.mode.Rules[i].Test.Name.Local != "" })
	if isCatchAll || len(t.Rules) == 0 || len(t.Rules[0].Body) == 0 {
		return
	}
	message := claim + "no xsl:apply-templates selects " + l.names(t.matched, "or")
	if name := modeName(t.mode); name != "" {
		message += " in the mode " + name
	}
	f := l.warn("unreachable-template", t.Pos, "", message)
	if !l.input.Any(t.matched, func(x *source.Label) bool { return x.Kind != xmltree.Attribute }) {
		f.Help = `attributes are no children: select them, as with select="@*"`
	} else {
		f.Help = "look at the rule for " + l.names(l.input.Along(t.matched, xpath.Parent), "or")
	}
}

// uncalled reports the modes and the named templates that no instruction mentions. Those of other
// modules than the principal one are a library's, however it is brought in.
func (l *linter) uncalled() {
	if !slices.ContainsFunc(l.procs, func(p *procedure) bool { return p.context == 0 && p.Origin == mtt.Template && l.isOwn(p) }) {
		return
	}
	called, calledAt := map[*procedure]bool{l.procs[l.program.Start]: true}, map[diag.Pos]bool{}
	var ruleless []string
	for _, p := range l.procs {
		if p.Origin == mtt.Walk || p.Origin == mtt.BuiltIn {
			continue
		}
		p.Inspect(func(in mtt.Instruction) {
			if target := l.targetOf(in); target != nowhere && l.procs[target] != p {
				called[l.procs[target]], calledAt[l.procs[target].Pos] = true, true
			}
		})
		if isWhole(p) && p.context != 0 && len(p.Rules) > 0 && p.Rules[0].Rank == nil {
			ruleless = append(ruleless, modeName(p))
		}
	}
	for _, p := range l.procs {
		if p.Origin == mtt.Template && p.context == 0 && !calledAt[p.Pos] && !p.Imported && p.Pos.File == l.program.Pos.File {
			l.warn("unreachable-template", p.Pos, "", "no input reaches this template: nothing calls "+p.Name)
		}
	}
	for _, t := range l.idle() {
		if name := modeName(t.mode); !called[t.mode] && t.Pos.File == l.program.Pos.File {
			f := l.warn("unreachable-template", t.Pos, "mode "+t.mode.Name, "no input reaches this template: nothing applies templates in the mode "+name)
			if near := spell.Nearest(name, ruleless); near != "" {
				f.Help = "the mode " + near + " is applied, and has no rule"
			}
		}
	}
}

// targetOf returns the procedure that an instruction calls, through any walk.
func (f *flow) targetOf(instruction mtt.Instruction) mtt.ProcID {
	switch in := instruction.(type) {
	case *mtt.Call:
		return f.follow(in, 0).target
	case *mtt.Each:
		return in.Proc
	}
	return nowhere
}
