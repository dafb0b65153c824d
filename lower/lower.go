// Package lower turns a checked stylesheet into a macro tree transducer over the
// first-child/next-sibling encoding. It needs no document type, it cannot fail, and equal
// stylesheets give equal transducers.
package lower

import (
	"github.com/xsltc/xsltc/frontend"
	"github.com/xsltc/xsltc/internal/handle"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/syntax"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// Transducer is the one program that is printed, checked and run. It is immutable.
type Transducer handle.Of[*mtt.Program]

// Lower returns the transducer of a stylesheet.
func Lower(stylesheet *frontend.Stylesheet) *Transducer {
	program := translate(handle.Open(stylesheet))
	unfoldWalks(program)
	return handle.Wrap[Transducer](program)
}

// lowering is the state of one translation. Procedures are made when they are first named, and
// filled in from a queue, so that a long chain of templates takes no stack.
type lowering struct {
	sheet   *syntax.Stylesheet
	program *mtt.Program
	queue   []func()
	names   map[string]int

	rules     map[xmltree.Name][]rule // of each mode, best first
	modes     map[ruleSet]mtt.ProcID
	builtIns  map[xmltree.Name]mtt.ProcID
	templates map[instance]mtt.ProcID
	sets      map[*syntax.AttributeSet]mtt.ProcID
	importing map[*syntax.Template]bool // those that can reach an xsl:apply-imports
}

// translate lowers every template that has a rule or a name of its own, reachable or not, so that
// lints can speak of it. Every selection becomes an mtt.Each.
func translate(sheet *syntax.Stylesheet) *mtt.Program {
	l := &lowering{
		sheet: sheet,
		program: &mtt.Program{
			Pos: sheet.Pos, Keys: sheet.Keys, Space: sheet.Space,
			DecimalFormats: sheet.DecimalFormats, Output: sheet.Output,
		},
		names:     map[string]int{},
		rules:     rankRules(sheet),
		modes:     map[ruleSet]mtt.ProcID{},
		builtIns:  map[xmltree.Name]mtt.ProcID{},
		templates: map[instance]mtt.ProcID{},
		sets:      map[*syntax.AttributeSet]mtt.ProcID{},
		importing: reachingApplyImports(sheet),
	}
	l.program.Start = l.mode(wholeMode(xmltree.Name{}))
	for _, g := range sheet.Globals {
		value := scope{lowering: l, name: g.Name.String()}.value(g.Value)
		l.program.Globals = append(l.program.Globals,
			&mtt.Global{Name: g.Name, Pos: g.Pos, IsParam: g.IsParam, Slots: g.Slots, Value: value})
	}
	l.drain()
	for _, t := range sheet.Templates {
		switch {
		case len(t.Matches) > 0:
			l.mode(wholeMode(t.Mode))
		case t.IsFunction && sheet.Functions[t.Name.Expanded()] == t:
			id := l.template(t, ruleSet{})
			l.program.Procs[id].Function = t.Name
		case sheet.Named[t.Name.Expanded()] == t && !l.importing[t.Template]:
			l.template(t, ruleSet{})
		}
		l.drain()
	}
	return l.program
}

// declare adds a procedure under a name that no other has. Its rules are filled in later.
func (l *lowering) declare(proc *mtt.Proc, fill func()) mtt.ProcID {
	proc.Name = l.uniqueName(proc.Name)
	l.program.Procs = append(l.program.Procs, proc)
	l.queue = append(l.queue, fill)
	return mtt.ProcID(len(l.program.Procs) - 1)
}

func (l *lowering) drain() {
	for i := 0; i < len(l.queue); i++ {
		l.queue[i]()
	}
	l.queue = l.queue[:0]
}
