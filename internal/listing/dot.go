package listing

import (
	"fmt"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Dot draws the procedures of a program and their calls, in the language of Graphviz. An edge says
// where the call is made: on x0, x1 or x2, on the attributes, or on each node of a selection.
func Dot(program *mtt.Program) []byte {
	text := []byte("digraph transducer {\n  rankdir=LR;\n  node [fontname=\"monospace\"];\n  edge [fontname=\"monospace\"];\n")
	text = fmt.Appendf(text, "  start [shape=point];\n  start -> p%d;\n", program.Start)
	edges := func(from string, bodies ...mtt.Body) (count int) {
		var seen table
		for _, body := range bodies {
			mtt.Inspect(body, func(in mtt.Instruction) {
				switch in := in.(type) {
				case *mtt.Call:
					seen.add(fmt.Sprintf("p%d [label=%s]", in.Proc, dotString(moveWords[in.On])))
				case *mtt.Each:
					seen.add(fmt.Sprintf("p%d [label=%s, style=dashed]", in.Proc, dotString("each "+xpath.Display(in.Select))))
				}
			})
		}
		for _, edge := range seen.texts {
			text = fmt.Appendf(text, "  %s -> %s;\n", from, edge)
		}
		return len(seen.texts)
	}
	for i, proc := range program.Procs {
		shape := "box"
		if proc.Origin == mtt.Mode || proc.Origin == mtt.Walk {
			shape = "ellipse"
		}
		text = fmt.Appendf(text, "  p%d [label=%s, shape=%s, tooltip=%s];\n", i, dotString(proc.Name), shape, dotString(proc.Pos.String()))
		var bodies []mtt.Body
		for _, param := range proc.Params {
			bodies = append(bodies, param.Default.Body)
		}
		for _, rule := range proc.Rules {
			bodies = append(bodies, rule.Body)
		}
		edges(fmt.Sprint("p", i), bodies...)
	}
	for i, g := range program.Globals {
		if edges(fmt.Sprint("g", i), g.Value.Body) > 0 {
			text = fmt.Appendf(text, "  g%d [label=%s, shape=note];\n", i, dotString("$"+g.Name.String()))
		}
	}
	return append(text, "}\n"...)
}

func dotString(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;").Replace(diag.Printable(text)) + `"`
}
