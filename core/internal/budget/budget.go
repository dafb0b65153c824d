// Package budget bounds work that can explode. It counts steps, not time, so that a verdict is the
// same on every machine.
package budget

import "context"

// Budget counts the steps of one goroutine.
type Budget struct {
	ctx        context.Context
	spent, end int64
	nextPoll   int64
}

// pollEvery keeps the check for cancellation off the hot path.
const pollEvery = 1 << 12

// New returns a budget that also runs out when ctx is done. Outside Within it has no bound.
func New(ctx context.Context) *Budget { return &Budget{ctx: ctx, end: -1} }

type exhausted struct{}

// Within runs work, and abandons it once it has spent more than steps. It reports whether work
// finished. Whatever work memoises must be complete at each call of Spend.
func (b *Budget) Within(steps int64, work func()) (finished bool) {
	outer := b.end
	b.end, b.nextPoll = b.spent+steps, b.spent
	defer func() {
		b.end = outer
		if finished {
			return
		}
		if r := recover(); r != (exhausted{}) {
			panic(r)
		}
	}()
	work()
	return true
}

// Spend counts n steps.
func (b *Budget) Spend(n int) {
	b.spent += int64(n)
	if b.end < 0 {
		return
	}
	if b.spent > b.end {
		panic(exhausted{})
	}
	if b.spent > b.nextPoll {
		b.nextPoll = b.spent + pollEvery
		if b.ctx.Err() != nil {
			panic(exhausted{})
		}
	}
}

// Spent returns the steps counted so far.
func (b *Budget) Spent() int64 { return b.spent }
