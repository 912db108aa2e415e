package cli

import (
	"context"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

// caught is the signal that interrupted this process, if one has.
var caught atomic.Value

// interruptible turns the first Ctrl-C into a cancelled context, so that a writer can clean
// up. A second one ends the process.
func interruptible(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		defer signal.Stop(signals)
		select {
		case received := <-signals:
			caught.Store(received)
			cancel()
		case <-ctx.Done():
		}
	}()
	return ctx, cancel
}

// dieIfInterrupted ends the process by the signal that it caught, which is how a shell knows to stop a
// loop or a script. Where that is not possible, it returns the status that a shell would show.
func dieIfInterrupted(status int) int {
	received, ok := caught.Load().(syscall.Signal)
	if !ok || status == 0 {
		return status
	}
	signal.Reset(received)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(received) == nil {
		time.Sleep(time.Second) // The signal may be delivered on another thread.
	}
	return 128 + int(received)
}
