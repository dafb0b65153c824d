package checker

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/schema"
)

// explainer words findings.
type explainer struct {
	*check
	instructions map[diag.Pos]mtt.Instruction // those that construct elements
}

func (c *check) newExplainer() *explainer { return &explainer{check: c} }

func (e *explainer) instructionAt(pos diag.Pos) mtt.Instruction {
	if e.instructions == nil {
		e.instructions = map[diag.Pos]mtt.Instruction{}
		for _, c := range e.skeleton.Elements {
			e.instructions[c.Instruction.Position()] = c.Instruction
		}
	}
	return e.instructions[pos]
}

// refutation words an error as what can happen, since the witness is only one input of many.
func (e *explainer) refutation(evidence *witness.Evidence) *report.Finding {
	fault, code := evidence.Fault, evidence.Violation.Kind.String()
	f := &report.Finding{
		Diagnostic: diag.Diagnostic{Severity: diag.Error, Code: code, Pos: e.placeOf(fault.Pos)},
		Element:    fault.Element, Attribute: fault.Attribute, Cause: code, Witness: &evidence.Witness,
	}
	decl := fault.Type.ByName[fault.Element]
	switch evidence.Violation.Kind {
	case schema.WrongRoot:
		f.Element, f.Message = rootOf(fault.Type), "the output can have no valid root: "+evidence.Violation.Message
		f.Help = "make sure that every input gives exactly one root element, and no text beside it"
		e.noteCulprit(f, evidence)
	case schema.UndeclaredElement:
		f.Message = fmt.Sprintf("<%s> can be written, but %s does not declare it", fault.Element, fault.Type.Name)
		f.Help = "write an element that the output type has"
		if e.isCopy(fault.Pos) {
			f.Help = "add a template that turns it into an element of the output type"
		}
	case schema.WrongContent:
		e.explainContent(f, evidence, decl)
	case schema.WrongNamespaceDeclaration:
		e.explainNamespace(f, evidence)
	default:
		e.explainAttribute(f, evidence, decl)
	}
	if fault.Type != e.to.Schema {
		f.Message += ", in an exsl:document"
	}
	if evidence.Params != "" {
		f.Message += ", " + evidence.Params
	}
	if evidence.Strays != "" {
		f.Notes = append(f.Notes, diag.Note{Message: evidence.Strays})
	}
	return f
}

func rootOf(s *schema.Schema) string {
	if len(s.Roots) > 0 {
		return s.Roots[0]
	}
	return s.Elements[0].Name
}

func (e *explainer) isCopy(pos diag.Pos) bool {
	_, ok := e.instructionAt(pos).(*mtt.Copy)
	return ok
}

// describeChild words an entry of Evidence.Children.
func describeChild(child string) string {
	switch child {
	case "#text":
		return "text"
	case "#space":
		return "white space"
	case "#comment":
		return "a comment or processing instruction"
	}
	return "<" + child + ">"
}

func (e *explainer) explainContent(f *report.Finding, evidence *witness.Evidence, decl *schema.Element) {
	// previous is the last element that the model took, and culprit the child that it did not.
	previous, culprit, state := "", evidence.CulpritName, schema.StateID(0)
	for _, child := range evidence.Children {
		if evidence.Fault.Type.HTML {
			child = strings.ToLower(child)
		}
		if next, ok := decl.Automaton.Step(state, child); ok {
			previous, state = child, next
		} else if child[0] != '#' {
			break
		}
	}
	fitsElsewhere := slices.ContainsFunc(decl.Automaton.States, func(s schema.State) bool {
		return slices.ContainsFunc(s.Edges, func(edge schema.Edge) bool { return strings.EqualFold(edge.Name, culprit) })
	})
	needs := "needs " + decl.BriefModel()
	switch {
	case culprit == "" && previous == "":
		f.Message, f.Cause = fmt.Sprintf("<%s> can be empty, but %s", decl.Name, needs), "empty"
		f.Help = e.helpEmpty(evidence.Fault)
		if input := e.from.Schema.ByName[evidence.Input]; input != nil && input.Pos.Line > 0 {
			f.Notes = append(f.Notes, diag.Note{Pos: input.Pos, Message: fmt.Sprintf("the input's <%s> is declared as %s", input.Name, input.BriefModel())})
		}
	case culprit == "":
		f.Message, f.Cause = fmt.Sprintf("<%s> can end after <%s>, but %s", decl.Name, previous, needs), "short"
		f.Help = "write what must follow on every path, or do not write the <" + decl.Name + "> where it is missing"
	case decl.Content == schema.Empty:
		f.Message = fmt.Sprintf("<%s> can contain %s, but must be empty", decl.Name, describeChild(culprit))
		if culprit == "#space" {
			f.Help = "select only elements within it, or strip the input's white space with xsl:strip-space"
		}
	case !fitsElsewhere:
		f.Message = fmt.Sprintf("<%s> can contain %s, which %s does not allow in it", decl.Name, describeChild(culprit), evidence.Fault.Type.Name)
		f.Help = fmt.Sprintf("<%s> %s", decl.Name, needs)
	case previous == "":
		f.Message = fmt.Sprintf("<%s> can begin with %s, but %s", decl.Name, describeChild(culprit), needs)
	default:
		f.Message = fmt.Sprintf("<%s> can have %s after <%s>, but %s", decl.Name, describeChild(culprit), previous, needs)
	}
	e.noteCulprit(f, evidence)
	if decl.Pos.Line > 0 {
		f.Notes = append(f.Notes, diag.Note{Pos: decl.Pos, Message: fmt.Sprintf("<%s> is declared here", decl.Name)})
	}
}

