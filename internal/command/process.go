package command

import (
	"context"
	"os"
	"os/signal"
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
