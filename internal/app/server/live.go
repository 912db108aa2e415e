package server

import (
	"log/slog"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/store"
)

// A snapshot is one state of the index. A request keeps to one, and its last user closes it.
type snapshot struct {
	*docfreq.Index
	info     docfreq.Info
	examples func() []string
	users    atomic.Int64
	opened   []string // when, as the value of a header
}

func newSnapshot(index *docfreq.Index) *snapshot {
	s := &snapshot{Index: index, info: index.Info()}
	s.examples = sync.OnceValue(s.drawExamples)
	s.opened = []string{strconv.FormatInt(time.Now().UnixNano(), 36)}
	s.users.Store(1)
	return s
}

func (s *snapshot) release() {
	if s.users.Add(-1) == 0 {
		s.Close()
	}
}

// live follows the index in a folder. Each request looks at the manifest, so one that is sent
// after a writer has ended sees its change.
type live struct {
	dir string
	log *slog.Logger

	mu      sync.RWMutex
	current *snapshot
	stamp   store.Stamp // zero at first, since the index may have changed since it was opened
	reloads atomic.Uint64
	failure string // the last one logged
}

func newLive(index *docfreq.Index, dir string, log *slog.Logger) *live {
	l := &live{dir: dir, log: log, current: newSnapshot(index)}
	l.acquire().release()
	return l
}

// acquire returns the newest state, which the caller must release.
func (l *live) acquire() *snapshot {
	var now store.Stamp
	if l.dir != "" {
		now = store.StampOf(l.dir)
	}
	l.mu.RLock()
	if !now.Equal(l.stamp) {
		l.mu.RUnlock()
		l.reload()
		l.mu.RLock()
	}
	defer l.mu.RUnlock()
	l.current.users.Add(1)
	return l.current
}

func (l *live) reload() {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := store.StampOf(l.dir)
	if now.Equal(l.stamp) {
		return
	}
	index, err := docfreq.Open(l.dir)
	if err != nil {
		// The cause may pass, as a lack of file descriptors does, so each request tries again.
		if err.Error() != l.failure {
			l.log.Error("the changed index does not open, so the old one stays until it does", "error", err)
		}
		l.failure = err.Error()
		return
	}
	l.stamp, l.failure = now, ""
	l.current.release()
	l.current = newSnapshot(index)
	l.reloads.Add(1)
	l.log.Info("opened the index", "documents", l.current.info.Documents, "shards", len(l.current.info.Shards))
}

func (l *live) close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.current.release()
}
