package cli

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/facts"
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
			return a.writeFacts(describe(index.Info()))
		},
	}
	a.addJSONFlag(cmd)
	return cmd
}

type fact struct {
	name  string
	value any
}

func describe(info docfreq.Info) []fact {
	// Shards choose for themselves, so an index may have several of each.
	distinct := func(of func(docfreq.ShardInfo) string) string {
		var names []string
		for _, shard := range info.Shards {
			names = append(names, of(shard))
		}
		slices.Sort(names)
		return strings.Join(slices.Compact(names), ",")
	}
	period := 0
	for _, shard := range info.Shards {
		period = max(period, shard.SamplePeriod)
	}
	return []fact{
		{"documents", info.Documents},
		{"text_bytes", info.TextBytes},
		{"index_bytes", info.IndexBytes},
		{"counter_bytes", info.CounterBytes},
		{"bits_per_byte", float64(8000*info.IndexBytes/max(info.TextBytes, 1)) / 1000},
		{"shards", len(info.Shards)},
		{"counter", distinct(func(s docfreq.ShardInfo) string { return s.Counter })},
		{"text_index", distinct(func(s docfreq.ShardInfo) string { return s.TextIndex })},
		{"fold", strings.Join(facts.FoldNames(info.Fold), ",")},
		{"sequences", info.Sequences},
		{"both_strands", info.BothStrands},
		{"count_only", info.CountOnly},
		{"sample_period", period},
		{"search_path", facts.SearchPath()},
		{"labels", strings.Join(info.Labels, ",")},
		{"format", info.Format},
	}
}

func (a *app) writeFacts(all []fact) error {
	var out []byte
	for i, f := range all {
		switch a.style() {
		case output.Piped:
			out = fmt.Appendf(out, "%s\t%v\n", f.name, f.value)
		case output.Terminal:
			if size, ok := f.value.(int64); ok && strings.HasSuffix(f.name, "_bytes") {
				f.value = fmt.Sprintf("%d (%s)", size, words.Bytes(size))
			}
			out = fmt.Appendf(out, "%-14s %v\n", strings.ReplaceAll(f.name, "_", " "), f.value)
		case output.JSON:
			value, err := json.Marshal(f.value)
			if err != nil {
				return err
			}
			out = fmt.Appendf(out, "%c%q:%s", "{,"[min(i, 1)], f.name, value)
		}
	}
	if a.json {
		out = append(out, "}\n"...)
	}
	return a.write(out)
}
