package work

import (
	"context"
	"iter"
)

// Ahead starts a sequence on another goroutine, which runs some thousands of values ahead of their use. The returned
// sequence may be used once, and ends at the first error. Once ctx has ended, wait returns when the goroutine has.
func Ahead[T any](ctx context.Context, values iter.Seq2[T, error]) (_ iter.Seq2[T, error], wait func()) {
	const batchValues, batches = 256, 16
	full, empty, done := make(chan []T, batches), make(chan []T, batches+2), make(chan struct{})
	var failure error
	var fault any
	go func() {
		defer close(done)
		defer close(full)
		defer func() { fault = recover() }()
		var batch []T
		send := func() {
			select {
			case full <- batch:
			case <-ctx.Done():
				failure = ctx.Err()
			}
			select {
			case batch = <-empty:
			default:
				batch = nil
			}
		}
		for value, err := range values {
			if err != nil {
				failure = err
				break
			}
			batch = append(batch, value)
			if len(batch) == batchValues {
				send()
			}
			if failure != nil {
				return
			}
		}
		send()
	}()
	return func(yield func(T, error) bool) {
		for batch := range full {
			for i := range batch {
				if !yield(batch[i], nil) {
					return
				}
			}
			clear(batch) // so that it keeps nothing alive
			empty <- batch[:0]
		}
		if fault != nil {
			panic(fault)
		} else if failure != nil {
			yield(*new(T), failure)
		}
	}, func() { <-done }
}
