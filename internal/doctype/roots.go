package doctype

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/spell"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

// rooted gives s its roots. Own is the root that the type itself names, if any.
func rooted(s *schema.Schema, d *schema.Declarations, own string, options Options) (*xmlparse.Type, error) {
	flag := "--to-root"
	if options.GuessRoot {
		flag = "--from-root"
	}
	flag = cmp.Or(options.RootFlag, flag)
	at := diag.Pos{File: s.Name}
	roots := options.Roots
	if len(roots) == 0 && own != "" {
		roots = []string{own}
	}
	if len(roots) == 0 && options.GuessRoot {
		switch roots = unreferenced(s); len(roots) {
		case 0:
			return nil, diag.Errorf(at, "cannot guess the root, since every element can occur inside another; pass %s with one of %s", flag, list(names(s)))
		case 1:
			warn(options, diag.Errorf(at, "taking <%s> as the root, the one element that no other can hold; %s names the root", roots[0], flag))
		default:
			return nil, diag.Errorf(at, "cannot guess the root; pass %s with one of %s", flag, list(roots))
		}
	}
	for _, root := range roots {
		if s.HTML {
			root = strings.ToLower(root)
		}
		if s.ByName[root] == nil {
			return nil, unknownRoot(s, root, flag)
		}
		if !slices.Contains(s.Roots, root) {
			s.Roots = append(s.Roots, root)
		}
	}
	return &xmlparse.Type{Schema: s, Declarations: d}, nil
}

// unreferenced returns the elements that no other's content model names. ANY names none.
func unreferenced(s *schema.Schema) []string {
	named := map[string]bool{}
	for _, e := range s.Elements {
		for _, state := range e.Automaton.States {
			for _, edge := range state.Edges {
				if e.Content != schema.Any && edge.Name != e.Name {
					named[edge.Name] = true
				}
			}
		}
	}
	return slices.DeleteFunc(names(s), func(name string) bool { return named[name] })
}

func names(s *schema.Schema) []string {
	all := make([]string, len(s.Elements))
	for i, e := range s.Elements {
		all[i] = e.Name
	}
	return all
}

func list(names []string) string {
	const shown = 30
	if len(names) > shown {
		return strings.Join(names[:shown], ", ") + ", ..."
	}
	return strings.Join(names, ", ")
}

func unknownRoot(s *schema.Schema, root, flag string) error {
	d := diag.Errorf(diag.Pos{File: s.Name}, "the root <%s> is not declared", root)
	if near := spell.Nearest(root, names(s)); near != "" {
		d.Message += "; did you mean " + near + "?"
	}
	likely := unreferenced(s)
	if len(likely) == 0 {
		likely = names(s)
	}
	d.Help = "pass " + flag + " with a declared element, such as " + list(likely)
	return d
}
