package xsltc

import (
	"fmt"
	"io"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/failure"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

// Verdict is the answer of a check.
type Verdict string

// The verdicts.
const (
	Proved   Verdict = "proved"   // for every valid input, a run that finishes gives valid output
	Refuted  Verdict = "refuted"  // some finding has a valid input that was run, and gave invalid output
	Unproven Verdict = "unproven" // neither could be shown
)

// Report is what a check found.
type Report struct {
	Verdict  Verdict
	Findings []Finding // in source order
	// Instructions counts the root, and each reachable instruction that constructs elements, by its verdict.
	Instructions struct{ Proved, Refuted, Unproven int }

	view report.View
}

// Finding is one rule of the output type that is not proved at one instruction, or one lint.
type Finding struct {
	Diagnostic
	Element   string   // whose rule is broken; "*" if its name cannot be known, and empty for a lint
	Attribute string   // whose rule is broken, if any
	Witness   *Witness // set for every error
}

// Witness is a valid input that has been run, with what came out.
type Witness struct {
	Document string // the whole input, with its DOCTYPE
	Output   string
	Path     string // of the offending element in Output, as in /html/body/ul[2]
}

func findings(found *report.Report) []Finding {
	var list []Finding
	for _, f := range found.Findings {
		finding := Finding{Diagnostic: diagnostic(&f.Diagnostic), Element: f.Element, Attribute: f.Attribute}
		if w := f.Witness; w != nil {
			finding.Witness = &Witness{Document: w.Document, Output: w.Output, Path: w.Path}
		}
		list = append(list, finding)
	}
	return list
}

// newReport shows lines of source only if it has a loader to read them through.
func newReport(found *report.Report, subject string, loader *resource.Loader) *Report {
	r := &Report{Verdict: Verdict(found.Verdict()), Findings: findings(found), view: report.View{Report: found, Subject: subject}}
	counts := &r.Instructions
	counts.Proved, counts.Refuted, counts.Unproven = found.Count(report.Proved), found.Count(report.Refuted), found.Count(report.Unproven)
	if loader != nil {
		r.view.Sources = diag.NewSources(func(file string) string {
			data, _ := loader.Read(file) // without it, findings go without their lines
			return xmlparse.Text(data)
		})
	}
	return r
}

// Format is a form of a report.
type Format string

// The formats.
const (
	Text  Format = "text"
	JSON  Format = "json"
	SARIF Format = "sarif"
	HTML  Format = "html"
)

// Write renders the report as the command line does.
func (r *Report) Write(w io.Writer, format Format) error {
	text := r.view.Render(string(format))
	if text == nil {
		return typed(fmt.Errorf("%q is not a format of reports", format))
	}
	_, err := w.Write(text)
	return typed(failure.Mark(failure.Unwritable, err))
}

// String is the text report.
func (r *Report) String() string { return string(r.view.Text()) }
