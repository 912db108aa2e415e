package docfreq

import (
	"context"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/option"

	"github.com/docfreq/docfreq/internal/index"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query"
	"github.com/docfreq/docfreq/internal/query/trace"
)

// TraceOptions say which stretches [Index.Trace] gives.
type TraceOptions struct {
	// MinLength is the fewest bytes in a stretch, as the index folds them. The default is 32.
	MinLength int `default:"32" min:"1"`
	// Names is how many of each stretch's documents to name, if the index has names.
	Names int
}

// A Stretch is a piece of a text that an index holds, and that cannot grow on either side. It has whole characters,
// and under FoldWords whole words, so counting its text gives its Count.
type Stretch struct {
	Start, End int // in the text as it was given
	Count
	Names []string // of the first documents
}

// Trace returns the stretches of each text, by their starts. They may overlap. It works on a count-only index too.
func (x *Index) Trace(ctx context.Context, texts [][]byte, options TraceOptions) ([][]Stretch, error) {
	if err := option.Settle(&options); err != nil {
		return nil, err
	}
	if err := x.inner.Enter(); err != nil {
		return nil, err
	}
	defer x.inner.Leave()
	folder, folded := fold.NewFolder(x.inner.Fold), make([][]byte, len(texts))
	for i, text := range texts {
		folded[i] = folder.Append(nil, text)
	}
	least := options.MinLength
	found, err := trace.Find(ctx, x.inner, folded, least)
	if err != nil {
		return nil, err
	}
	all := make([][]Stretch, len(texts))
	return all, work.Share(ctx, len(texts), func(i int) error {
		placed, err := trace.Place(work.OnOneCore(ctx), x.inner, texts[i], folded[i], found[i], least)
		if err != nil {
			return err
		}
		names := map[int][]string{}
		for _, s := range placed {
			one := Stretch{Start: s.Start, End: s.End, Count: Count(s.Count)}
			if _, isKnown := names[s.First]; !isKnown {
				if names[s.First], err = x.firstNames(ctx, s.Folded, options.Names); err != nil {
					return err
				}
			}
			one.Names = slices.Clone(names[s.First])
			all[i] = append(all[i], one)
		}
		return nil
	})
}

func (x *Index) firstNames(ctx context.Context, folded []byte, most int) (names []string, err error) {
	if most <= 0 || x.info.CountOnly {
		return nil, nil
	}
	q, err := query.CompileFor(query.Request{Any: [][]byte{folded}, Folded: !x.info.Sequences, Limit: most}, x.inner)
	if err != nil {
		return nil, err
	}
	err = q.List(work.OnOneCore(ctx), x.inner, func(d index.Document) bool {
		names = append(names, d.Name)
		return true
	})
	return names, err
}
