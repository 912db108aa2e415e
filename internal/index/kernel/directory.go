package kernel

import (
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// A Directory finds the block that covers a position, for several lists of blocks at once, in
// one cache miss. It takes 36 bits a block. A search goes down three levels:
//
//	Buckets  position >> Shift gives a line at or before the right one    (in the cache)
//	Tops     step on while the next line starts at or before the position (in the cache)
//	Keys     count the keys of that line that are not past the position   (one miss)
type Directory struct {
	// Keys holds, for each block, twice its first position plus its kind. Each list starts at
	// position 0 and ends with EndKey, and more of those fill the last line.
	Keys []uint32
	// Tops holds the first key of each line of Keys, and then TopsScan EndKeys.
	Tops []uint32
	// Buckets holds, for each multiple of a list's bucket width, the line that covers it.
	Buckets []uint32
}

// A List is one list's part of a directory.
type List struct {
	Bucket   uint32 // its first
	Shift    uint32 // log2 of its bucket width
	Block    uint32 // its first
	LastLine uint32
}

// bucket returns the place in Buckets that covers a position.
func (l *List) bucket(position uint32) uint32 { return l.Bucket + position>>(l.Shift%32) }

const (
	// EndKey is greater than the key of any position.
	EndKey = ^uint32(0)
	// LineKeys is the number of keys in a cache line.
	LineKeys = 16
	// TopsScan is the number of tops that one vector holds.
	TopsScan = 8
)

// Append adds a list of keys for positions up to limit. The caller adds an unused block
// for its EndKey.
func (d *Directory) Append(keys []uint32, limit int) List {
	first := len(d.Keys)
	list := List{
		Bucket: uint32(len(d.Buckets)), Block: uint32(first), LastLine: uint32((first + len(keys) - 1) / LineKeys),
	}
	for limit>>list.Shift > len(keys)/LineKeys {
		list.Shift++
	}
	block := 0
	for bucket := range limit>>list.Shift + 1 {
		for block+1 < len(keys) && int(keys[block+1]/2) <= bucket<<list.Shift {
			block++
		}
		d.Buckets = append(d.Buckets, uint32((first+block)/LineKeys))
	}
	d.Keys = append(append(d.Keys, keys...), EndKey)
	return list
}

// Save completes the directory and stores it.
func (d *Directory) Save(s section.Set) {
	for len(d.Keys)%LineKeys != 0 {
		d.Keys = append(d.Keys, EndKey)
	}
	for line := 0; line < len(d.Keys); line += LineKeys {
		d.Tops = append(d.Tops, d.Keys[line])
	}
	for range TopsScan {
		d.Tops = append(d.Tops, EndKey)
	}
	section.Put(s, "keys", d.Keys)
	section.Put(s, "tops", d.Tops)
	section.Put(s, "buckets", d.Buckets)
}

// OpenDirectory returns what Save stored. The caller checks Valid.
func OpenDirectory(s section.Set) Directory {
	return Directory{section.Get[uint32](s, "keys"), section.Get[uint32](s, "tops"), section.Get[uint32](s, "buckets")}
}

// Valid reports whether a search stays inside the tables for these lists and positions up to limit.
func (d *Directory) Valid(lists []List, limit int) bool {
	lines := len(d.Keys) / LineKeys
	if len(d.Keys)%LineKeys != 0 || len(d.Tops) != lines+TopsScan || limit >= int(EndKey/2) {
		return false
	}
	for _, list := range lists {
		if list.Shift > 31 || int(list.Bucket)+limit>>list.Shift >= len(d.Buckets) ||
			int(list.Block) >= len(d.Keys) || int(list.LastLine) >= lines {
			return false
		}
	}
	return true
}

// start returns the list's first block in the line that covers position. That is seldom more than three
// lines after the bucket's, so it takes those steps without a branch.
func (d *Directory) start(list *List, position uint32) uint32 {
	line, bound := min(d.Buckets[list.bucket(position)], list.LastLine), 2*position+1
	for {
		tops, left := (*[4]uint32)(d.Tops[line:]), list.LastLine-line
		passed := uint32(work.Bit(tops[1] <= bound))
		passed += passed & uint32(work.Bit(tops[2] <= bound))
		passed += passed / 2 & uint32(work.Bit(tops[3] <= bound))
		line += passed ^ (passed^left)&-uint32(work.Bit(left < passed))
		if passed < 3 || line == list.LastLine {
			return max(line*LineKeys, list.Block)
		}
	}
}

// find returns the block that covers position, given what start returned and the list's last block. It is
// a binary search without branches.
func (d *Directory) find(block, last, position uint32) uint32 {
	line := (*[LineKeys]uint32)(d.Keys[block&^(LineKeys-1):])
	at, end := block%LineKeys, min(last-block&^(LineKeys-1), LineKeys-1)
	bound := 2*position + 1
	// The compiler makes a branch of any condition that an address depends on, so these are masks.
	step := func(by uint32) {
		at += by & -uint32(work.Bit(at+by <= end)&work.Bit(line[(at+by)%LineKeys] <= bound))
	}
	step(8)
	step(4)
	step(2)
	step(1)
	return block&^(LineKeys-1) + at
}

// A Table is a Directory of one list.
type Table struct {
	Directory
	list List
}

// SaveTable stores one list of keys for positions up to limit.
func SaveTable(s section.Set, keys []uint32, limit int) {
	var d Directory
	section.Put(s, "lists", []List{d.Append(keys, limit)})
	d.Save(s)
}

// OpenTable returns what SaveTable stored.
func OpenTable(s section.Set, limit int) Table {
	t := Table{Directory: OpenDirectory(s)}
	lists := section.Get[List](s, "lists")
	if s.Require(len(lists) == 1 && t.Valid(lists, limit), "keys") {
		t.list = lists[0]
	}
	return t
}

// FindAll stores the block that covers each position, and overlaps their cache misses.
func (t *Table) FindAll(positions, blocks []uint32) {
	for i, position := range positions {
		blocks[i] = t.start(&t.list, position)
	}
	raw.Prefetch(t.Keys, blocks[:len(positions)], 0)
	for i, position := range positions {
		blocks[i] = t.find(blocks[i], uint32(len(t.Keys)), position)
	}
}
