package checker

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file reads the transducer for what a finding should point at.

// maxHops bounds the calls that a finding lists on the way to the offending node.
const maxHops = 3

// noteCulprit shows the way from the constructing instruction to the one that wrote the offending node.
func (e *explainer) noteCulprit(f *report.Finding, evidence *witness.Evidence) {
	if evidence.Culprit == (diag.Pos{}) || evidence.Culprit.Line == f.Pos.Line && evidence.Culprit.File == f.Pos.File && evidence.Culprit != e.program.Pos {
		return
	}
	what := describeChild(evidence.CulpritName)
	if evidence.Fault.Rule == witness.Attribute {
		what = "the attribute"
	}
	hops := e.wayTo(evidence)
	for i, hop := range hops {
		if i < maxHops-1 || i == len(hops)-1 {
			f.Notes = append(f.Notes, diag.Note{Pos: hop, Message: "by way of this call"})
		}
	}
	if evidence.Culprit != e.program.Pos {
		f.Notes = append(f.Notes, diag.Note{Pos: evidence.Culprit, Message: what + " is written here"})
		return
	}
	f.Notes = append(f.Notes, diag.Note{Message: what + " is copied from the input by the built-in template rule"})
	if unmatched := e.unmatchedIn(evidence.Witness.Input); unmatched != "" && evidence.CulpritName == "#text" {
		f.Help = fmt.Sprintf("no template matches <%s>: add one, which may be empty", unmatched)
	}
}

// occursIn reports whether a node with the label may be in a document.
func (e *explainer) occursIn(document string, id ata.Label) bool {
	l := e.skeleton.Input.Label(id)
	tag := "<" + l.Name.String()
	return l.Element == nil || strings.Contains(document, tag+">") || strings.Contains(document, tag+" ") || strings.Contains(document, tag+"/")
}

// unmatchedIn names an element that directly holds the text of a witness and falls to a built-in rule.
func (e *explainer) unmatchedIn(document string) string {
	for _, proc := range e.program.Procs {
		for _, id := range e.skeleton.Labels[proc] {
			if proc.Origin != mtt.BuiltIn || id < 0 {
				break
			}
			name := e.skeleton.Input.Label(id).Name.String()
			if i := strings.Index(document, "</"+name+">"); i > 0 && document[i-1] != '>' {
				return name
			}
		}
	}
	return ""
}

// wayTo returns the calls on a shortest way to the culprit through the rules that the witness's elements can take.
func (e *explainer) wayTo(evidence *witness.Evidence) []diag.Pos {
	type step struct {
		body mtt.Body
		hops []diag.Pos
	}
	var pending []step
	if in := e.instructionAt(evidence.Fault.Pos); in != nil {
		mtt.EachBody(in, func(body *mtt.Body) { pending = append(pending, step{body: *body}) })
	}
	seen := map[mtt.ProcID]bool{}
	enter := func(id mtt.ProcID, from step, at diag.Pos) {
		if int(id) >= len(e.program.Procs) || seen[id] {
			return
		}
		seen[id] = true
		proc := e.program.Procs[id]
		if at != proc.Pos || proc.Origin == mtt.Walk || proc.Origin == mtt.Loop {
			if at != e.program.Pos && at != evidence.Fault.Pos && !slices.Contains(from.hops, at) {
				from.hops = append(slices.Clip(from.hops), at)
			}
		}
		for i, rule := range proc.Rules {
			if proc.Origin != mtt.Mode || slices.ContainsFunc(e.skeleton.Taken[&proc.Rules[i]], func(l ata.Label) bool { return e.occursIn(evidence.Witness.Input, l) }) {
				pending = append(pending, step{rule.Body, from.hops})
			}
		}
	}
	for i := 0; i < len(pending); i++ {
		from := pending[i]
		for _, instruction := range from.body {
			switch in := instruction.(type) {
			case *mtt.Call:
				enter(in.Proc, from, in.Pos)
			case *mtt.Each:
				enter(in.Proc, from, in.Pos)
			default:
				if instruction.Position() == evidence.Culprit {
					return from.hops
				}
			}
			if _, isElement := instruction.(*mtt.Element); !isElement {
				mtt.EachBody(instruction, func(body *mtt.Body) { pending = append(pending, step{*body, from.hops}) })
			}
		}
	}
	return nil
}

// selectionIn returns the selections that make up all the children in a body, or "" if it is not that simple.
func (e *explainer) selectionIn(body mtt.Body) string {
	var selections []string
	for _, instruction := range body {
		switch in := instruction.(type) {
		case *mtt.Attribute:
		case *mtt.Each:
			if path, ok := in.Select.(*xpath.Path); ok && len(path.Steps) == 1 && path.Steps[0].IsBare(xpath.Child) {
				return ""
			}
			selections = append(selections, xpath.Display(in.Select))
		case *mtt.Call:
			names := e.childrenVisitedBy(in)
			if names == nil {
				return ""
			}
			selections = append(selections, names...)
		default:
			return ""
		}
	}
	return strings.Join(selections, " | ")
}

// childrenVisitedBy spells the names of a walk that does no more than visit the children with those names.
func (e *explainer) childrenVisitedBy(call *mtt.Call) (names []string) {
	walk := e.program.Procs[call.Proc]
	if call.On != mtt.FirstChild || walk.Origin != mtt.Walk {
		return nil
	}
	for _, rule := range walk.Rules {
		named := rule.Test.Kinds == xpath.KindsOf(xmltree.Element)
		for i, in := range rule.Body {
			next, ok := in.(*mtt.Call)
			if !ok || (next.On != mtt.Stay || !named || i > 0) && (next.On != mtt.NextSibling || next.Proc != call.Proc) {
				return nil
			}
		}
		if named {
			names = append(names, xpath.Display(xpath.PathOf(xpath.Step{Axis: xpath.Child, Test: rule.Test})))
		}
	}
	return names
}
