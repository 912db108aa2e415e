package cli

import (
	"context"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
)

// grepFlags make locate print as grep -Hn does.
type grepFlags struct {
	isOn                  bool
	before, after, around int
	separates             bool // Like grep, it prints -- between groups only if context was asked for.
}

func (g *grepFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&g.isOn, "grep", false, "write each matching line once, as grep -Hn does")
	flags.IntVarP(&g.after, "after-context", "A", 0, "as --grep, with `N` lines after each")
	flags.IntVarP(&g.before, "before-context", "B", 0, "as --grep, with `N` lines before each")
	flags.IntVarP(&g.around, "context-lines", "C", 0, "as --grep, with `N` lines on either side")
}

func (g *grepFlags) settle(cmd *cobra.Command) {
	given := cmd.Flags().Changed
	if !given("after-context") {
		g.after = g.around
	}
	if !given("before-context") {
		g.before = g.around
	}
	g.separates = given("after-context") || given("before-context") || given("context-lines")
	g.isOn = g.isOn || g.separates
}

func (g *grepFlags) print(ctx context.Context, r *results, c *corpus.Corpus, request corpus.Request) error {
	r.Style = output.Piped
	lines := c.Grep(ctx, corpus.GrepRequest{Request: request, Before: g.before, After: g.after})
	return printRows(r, lines, fixed[corpus.Line](), func(line corpus.Line) {
		if line.Binary {
			r.Buffer = fmt.Appendf(r.Buffer, "Binary file %s matches\n", output.Line(line.Name))
			return
		}
		if g.separates && !line.Follows && r.rows > 0 {
			r.Buffer = append(r.Buffer, "--\n"...)
		}
		mark := byte('-')
		if line.Matches {
			mark = ':'
		}
		r.Buffer = append(append(r.Buffer, output.Line(line.Name)...), mark)
		r.Buffer = append(strconv.AppendInt(r.Buffer, line.Number, 10), mark)
		r.Buffer = appendLineText(r.Buffer, line.Text, r.app.stdoutTerm)
	})
}

// appendLineText leaves a line as it is, since an editor shows it and reads nothing from it.
func appendLineText(out, text []byte, toTerminal bool) []byte {
	if toTerminal {
		return append(output.AppendPage(out, text), '\n')
	}
	return append(append(out, text...), '\n')
}
