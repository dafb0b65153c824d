package lint

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file shows by a run that a mode meets a certain node. A copy of the program gets a rule for
// that node which does something that the search for witnesses can see.

// The steps of one search, at some five million a second. Most stylesheets have a place that may
// stop or loop, so that search is the shorter, as is every search on a large skeleton.
const shortSearch, longSearch = 400_000, 1_500_000

// maxProbes bounds the questions of one search.
const maxProbes = 64

// probe asks whether a node that matches gets as far as one rule of a mode.
type probe struct {
	mode   *procedure
	before int
	match  xpath.Match
	chain  []string // the elements around such a node
	found  *report.Witness
}

// chainTo returns the elements from the root down to one of the labels, or to its parent.
func (l *linter) chainTo(labels source.Set) (chain []string) {
	for _, id := range l.input.Members(labels) {
		x := l.input.Label(id)
		if x.Kind != xmltree.Element && x.Parents != 0 {
			x = l.input.Label(l.input.Members(x.Parents)[0])
		}
		if x.Element == nil {
			continue
		}
		for _, link := range l.input.ChainTo([]ata.Label{x.ID}) {
			chain = append(chain, l.input.Label(link).Name.String())
		}
		break
	}
	return chain
}

// isTaken reports whether the skeleton, which is sharper than the flow, lets a rule get a label.
// Where it does not, a search would be in vain.
func (l *linter) isTaken(rule *mtt.Rule, label ata.Label) bool {
	return slices.Contains(l.skeleton.Taken[rule], label)
}

// signal is how a probe shows that it was hit.
type signal uint8

const (
	// byStopping is seen wherever the rule runs, but hides what would come later.
	byStopping signal = iota
	// byWriting is seen only where what the rule writes ends up in the output.
	byWriting
)

// show gives a witness to each probe for which it finds one, and reports whether there was any.
func (l *linter) show(probes []*probe, how signal) bool {
	if probes = probes[:min(len(probes), maxProbes)]; len(probes) == 0 {
		return false
	}
	var nothing *schema.Schema // a type for which every element is an error
	if how == byWriting {
		nothing = &schema.Schema{}
	}
	program := *l.program
	program.Procs = slices.Clone(program.Procs)
	targets, added := make([]witness.Target, len(probes)), map[*mtt.Rule][]mtt.Rule{}
	for i, p := range probes {
		at, next := mtt.At{Pos: diag.Pos{File: "probe", Line: i + 1}}, &p.mode.Rules[p.before]
		body, fault := mtt.Body{&mtt.Message{At: at, Terminate: true}}, witness.Fault{Pos: at.Pos, Rule: witness.Terminates}
		if how == byWriting {
			body = append(mtt.Body{&mtt.Element{At: at, Name: mtt.Name{Fixed: xmltree.Name{Local: "probe"}}}}, next.Body...)
			fault = witness.Fault{Type: nothing, Pos: at.Pos, Rule: witness.Undeclared, Element: "probe"}
		}
		added[next] = append(added[next], mtt.Rule{Match: p.match, Body: body, Rank: next.Rank})
		if targets[i].Fault = fault; len(p.chain) > 0 {
			targets[i].Paths = [][]string{p.chain}
		}
	}
	for id, proc := range program.Procs {
		if slices.ContainsFunc(probes, func(p *probe) bool { return p.mode.Proc == proc }) {
			mode := *proc
			mode.Rules = nil
			for i := range proc.Rules {
				mode.Rules = append(append(mode.Rules, added[&proc.Rules[i]]...), proc.Rules[i])
			}
			program.Procs[id] = &mode
		}
	}
	evidence := l.explore(&program, nothing, targets)
	for i, p := range probes {
		if e := evidence[targets[i].Fault]; e != nil {
			p.found = &report.Witness{Document: e.Witness.Document, Input: e.Witness.Input}
		}
	}
	return len(evidence) > 0
}

func (l *linter) explore(program *mtt.Program, to *schema.Schema, targets []witness.Target) map[witness.Fault]*witness.Evidence {
	options, effort := l.subject.Options, longSearch
	if program == l.program || l.skeleton.IsLarge {
		effort = shortSearch
	}
	options.DocumentType, options.TrialSteps = nil, shortSearch/2
	return witness.New(l.ctx, program, l.subject.From, to, options).Explore(targets, effort)
}
