package work

import (
	"context"
	"errors"
	"testing"
)

func TestAheadKeepsTheOrderAndTheError(t *testing.T) {
	broken := errors.New("broken")
	for _, count := range []int{0, 256, 10000} {
		values, wait := Ahead(t.Context(), func(yield func(int, error) bool) {
			for i := range count {
				yield(i, nil)
			}
			yield(0, broken)
		})
		next, failed := 0, false
		for value, err := range values {
			failed = errors.Is(err, broken)
			next += Bit(err == nil && value == next)
		}
		wait()
		if next != count || !failed {
			t.Errorf("%d of %d values came in order, and the error last is %v", next, count, failed)
		}
	}
}

func TestAheadStopsAnEndlessSequence(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stopped := false
	_, wait := Ahead(ctx, func(yield func(int, error) bool) {
		for !stopped {
			stopped = !yield(1, nil)
		}
	})
	stop()
	wait()
	if !stopped {
		t.Error("wait returned while the sequence ran")
	}
}
