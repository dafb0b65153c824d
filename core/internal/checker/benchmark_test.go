package checker

import (
	"testing"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/doctype"
	"github.com/xsltc/xsltc/internal/report"
)

var samples = []string{"unwrap-b", "unwrap-div", "collect-links", "merge-b", "outline", "toc", "toc-only"}

func checkSamples(b *testing.B, options infer.Options, names ...string) {
	strict, err := doctype.Load("xhtml1-strict", doctype.Options{})
	if err != nil {
		b.Fatal(err)
	}
	var states, steps, undecided int
	for b.Loop() {
		states, steps, undecided = 0, 0, 0
		for _, name := range names {
			program, err := compile.File("../../../samples/xhtml/" + name + ".xsl")
			if err != nil {
				b.Fatal(err)
			}
			r, err := Check(b.Context(), program, strict, strict, Options{Inference: options})
			if err != nil {
				b.Fatal(err)
			}
			if states, steps = states+r.Stats.States, steps+int(r.Stats.Steps); r.Verdict() == report.Unproven {
				undecided++
			}
		}
	}
	b.ReportMetric(float64(states), "states")
	b.ReportMetric(float64(steps), "steps")
	b.ReportMetric(float64(undecided), "unproven")
}

func BenchmarkSamples(b *testing.B) {
	for _, name := range samples {
		b.Run(name, func(b *testing.B) { checkSamples(b, infer.Options{}, name) })
	}
}

// BenchmarkOptimisations checks the seven samples with each optimisation switched off in turn.
func BenchmarkOptimisations(b *testing.B) {
	for _, variant := range []struct {
		name string
		infer.Options
	}{
		{"all", infer.Options{}},
		{"no-state-sets", infer.Options{NoStateSets: true}},
		{"no-cartesian", infer.Options{NoCartesian: true}},
		{"no-partitioning", infer.Options{NoPartitioning: true}},
		{"no-sharing", infer.Options{NoSharing: true}},
		{"no-complement", infer.Options{NoComplement: true}},
		{"no-preprocessing", infer.Options{NoPreprocessing: true}},
		{"no-subsumption", infer.Options{Search: ata.Options{NoSubsumption: true}}},
		{"no-pruning", infer.Options{Search: ata.Options{NoPruning: true}}},
		{"no-witness-reuse", infer.Options{Search: ata.Options{NoWitnessReuse: true}}},
		{"no-negated-atoms", infer.Options{Search: ata.Options{NoNegatedAtoms: true}}},
	} {
		b.Run(variant.name, func(b *testing.B) { checkSamples(b, variant.Options, samples...) })
	}
}
