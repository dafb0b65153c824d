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

// This file finds the templates that no input reaches.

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

// unreached reports only where the unreached code begins: after each finding, the flow goes on as
// if that were mended.
func (l *linter) unreached() {
	l.uncalled()
	for _, r := range l.repairs {
		l.enter(r.target, r.labels)
	}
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
	if isCatchAll || t.isEmpty() {
		return
	}
	message := claim + "no xsl:apply-templates selects " + l.names(t.matched, "or")
	if name := modeName(t.mode); name != "" {
		message += " in the mode " + name
	}
	f := l.warn("unreachable-template", t.Pos, "", message)
	if !l.input.Any(t.matched, func(x *source.Label) bool { return x.Kind != xmltree.Attribute }) {
		f.Help = `attributes are no children: select them, as with select="@*"`
	} else if parents := l.input.Filter(l.input.Along(t.matched, xpath.Parent), func(x *source.Label) bool { return !l.input.Has(t.matched, x.ID) }); parents != 0 {
		f.Help = "look at the rule for " + l.names(parents, "or")
	}
}

// uncalled reports the named templates and the modes that no chain of instructions leads to. Those of
// other modules than the principal one are a library's, however it is brought in, and an empty
// template is a hook.
func (l *linter) uncalled() {
	isIdle := func(p *procedure) bool {
		return p.Origin == mtt.Template && p.context == 0 && !p.Imported && p.Pos.File == l.program.Pos.File
	}
	if !slices.ContainsFunc(l.procs, isIdle) {
		return
	}
	g := l.callGraph()
	for _, p := range l.procs {
		if p.context != 0 || p.Origin == mtt.Template && !g.mentioned[p.Pos] {
			if g.link(p); isIdle(p) && !p.isEmpty() {
				l.warn("unreachable-template", p.Pos, "", "no input reaches this template: nothing calls "+p.Name).Help = "call it, or remove it"
			}
		}
	}
	var ruleless []string
	for _, p := range l.procs {
		if isWhole(p) && p.context != 0 && len(p.Rules) > 0 && p.Rules[0].Rank == nil {
			ruleless = append(ruleless, modeName(p))
		}
	}
	for _, t := range l.idle() {
		if name := modeName(t.mode); !g.linked[t.mode] && isIdle(t.procedure) {
			f := l.warn("unreachable-template", t.Pos, "", "no input reaches the rules of the mode "+name+": no xsl:apply-templates leads into it")
			if near := spell.Nearest(name, ruleless); near != "" {
				f.Help = "the mode " + near + " is applied, and has no rule"
			}
			g.link(t.mode)
		}
		if t.mode.context == 0 && t.matched != 0 {
			l.repairs = append(l.repairs, repair{t.procedure, t.matched})
		}
	}
}

func (p *procedure) isEmpty() bool { return len(p.Rules) == 0 || len(p.Rules[0].Body) == 0 }

// callGraph is who calls whom, whatever the input.
type callGraph struct {
	callees   map[*procedure][]*procedure
	mentioned map[diag.Pos]bool // the templates that another procedure calls
	linked    map[*procedure]bool
}

func (f *flow) callGraph() callGraph {
	g := callGraph{map[*procedure][]*procedure{}, map[diag.Pos]bool{}, map[*procedure]bool{}}
	for _, p := range f.procs {
		if p.Origin == mtt.Walk {
			continue
		}
		p.Inspect(func(in mtt.Instruction) {
			if target := f.targetOf(in); target != nowhere && f.procs[target] != p {
				g.callees[p], g.mentioned[f.procs[target].Pos] = append(g.callees[p], f.procs[target]), true
			}
		})
	}
	return g
}

func (g callGraph) link(p *procedure) {
	for pending := []*procedure{p}; len(pending) > 0; pending = pending[1:] {
		if next := pending[0]; !g.linked[next] {
			g.linked[next], pending = true, append(pending, g.callees[next]...)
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
