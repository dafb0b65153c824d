package checker

import (
	"context"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xsltc/xsltc/core/internal/arbitrary"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/obligation"
	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/diag"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the first seed of the property tests")
	seedCount = flag.Uint64("seeds", 0, "how many seeds each property test tries, for a long run")
)

// hang is far beyond what the budgets allow a stylesheet of this size.
const hang = time.Minute

// trial is the files of one seed, and some valid inputs.
type trial struct {
	arbitrary.Stylesheet
	files     map[string]string
	documents []string
	pinned    bool
}

// newTrial returns nil if it finds no valid input.
func newTrial(t *testing.T, seed uint64, wide, pinned bool) *trial {
	random := arbitrary.New(seed, wide)
	from, to := random.Types()
	tr := &trial{Stylesheet: random.Stylesheet(), pinned: pinned, files: map[string]string{"from.dtd": from, "to.dtd": to, arbitrary.SideName: arbitrary.Side}}
	s, err := tr.subject()
	if err != nil {
		t.Fatalf("seed %d: %v\n%v", seed, err, tr)
	}
	for range 30 {
		text := random.Document(s.from.Schema)
		if doc := s.input(text); doc != nil {
			if tr.documents = append(tr.documents, text); pinned && (doc.Len() > 3 || len(tr.documents) > 3) && doc.Len() < 30 {
				tr.Pin(arbitrary.Pin(doc))
				tr.documents = []string{text}
				break
			}
		}
	}
	if tr.documents == nil {
		return nil
	}
	return tr
}

func (tr *trial) subject() (*subject, error) {
	tr.files["main.xsl"], tr.files[arbitrary.LibraryName] = tr.Main.String(), tr.Library.String()
	return subjectOf(tr.files)
}

func (tr *trial) String() string {
	own := func(dtd string) string { before, _, _ := strings.Cut(dtd, "<!ELEMENT any"); return before }
	to := own(tr.files["to.dtd"])
	if to == tr.files["from.dtd"] {
		to = "the same\n"
	}
	return fmt.Sprintf("-- from.dtd --\n%s-- to.dtd, without the probes --\n%s-- main.xsl --\n%s-- library.xsl --\n%s", tr.files["from.dtd"], to, tr.Main, tr.Library)
}

// shown returns a document for each fault that some input shows.
func (tr *trial) shown(s *subject) map[witness.Fault]string {
	shown := map[witness.Fault]string{}
	for _, text := range tr.documents {
		for _, fault := range s.faultsOn(s.input(text)) {
			if known := shown[fault]; known == "" || len(text) < len(known) {
				shown[fault] = text
			}
		}
	}
	if !tr.pinned && strings.Contains(tr.files["main.xsl"], "disable-output-escaping") {
		s.sampled(shown, 4)
	}
	return shown
}

// property returns an error that begins with the kind of failure and a colon.
type property func(ctx context.Context, tr *trial, s *subject) error

// forSeeds tries a property, and cuts down each stylesheet that breaks it. Odd seeds are pinned.
func forSeeds(t *testing.T, seeds uint64, wide bool, options func(seed uint64) Options, holds property) {
	if *seedCount > 0 {
		seeds = *seedCount
	} else if testing.Short() {
		seeds /= 4
	}
	tried := uint64(0)
	for seed := *firstSeed; seed < *firstSeed+seeds; seed++ {
		tr := newTrial(t, seed, wide, seed%2 == 1)
		if tr == nil {
			continue
		}
		try := func() error {
			s, err := tr.subject()
			if err != nil {
				return fmt.Errorf("compile: %w", err)
			}
			o := options(seed)
			s.Inference, s.coarse, s.effort = o.Inference, o.coarse, o.effort
			ctx, cancel := context.WithTimeout(t.Context(), hang)
			defer cancel()
			return holds(ctx, tr, s)
		}
		started := time.Now()
		if tried++; *seedCount > 0 {
			fmt.Printf("seed %d\n", seed) // a crash on another goroutine would not say
		}
		if err := try(); err != nil {
			kind, _, _ := strings.Cut(err.Error(), ":")
			fails := func() bool {
				if time.Since(started) > hang/4 {
					return false
				}
				err := try()
				return err != nil && strings.HasPrefix(err.Error(), kind)
			}
			tr.Main.Shrink(fails)
			tr.Library.Shrink(fails)
			if time.Since(started) < hang {
				err = try()
			}
			t.Errorf("seed %d: %v\n%v", seed, err, tr)
		} else if spent := time.Since(started); spent > 3*time.Second {
			t.Logf("seed %d took %v", seed, spent)
		}
	}
	if tried < seeds/2 {
		t.Errorf("only %d of %d seeds have a valid input", tried, seeds)
	}
}

