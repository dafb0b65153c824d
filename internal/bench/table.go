package main

import (
	"fmt"
	"math"
	"strings"
)

// group is the rows of one table.
type group struct {
	name    string // what the names of its rows start with
	work    string
	against string
	target  target
	rows    []row
}

// target bounds the ratios of a group. A zero bounds nothing.
type target struct {
	mean   float64 // the geometric mean of the times
	time   float64 // of each row
	memory float64 // of each row
}

// verdict is the group's line in the table of targets.
func (g group) verdict(results []result) string {
	var worst ratio
	for _, r := range results {
		worst = ratio{max(worst.time, r.reference.ratio.time), max(worst.memory, r.reference.ratio.memory)}
	}
	var wanted, measured []string
	met := "yes"
	bound := func(what string, most, value float64) {
		if most == 0 {
			return
		}
		wanted = append(wanted, fmt.Sprintf("%s %gx", what, most))
		measured = append(measured, times(value))
		if !(value <= most) {
			met = "**no**"
		}
	}
	each := ""
	if len(results) > 1 {
		each = "worst "
	}
	bound("mean time", g.target.mean, mean(results))
	bound(each+"time", g.target.time, worst.time)
	bound(each+"memory", g.target.memory, worst.memory)
	return line(g.work, g.against, strings.Join(wanted, ", "), strings.Join(measured, ", "), met)
}

// mean is the geometric mean of the ratios of time.
func mean(results []result) float64 {
	sum := 0.0
	for _, r := range results {
		sum += math.Log(r.reference.ratio.time)
	}
	return math.Exp(sum / float64(len(results)))
}

func (g group) table(results []result) string {
	first := results[0]
	columns := []string{"row", first.ours.name, first.reference.name, "time", "memory"}
	for _, rival := range first.rivals {
		columns = append(columns, "against "+rival.name)
	}
	text := fmt.Sprintf("\n### %s\n\n%s", g.work, header(columns...))
	for _, r := range results {
		cells := []string{g.name + "/" + r.name, r.ours.String(), r.reference.String(), times(r.reference.ratio.time), times(r.reference.ratio.memory)}
		for _, rival := range r.rivals {
			if rival.failed {
				cells = append(cells, "it fails")
			} else {
				cells = append(cells, times(rival.ratio.time)+", "+times(rival.ratio.memory))
			}
		}
		text += line(cells...)
	}
	if len(results) > 2 {
		text += fmt.Sprintf("\nThe geometric mean of the time is %s.\n", times(mean(results)))
	}
	return text
}

func (c cost) String() string {
	return fmt.Sprintf("%.1f ms, %.0f MB", c.time.Seconds()*1e3, float64(c.peak)/megabyte)
}

func times(ratio float64) string { return fmt.Sprintf("%.2fx", ratio) }

func line(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

func header(columns ...string) string {
	return line(columns...) + strings.Repeat("|---", len(columns)) + "|\n"
}