func (e *explainer) helpEmpty(fault witness.Fault) string {
	if element, ok := e.instructionAt(fault.Pos).(*mtt.Element); ok {
		if selection := e.selectionIn(element.Body); selection != "" {
			return fmt.Sprintf(`wrap the <%s> in <xsl:if test="%s">`, fault.Element, strings.NewReplacer("<", "&lt;", `"`, "&quot;").Replace(selection))
		}
	}
	return fmt.Sprintf("write the <%s> only where it gets a child, or give it one for the other inputs", fault.Element)
}

func (e *explainer) explainAttribute(f *report.Finding, evidence *witness.Evidence, decl *schema.Element) {
	name := evidence.Fault.Attribute
	declared := decl.Attribute(name)
	switch evidence.Violation.Kind {
	case schema.UndeclaredAttribute:
		f.Message = fmt.Sprintf("<%s> can have the attribute %s, which %s does not declare for it", decl.Name, name, evidence.Fault.Type.Name)
		f.Help = "leave the attribute out, or write what it means in another way"
	case schema.MissingAttribute:
		f.Message = fmt.Sprintf("<%s> can lack the attribute %s, which is required", decl.Name, name)
		f.Help = fmt.Sprintf(`write it on every path, for instance as %s="{@%[1]s}"`, name)
		if input := e.from.Schema.ByName[evidence.Input]; input != nil && input.Attribute(name) != nil {
			if own := input.Attribute(name); own.Presence == schema.Implied && own.Pos.Line > 0 {
				f.Notes = append(f.Notes, diag.Note{Pos: own.Pos, Message: fmt.Sprintf("%s is optional on the input's <%s>", name, input.Name)})
			}
		} else {
			f.Help = "write it on every path"
		}
	default:
		f.Message = fmt.Sprintf("<%s> can have %s=%q, but needs %s", decl.Name, name, diag.First(evidence.Value, 40), declared.Expects())
		f.Help = "test the value first, or map it to one that is allowed with xsl:choose"
		if declared.Type == schema.ID {
			f.Help = "make the value with generate-id(), or take it from an attribute of type ID"
		}
	}
	e.noteCulprit(f, evidence)
	if declared != nil && declared.Pos.Line > 0 {
		f.Notes = append(f.Notes, diag.Note{Pos: declared.Pos, Message: name + " is declared here"})
	}
}

func (e *explainer) explainNamespace(f *report.Finding, evidence *witness.Evidence) {
	fault := evidence.Fault
	f.Message = strings.Replace(evidence.Violation.Message, "> has ", "> can be written with ", 1)
	prefix, _ := source.DeclaredPrefix(fault.Attribute)
	switch {
	case e.isCopy(fault.Pos):
		f.Help = `a copy keeps the namespaces of the input; make a new element with <xsl:element name="{local-name()}">`
	case prefix != "":
		f.Help = fmt.Sprintf(`unless the prefix is used in the output, add exclude-result-prefixes="%s" to the stylesheet`, prefix)
	default:
		f.Help = "put the element in the same namespace as its parent: check the xmlns of this stylesheet module"
	}
}
