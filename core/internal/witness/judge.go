package witness

import (
	"errors"
	"iter"
	"strings"

	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// flaw is one occurrence of a fault in a result.
type flaw struct {
	Fault
	tree      *machine.Tree
	violation schema.Violation
}

func (f *flaw) origin(n xmltree.NodeID) machine.Origin {
	if n == xmltree.None {
		return machine.Origin{}
	}
	return f.tree.Origins[n]
}

func positionOf(o machine.Origin) diag.Pos {
	if o.Instruction == nil {
		return diag.Pos{}
	}
	return o.Instruction.Position()
}

func faultOfError(err error) (Fault, bool) {
	var stop *machine.Error
	if errors.As(err, &stop) {
		switch stop.Cause {
		case machine.Failed, machine.LateAttribute:
			return Fault{Rule: Stops, Pos: stop.Pos}, true
		case machine.Terminated:
			return Fault{Rule: Terminates, Pos: stop.Pos}, true
		case machine.Recursion:
			return Fault{Rule: Loops}, true
		}
	}
	return Fault{}, false
}

// flaws validates the main result, and then each exsl:document that has a type.
func (l *Lab) flaws(result *machine.Result) iter.Seq[*flaw] {
	return func(yield func(*flaw) bool) {
		if result.ReadItself { // a witness must fail however it reaches a processor, on standard input too
			return
		}
		// A run that writes other documents may leave the principal result without any.
		isWritten := len(result.Documents) == 0 || result.Doc.DocumentElement() != xmltree.None || !xmltree.IsSpace(result.Doc.StringValue(0))
		if l.to != nil && isWritten && !judge(&result.Tree, l.to, diag.Pos{}, yield) || l.options.DocumentType == nil {
			return
		}
		for _, d := range result.Documents {
			if d.Output.DoctypePublic == "" && d.Output.DoctypeSystem == "" {
				continue
			}
			t := l.options.DocumentType(d.Output.DoctypePublic, d.Output.DoctypeSystem)
			if t != nil && !judge(&d.Tree, t, d.Instruction.Pos, yield) {
				return
			}
		}
	}
}

func judge(tree *machine.Tree, t *schema.Schema, root diag.Pos, yield func(*flaw) bool) bool {
	if tree.Raw {
		parsed, problem := reparse(tree)
		if parsed == nil {
			return yield(&flaw{Fault{Type: t, Pos: root, Rule: Root}, tree, problem})
		}
		tree = parsed
	}
	for _, v := range t.Validate(tree.Doc) {
		f := &flaw{Fault{Type: t, Attribute: v.Attribute}, tree, v}
		switch v.Kind {
		case schema.DuplicateID, schema.DanglingIDREF:
			continue
		case schema.WrongRoot:
			f.Rule = Root
		case schema.UndeclaredElement:
			f.Rule = Undeclared
		case schema.WrongContent:
			f.Rule = Content
		default:
			if f.Rule = Attribute; isDeclaration(v.Attribute) {
				f.Rule = Namespace
			}
		}
		if f.Pos = root; f.Rule != Root {
			f.Pos, f.Element = positionOf(tree.Origins[v.Element]), spell(t, tree.Doc, v.Element)
		}
		if !yield(f) {
			return false
		}
	}
	return true
}

// spell names a node as the type would, or by its kind.
func spell(t *schema.Schema, doc *xmltree.Document, n xmltree.NodeID) string {
	switch doc.Kind(n) {
	case xmltree.Root:
		return "/"
	case xmltree.Comment, xmltree.ProcessingInstruction:
		return "#comment"
	case xmltree.Text:
		if xmltree.IsSpace(doc.Value(n)) {
			return "#space"
		}
		return "#text"
	}
	if t != nil && t.HTML {
		return strings.ToLower(doc.Name(n).String())
	}
	return doc.Name(n).String()
}
