package build

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/shard"
)

// An update compares the documents that a builder is given with those that the index has.
type update struct {
	*revision
	Changes
	known    map[version][]index.Stretch // each a document, in order
	names    map[string]int              // how many documents of each name have yet to be met
	keptUpTo []int                       // in each old shard
}

// Changes counts what an update did, by names.
type Changes struct{ Added, Replaced, Dropped, Kept int64 }

type version struct {
	name   string
	digest shard.Digest
}

// Update starts replacing all documents of an index by those that the builder is given.
func Update(ctx context.Context, dir string, options Options) (*Builder, error) {
	options.Resume = false
	b, err := revise(dir, options)
	if err != nil {
		return nil, err
	}
	u := &update{revision: b.revision, known: map[version][]index.Stretch{}, names: map[string]int{}}
	u.keptUpTo = make([]int, len(u.old.Shards))
	err = u.old.NeedFull()
	for i := 0; err == nil && i < len(u.old.Shards); i++ {
		err = u.old.Read(i, func(s *index.Shard) error {
			digests, err := s.Digests(ctx)
			for document, digest := range digests {
				if s.Number(document) >= 0 {
					key := version{s.Name(document), digest}
					u.known[key] = append(u.known[key], index.Stretch{Shard: i, First: document, End: document + 1})
					u.names[key.name]++
				}
			}
			return err
		})
	}
	if err != nil {
		return nil, errors.Join(err, b.Close())
	}
	b.update = u
	return b, nil
}

// Changes returns what an update has found so far.
func (b *Builder) Changes() (c Changes) {
	if b.update != nil {
		c = b.update.Changes
		c.Dropped = b.update.old.Documents - c.Kept - c.Replaced
	}
	return c
}

// add keeps a document where it is if it is unchanged, and has not moved ahead of another in its shard.
func (u *update) add(ctx context.Context, d document) error {
	key, wasThere := version{d.name, d.digest}, u.names[d.name] > 0
	u.names[d.name]--
	for len(u.known[key]) > 0 {
		place := u.known[key][0]
		u.known[key] = u.known[key][1:]
		if place.First >= u.keptUpTo[place.Shard] {
			u.keptUpTo[place.Shard] = place.End
			u.layout.Add(place)
			u.Kept++
			return nil
		}
	}
	if wasThere {
		u.Replaced++
	} else {
		u.Added++
	}
	if err := u.b.put(ctx, d); err != nil {
		return err
	}
	u.layout.Add(u.latest())
	return nil
}

const (
	// A shard is built again once more than this part of it is hidden. Its shadow is built again at every
	// change to it, so this also bounds the cost of an update.
	mostHidden = 32
	// A shard is joined with the smaller ones unless it is this many times their size. So, as in a
	// log-structured merge tree, the shards stay logarithmic in number, and so do a document's rebuilds.
	tierFactor = 4
	// Shards below this many symbols cost more to keep apart than to join.
	smallestTier = 1 << 16
)

// plan chooses the shards to build again.
func (u *update) plan() {
	u.mayInterleave = true
	var bySize []int
	joined := 0
	for i, hidden := range u.hidden() {
		s, symbols := &u.shards[i], 0
		for _, stretch := range hidden {
			for document := stretch.First; document < stretch.End; document++ {
				symbols += s.Text.Length(document) + 1
			}
		}
		if symbols > s.Text.Rows/mostHidden {
			u.rebuild[i] = true
			joined += s.Text.Rows - symbols
		} else if u.share(i) < 1.0/2 {
			bySize = append(bySize, i)
		}
	}
	slices.SortFunc(bySize, func(a, b int) int { return cmp.Compare(u.shards[a].Text.Rows, u.shards[b].Text.Rows) })
	count := 0
	for ; count < len(bySize); count++ {
		rows := u.shards[bySize[count]].Text.Rows
		if joined > 0 && rows > max(tierFactor*joined, smallestTier) || joined == 0 && count+1 == len(bySize) {
			break
		}
		joined += rows
	}
	if count > 1 || len(u.rebuild) > 0 {
		for _, i := range bySize[:count] {
			u.rebuild[i] = true
		}
	}
}
