package docfreq

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash"
	"strings"

	"github.com/docfreq/docfreq/internal/store"
)

// An origin is stored in each shard, so that one that an interrupted build left can be told to
// be what the same input would give again.
type origin struct {
	Ordinal   uint64 // among the shards of its build
	Documents uint64
	Digest    [sha256.Size]byte // of the settings and of all documents so far
}

const originSection = "origin"

type salvagedShard struct {
	origin
	file store.ShardFile
}

// A trail follows the documents that a builder is given.
type trail struct {
	origin
	hash     hash.Hash
	buffer   *bufio.Writer
	salvaged []salvagedShard // those whose documents are still to come
}

func newTrail(s settings) *trail {
	t := &trail{hash: sha256.New()}
	t.buffer = bufio.NewWriter(t.hash)
	t.write([]byte(strings.Join(s.words(), " ")))
	return t
}

// salvage finds the unbroken row of shards that an interrupted build began with.
func (t *trail) salvage(w *store.Writer) (files []store.ShardFile) {
	found := map[uint64]salvagedShard{}
	w.Salvage(func(s *store.Shard) {
		if origins := store.Get[origin](s.Sections, originSection); len(origins) == 1 && origins[0].Documents > 0 {
			found[origins[0].Ordinal] = salvagedShard{origins[0], s.File()}
		}
	})
	for next, ok := found[0]; ok; next, ok = found[uint64(len(files))] {
		t.salvaged, files = append(t.salvaged, next), append(files, next.file)
	}
	return files
}

func (t *trail) write(data []byte) {
	_, _ = t.buffer.Write(binary.AppendUvarint(t.buffer.AvailableBuffer(), uint64(len(data)))) // A hash takes everything.
	_, _ = t.buffer.Write(data)
}

func (t *trail) add(name string, parts []Part) {
	t.Documents++
	t.write([]byte(name))
	t.write(binary.AppendUvarint(nil, uint64(len(parts))))
	for _, part := range parts {
		t.write([]byte(part.Name))
		t.write(part.Text)
	}
}

// cut returns the origin of a shard that ends here.
func (t *trail) cut() origin {
	_ = t.buffer.Flush()
	ended := t.origin
	t.hash.Sum(ended.Digest[:0])
	t.origin = origin{Ordinal: ended.Ordinal + 1}
	return ended
}

// skip passes over a document that a salvaged shard should hold, and keeps the shard at its last.
func (b *Builder) skip(name string, parts []Part) error {
	t := b.trail
	next := t.salvaged[0]
	if t.add(name, parts); t.Documents < next.Documents {
		return nil
	}
	if t.cut() != next.origin {
		return b.changed(fmt.Sprintf("in the %d documents up to %q", next.Documents, name))
	}
	b.writer.Keep(next.file)
	t.salvaged = t.salvaged[1:]
	b.shards++
	if b.progress != nil {
		b.progress(Progress{b.shards - 1, "resume", 1})
	}
	return nil
}

func (b *Builder) changed(where string) error {
	return fmt.Errorf("%s: %w, %s; restore them, or start over without resuming", b.dir, ErrChanged, where)
}

// Suspend is Close, but leaves the finished shards on disk, out of sight of readers, for a
// builder with Resume. It returns how many there are.
func (b *Builder) Suspend() (shards int, err error) {
	if writer := b.release(); writer != nil {
		return writer.Suspend()
	}
	return 0, nil
}
