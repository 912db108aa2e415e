package cli

import (
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/facts"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/words"
)

const nameEscapesHelp = `read \n, \r, \t, \\ and \xHH in names, as list writes them`

func (a *app) showCommand() *cobra.Command {
	var at place
	var escapes, original bool
	var nth uint32
	cmd := &cobra.Command{
		Use:   "show INDEX NAME",
		Short: "Print a document from the index",
		Long: `Show prints a document's bytes as they were indexed: decoded, and folded if the
index folds. A document of named contigs comes as FASTA.`,
		Example: "  docfreq show src.idx src/main.go",
		Args:    arguments(2, 2),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			name := []byte(args[1])
			if escapes {
				if name, err = input.Unescape(name); err != nil {
					return err
				}
			}
			at.Paths = args[:1]
			return a.runJob(cmd.Context(), &at, indexJob{use: func(index *docfreq.Index) error {
				return a.show(cmd.Context(), index, string(name), int(nth), original)
			}})
		},
	}
	cmd.Flags().Uint32Var(&nth, "nth", 0, "of several documents with that name, take the `N`th, from 1")
	cmd.Flags().BoolVar(&original, "original", false, "from an index that folds, print the text as it was written")
	cmd.Flags().BoolVar(&escapes, "escapes", false, nameEscapesHelp)
	at.addFlags(cmd)
	a.addJSONFlag(cmd)
	return cmd
}

func (a *app) show(ctx context.Context, index *docfreq.Index, name string, nth int, original bool) error {
	found, err := facts.FindNamed(ctx, index, []string{name})
	if err != nil {
		return err
	}
	numbers := found[name]
	if nth > len(numbers) || nth == 0 && len(numbers) > 1 {
		return fmt.Errorf("the name %q belongs to %s; choose with --nth, from 1 to %d",
			name, words.Plural(len(numbers), "document"), len(numbers))
	}
	info, err := index.Describe(numbers[max(nth, 1)-1])
	for k := 0; err == nil && k < len(info.Parts); k++ {
		var text []byte
		if original {
			text, err = index.Original(ctx, info.Number, k)
		} else {
			text, err = index.Extract(ctx, info.Number, k, 0, math.MaxInt64)
		}
		if err == nil {
			err = a.writePart(info, k, text, index.Info().Sequences)
		}
	}
	return err
}

func (a *app) writePart(info docfreq.DocumentInfo, k int, text []byte, isSequence bool) error {
	if a.json {
		table := output.Table{
			Style: output.JSON, Columns: []output.Column{{Name: "name"}, {Name: "contig"}, {Name: "text"}},
		}
		table.Text([]byte(info.Name))
		table.Text([]byte(info.Parts[k].Name))
		table.Text(text)
		return a.write(table.Buffer)
	}
	if len(info.Parts) > 1 && isSequence || info.Parts[k].Name != "" {
		text = fmt.Appendf(nil, ">%s\n%s\n", info.Parts[k].Name, text)
	} else if len(info.Parts) > 1 {
		text = append(text, '\n')
	}
	if a.stdoutTerm {
		text = output.AppendPage(nil, text)
	}
	return a.write(text)
}
