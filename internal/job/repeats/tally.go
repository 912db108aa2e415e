package repeats

import (
	"bytes"
	"cmp"
	"hash/maphash"
	"maps"
	"slices"
	"unicode/utf8"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/platform/snippet"
	"github.com/docfreq/docfreq/internal/query/dedup"
)

// A repeatTally counts the documents that each text is cut from. When it is full, it forgets the rarer half.
type repeatTally struct {
	limit   int
	byHash  map[uint64]*tallied
	seed    maphash.Seed
	isRough bool
}

type tallied struct {
	Repeat
	start, lastDocument int64
}

const mostRepeats, mostNames, shownBytes = 200, 10, 2000

func newTally(memory int64) *repeatTally {
	return &repeatTally{limit: int(min(memory/8/512, 1<<20)), byHash: map[uint64]*tallied{}, seed: maphash.MakeSeed()}
}

// add takes a cut, with where it starts in the text.
func (t *repeatTally) add(cut []byte, start int64, from docfreq.Document) {
	hash := maphash.Bytes(t.seed, cut)
	if t.byHash[hash] == nil {
		t.makeRoom()
		t.byHash[hash] = &tallied{Repeat{Bytes: len(cut)}, start, -1}
	}
	if own := t.byHash[hash]; own.lastDocument != from.Number {
		own.lastDocument = from.Number
		own.Documents++
		if len(own.Names) < mostNames {
			own.Names = append(own.Names, from.Name)
		}
	}
}

func (t *repeatTally) makeRoom() {
	if len(t.byHash) < t.limit {
		return
	}
	last := t.ranked()[t.limit/2]
	maps.DeleteFunc(t.byHash, func(_ uint64, one *tallied) bool { return byRank(one, last) >= 0 })
	t.isRough = true
}

func byRank(a, b *tallied) int {
	return cmp.Or(cmp.Compare(b.Documents, a.Documents), cmp.Compare(b.Bytes, a.Bytes), cmp.Compare(a.start, b.start))
}

func (t *repeatTally) ranked() []*tallied { return slices.SortedFunc(maps.Values(t.byHash), byRank) }

func (t *repeatTally) commonest(from *dedup.Text) (repeats []Repeat) {
	var buffer []byte
	ranked := t.ranked()
	for _, one := range ranked[:min(len(ranked), mostRepeats)] {
		text, _ := from.View(one.start, min(one.Bytes, shownBytes+utf8.UTFMax), &buffer) // It has been read before.
		end, _ := snippet.Borders(text, min(len(text), shownBytes))
		one.Text = bytes.Clone(text[:end])
		repeats = append(repeats, one.Repeat)
	}
	return repeats
}
