package settings

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/failure"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/spell"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Param is a value for a global parameter. Its name is spelled as in the stylesheet, or as {uri}local.
type Param struct {
	Name, Value string
	IsXPath     bool // or else Value is a string
}

// Bind gives the parameters of a program their expressions, by expanded name. A build often passes
// the same parameters to every stylesheet, so one that the program lacks is left out.
func (s *Settings) Bind(program *mtt.Program) (map[xmltree.Name]xpath.Expr, error) {
	bound := map[xmltree.Name]xpath.Expr{}
	for _, p := range s.Params {
		var value xpath.Expr = &xpath.Literal{Value: p.Value}
		if !utf8.ValidString(p.Value) || strings.ContainsFunc(p.Value, func(r rune) bool { return !xmltree.IsChar(r) }) {
			return nil, failure.Mark(failure.Usage, fmt.Errorf("the value of the parameter %s is not UTF-8 text that XML allows", p.Name))
		}
		if p.IsXPath {
			var err error
			value, err = xpath.Parse(p.Value, &xpath.Scope{Static: func() *xpath.StaticContext { return &xpath.StaticContext{} }})
			if err != nil {
				d := diag.Errorf(diag.Pos{}, "the value of the parameter %s is no XPath expression: %v", p.Name, err)
				d.Help = "pass text with --stringparam"
				return nil, failure.Mark(failure.Usage, d)
			}
		}
		if name, unknown := findParam(program, p.Name); unknown == nil {
			bound[name] = value
		}
	}
	return bound, nil
}

// WarnOfUnknownParams warns of each parameter that Bind leaves out.
func (s *Settings) WarnOfUnknownParams(program *mtt.Program) {
	for _, p := range s.Params {
		if _, unknown := findParam(program, p.Name); unknown != nil {
			unknown.Severity = diag.Warning
			s.Warn(unknown)
		}
	}
}

// OpenParams expands AnyParams. A wrong name is an error, since the verdict would seem to say more than it does.
func (s *Settings) OpenParams(program *mtt.Program) ([]xmltree.Name, error) {
	var names []xmltree.Name
	for _, text := range s.AnyParams {
		name, unknown := findParam(program, text)
		if unknown != nil {
			return nil, failure.Mark(failure.Usage, unknown)
		}
		for _, p := range s.Params {
			if given, _ := findParam(program, p.Name); given == name {
				return nil, failure.Mark(failure.Usage, fmt.Errorf("the parameter %s is both given a value and left open; drop one of the two", text))
			}
		}
		names = append(names, name)
	}
	return names, nil
}

func findParam(program *mtt.Program, text string) (name xmltree.Name, unknown *diag.Diagnostic) {
	var names []string
	for _, g := range program.Globals {
		if !g.IsParam {
			continue
		}
		if text == g.Name.String() || strings.HasPrefix(text, "{") && text == "{"+g.Name.Space+"}"+g.Name.Local {
			return g.Name.Expanded(), nil
		}
		names = append(names, g.Name.String())
	}
	unknown = diag.Errorf(diag.Pos{File: program.Pos.File}, "the stylesheet has no global parameter %s", text)
	unknown.Help = spell.Hint(text, names)
	return xmltree.Name{}, unknown
}
