package lint

import (
	"cmp"
	"slices"

	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file finds the patterns that match nothing.

func (l *linter) patterns() {
	idle := l.idle()
	for _, t := range idle {
		if m := t.mode.Rules[t.rules[0]].Match; t.matched == 0 && l.isOtherRoot(m) {
			l.otherRoots = append(l.otherRoots, m.Test)
			l.repairs = append(l.repairs, repair{t.procedure, l.input.SetOf(l.input.Unknown(xmltree.Element))})
		}
	}
	for _, t := range idle {
		// A mode that is never applied may be meant for another document.
		if t.matched == 0 && (t.mode.context != 0 || !l.abroad) {
			if meant := l.neverMatches(t.mode.Rules[t.rules[0]].Match, t.Pos); meant != 0 {
				l.meant = l.input.Union(l.meant, meant)
				l.repairs = append(l.repairs, repair{t.procedure, meant})
			}
		}
	}
	for _, key := range l.program.Keys {
		if !l.abroad && l.ownFiles[key.Pos.File] && !slices.ContainsFunc(key.Match, func(m xpath.Match) bool { return l.matching(m) != 0 }) {
			l.neverMatches(key.Match[0], key.Pos)
		}
	}
}

// isOtherRoot recognises a rule for the root element of another document type.
func (l *linter) isOtherRoot(m xpath.Match) bool {
	path, ok := m.Guard.(*xpath.Path)
	if !ok || len(path.Steps) != 1 || path.Steps[0].Axis != xpath.Parent || path.Steps[0].Test.Kinds != xpath.KindsOf(xmltree.Root) {
		return slices.Contains(l.otherRoots, m.Test)
	}
	d := l.diagnose(miss{test: m.Test, among: l.everything})
	return m.Test.Name.Local != "" && !d.isDeclared && d.meant == 0
}

// neverMatches explains an alternative that matches no node, and returns what it was meant for. It is
// quiet about a catch-all, and about names that are there for another root or another document type.
func (l *linter) neverMatches(m xpath.Match, pos diag.Pos) source.Set {
	const code, claim = "never-matches", "this pattern never matches: "
	labels := l.passing(l.everything, m.Test)
	lost, isLost := miss{test: m.Test, among: l.everything}, labels == 0
	if !isLost {
		lost, isLost = l.firstMiss(m.Guard, labels)
	}
	if !isLost {
		f := l.warn(code, pos, "", claim+"no "+l.names(labels, "or")+" passes the rest of it")
		f.Help, _ = scope{l.flow, &procedure{Proc: &mtt.Proc{}}}.valueHint(m.Guard, labels)
		return labels
	}
	if lost.test.Name.Local == "" {
		return 0
	}
	d := l.diagnose(lost)
	if d.isAlien || d.isDeclared && l.passing(l.everything, lost.test) == 0 || !d.isDeclared && d.meant == 0 && len(l.otherRoots) > 0 {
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
