// Package work runs long jobs: on every core, with progress, and until cancelled.
package work

import (
	"context"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// A Job carries a context and a progress meter through the stages of a build.
// Its methods may be called from several goroutines, except Begin.
type Job struct {
	ctx    context.Context
	report func(stage string, fraction float64)

	mu          sync.Mutex
	stage       string
	from, to    float64
	done, total int
	reported    float64
}

// New returns a job that calls report, if it is not nil, one call at a time, with the
// current stage and the share of the whole job that is done.
func New(ctx context.Context, report func(stage string, fraction float64)) *Job {
	return &Job{ctx: ctx, report: report}
}

// Background returns a job that nobody watches or cancels.
func Background() *Job { return New(context.Background(), nil) }

// Begin starts a stage of about units steps.
func (j *Job) Begin(stage Stage, units int) {
	j.stage = stages[stage].name
	j.from = j.to
	j.to = max(j.to, stages[stage].until)
	j.done, j.total = 0, max(units, 1)
	if j.report != nil {
		j.reported = j.from
		j.report(j.stage, j.from)
	}
}

// Advance records finished steps, and returns an error once the job is cancelled.
func (j *Job) Advance(units int) error {
	if j.report != nil {
		j.mu.Lock()
		defer j.mu.Unlock()
		j.done = min(j.done+units, j.total)
		if now := min(j.to, j.from+(j.to-j.from)*float64(j.done)/float64(j.total)); now >= j.reported+0.001 {
			j.reported = now
			j.report(j.stage, now)
		}
	}
	return j.ctx.Err()
}

// Err returns an error once the job is cancelled.
func (j *Job) Err() error { return j.ctx.Err() }

// Workers returns the number of goroutines that Each uses for that many tasks.
func Workers(tasks int) int { return max(1, min(tasks, runtime.GOMAXPROCS(0))) }

// Each calls do for tasks 0 to tasks-1, on all cores, and stops at the first error.
// Calls with the same worker number never overlap, so they can share scratch space.
// A panic, or a fault in a mapped file, is passed on to the calling goroutine.
func Each(tasks int, do func(worker, task int) error) error { return each(Workers(tasks), tasks, do) }

// EachOn is Each on at most some workers.
func EachOn(workers, tasks int, do func(worker, task int) error) error {
	return each(min(workers, Workers(tasks)), tasks, do)
}

type oneCoreKey struct{}

// OnOneCore returns a context under which Share leaves the other cores free.
func OnOneCore(ctx context.Context) context.Context {
	return context.WithValue(ctx, oneCoreKey{}, true)
}

// OnAllCores undoes OnOneCore.
func OnAllCores(ctx context.Context) context.Context {
	return context.WithValue(ctx, oneCoreKey{}, nil)
}

// Cores returns how many cores Share uses under a context.
func Cores(ctx context.Context) int {
	if ctx.Value(oneCoreKey{}) != nil {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}

// Share is Each for a query: it stops when the context ends, and uses the cores that that allows.
func Share(ctx context.Context, tasks int, do func(task int) error) error {
	workers := 1
	if tasks > 1 {
		workers = min(tasks, Cores(ctx))
	}
	return each(workers, tasks, func(_, task int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return do(task)
	})
}

func each(workers, tasks int, do func(worker, task int) error) error {
	var next atomic.Int64
	var failure atomic.Pointer[error]
	var fault atomic.Pointer[any]
	run := func(worker int) {
		if workers > 1 {
			defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
			defer func() {
				if value := recover(); value != nil {
					fault.CompareAndSwap(nil, new(value))
				}
			}()
		}
		for failure.Load() == nil && fault.Load() == nil {
			task := int(next.Add(1) - 1)
			if task >= tasks {
				return
			}
			if err := do(worker, task); err != nil {
				failure.CompareAndSwap(nil, new(err))
			}
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		others.Go(func() { run(worker) })
	}
	run(0)
	others.Wait()
	if value := fault.Load(); value != nil {
		panic(*value)
	}
	if err := failure.Load(); err != nil {
		return *err
	}
	return nil
}

// Ranges cuts [0, n) into pieces of the given size, calls do for each on all cores, and
// advances the job by n.
func (j *Job) Ranges(n, size int, do func(lo, hi int)) error {
	return Each((n+size-1)/size, func(_, task int) error {
		lo, hi := task*size, min(n, (task+1)*size)
		do(lo, hi)
		return j.Advance(hi - lo)
	})
}

// Bit returns 1 for true. The compiler makes it a flag move, so hot loops use it to avoid a
// branch that the processor could not predict.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
