package checker

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/xsltc/xsltc/core/internal/obligation"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// report gives each fault that has a witness an error, and each other that is not proved an unproven finding.
func (c *check) report(r *report.Report, listing obligation.Listing, p proof) {
	e := c.newExplainer()
	verdicts := map[diag.Pos]report.Verdict{} // by Fault.Pos, so the root's is at the zero position
	for _, fault := range slices.SortedFunc(maps.Keys(p.evidence), obligation.CompareFaults) {
		r.Findings, verdicts[fault.Pos] = append(r.Findings, e.refutation(p.evidence[fault])), report.Refuted
	}
	open := map[witness.Fault]bool{}
	for _, s := range p.statuses {
		if s.proved || p.evidence[s.Fault] != nil || open[s.Fault] {
			continue
		}
		open[s.Fault], r.Findings = true, append(r.Findings, e.doubt(s))
		if verdicts[s.Fault.Pos] == "" {
			verdicts[s.Fault.Pos] = report.Unproven
		}
	}
	for _, output := range listing.Unchecked {
		d := diag.Warningf(output.Instruction.Pos, "this document is not checked: it has no doctype that names a known type")
		d.Code, d.Help = "unchecked-document", "give it a doctype-public or doctype-system"
		r.Findings = append(r.Findings, &report.Finding{Diagnostic: *d})
	}
	for _, pos := range append([]diag.Pos{{}}, listing.Instructions...) {
		in := report.Instruction{Pos: c.placeOf(pos), Verdict: report.Proved}
		if verdicts[pos] != "" {
			in.Verdict = verdicts[pos]
		}
		r.Instructions = append(r.Instructions, in)
	}
	slices.SortStableFunc(r.Instructions, func(a, b report.Instruction) int { return obligation.ComparePositions(a.Pos, b.Pos) })
	sortFindings(r.Findings)
}

func sortFindings(findings []*report.Finding) {
	slices.SortStableFunc(findings, func(a, b *report.Finding) int { return obligation.ComparePositions(a.Pos, b.Pos) })
}

// placeOf gives the root, which has no instruction, the template rule that handles the input's root.
func (c *check) placeOf(pos diag.Pos) diag.Pos {
	if pos != (diag.Pos{}) {
		return pos
	}
	s, rules := c.skeleton, c.program.Procs[c.program.Start].Rules
	for _, kind := range [...]xmltree.Kind{xmltree.Root, xmltree.Element} {
		for i := range rules {
			for _, id := range s.Taken[&rules[i]] {
				if l := s.Input.Label(id); rules[i].Rank != nil && l.Kind == kind && (id == s.Input.Root || s.Input.Has(l.Parents, s.Input.Root)) {
					return rules[i].Rank.Pos
				}
			}
		}
	}
	return c.program.Pos
}

// reportUnanalysed is the report where there is no skeleton: nothing is known of any instruction.
func (c *check) reportUnanalysed(r *report.Report, cause error) {
	d := diag.Diagnostic{Severity: diag.Unproven, Code: "budget", Pos: c.program.Pos, Message: "nothing is proved: " + cause.Error()}
	if errors.Is(cause, context.Canceled) || errors.Is(cause, context.DeadlineExceeded) {
		d.Code, d.Message, d.Help = "interrupted", "nothing is proved: the check was stopped before it had read the stylesheet against the input type", helpInterrupted
	}
	r.Findings = []*report.Finding{{Diagnostic: d, Element: witness.Any}}
	positions := []diag.Pos{c.program.Pos}
	c.program.Inspect(func(in mtt.Instruction) {
		switch in.(type) {
		case *mtt.Element, *mtt.Copy:
			positions = append(positions, in.Position())
		}
	})
	slices.SortFunc(positions, obligation.ComparePositions)
	for _, pos := range slices.Compact(positions) {
		r.Instructions = append(r.Instructions, report.Instruction{Pos: pos, Verdict: report.Unproven})
	}
}
