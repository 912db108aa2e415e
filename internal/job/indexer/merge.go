package indexer

import (
	"context"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/job/source"
)

// Merge is that of the root package, but the new index remembers what all its sources were built from.
func Merge(ctx context.Context, dir string, sources []string, options docfreq.MergeOptions) error {
	var all source.Recipe
	var account note.Account
	isKnown := true
	for _, path := range sources {
		index, err := docfreq.Open(path)
		if err != nil {
			return err
		}
		stored := index.Info().Source
		index.Close()
		own := source.ParseRecipe(stored).Settled(path)
		all, account = append(all, own...), account.Join(source.AccountOf(stored))
		isKnown = isKnown && own != nil
	}
	if isKnown {
		options.Source = all.WithPartsJoined().Encode(dir)
	} else if options.Source == "" {
		options.Source = source.EncodeBareSource(account)
	}
	return docfreq.Merge(ctx, dir, sources, options)
}
