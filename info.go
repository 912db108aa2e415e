package docfreq

import (
	"slices"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
)

// Info describes an index.
type Info struct {
	Documents    int64
	TextBytes    int64 // of all documents, after folding, on one strand
	IndexBytes   int64 // of all files of the index
	CounterBytes int64 // the part of IndexBytes that turns occurrences into documents
	Shards       []ShardInfo

	// As in the Options that it was built with.
	Fold        Fold
	Sequences   bool
	BothStrands bool
	CountOnly   bool
	Labels      []string
	Source      string

	// Format is the version of the index's format. [Compact] raises it to the newest.
	Format int
}

// ShardInfo describes one shard of an index.
type ShardInfo struct {
	Documents    int64
	TextBytes    int64
	Counter      string // the counting method
	TextIndex    string // how the text is encoded: "runs" or "quads"
	SamplePeriod int    // 0 without samples
	StoresText   bool   // false if it is count-only, or from a release that kept only the BWT
}

// Info describes the index.
func (x *Index) Info() Info {
	info := x.info
	info.Shards, info.Labels = slices.Clone(info.Shards), slices.Clone(info.Labels)
	return info
}

func infoOf(x *index.Index) Info {
	info := Info{
		Documents: x.Documents, TextBytes: x.TextBytes, IndexBytes: x.Size,
		Fold: Fold(x.Fold & fold.Folds), CountOnly: x.CountOnly, Labels: x.Labels, Source: x.Source, Format: x.Format(),
		Sequences: x.Fold&fold.Sequences != 0, BothStrands: x.Fold&fold.BothStrands != 0,
	}
	for _, s := range x.Shards {
		info.CounterBytes += int64(s.Sections.Sub("counter").Size())
		info.Shards = append(info.Shards, ShardInfo{
			Documents:    int64(s.Visible),
			TextBytes:    int64(s.VisibleBytes()),
			Counter:      s.Method.Name,
			TextIndex:    s.Text.Encoding.Name,
			SamplePeriod: s.Text.SamplePeriod(),
			StoresText:   s.Text.StoresText(),
		})
	}
	return info
}

// Caveats returns what a user should know about the answers of this index, in words that may change.
func (x *Index) Caveats() []string {
	if x.inner.Enter() != nil {
		return nil
	}
	defer x.inner.Leave()
	if !x.inner.CountsAsSpelled() {
		return nil
	}
	return []string{"the release that built this count-only index kept T and U apart, so a pattern counts only " +
		"as it is spelled; docfreq compact makes them one base"}
}
