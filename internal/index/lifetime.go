package index

import (
	"sync"
	"sync/atomic"
)

// A lifetime keeps an index mapped while it is in use, and lets Close wait for that.
//
// Close waits for every call under way. It cannot wait for an iterator, since it may be called from
// that iterator's own loop. So an iterator only holds the mapping, and the last user releases it.
type lifetime struct {
	calls, iterators atomic.Int64
	closed           atomic.Bool

	mu      sync.Mutex
	changed sync.Cond
	release func() error // nil once it has run
}

// Enter starts a call, which must Leave unless this fails.
func (l *lifetime) Enter() error { return l.join(&l.calls) }

// Leave ends a call.
func (l *lifetime) Leave() { l.part(&l.calls) }

// Iterate runs an iterator, which ends as it would have even if the index is closed meanwhile.
func (l *lifetime) Iterate(run func() error) error {
	if err := l.join(&l.iterators); err != nil {
		return err
	}
	defer l.part(&l.iterators)
	return run()
}

func (l *lifetime) join(users *atomic.Int64) error {
	users.Add(1)
	if l.closed.Load() {
		l.part(users)
		return ErrClosed
	}
	return nil
}

func (l *lifetime) part(users *atomic.Int64) {
	if users.Add(-1) > 0 || !l.closed.Load() {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.changed.Broadcast()
	_ = l.releaseIfUnused() // Unmapping fails only for what is not mapped.
}

func (l *lifetime) releaseIfUnused() error {
	release := l.release
	if release == nil || l.calls.Load()+l.iterators.Load() > 0 {
		return nil
	}
	l.release = nil
	return release()
}

// Close waits for the calls under way, and refuses new ones. It may be called more than once.
func (l *lifetime) Close() error {
	l.closed.Store(true)
	l.mu.Lock()
	defer l.mu.Unlock()
	for l.calls.Load() > 0 {
		l.changed.Wait()
	}
	return l.releaseIfUnused()
}
