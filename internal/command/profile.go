package command

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
)

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

// timing is one line of --timing.
func timing(stage, file string, took time.Duration) string {
	return fmt.Sprintf("%s %s took %.1f ms\n", stage, diag.Printable(file), milliseconds(took))
}

// profile is what --profile adds up over the documents of a run.
type profile struct {
	mutex sync.Mutex
	costs map[*mtt.Proc]cost
}

type cost struct {
	calls       int64
	self, total time.Duration
}

func (p *profile) add(template *mtt.Proc, calls int64, self, total time.Duration) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.costs == nil {
		p.costs = map[*mtt.Proc]cost{}
	}
	old := p.costs[template]
	p.costs[template] = cost{old.calls + calls, old.self + self, old.total + total}
}

// String lists the templates, the costliest first.
func (p *profile) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "%10s %10s %10s  %s\n", "calls", "self ms", "total ms", "template")
	for _, template := range slices.SortedFunc(maps.Keys(p.costs), func(a, b *mtt.Proc) int {
		return cmp.Or(cmp.Compare(p.costs[b].self, p.costs[a].self), cmp.Compare(a.Name, b.Name))
	}) {
		c := p.costs[template]
		fmt.Fprintf(&out, "%10d %10.2f %10.2f  %s\n", c.calls, milliseconds(c.self), milliseconds(c.total),
			diag.Printable(template.Name+"  "+template.Pos.String()))
	}
	return out.String()
}
