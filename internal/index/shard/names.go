package shard

import (
	"math"
	"sync/atomic"

	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// Names gathers a list of names.
type Names struct {
	text []byte
	ends []int
}

// Add appends a name.
func (n *Names) Add(name string) {
	n.text = append(n.text, name...)
	n.ends = append(n.ends, len(n.text))
}

func (n *Names) save(s section.Set) {
	section.Put(s, "text", n.text)
	bitvec.SavePositions(s.Sub("ends"), len(n.text), n.ends)
}

// storedNames is what Names saved. Without sections, every name is empty.
type storedNames struct {
	text []byte
	ends *bitvec.Positions

	// Looking a name up and copying it takes longer than listing its document does. So they are unpacked once as many
	// have been asked for as there are, which pays for that.
	asked    atomic.Int64
	unpacked atomic.Pointer[unpackedNames]
}

// unpackedNames outlive the mapped file, as the names in rows must.
type unpackedNames struct {
	text   string
	starts []uint32
}

func openNames(s section.Set) *storedNames {
	if !s.Has("text") {
		return new(storedNames)
	}
	return &storedNames{text: section.Get[byte](s, "text"), ends: bitvec.OpenPositions(s.Sub("ends"))}
}

func (n *storedNames) get(i int) string {
	if n.ends == nil {
		return ""
	}
	if u := n.unpacked.Load(); u != nil {
		return u.text[u.starts[i]:u.starts[i+1]]
	}
	if n.asked.Add(1) == int64(n.ends.Len())+1 && uint64(len(n.text)) <= math.MaxUint32 {
		n.unpack()
	}
	start := 0
	if i > 0 {
		start = n.ends.Select(i - 1)
	}
	return string(n.text[start:n.ends.Select(i)])
}

func (n *storedNames) unpack() {
	u := &unpackedNames{string(n.text), make([]uint32, n.ends.Len()+1)}
	for i := range n.ends.Len() {
		u.starts[i+1] = uint32(n.ends.Select(i))
	}
	n.unpacked.Store(u)
}

// Name returns a document's name.
func (shard *Shard) Name(document int) string { return shard.names.get(document) }

// NameBytes returns the length of all names together.
func (shard *Shard) NameBytes() int { return len(shard.names.text) + len(shard.partNames.text) }

// Renamed returns the shard's sections with other names for the documents.
func (shard *Shard) Renamed(name func(document int) string) section.Set {
	var names Names
	for document := range shard.Text.Documents {
		names.Add(name(document))
	}
	s := shard.Sections.Clone()
	names.save(s.Sub("names"))
	return s
}
