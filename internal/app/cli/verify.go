package cli

import (
	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/platform/words"
)

func (a *app) verifyCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "verify INDEX",
		Short:   "Read every byte of an index against its checksum",
		Example: "  docfreq verify src.idx",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			index, err := docfreq.Open(args[0])
			if err != nil {
				return err
			}
			defer index.Close()
			info := index.Info()
			bar := a.newMeter()
			err = index.Verify(cmd.Context(), func(p docfreq.Progress) {
				bar.show(p.Stage, (float64(p.Shard)+p.Fraction)/float64(len(info.Shards)))
			})
			bar.stop()
			if err == nil {
				a.say("%s is sound: %s in %s", args[0], words.Bytes(info.IndexBytes),
					words.Plural(len(info.Shards), "shard"))
			}
			return err
		},
	}
}
