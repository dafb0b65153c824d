package frontend

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/spell"
	"github.com/xsltc/xsltc/internal/syntax"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// mostExplained bounds the errors whose wording takes a pass over all the declarations.
const mostExplained = 50

// linker merges modules into one stylesheet. It is given their declarations by rising import
// precedence, so a later one overrides an earlier.
type linker struct {
	sheet    *syntax.Stylesheet
	problems diag.List

	globals map[xmltree.Name]declared
	formats map[xmltree.Name]declared
	sets    []*syntax.AttributeSet
	space   []spaceRule
}

// declared is the declaration that holds a name so far.
type declared struct {
	index, precedence int
	pos               diag.Pos
}

type spaceRule struct {
	mtt.SpaceRule
	precedence int
	priority   float64
}

func newLinker(pos diag.Pos) *linker {
	return &linker{
		sheet: &syntax.Stylesheet{
			Pos:           pos,
			Named:         map[xmltree.Name]syntax.Declared{},
			Functions:     map[xmltree.Name]syntax.Declared{},
			AttributeSets: map[xmltree.Name][]*syntax.AttributeSet{},
			Aliases:       map[string]string{},
		},
		globals: map[xmltree.Name]declared{},
		formats: map[xmltree.Name]declared{},
	}
}

func (l *linker) addTemplate(t *syntax.Template, level syntax.Level) {
	d := syntax.Declared{Template: t, Level: level}
	l.sheet.Templates = append(l.sheet.Templates, d)
	if t.Name.Local == "" {
		return
	}
	named, what := l.sheet.Named, "the template "
	if t.IsFunction {
		named, what = l.sheet.Functions, "the function "
	}
	if old, ok := named[t.Name.Expanded()]; ok && old.Precedence == level.Precedence {
		l.problems = append(l.problems, redeclared(what+t.Name.String(), t.Pos, old.Pos))
	}
	named[t.Name.Expanded()] = d
}

func (l *linker) addGlobal(g *syntax.Global, level syntax.Level) {
	old, ok := l.globals[g.Name.Expanded()]
	if !ok {
		old.index = len(l.sheet.Globals)
		l.sheet.Globals = append(l.sheet.Globals, nil)
	} else if old.precedence == level.Precedence && g.Name.Local != "" {
		l.problems = append(l.problems, redeclared("$"+g.Name.String(), g.Pos, old.pos))
	}
	l.sheet.Globals[old.index] = g
	l.globals[g.Name.Expanded()] = declared{old.index, level.Precedence, g.Pos}
}

// addDecimalFormat lets an importing module override a format, as xsltproc does.
func (l *linker) addDecimalFormat(format mtt.DecimalFormat, pos diag.Pos, level syntax.Level) {
	old, ok := l.formats[format.Name]
	if !ok {
		old.index = len(l.sheet.DecimalFormats)
		l.sheet.DecimalFormats = append(l.sheet.DecimalFormats, format)
	} else if old.precedence == level.Precedence && l.sheet.DecimalFormats[old.index] != format {
		l.problems = append(l.problems, redeclared(trim("the decimal format "+format.Name.Local), pos, old.pos))
	}
	l.sheet.DecimalFormats[old.index] = format
	l.formats[format.Name] = declared{old.index, level.Precedence, pos}
}

// resolve binds what the modules left open, once all the declarations are in.
func (l *linker) resolve(modules []*module) {
	slices.Reverse(l.space)
	slices.SortStableFunc(l.space, func(a, b spaceRule) int {
		return cmp.Or(cmp.Compare(b.precedence, a.precedence), cmp.Compare(b.priority, a.priority))
	})
	for _, rule := range l.space {
		l.sheet.Space = append(l.sheet.Space, rule.SpaceRule)
	}

	needs := map[*syntax.Global][]*syntax.Global{}
	for _, m := range modules {
		for _, u := range m.globalUses {
			g, ok := l.globals[u.variable.Name.Expanded()]
			if !ok {
				l.unbound(u)
				continue
			}
			u.variable.Global, u.variable.Slot = true, xpath.Slot(g.index)
			if u.within != nil {
				needs[u.within] = append(needs[u.within], l.sheet.Globals[g.index])
			}
		}
		l.problems = append(l.problems, undeclared("template", m.templateUses, l.sheet.Named)...)
		l.problems = append(l.problems, undeclared("attribute set", m.setUses, l.sheet.AttributeSets)...)
	}

	l.problems = append(l.problems, cycles(l.sheet.Globals,
		func(g *syntax.Global) []*syntax.Global { return needs[g] },
		func(g *syntax.Global) (string, diag.Pos) { return "$" + g.Name.String(), g.Pos })...)
	l.problems = append(l.problems, cycles(l.sets,
		func(set *syntax.AttributeSet) (used []*syntax.AttributeSet) {
			for _, name := range set.Uses {
				used = append(used, l.sheet.AttributeSets[name]...)
			}
			return used
		},
		func(set *syntax.AttributeSet) (string, diag.Pos) {
			return "the attribute set " + set.Name.String(), set.Pos
		})...)
}

func (l *linker) unbound(u globalUse) {
	name := u.variable.Name
	d := diag.Errorf(u.pos, "$%s is not declared", name)
	if l.problems = append(l.problems, d); len(l.problems) > mostExplained {
		return
	}
	var candidates []string
	for _, local := range u.nearby {
		candidates = append(candidates, "$"+local.name.String())
		if local.name.Expanded() == name.Expanded() {
			d.Notes = []diag.Note{{Pos: local.pos, Message: "this one is visible only to its following siblings and their content"}}
		}
	}
	for _, g := range l.sheet.Globals {
		candidates = append(candidates, "$"+g.Name.String())
	}
	if d.Notes == nil {
		d.Help = spell.Hint("$"+name.String(), candidates)
	}
}

func undeclared[T any](what string, uses []use, known map[xmltree.Name]T) (problems diag.List) {
	for _, u := range uses {
		if _, ok := known[u.name.Expanded()]; ok {
			continue
		}
		d := diag.Errorf(u.pos, "no %s is named %s", what, u.name)
		if problems = append(problems, d); len(problems) > mostExplained {
			continue
		}
		var candidates []string
		for name := range known {
			candidates = append(candidates, name.Local)
		}
		d.Help = spell.Hint(u.name.Local, candidates)
	}
	return problems
}

// cycles reports the declarations that are defined in terms of themselves (sections 7.1.4 and 11.4).
func cycles[T comparable](all []T, needs func(T) []T, describe func(T) (string, diag.Pos)) (problems diag.List) {
	const open, closed = 1, 2
	state := map[T]int{}
	var path []T
	var visit func(T)
	visit = func(item T) {
		switch state[item] {
		case open:
			if len(problems) == mostExplained {
				return
			}
			var names []string
			for _, each := range path[slices.Index(path, item):] {
				name, _ := describe(each)
				names = append(names, name)
			}
			name, pos := describe(item)
			problems = append(problems, diag.Errorf(pos, "circular definition: %s needs %s", diag.First(strings.Join(names, " needs "), 400), name))
		case 0:
			state[item], path = open, append(path, item)
			for _, next := range needs(item) {
				visit(next)
			}
			state[item], path = closed, path[:len(path)-1]
		}
	}
	for _, item := range all {
		visit(item)
	}
	return problems
}
