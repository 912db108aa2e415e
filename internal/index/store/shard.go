package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// A shard file is a header, a table of sections, and the sections in the table's order.
// Everything is little-endian and starts at a multiple of 64, with zeros between.
// A section's checksum covers the zeros after it, so no byte of the file goes unchecked.
type header struct {
	Magic    [8]byte
	Checksum uint32 // of the rest of the header and the table
	Version  uint32
	Sections uint64
	FileSize uint64
	_        [32]byte
}

type entry struct {
	Name         [section.MaxName]byte
	Checksum     uint32
	Offset, Size uint64
}

const (
	shardMagic = "DOCFREQS"
	alignment  = 64 // also the size of the header and of an entry
	checkedAt  = 12 // where the header's checksum starts to count
	// writeSize is large so that the page cache can keep the file in huge pages.
	writeSize = 8 << 20
)

func aligned(size uint64) uint64 { return (size + alignment - 1) &^ (alignment - 1) }

func checksum(sum uint32, data []byte) uint32 { return crc32.Update(sum, crc32.IEEETable, data) }

func (e *entry) name() string { return string(bytes.TrimRight(e.Name[:], "\x00")) }

// layOut returns the pieces of a shard file, in order, and its header.
func layOut(s section.Set) (pieces [][]byte, head header) {
	names := s.Names()
	table := make([]entry, len(names))
	heads := []header{{Magic: [8]byte([]byte(shardMagic)), Version: shardVersion, Sections: uint64(len(names))}}
	pieces = [][]byte{raw.Bytes(heads), raw.Bytes(table)}
	offset := uint64(1+len(names)) * alignment
	for i, name := range names {
		data := section.Get[byte](s, name)
		size := uint64(len(data))
		padding := make([]byte, aligned(size)-size)
		table[i] = entry{Checksum: checksum(checksum(0, data), padding), Offset: offset, Size: size}
		copy(table[i].Name[:], name)
		pieces = append(pieces, data, padding)
		offset += aligned(size)
	}
	heads[0].FileSize = offset
	heads[0].Checksum = checksum(checksum(0, pieces[0][checkedAt:]), pieces[1])
	return pieces, heads[0]
}

// writePieces writes in aligned steps of writeSize.
func writePieces(w io.Writer, pieces [][]byte, size uint64) error {
	buffer := make([]byte, 0, min(size, writeSize))
	for _, piece := range pieces {
		for len(piece) > 0 {
			n := min(len(piece), cap(buffer)-len(buffer))
			buffer = append(buffer, piece[:n]...)
			piece = piece[n:]
			if len(buffer) == cap(buffer) {
				if _, err := w.Write(buffer); err != nil {
					return err
				}
				buffer = buffer[:0]
			}
		}
	}
	_, err := w.Write(buffer)
	return err
}

// Encode returns the shard file for a set of sections.
func Encode(s section.Set) []byte {
	pieces, _ := layOut(s)
	return slices.Concat(pieces...)
}

// A Shard is the contents of one shard file.
type Shard struct {
	Sections section.Set
	Path     string

	data    []byte
	head    header
	table   []entry
	damaged atomic.Bool
}

// Decode checks a shard's header and table, in time independent of its size. The shard uses
// data in place. Errors name path.
func Decode(path string, data []byte) (*Shard, error) {
	if len(data) < alignment {
		return nil, Damaged(path, fmt.Sprintf("it is cut off at %d bytes", len(data)))
	}
	head := raw.View[header](data)[0]
	switch {
	case string(head.Magic[:]) != shardMagic:
		return nil, Damaged(path, "it does not start like a shard")
	case head.FileSize != uint64(len(data)):
		return nil, Damaged(path, sizeFault(int64(len(data)), head.FileSize))
	case head.Sections >= uint64(len(data)/alignment),
		checksum(0, data[checkedAt:(1+head.Sections)*alignment]) != head.Checksum:
		return nil, Damaged(path, "its table of sections fails its checksum")
	case head.Version > Version:
		return nil, tooNew(path, uint64(head.Version))
	}
	shard := &Shard{Sections: section.NewSet(), Path: path, data: data, head: head}
	shard.table = raw.View[entry](data[alignment:])[:head.Sections]
	offset := (1 + head.Sections) * alignment
	for i := range shard.table {
		e := &shard.table[i]
		if e.Offset != offset || e.Size > head.FileSize || offset+aligned(e.Size) > head.FileSize {
			return nil, Damaged(path, fmt.Sprintf("section %q lies outside the file", e.name()))
		}
		section.Put(shard.Sections, e.name(), data[offset:offset+e.Size:offset+e.Size])
		offset += aligned(e.Size)
	}
	if offset != head.FileSize {
		return nil, Damaged(path, "bytes follow its last section")
	}
	return shard, nil
}

func sizeFault(size int64, want uint64) string {
	if uint64(size) < want {
		return fmt.Sprintf("it is cut off at %d of %d bytes", size, want)
	}
	return fmt.Sprintf("it has %d bytes, not %d", size, want)
}

// mapListed maps the file that a manifest lists.
func mapListed(path string, listed ShardFile, fits bool) (*Shard, error) {
	shard, err := mapShard(path, listed.Size, fits)
	if err == nil && shard.head.Checksum != listed.Checksum {
		return nil, errors.Join(Damaged(path, "it is not the shard that the manifest lists"), raw.Unmap(shard.data))
	}
	return shard, err
}

// mapShard leaves no descriptor open.
func mapShard(path string, size uint64, fits bool) (*Shard, error) {
	info, err := os.Stat(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, Damaged(path, "the file is missing")
	}
	if err == nil && (uint64(info.Size()) != size || !info.Mode().IsRegular()) {
		return nil, Damaged(path, sizeFault(info.Size(), size))
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, fserr.Cause(err))
	}
	defer file.Close()
	data, err := raw.Map(file, int(size))
	if err != nil {
		return nil, fmt.Errorf("%s: cannot map it into memory: %w", path, err)
	}
	raw.ReadSparsely(data, fits)
	var shard *Shard
	err = guardMapping(path, func() (err error) {
		shard, err = Decode(path, data)
		return err
	})
	if err != nil {
		return nil, errors.Join(err, raw.Unmap(data))
	}
	return shard, nil
}

// File returns the manifest's record of the shard.
func (s *Shard) File() ShardFile {
	return ShardFile{filepath.Base(s.Path), s.head.FileSize, s.head.Checksum}
}

// Evict lets go of the memory that reading a mapped shard took. It stays readable.
func (s *Shard) Evict() { raw.Evict(s.data) }

// Verify reads every section against its checksum, and reports the share of the file read.
func (s *Shard) Verify(ctx context.Context, report func(fraction float64)) error {
	raw.ExpectWhole(s.data)
	read := (1 + len(s.table)) * alignment
	for i := range s.table {
		e, sum := &s.table[i], uint32(0)
		for piece := range slices.Chunk(s.data[e.Offset:e.Offset+aligned(e.Size)], writeSize) {
			if err := ctx.Err(); err != nil {
				return err
			}
			sum = checksum(sum, piece)
			read += len(piece)
			report(float64(read) / float64(len(s.data)))
		}
		if sum != e.Checksum {
			return Damaged(s.Path, fmt.Sprintf("section %q fails its checksum", e.name()))
		}
	}
	return nil
}
