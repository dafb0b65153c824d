package lower

import (
	"slices"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/syntax"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// instance is a template under one current template rule. The transducer has no such register,
// so a template that can reach an xsl:apply-imports is lowered once for each set of imports.
type instance struct {
	template *syntax.Template
	imports  ruleSet
}

// reachingApplyImports finds the templates that have an xsl:apply-imports, and their callers.
func reachingApplyImports(sheet *syntax.Stylesheet) map[*syntax.Template]bool {
	callers := map[*syntax.Template][]*syntax.Template{}
	var work []*syntax.Template
	for _, t := range sheet.Templates {
		if t.AppliesImports {
			work = append(work, t.Template)
		}
		for _, name := range t.Calls {
			callee := sheet.Named[name].Template
			callers[callee] = append(callers[callee], t.Template)
		}
	}
	found := map[*syntax.Template]bool{}
	for i := 0; i < len(work); i++ {
		if t := work[i]; !found[t] {
			found[t] = true
			work = append(work, callers[t]...)
		}
	}
	return found
}

// template returns the procedure of a template whose xsl:apply-imports would choose from imports.
func (l *lowering) template(t syntax.Declared, imports ruleSet) mtt.ProcID {
	if !l.importing[t.Template] {
		imports = ruleSet{}
	}
	key := instance{t.Template, imports}
	if id, ok := l.templates[key]; ok {
		return id
	}
	proc := &mtt.Proc{Name: templateName(t.Template), Origin: mtt.Template, Pos: t.Pos, Imported: t.Imported, Slots: t.Slots}
	l.templates[key] = l.declare(proc, func() {
		s := scope{lowering: l, name: proc.Name, imported: t.Imported, imports: imports}
		proc.Params = slices.Grow(proc.Params, len(t.Params))
		for _, p := range t.Params {
			proc.Params = append(proc.Params, mtt.Param{Name: p.Name, Pos: p.Pos, Default: s.value(p.Value)})
		}
		proc.Rules = always(s.body(nil, t.Body))
	})
	return l.templates[key]
}

// useSets calls each definition of the named attribute sets, in order (XSLT 1.0 section 7.1.4).
func (s scope) useSets(at mtt.At, names []xmltree.Name) mtt.Body {
	var calls mtt.Body
	for _, name := range names {
		for _, set := range s.sheet.AttributeSets[name] {
			calls = append(calls, &mtt.Call{At: at, Proc: s.attributeSet(set)})
		}
	}
	return calls
}

func (l *lowering) attributeSet(set *syntax.AttributeSet) mtt.ProcID {
	if id, ok := l.sets[set]; ok {
		return id
	}
	proc := &mtt.Proc{Name: "set[" + set.Name.String() + "]", Origin: mtt.AttributeSet, Pos: set.Pos, Slots: set.Slots}
	l.sets[set] = l.declare(proc, func() {
		s := scope{lowering: l, name: "set"}
		proc.Rules = always(s.body(s.useSets(mtt.At{Pos: set.Pos}, set.Uses), set.Body))
	})
	return l.sets[set]
}

// forEach makes a procedure of a loop's body, and passes it its free variables by name.
func (s scope) forEach(in *syntax.ForEach) *mtt.Each {
	proc := &mtt.Proc{Name: loopName(s.name), Origin: mtt.Loop, Pos: in.Pos, Imported: s.imported, Slots: in.Slots}
	each := &mtt.Each{At: mtt.At(in.At), Select: in.Select, Sorts: in.Sorts}
	for _, v := range in.Free {
		proc.Params = append(proc.Params, mtt.Param{Name: v.Name, Pos: in.Pos, Default: mtt.Value{Select: &xpath.Literal{}}})
		each.Args = append(each.Args, mtt.Arg{Name: v.Name, Pos: in.Pos, Value: mtt.Value{Select: v}})
	}
	s.imports = ruleSet{} // section 5.6: there is no current template rule within xsl:for-each
	each.Proc = s.declare(proc, func() { proc.Rules = always(s.body(nil, in.Body)) })
	return each
}
