package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"

	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/study"
)

// compare runs docfreq compare, keeps its output under a name, and returns the results by method.
func (b *bench) compare(name, keep string, args ...string) (map[string]study.Result, outcome, error) {
	compared, err := run(b.path("docfreq"), append([]string{
		"compare", "--json", "--format", "nul", "--encoding", "none", b.path(name + ".docs"),
	}, args...)...)
	if err != nil {
		return nil, compared, err
	}
	results := map[string]study.Result{}
	for line := range bytes.Lines(compared.stdout) {
		var result study.Result
		if err := json.Unmarshal(line, &result); err != nil {
			return nil, compared, err
		}
		results[result.Method] = result
	}
	return results, compared, os.WriteFile(b.path(keep), compared.stdout, 0o666)
}

// methods times every method on the paper's kind of patterns. Compare also checks each against
// auto on the baseline's patterns, as the part query checks auto against the baseline.
func (b *bench) methods() error {
	const columns = "collection | auto | its bits | smallest Sadakane variant | its bits | ratio | worst prediction " +
		"| peak GB"
	all := map[string]map[string]study.Result{}
	err := table("The default counter", columns, b.names, func(name string) (string, error) {
		args := []string{"--check", b.path(name + ".patterns"), "--plot", b.path(name + ".svg")}
		if name == "prose" {
			args = append(args, "--recipe", "terms")
		}
		results, compared, err := b.compare(name, name+".methods.jsonl", args...)
		if err != nil {
			return "", err
		}
		if len(results) != len(counter.Methods)+1 {
			return "", fmt.Errorf("some methods did not run:\n%s", compared.stderr)
		}
		all[name] = results
		auto, smallest, worst := results[counter.Auto], results["sada"], 0.0
		for method, r := range results {
			if strings.HasPrefix(method, "sada") && r.Bytes < smallest.Bytes {
				smallest = r
			}
			if r.Predicted > 0 {
				worst = max(worst, math.Abs(r.Predicted/r.BitsPerChar-1))
			}
		}
		return fmt.Sprintf("%s | %.4f | %s | %.4f | **%.2f** | %.1f%% | %.1f",
			auto.Chosen, auto.BitsPerChar, smallest.Method,
			smallest.BitsPerChar, auto.BitsPerChar/smallest.BitsPerChar, 100*worst, compared.peakBytes/1e9), nil
	})
	if err != nil {
		return err
	}
	return cmp.Or(b.statisticsTable(all), b.methodTable(all))
}

func (b *bench) methodTable(all map[string]map[string]study.Result) error {
	return table("Bits per character / nanoseconds a count",
		"method | "+strings.Join(b.names, " | "), counter.Names(), func(method string) (string, error) {
			var cells []string
			for _, name := range b.names {
				cells = append(cells, fmt.Sprintf("%.3g / %.0f", all[name][method].BitsPerChar,
					all[name][method].Nanoseconds))
			}
			return strings.Join(cells, " | "), nil
		})
}

// counters times the counters alone, right after the baseline's.
func (b *bench) counters() error {
	const columns = "collection | baseline sada | sada | ratio | baseline sada-s | sada-s | ratio | auto in a batch"
	return table("Counters alone (nanoseconds a count)", columns, b.names, func(name string) (string, error) {
		ours, _, err := b.compare(name, name+".counters.jsonl", "-f", b.path(name+".patterns"), "--methods",
			"sada,sada-s,auto")
		if err != nil {
			return "", err
		}
		theirs, err := run(b.path("baseline"), "query", b.path(name))
		var cells string
		for _, method := range []string{"sada", "sada-s"} {
			ns := figure(theirs.stdout, method+` bpc \S+ ns`)
			cells += fmt.Sprintf("%.0f | %.0f | **%.2f** | ", ns, ours[method].Nanoseconds, ours[method].Nanoseconds/ns)
		}
		return cells + fmt.Sprintf("%.0f", ours[counter.Auto].Batched), err
	})
}

func (b *bench) statisticsTable(all map[string]map[string]study.Result) error {
	const columns = "collection | MB | text index, MB | bits | documents | n/d | patterns | occ | docc | occ/docc"
	return table("Table 1", columns, b.names, func(name string) (string, error) {
		c := all[name][counter.Auto].Collection
		return fmt.Sprintf("%.0f | %.1f | %.2f | %d | %.0f | %d | %.0f | %.0f | %.2f",
			float64(c.Symbols)/1e6, float64(c.TextIndexBytes)/1e6,
			c.TextIndexBitsPerChar, c.Documents, c.AverageLength, c.Patterns, c.AverageOcc, c.AverageDocc,
			c.OccPerDocc), nil
	})
}
