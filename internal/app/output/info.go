package output

import (
	"slices"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/kernel"
)

// A Fact is a line of what describes an index.
type Fact struct {
	Name  string
	Value any
}

// Describe returns the facts of an index.
func Describe(info docfreq.Info) []Fact {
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
	return []Fact{
		{"documents", info.Documents},
		{"text_bytes", info.TextBytes},
		{"index_bytes", info.IndexBytes},
		{"counter_bytes", info.CounterBytes},
		{"bits_per_byte", float64(8000*info.IndexBytes/max(info.TextBytes, 1)) / 1000},
		{"shards", len(info.Shards)},
		{"counter", distinct(func(s docfreq.ShardInfo) string { return s.Counter })},
		{"text_index", distinct(func(s docfreq.ShardInfo) string { return s.TextIndex })},
		{"fold", strings.Join(fold.Settings(info.Fold).Names(), ",")},
		{"sequences", info.Sequences},
		{"both_strands", info.BothStrands},
		{"count_only", info.CountOnly},
		{"sample_period", period},
		{"search_path", kernel.Path()},
		{"labels", strings.Join(info.Labels, ",")},
		{"format", info.Format},
	}
}
