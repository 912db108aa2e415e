package cli

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/platform/words"
)

func (a *app) infoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "info INDEX",
		Short:   "Describe an index",
		Example: "  docfreq info src.idx\n  docfreq info src.idx --json",
		Args:    arguments(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			index, err := docfreq.Open(args[0])
			if err != nil {
				return err
			}
			defer index.Close()
			return a.writeFacts(output.Describe(index.Info()))
		},
	}
	a.addJSONFlag(cmd)
	return cmd
}

func (a *app) writeFacts(all []output.Fact) error {
	var out []byte
	for i, f := range all {
		switch a.style() {
		case output.Piped:
			out = fmt.Appendf(out, "%s\t%v\n", f.Name, f.Value)
		case output.Terminal:
			if size, ok := f.Value.(int64); ok && strings.HasSuffix(f.Name, "_bytes") {
				f.Value = fmt.Sprintf("%d (%s)", size, words.Bytes(size))
			}
			out = fmt.Appendf(out, "%-14s %v\n", strings.ReplaceAll(f.Name, "_", " "), f.Value)
		case output.JSON:
			value, err := json.Marshal(f.Value)
			if err != nil {
				return err
			}
			out = fmt.Appendf(out, "%c%q:%s", "{,"[min(i, 1)], f.Name, value)
		}
	}
	if a.json {
		out = append(out, "}\n"...)
	}
	return a.write(out)
}
