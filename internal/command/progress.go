package command

import (
	"fmt"
	"os"
	"sync"
	"time"
)

// showProgress keeps one line up to date until stop is called, once a check has taken long enough
// to be waited for. The clock moves even while the counts do not.
func (s *Session) showProgress() (update func(done, total int), stop func()) {
	var counts string // under the session's mutex
	update = func(done, total int) {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		counts = fmt.Sprintf(" %d of %d,", done, total)
	}
	var drawing sync.WaitGroup
	stopped, started := make(chan struct{}), time.Now()
	drawing.Go(func() {
		for wait := 500 * time.Millisecond; ; wait = 200 * time.Millisecond {
			select {
			case <-stopped:
				return
			case <-time.After(wait):
				s.mutex.Lock()
				s.progress = true
				fmt.Fprintf(os.Stderr, "\r\x1b[Kchecking:%s %.0f s (Ctrl-C prints what is known)", counts, time.Since(started).Seconds())
				s.mutex.Unlock()
			}
		}
	})
	return update, func() {
		close(stopped)
		drawing.Wait()
		s.say("")
	}
}
