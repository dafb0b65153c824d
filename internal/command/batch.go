package command

import (
	"context"
	"runtime"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/failure"
	"github.com/xsltc/xsltc/internal/limits"
)

// heldBack keeps what a document prints until its turn has come.
type heldBack struct {
	data []byte
	most int64
	err  error
}

func (h *heldBack) Write(data []byte) (int, error) {
	if h.err == nil && int64(len(h.data)+len(data)) > h.most {
		h.err = limits.Exceeded(diag.Pos{}, "the size of the output that waits for its turn", h.most, limits.MemoryFlag)
	}
	if h.err != nil {
		return 0, h.err
	}
	h.data = append(h.data, data...)
	return len(data), nil
}

// workers is how many documents are worked on at once.
func workers(documents int) int { return min(documents, runtime.GOMAXPROCS(0)) }

// inOrder does the work for each of n documents over the cores, and reports the results in order,
// so that what is printed does not depend on timing. It keeps only a few results waiting. One
// document's failure does not stop the others; the gravest is returned.
func inOrder[T any](ctx context.Context, n int, work func(i int) T, report func(i int, result T) error) error {
	results := make([]chan T, n)
	for i := range results {
		results[i] = make(chan T, 1)
	}
	const waiting = 4
	tickets := make(chan int, waiting*workers(n))
	for range workers(n) {
		go func() {
			for i := range tickets {
				results[i] <- work(i)
			}
		}()
	}
	defer close(tickets)
	var gravest error
	issued := 0
	for i := range n {
		for ; issued < min(n, i+cap(tickets)) && ctx.Err() == nil; issued++ {
			tickets <- issued
		}
		if i == issued {
			return ctx.Err()
		}
		if err := report(i, <-results[i]); err != nil && (gravest == nil || failure.Of(gravest).IsAnswer()) {
			gravest = told{err}
		}
	}
	return gravest
}
