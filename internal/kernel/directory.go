package kernel

import (
	"github.com/docfreq/docfreq/internal/raw"
	"github.com/docfreq/docfreq/internal/store"
)

// A Directory finds the block that covers a position, for several lists of blocks at once.
// A bucket table gives a block at or before it, and a short scan of the keys gives the block.
type Directory struct {
	// Keys holds, for each block, twice its first position plus its kind. Each list starts at
	// position 0 and ends with EndKey. KeyPadding more of those follow the last list.
	Keys []uint32
	// Buckets holds, for each multiple of a list's bucket width, the block that covers it.
	Buckets []uint32
}

// A List is one list's part of the bucket table.
type List struct {
	First uint32 // its first bucket
	Shift uint32 // log2 of its bucket width
}

const (
	// EndKey is greater than the key of any position.
	EndKey = ^uint32(0)
	// KeyPadding lets a scan read a cache line's worth of keys at a time.
	KeyPadding = 16
)

// Append adds a list of keys for positions up to limit. The caller adds an unused block
// for its EndKey.
func (d *Directory) Append(keys []uint32, limit int) List {
	const blocksPerBucket = 4
	list := List{First: uint32(len(d.Buckets))}
	for limit>>list.Shift > len(keys)/blocksPerBucket {
		list.Shift++
	}
	block := 0
	for bucket := range limit>>list.Shift + 1 {
		for block+1 < len(keys) && int(keys[block+1]/2) <= bucket<<list.Shift {
			block++
		}
		d.Buckets = append(d.Buckets, uint32(len(d.Keys)+block))
	}
	d.Keys = append(append(d.Keys, keys...), EndKey)
	return list
}

// Finish follows the last Append.
func (d *Directory) Finish() {
	for range KeyPadding {
		d.Keys = append(d.Keys, EndKey)
	}
}

// Blocks returns the number of blocks, the unused ones included.
func (d *Directory) Blocks() int { return len(d.Keys) - KeyPadding }

// Valid reports whether Find stays inside the tables for these lists and positions up to limit.
func (d *Directory) Valid(lists []List, limit int) bool {
	if d.Blocks() < 1 || limit >= int(EndKey/2) || d.Keys[d.Blocks()] != EndKey {
		return false
	}
	for _, list := range lists {
		if list.Shift > 31 || int(list.First)+limit>>list.Shift >= len(d.Buckets) {
			return false
		}
	}
	return true
}

// Start returns a block at or before the one that covers position.
func (d *Directory) Start(list List, position uint32) uint32 {
	return min(d.Buckets[list.First+position>>(list.Shift%32)], uint32(d.Blocks()-1))
}

// Find returns the block that covers position, given what Start returned.
func (d *Directory) Find(block, position uint32) uint32 {
	for key := 2*position + 1; d.Keys[block+1] <= key; {
		block++
	}
	return block
}

// Save stores the directory.
func (d *Directory) Save(s store.Sections) {
	store.Put(s, "keys", d.Keys)
	store.Put(s, "buckets", d.Buckets)
}

// OpenDirectory returns what Save stored. The caller checks Valid.
func OpenDirectory(s store.Sections) Directory {
	return Directory{store.Get[uint32](s, "keys"), store.Get[uint32](s, "buckets")}
}

// A Table is a Directory of one list.
type Table struct {
	Directory
	list List
}

// SaveTable stores one list of keys for positions up to limit.
func SaveTable(s store.Sections, keys []uint32, limit int) {
	var d Directory
	s.PutParams(int(d.Append(keys, limit).Shift))
	d.Finish()
	d.Save(s)
}

// OpenTable returns what SaveTable stored.
func OpenTable(s store.Sections, limit int) Table {
	var shift int
	s.Params(&shift)
	t := Table{OpenDirectory(s), List{Shift: uint32(shift)}}
	s.Require(t.Valid([]List{t.list}, limit), "keys")
	return t
}

// FindAll stores the block that covers each position. Its loops are short so that the
// processor overlaps their misses.
func (t *Table) FindAll(positions, blocks []uint32) {
	for i, position := range positions {
		blocks[i] = t.Start(t.list, position)
	}
	raw.Prefetch(t.Keys, blocks[:len(positions)], 0)
	for i, position := range positions {
		blocks[i] = t.Find(blocks[i], position)
	}
}
