package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"
)

// side is one way to do the work of a row: processes that run one after the other.
type side struct {
	name      string
	processes []process
	folder    string // if set, its result is the files that it writes there, and not its standard output
}

// trial is the sides of a row, with their inputs in place.
type trial struct {
	ours, reference side
	rivals          []side
	// agreeing are two sides that must give the same result, but for what unspecified matches.
	agreeing    []side
	unspecified *regexp.Regexp
}

// row is one line of a table. Its inputs are generated only if it is chosen.
type row struct {
	name    string
	prepare func(*inputs) trial
}

// ratio is our cost over another's.
type ratio struct{ time, memory float64 }

// comparison has the median cost of a side, and the medians of our ratios to it.
type comparison struct {
	name string
	cost
	ratio  ratio
	failed bool
}

type result struct {
	name            string
	ours, reference comparison
	rivals          []comparison
}

// A row is repeated until its budget is spent, within these bounds. The rivals sit out all but the
// first rounds, since a Java machine takes as long to start as fifty runs of the others.
const (
	leastRounds = 5
	mostRounds  = 41
	rivalRounds = 3
)

// measure runs the sides in turn, round after round, so that a slow spell of the machine meets them all.
func (b *bench) measure(r row) (result, error) {
	in := &inputs{folder: b.scratch}
	t := r.prepare(in)
	if err := errors.Join(in.err, b.agree(t)); err != nil {
		return result{}, err
	}
	sides := append([]side{t.ours, t.reference}, t.rivals...)
	costs := make([][]cost, len(sides))
	var spent time.Duration
	for round := 0; round < leastRounds || round < mostRounds && spent < b.budget; round++ {
		for turn := range sides {
			i, isRival := turn, turn >= 2
			if !isRival {
				i = (turn + round) % 2 // neither always runs first
			} else if round >= rivalRounds || len(costs[i]) < round {
				continue
			}
			started := time.Now()
			c, err := b.perform(sides[i])
			switch {
			case err == nil:
				costs[i] = append(costs[i], c)
			case isRival:
				fmt.Fprintln(os.Stderr, err)
				costs[i] = nil
			default:
				return result{}, err
			}
			if !isRival {
				spent += time.Since(started)
			}
		}
	}
	all := make([]comparison, len(sides))
	for i, s := range sides {
		all[i] = compare(s.name, costs[0], costs[i])
	}
	return result{r.name, all[0], all[1], all[2:]}, nil
}

func (b *bench) standardOutput() string { return filepath.Join(b.scratch, "output") }

// perform runs a side once. The times of its processes add up, and their peaks do not.
func (b *bench) perform(s side) (total cost, err error) {
	if err := errors.Join(os.RemoveAll(s.folder), os.RemoveAll(b.standardOutput())); err != nil {
		return total, err
	}
	for _, p := range s.processes {
		c, err := b.execute(p, b.standardOutput())
		if err != nil {
			return total, err
		}
		total = cost{total.time + c.time, max(total.peak, c.peak)}
	}
	return total, nil
}

func (b *bench) agree(t trial) error {
	var first []byte
	for i, s := range t.agreeing {
		text, err := b.resultOf(s)
		if err != nil {
			return err
		}
		if t.unspecified != nil {
			text = t.unspecified.ReplaceAll(text, nil)
		}
		if i == 0 {
			first = text
		}
		if len(text) == 0 {
			return fmt.Errorf("%s gave no result", s.name)
		}
		if !bytes.Equal(text, first) {
			return fmt.Errorf("%s and %s gave different results", t.agreeing[0].name, s.name)
		}
	}
	return nil
}

func (b *bench) resultOf(s side) (text []byte, err error) {
	if _, err := b.perform(s); err != nil {
		return nil, err
	}
	if s.folder == "" {
		return os.ReadFile(b.standardOutput())
	}
	files, err := os.ReadDir(s.folder)
	for _, f := range files {
		data, err := os.ReadFile(filepath.Join(s.folder, f.Name()))
		if err != nil {
			return nil, err
		}
		text = append(text, data...)
	}
	return text, err
}

// compare pairs the costs of each round.
func compare(name string, ours, theirs []cost) comparison {
	if len(theirs) == 0 {
		return comparison{name: name, failed: true}
	}
	median := func(of func(round int) float64) float64 {
		values := make([]float64, len(theirs))
		for i := range values {
			values[i] = of(i)
		}
		slices.Sort(values)
		return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
	}
	return comparison{
		name: name,
		cost: cost{
			time: time.Duration(median(func(i int) float64 { return float64(theirs[i].time) })),
			peak: int64(median(func(i int) float64 { return float64(theirs[i].peak) })),
		},
		ratio: ratio{
			time:   median(func(i int) float64 { return float64(ours[i].time) / float64(theirs[i].time) }),
			memory: median(func(i int) float64 { return float64(ours[i].peak) / float64(theirs[i].peak) }),
		},
	}
}