func defaults(uint64) Options { return Options{} }

// thrifty gives up early, since a long search seldom ends in a proof. Half of the seeds get a first
// slice so thin that the local proofs run too.
func thrifty(seed uint64) Options {
	return Options{effort: &effort{local: 20_000, search: 20_000, slices: []int{[...]int{4_000, 10}[seed/2%2], manyTerms}, explore: 200_000, share: 200_000}}
}

func isSound(ctx context.Context, tr *trial, s *subject) error {
	return s.falseProof(ctx, tr.shown(s))
}

func TestNoInputBreaksAForwardProof(t *testing.T) { forSeeds(t, 150, false, thrifty, isSound) }

func TestNoInputBreaksAWideProof(t *testing.T) { forSeeds(t, 120, true, thrifty, isSound) }

func TestNoInputBreaksACoarseProof(t *testing.T) {
	forSeeds(t, 80, true, func(seed uint64) Options { return Options{coarse: true, effort: thrifty(seed).effort} }, isSound)
}

func TestNoInputBreaksAProofWithoutAnOptimisation(t *testing.T) {
	switches := []infer.Options{
		{NoStateSets: true}, {NoCartesian: true}, {NoPartitioning: true}, {NoSharing: true}, {NoComplement: true}, {NoPreprocessing: true},
		{Search: ata.Options{NoSubsumption: true}}, {Search: ata.Options{NoPruning: true}},
		{Search: ata.Options{NoWitnessReuse: true}}, {Search: ata.Options{NoNegatedAtoms: true}},
	}
	forSeeds(t, 40, true, func(seed uint64) Options {
		return Options{Inference: switches[int(seed/4)%len(switches)], effort: thrifty(seed).effort}
	}, isSound)
}

// A forward stylesheet has no IDs and always ends, so only a spent budget may leave it unproven, or what
// XSLT leaves to the processor: the order of attributes, and the prefix of one whose own is taken.
func TestForwardStylesheetsAreDecided(t *testing.T) {
	checked, spent := 0, 0
	forSeeds(t, 100, false, defaults, func(ctx context.Context, _ *trial, s *subject) (err error) {
		defer asError(&err)
		c := newCheck(ctx, s.program, s.from, s.to, s.Options)
		if err := c.specialise(); err != nil {
			return err
		}
		p := c.prove(obligation.List(c.skeleton, c.typeOf).Obligations)
		for _, st := range p.statuses {
			switch f := st.Fault; {
			case st.proved || p.evidence[f] != nil:
				checked++
			case st.answer != obligation.Found, st.Beyond == obligation.UnknownAttribute, dependsOnAttributeOrder(c.skeleton):
				spent++
			default:
				return fmt.Errorf("unproven: %s:%d <%s> %v %s", f.Pos.File, f.Pos.Line, f.Element, f.Rule, f.Attribute)
			}
		}
		return ctx.Err()
	})
	if t.Logf("%d obligations are decided, and %d are excused", checked, spent); spent*50 > checked {
		t.Error("too many are excused")
	}
}

func dependsOnAttributeOrder(s *skeleton.Skeleton) bool {
	return slices.ContainsFunc(s.Reachable, func(n skeleton.Node) bool {
		return s.Terms[n].Form == skeleton.Unordered && s.Has(n, skeleton.WritesChild)
	})
}

func TestEachErrorOfAWideStylesheetHasAValidWitness(t *testing.T) {
	forSeeds(t, 8, true, thrifty, func(ctx context.Context, tr *trial, s *subject) (err error) {
		defer asError(&err)
		if slices.ContainsFunc(tr.documents, func(text string) bool { return s.faultsOn(s.input(text)) == nil }) {
			return nil // its runs may be endless, and then each witness that is tried spends a whole budget
		}
		r, err := Check(ctx, s.program, s.from, s.to, s.Options)
		if err != nil {
			return err
		}
		for _, f := range r.Findings {
			if f.Severity == diag.Error && s.input(f.Witness.Input) == nil {
				return fmt.Errorf("invalid witness: %s", f.Witness.Input)
			}
		}
		return ctx.Err()
	})
}
