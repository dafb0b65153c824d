package checker

import (
	"fmt"

	"github.com/xsltc/xsltc/core/internal/obligation"
	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file words what is neither proved nor refuted: the claim, what stood in its way, and the rewrite that removes that.

const (
	helpInterrupted = "let the check run longer"
	helpRaw         = "construct the elements, and write other characters as themselves or as character references"
	helpName        = "choose among constant names with xsl:choose"
)

func (e *explainer) doubt(s *status) *report.Finding {
	fault := s.Fault
	f := &report.Finding{Diagnostic: diag.Diagnostic{Severity: diag.Unproven, Pos: e.placeOf(fault.Pos)}, Element: fault.Element, Attribute: fault.Attribute}
	if fault.Attribute == witness.Any {
		f.Attribute = ""
	}
	switch s.Beyond {
	case obligation.UnknownElement:
		f.Code, f.Message, f.Help = "computed-name", "the name of this element is not known, so neither are its rules", helpName
		if e.isCopy(fault.Pos) {
			f.Message = "this copies an element of another document or of a node-set made at run time, so its name is not known"
			f.Help = "copy the fragment itself with xsl:copy-of, or construct the elements that you expect"
		}
	case obligation.UnknownAttribute:
		f.Code, f.Message, f.Help = "computed-name", fmt.Sprintf("<%s> gets an attribute whose name or prefix is not known", fault.Element), helpName
	case obligation.CopiedNamespace:
		f.Code, f.Message = "computed-name", fmt.Sprintf("<%s> gets a copy of a namespace node, which may be written as any xmlns attribute", fault.Element)
		f.Help = "declare the namespace on a literal result element"
	case obligation.RawText:
		f.Code, f.Message = "raw-text", "disable-output-escaping can write any markup here, which puts the output beyond proof"
		f.Help = helpRaw
	case obligation.UnknownDoctype:
		f.Code, f.Message, f.Help = "computed-name", "the doctype of this document is not known, so neither is its type", "give it a constant doctype"
	default:
		e.claim(f, fault)
		e.obstacle(f, s)
	}
	f.Cause = f.Code + f.Help
	return f
}

func (e *explainer) claim(f *report.Finding, fault witness.Fault) {
	kind, decl := schema.UndeclaredElement, fault.Type.ByName[fault.Element]
	var claim string
	switch fault.Rule {
	case witness.Root:
		f.Element = rootOf(fault.Type)
		kind, claim = schema.WrongRoot, "the output has exactly one root element, and a right one"
	case witness.Content:
		kind, claim = schema.WrongContent, fmt.Sprintf("<%s> always holds %s", decl.Name, decl.BriefModel())
		if decl.Content == schema.Empty {
			claim = fmt.Sprintf("<%s> is always empty", decl.Name)
		}
	case witness.Namespace:
		kind, claim = schema.WrongNamespaceDeclaration, fmt.Sprintf("<%s> is never written with a wrong %s", decl.Name, fault.Attribute)
	case witness.Attribute:
		switch a := decl.Attribute(fault.Attribute); {
		case a == nil:
			kind, claim = schema.UndeclaredAttribute, fmt.Sprintf("<%s> never gets the attribute %s, which is not declared for it", decl.Name, fault.Attribute)
		case a.Type == schema.CDATA && a.Presence == schema.Required:
			kind, claim = schema.MissingAttribute, fmt.Sprintf("<%s> always gets the attribute %s", decl.Name, a.Name)
		default:
			kind, claim = schema.WrongAttributeValue, fmt.Sprintf("the attribute %s of <%s> is always %s", a.Name, decl.Name, a.Expects())
		}
	default:
		claim = fmt.Sprintf("<%s>, which %s does not declare, is never written", fault.Element, fault.Type.Name)
	}
	f.Code, f.Message = kind.String(), "cannot prove that "+claim
}

func (e *explainer) obstacle(f *report.Finding, s *status) {
	if e.ctx.Err() != nil && s.answer != obligation.Found {
		f.Notes, f.Help = []diag.Note{{Message: "the check was stopped before it got this far"}}, helpInterrupted
		return
	}
	if s.isStopped {
		note := diag.Note{Pos: s.stop.Pos, Message: "an input that could break this stops the run here, but the checker cannot tell that each one does"}
		if s.stop.Rule == witness.Loops {
			note.Message = "an input that could break this makes the run endless, but the checker cannot tell that each one does"
		}
		f.Notes, f.Help = []diag.Note{note}, "guard the element with a test of its own, so that it does not rely on the run stopping"
		return
	}
	source, found := s.obstacle, s.obstacle != skeleton.Source{}
	if s.answer != obligation.Found {
		f.Notes = append(f.Notes, diag.Note{Message: "the search for a proof ran out of its budget, and no input that was tried fails"})
		f.Help = "guard the element in its own template, with a test of the very nodes that fill it"
	} else if !found {
		f.Notes = append(f.Notes, diag.Note{Message: "the inputs that could fail here break the rules on ID and IDREF, or their run does not finish"})
		f.Help = "guard the element with a test of the very nodes that fill it"
	}
	if !found {
		return
	}
	subject := "this"
	if call, ok := source.Expr.(*xpath.Call); ok && call.Is("string") && len(call.Args) == 1 { // as in an attribute value template
		source.Expr = call.Args[0]
	}
	if source.Expr != nil {
		subject = `"` + diag.First(xpath.Display(source.Expr), 80) + `"`
	}
	note := diag.Note{Pos: source.Pos}
	switch source.Why {
	case skeleton.DataTest:
		note.Message = subject + " depends on data that the checker does not follow, so it is taken to go either way"
		f.Help = "make both outcomes valid, or test the structure: which nodes exist, their names, an attribute against a literal"
	case skeleton.AnyNodes:
		note.Message = subject + " is not a forward selection with simple predicates, so only the types of its nodes are known"
		f.Help = "select children, descendants or following siblings, or guard the element with a test of this very selection"
	case skeleton.AnyOrder:
		note.Message = subject + " is sorted, so its nodes are taken to come in any order"
		f.Help = "sort each kind of node in a selection of its own"
	case skeleton.AnyText:
		note.Message = subject + " gives text of which too little is known"
		f.Help = "map the value to constants with xsl:choose, or build it from generate-id() and attributes of a token type"
	case skeleton.ComputedName:
		note.Message, f.Help = "this writes a node whose name is not known", helpName
	case skeleton.RawMarkup:
		note.Message, f.Help = "disable-output-escaping can write any markup here", helpRaw
	case skeleton.Recursion:
		note.Message = "this template calls itself on the same node, so its tests are not followed past the first call"
		f.Help = "make each way through the template write valid content on its own"
	}
	f.Notes = append(f.Notes, note)
}
