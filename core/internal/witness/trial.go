package witness

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// steps is the unit of effort: the machine's steps, plus a charge for the work around a run.
type steps int64

const (
	stepsPerRun  steps = 300
	stepsPerNode steps = 12 // built and validated

	// trialSteps ends a run whose data, such as a count of columns, asks for endless work.
	trialSteps = 2_000_000
	// trialDepth is under the 3,000 nested templates at which xsltproc gives up.
	trialDepth = 2500
	// trialTime is the present time of every run, in seconds since 1970.
	trialTime = 1_000_000_000
)

// outcome is what one run of a specimen showed. It is immutable.
type outcome struct {
	sightings []sighting // the first of each fault, in document order
	cost      steps
}

// sighting is a fault, with the nodes of the specimen that were current when the element and its
// offending child were built. A node that is not known is the root.
type sighting struct {
	Fault
	at, culprit int
}

func (o *outcome) find(want Fault) (sighting, bool) {
	if i := slices.IndexFunc(o.sightings, func(s sighting) bool { return want.covers(s.Fault) }); i >= 0 {
		return o.sightings[i], true
	}
	return sighting{}, false
}

func (l *Lab) runOptions(s *specimen) machine.Options {
	params := l.options.Params
	if len(s.params) > 0 {
		params = map[xmltree.Name]xpath.Expr{}
		maps.Copy(params, l.options.Params)
		for _, p := range s.params {
			params[l.options.AnyParams[p.index].Expanded()] = &xpath.Literal{Value: p.value}
		}
	}
	return machine.Options{
		Params: params, StableFiles: true, Steps: cmp.Or(l.options.TrialSteps, trialSteps), Now: time.Unix(trialTime, 0),
		Parse: xmlparse.Options{Loader: l.options.Loader, Limits: limits.Limits{Depth: trialDepth}},
	}
}

// run runs an input on a machine, and judges the result. trace may be nil.
func (l *Lab) run(m *machine.Machine, s *specimen, in input, trace func(machine.Event)) *outcome {
	options := l.runOptions(s)
	options.Stripped, options.Trace = true, trace
	result, err := m.Build(l.ctx, in.doc, options)
	o := &outcome{cost: stepsPerRun + stepsPerNode*steps(in.doc.Len())}
	if err != nil {
		if stop := (*machine.Error)(nil); errors.As(err, &stop) {
			o.cost += steps(stop.Steps)
		}
		if fault, ok := faultOfError(err); ok {
			o.sightings = []sighting{{Fault: fault}}
		}
		return o
	}
	o.cost += steps(result.Steps) + stepsPerNode*steps(result.Doc.Len())
	seen := map[Fault]bool{}
	for f := range l.flaws(result) {
		if !seen[f.Fault] {
			seen[f.Fault] = true
			o.sightings = append(o.sightings, sighting{
				f.Fault, in.owner(f.origin(f.violation.Element).Current), in.owner(f.origin(f.violation.Child).Current),
			})
		}
	}
	return o
}

// owner returns the index in the specimen of a place, or of the root for a place in another tree.
func (in input) owner(p machine.Place) int {
	if p.Doc != in.doc || p.Node < 0 || int(p.Node) >= len(in.owners) {
		return 0
	}
	return in.owners[p.Node]
}

// memo remembers the outcomes of small specimens, which shrinking comes to again and again. A
// remembered outcome is charged like a fresh one, so it changes nothing but the time.
type memo struct {
	mutex    sync.Mutex
	outcomes map[string]*outcome
}

const (
	memoEntries  = 100_000
	memoKeyBytes = 600
)

// key is equal only for specimens that are.
func (s *specimen) key() string {
	key := s.root().write(make([]byte, 0, 256))
	for _, n := range s.nodes {
		key = append(key, byte(n.kind)) // adjacent texts are written as one
	}
	for _, p := range s.params {
		key = fmt.Appendf(key, "%d%q", p.index, p.value)
	}
	return string(key)
}

// try returns the outcome of a specimen.
func (l *Lab) try(s *specimen) *outcome {
	key := s.key()
	l.memo.mutex.Lock()
	o := l.memo.outcomes[key]
	l.memo.mutex.Unlock()
	if o != nil {
		return o
	}
	m := l.machine()
	o = l.run(m, s, l.grammar().build(s, m.Strip(), false), nil)
	if len(key) <= memoKeyBytes {
		l.memo.mutex.Lock()
		defer l.memo.mutex.Unlock()
		if l.memo.outcomes == nil || len(l.memo.outcomes) == memoEntries {
			l.memo.outcomes = map[string]*outcome{}
		}
		l.memo.outcomes[key] = o
	}
	return o
}
