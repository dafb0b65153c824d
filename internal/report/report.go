// Package report is the result of a check, and its renderers.
package report

import (
	"slices"
	"time"

	"github.com/xsltc/xsltc/internal/diag"
)

// Verdict is the answer of a check.
type Verdict string

// The verdicts.
const (
	Proved   Verdict = "proved"
	Refuted  Verdict = "refuted"
	Unproven Verdict = "unproven"
)

// Kind is the question that a report answers.
type Kind uint8

// The kinds of report.
const (
	Check   Kind = iota
	Lint         // warnings, and no verdict
	Subtype      // whether every document of From fits To
)

// Report is all that a check found. Findings and instructions are in source order.
type Report struct {
	Kind         Kind
	From, To     string // the names of the two types
	Assumes      Assumptions
	Instructions []Instruction // the root, and each reachable instruction that constructs elements
	Findings     []*Finding
	Stats        Stats
}

// Assumptions is what the verdict holds under.
type Assumptions struct {
	FromRoots, ToRoots []string
	Params             map[string]string // the global parameters that were given, as XPath
	AnyParams          []string          // those that may be any string
	Notes              []string          // anything else, such as how HTML names are compared
}

// Instruction is the verdict on one constructing instruction.
type Instruction struct {
	Pos     diag.Pos
	Verdict Verdict
}

// Finding is one obligation that is not proved, or one lint.
type Finding struct {
	diag.Diagnostic
	Element   string // the output element whose rule is broken, "*" if unknown; empty for a lint
	Attribute string // the attribute whose rule is broken, if any
	// Cause is equal among the findings at one position that a reader fixes at one stroke.
	// The text report groups them.
	Cause   string
	Witness *Witness // set for every error, and for a lint that a run has shown

	Baselined bool // a baseline lists it, so it fails no build
}

// Witness is a valid input that has been run, with what came out.
type Witness struct {
	Document string // a whole document, with its DOCTYPE
	Input    string // its root element alone
	Output   string // the whole result, as plain XML

	Path                 string // of the offending element in the result, as in /html/body/ul[2]
	FaultStart, FaultEnd int    // that element's bytes in Output
}

// Stats are the columns of the paper's table.
type Stats struct {
	Procedures    int
	MaxParameters int // counting "what follows"
	CopyBound     int // 0 if copying is unbounded
	States        int // of the alternating automata, summed over the obligations
	Obligations   int
	Steps         int64 // of inference and of the search, the same on every machine
	Time          time.Duration
}

// Verdict is refuted with any error, else unproven with any unproven finding, else proved.
func (r *Report) Verdict() Verdict { return verdictOf(r.Findings) }

// NewFindings returns the findings that no baseline lists.
func (r *Report) NewFindings() []*Finding {
	return slices.DeleteFunc(slices.Clone(r.Findings), func(f *Finding) bool { return f.Baselined })
}

// NewVerdict is the verdict that the new findings alone would give. It is no promise.
func (r *Report) NewVerdict() Verdict { return verdictOf(r.NewFindings()) }

// Count returns the number of instructions that have a verdict.
func (r *Report) Count(verdict Verdict) (n int) {
	for _, in := range r.Instructions {
		if in.Verdict == verdict {
			n++
		}
	}
	return n
}

func verdictOf(findings []*Finding) Verdict {
	verdict := Proved
	for _, f := range findings {
		switch f.Severity {
		case diag.Error:
			return Refuted
		case diag.Unproven:
			verdict = Unproven
		}
	}
	return verdict
}
