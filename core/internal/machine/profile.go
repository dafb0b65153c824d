package machine

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/xsltc/xsltc/internal/mtt"
)

// Profile adds up the calls and times of templates over any number of runs, concurrent ones too.
// The zero Profile is empty.
type Profile struct {
	mutex   sync.Mutex
	entries map[*mtt.Proc]Entry
}

// Entry is what one template cost. Total includes what it called, and counts recursion once.
type Entry struct {
	Proc        *mtt.Proc
	Calls       int64
	Self, Total time.Duration
}

// Entries returns the templates that were called, the costliest first.
func (p *Profile) Entries() []Entry {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	list := make([]Entry, 0, len(p.entries))
	for _, e := range p.entries {
		list = append(list, e)
	}
	slices.SortFunc(list, func(a, b Entry) int {
		return cmp.Or(cmp.Compare(b.Self, a.Self), cmp.Compare(a.Proc.Name, b.Proc.Name))
	})
	return list
}

func (p *Profile) add(c *clock) {
	c.leave(nil, 0)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.entries == nil {
		p.entries = map[*mtt.Proc]Entry{}
	}
	for proc, t := range c.timers {
		old := p.entries[proc]
		p.entries[proc] = Entry{proc, old.Calls + t.Calls, old.Self + t.Self, old.Total + t.Total}
	}
}

// clock times the templates of one run.
type clock struct {
	timers  map[*mtt.Proc]*timer
	active  []*timer // each at its outermost call
	running *timer
	since   time.Time
}

type timer struct {
	Entry
	depth   int // of its outermost call in progress, or 0
	entered time.Time
}

func newClock() *clock { return &clock{timers: map[*mtt.Proc]*timer{}} }

func (c *clock) switchTo(t *timer) {
	now := time.Now()
	if c.running != nil {
		c.running.Self += now.Sub(c.since)
	}
	c.running, c.since = t, now
}

func (c *clock) enter(proc *mtt.Proc, depth int) {
	t := c.timers[proc]
	if t == nil {
		t = &timer{}
		c.timers[proc] = t
	}
	c.switchTo(t)
	if t.Calls++; t.depth == 0 {
		t.depth, t.entered = depth, c.since
		c.active = append(c.active, t)
	}
}

// leave returns to the caller, which is at the given depth.
func (c *clock) leave(caller *mtt.Proc, depth int) {
	c.switchTo(c.timers[caller])
	for len(c.active) > 0 && c.active[len(c.active)-1].depth > depth {
		t := c.active[len(c.active)-1]
		t.Total += c.since.Sub(t.entered)
		t.depth, c.active = 0, c.active[:len(c.active)-1]
	}
}
