// Package lint finds the likely slips in a stylesheet that its input type shows.
//
// A warning is a claim, and none is false. "Never" and "always" rest on a flow analysis that covers
// every run under any setting of the stylesheet's switches. "Can" rests on a witness that was run.
// Of the true claims, those about imported modules and plainly deliberate code are left unsaid, and
// one cause gives one warning.
package lint

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/core/internal/obligation"
	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Subject is a program on an input type.
type Subject struct {
	Skeleton *skeleton.Skeleton // nothing else may use it meanwhile
	From     *xmlparse.Type
	Options  witness.Options
}

type linter struct {
	*flow
	ctx     context.Context
	subject Subject

	ownFiles map[string]bool // the modules that are not imported
	findings []*report.Finding
	byCause  map[string]*report.Finding
	repeats  map[*report.Finding]int
	// meant holds the nodes that a mistyped pattern was meant for.
	meant source.Set
	// otherRoots holds the root elements of the other document types that the stylesheet serves.
	otherRoots []xpath.NodeTest
	// repairs are the flows that the slips found so far have cut off.
	repairs []repair
	// contested holds the templates that lose to a rule of equal rank.
	contested map[diag.Pos]bool
}

type repair struct {
	target *procedure
	labels source.Set
}

// Find returns the warnings in source order. If ctx ends first, some may be missing.
func Find(ctx context.Context, subject Subject) []*report.Finding {
	if !isLowered(subject.Skeleton.Analyzer.Program) {
		return nil
	}
	l := &linter{
		flow: newFlow(ctx, subject.Skeleton), ctx: ctx, subject: subject,
		byCause: map[string]*report.Finding{}, repeats: map[*report.Finding]int{}, contested: map[diag.Pos]bool{},
	}
	if !l.settle() {
		return nil
	}
	l.ownFiles = map[string]bool{l.program.Pos.File: true}
	for _, p := range l.program.Procs {
		if p.Origin == mtt.Template && !p.Imported {
			l.ownFiles[p.Pos.File] = true
		}
	}
	for _, p := range l.procs {
		if p.context != 0 && l.isOwn(p) {
			l.body(p)
			l.arguments(p)
		}
	}
	l.patterns()
	l.conflicts()
	l.leaks()
	l.stops()
	l.unreached() // last, since it lets the flow run on from code that no input reaches
	slices.SortStableFunc(l.findings, func(a, b *report.Finding) int { return obligation.ComparePositions(a.Pos, b.Pos) })
	return l.findings
}

// isOwn reports whether the author of the stylesheet wrote a procedure.
func (l *linter) isOwn(p *procedure) bool {
	return (p.Origin == mtt.Template || p.Origin == mtt.Loop || p.Origin == mtt.AttributeSet) && !p.Imported && l.ownFiles[p.Pos.File]
}

// maxRepeats bounds the further places that a warning lists.
const maxRepeats = 3

// warn adds a warning. If an earlier one has the same cause, that gets a note instead, and the
// result is thrown away.
func (l *linter) warn(code string, pos diag.Pos, cause, message string) *report.Finding {
	f := &report.Finding{Diagnostic: diag.Diagnostic{Severity: diag.Warning, Code: code, Pos: pos, Message: message}}
	if cause == "" {
		cause = code + pos.String() + message
	}
	first := l.byCause[cause]
	if first == nil {
		l.byCause[cause], l.findings = f, append(l.findings, f)
		return f
	}
	if first.Pos == pos || slices.ContainsFunc(first.Notes, func(n diag.Note) bool { return n.Pos == pos }) {
		return f
	}
	switch l.repeats[first]++; {
	case l.repeats[first] <= maxRepeats:
		first.Notes = append(first.Notes, diag.Note{Pos: pos, Message: "likewise, " + message})
	case l.repeats[first] == maxRepeats+1:
		first.Notes = append(first.Notes, diag.Note{Message: "and in 1 more place"})
	default:
		first.Notes[len(first.Notes)-1].Message = fmt.Sprintf("and in %d more places", l.repeats[first]-maxRepeats)
	}
	return f
}

// names words a set of labels, as in "<a>, <b> or <c>".
func (l *linter) names(labels source.Set, conjunction string) string {
	var names []string
	for _, id := range l.input.Members(labels) {
		if name := l.input.Label(id).Describe(); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return list(names, conjunction)
}

func list(items []string, conjunction string) string {
	const shown = 5
	switch last := len(items) - 1; {
	case last <= 0:
		return strings.Join(items, "")
	case last > shown:
		return fmt.Sprintf("%s %s %d more", strings.Join(items[:shown], ", "), conjunction, len(items)-shown)
	default:
		return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
	}
}
