package build

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"strings"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// ErrChanged means that a build cannot resume, as it is not given what it was given before.
var ErrChanged = errors.New("the documents or options differ from those of the interrupted build")

// An origin is stored in each shard. A resumed build compares it with the documents that it is
// given, and so learns whether a shard that was left behind is the one that it would build.
type origin struct {
	Ordinal   uint64 // among the shards of its build
	Documents uint64
	Digest    [sha256.Size]byte // of the settings and of all documents so far
}

const originSection = "origin"

type salvagedShard struct {
	origin
	file      store.ShardFile
	isUnified bool
}

// resumeState hashes the documents that a builder is given, to write and to check origins.
type resumeState struct {
	origin
	hash     hash.Hash
	buffer   *bufio.Writer
	salvaged []salvagedShard // those whose documents are still to come
}

func newResumeState(s index.Settings) *resumeState {
	s.Source = "" // It changes no shard.
	t := &resumeState{hash: sha256.New()}
	t.buffer = bufio.NewWriter(t.hash)
	t.write([]byte(strings.Join(s.Words(), " ")))
	return t
}

// salvage finds the unbroken row of shards that an interrupted build began with.
func (t *resumeState) salvage(w *store.Writer) (files []store.ShardFile) {
	found := map[uint64]salvagedShard{}
	w.Salvage(func(s *store.Shard) {
		if origins := section.Get[origin](s.Sections, originSection); len(origins) == 1 && origins[0].Documents > 0 {
			found[origins[0].Ordinal] = salvagedShard{origins[0], s.File(), shard.IsUnified(s.Sections)}
		}
	})
	for next, ok := found[0]; ok; next, ok = found[uint64(len(files))] {
		t.salvaged = append(t.salvaged, next)
		files = append(files, next.file)
	}
	return files
}

func (t *resumeState) write(data []byte) {
	// A hash takes everything.
	_, _ = t.buffer.Write(binary.AppendUvarint(t.buffer.AvailableBuffer(), uint64(len(data))))
	_, _ = t.buffer.Write(data)
}

func (t *resumeState) add(name string, labels []string, parts []Part) {
	t.Documents++
	t.write([]byte(name))
	for _, label := range labels {
		t.write([]byte(label))
	}
	t.write(binary.AppendUvarint(nil, uint64(len(parts))))
	for _, part := range parts {
		t.write([]byte(part.Name))
		t.write(part.Text)
	}
}

// cut returns the origin of a shard that ends here.
func (t *resumeState) cut() origin {
	_ = t.buffer.Flush()
	ended := t.origin
	t.hash.Sum(ended.Digest[:0])
	t.origin = origin{Ordinal: ended.Ordinal + 1}
	return ended
}

// skip passes over a document that a salvaged shard should hold, and keeps the shard at its last.
func (b *Builder) skip(name string, labels []string, parts []Part) error {
	t := b.resume
	next := t.salvaged[0]
	t.add(name, labels, parts)
	if t.Documents < next.Documents {
		return nil
	}
	if t.cut() != next.origin {
		return b.changed(fmt.Sprintf("in the %d documents up to %q", next.Documents, name))
	}
	b.writer.Keep(next.file)
	t.salvaged = t.salvaged[1:]
	b.shards++
	b.Resumed++
	b.settings.Unified = b.settings.Unified || next.isUnified
	if b.progress != nil {
		b.progress(b.shards-1, "resume", 1)
	}
	return nil
}

func (b *Builder) changed(where string) error {
	return fmt.Errorf("%s: %w, %s; restore them, or start over without resuming", b.dir, ErrChanged, where)
}

// isResuming reports whether the next document belongs to a shard that is already built.
func (b *Builder) isResuming() bool { return b.resume != nil && len(b.resume.salvaged) > 0 }
