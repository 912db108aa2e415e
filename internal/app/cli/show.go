package cli

import (
	"context"
	"fmt"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/work"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/input"
)

const nameEscapesHelp = `read \n, \r, \t, \\ and \xHH in names, as list writes them`

func (a *app) showCommand() *cobra.Command {
	var at place
	var r corpus.ShowRequest
	var escapes bool
	cmd := &cobra.Command{
		Use:   "show INDEX NAME",
		Short: "Print a document from the index",
		Long: `Show prints a document's bytes as they were indexed: decoded, and folded if the
index folds. A document of named contigs comes as FASTA.`,
		Example: "  docfreq show src.idx src/main.go",
		Args: func(cmd *cobra.Command, args []string) error {
			return arguments(2-work.Bit(at.FileList != ""), unlimited)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			name := []byte(args[len(args)-1])
			if escapes {
				if name, err = input.Unescape(name); err != nil {
					return err
				}
			}
			at.Paths, r.Document = args[:len(args)-1], string(name)
			return a.runJob(cmd.Context(), &at, jobFunc(func(ctx context.Context, c *corpus.Corpus) error {
				d, err := c.Show(ctx, r)
				for i := 0; err == nil && i < len(d.Parts); i++ {
					err = a.writePart(&d, d.Parts[i])
				}
				return err
			}))
		},
	}
	o := optionsOf(cmd, &r)
	o.add("original", "from an index that folds, print the text as it was written")
	o.add("nth", "of several documents with that name, take the `N`th, from 1")
	cmd.Flags().BoolVar(&escapes, "escapes", false, nameEscapesHelp)
	at.addFlags(cmd)
	a.addJSONFlag(cmd)
	return cmd
}

func (a *app) writePart(d *corpus.Document, part docfreq.Part) error {
	text := part.Text
	if a.json {
		table := output.Table{
			Style: output.JSON, Columns: []output.Column{{Name: "name"}, {Name: "contig"}, {Name: "text"}},
		}
		table.Text([]byte(d.Name))
		table.Text([]byte(part.Name))
		table.Text(text)
		return a.write(table.Buffer)
	}
	if len(d.Parts) > 1 && d.Sequence || part.Name != "" {
		text = fmt.Appendf(nil, ">%s\n%s\n", part.Name, text)
	} else if len(d.Parts) > 1 {
		text = append(text, '\n')
	}
	if a.stdoutTerm {
		text = output.AppendPage(nil, text)
	}
	return a.write(text)
}
