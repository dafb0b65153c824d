package lint

import (
	"fmt"
	"slices"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/spell"
)

// arguments finds each xsl:with-param that no template takes.
func (l *linter) arguments(p *procedure) {
	for _, s := range p.sites {
		if len(s.args) == 0 || s.labels == 0 || l.procs[s.target].Origin == mtt.Loop {
			continue
		}
		callees := l.calleesOf(s)
		for _, arg := range s.args {
			if !slices.ContainsFunc(callees, func(callee *procedure) bool { return callee.takes(arg.Name) }) {
				l.unusedArgument(s, arg, callees)
			}
		}
	}
}

// calleesOf lists the templates and built-in rules that a site can run.
func (l *linter) calleesOf(s *site) (callees []*procedure) {
	target := l.procs[s.target]
	if target.Origin != mtt.Mode {
		return []*procedure{target}
	}
	seen := map[int]bool{}
	for _, id := range l.input.Members(s.labels) {
		for _, i := range target.candidates[id] {
			if callee := l.callee(&target.Rules[i]); callee != nil && !seen[i] {
				seen[i], callees = true, append(callees, callee)
			}
		}
	}
	return callees
}

// unusedArgument is quiet where the parameter is a convention of its mode that these rules do not
// need, unless a built-in rule loses it on the way to one that does.
func (l *linter) unusedArgument(s *site, arg mtt.Arg, callees []*procedure) {
	var declared []string
	for _, callee := range callees {
		for _, param := range callee.Params {
			if !slices.ContainsFunc(s.args, func(given mtt.Arg) bool { return given.Name.Expanded() == param.Name.Expanded() }) {
				declared = append(declared, param.Name.String())
			}
		}
	}
	target, name := l.procs[s.target], arg.Name.String()
	message, help := fmt.Sprintf("the template %s has no parameter %s", target.Name, name), spell.Hint(name, declared)
	if target.Origin == mtt.Mode {
		message = "no template that this applies has a parameter " + name
		isConvention := slices.ContainsFunc(target.Rules, func(rule mtt.Rule) bool {
			callee := l.callee(&rule)
			return callee != nil && callee.takes(arg.Name)
		})
		if isConvention && slices.ContainsFunc(callees, func(p *procedure) bool { return p.Origin == mtt.BuiltIn }) {
			help = "a built-in rule passes no parameter on, though xsltproc's does: add a rule that passes it"
		} else if isConvention && help == "" {
			return
		}
	}
	l.warn("unused-parameter", arg.Pos, "parameter "+name, message).Help = help
}
