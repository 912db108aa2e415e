package server

import (
	"context"
	"net/http"
	"sync/atomic"
	"time"
)

// Most heavy queries take milliseconds, so a short queue spares clients most refusals.
const maxWaiting, maxWait = 128, time.Second

var errBusy = refusal{http.StatusTooManyRequests, "the server is busy with other heavy queries; try again in a second"}

// A gate lets some requests through at a time.
type gate struct {
	slots   chan struct{}
	waiting atomic.Int32
}

func newGate(slots int) *gate { return &gate{slots: make(chan struct{}, slots)} }

func (g *gate) enter(ctx context.Context) error {
	defer g.waiting.Add(-1)
	if g.waiting.Add(1) > maxWaiting {
		return errBusy
	}
	select {
	case g.slots <- struct{}{}:
		return nil
	case <-time.After(maxWait):
		return errBusy
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (g *gate) leave() { <-g.slots }
