package command

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"
)

// interruptible returns a context that Ctrl-C ends. The work then has a while to print what it knows
// and remove its temporary files; a process that waits on a pipe would never notice. A second
// Ctrl-C ends the process at once.
func (s *Session) interruptible() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		signal.Stop(signals)
		cancel()
		time.Sleep(time.Second)
		for s.checking.Load() {
			time.Sleep(time.Second)
		}
		s.Tell(ctx.Err())
		os.Exit(2)
	}()
	return ctx
}

// tuneCollector puts off the first collection, since most commands end before one is worth it, and
// makes the collector work harder near the limit on memory. GOGC and GOMEMLIMIT take precedence.
func tuneCollector(memory int64) {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(max(memory+memory/4, 1<<30))
	}
	if os.Getenv("GOGC") == "" {
		const firstCollection = 800 // percent of the runtime's least heap of 4 MB
		usual := debug.SetGCPercent(firstCollection)
		runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}
