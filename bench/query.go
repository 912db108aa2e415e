package main

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/study/chart"
)

// A queryRun holds nanoseconds per pattern, and bits per byte, for one collection.
type queryRun struct {
	baseline, oneThread, twoThreads, avx2, portable, single float64
	baselineBits, smallestBits, bits                        float64
}

func (b *bench) queries() error {
	plot := chart.Scatter{
		Axes: chart.Axes{
			Title: "docfreq and the baseline", X: "size of the index (bits per byte)",
			Y: "time per pattern (microseconds)",
		},
		Groups: []string{"docfreq", "baseline"},
	}
	const columns = "collection | baseline | docfreq | speed-up | bits a byte | baseline's bits | two threads | no " +
		"AVX-512 | portable | one at a time"
	var notes []string
	err := table("Queries (nanoseconds a pattern)", columns, b.names, func(name string) (string, error) {
		q, err := b.query(name)
		plot.Points = append(plot.Points, chart.Point{Label: name, X: q.bits, Y: q.oneThread / 1000},
			chart.Point{Label: name, X: q.baselineBits, Y: q.baseline / 1000, Group: 1})
		if small(name) {
			notes = append(notes, fmt.Sprintf("On %s the baseline's smallest text index and counter take %.2f bits "+
				"a byte.", name, q.smallestBits))
		}
		return fmt.Sprintf("%.0f | %.0f | **%.1fx** | **%.3f** | %.2f | %.0f (%.2fx one) | %.0f (%.1fx) | %.0f "+
			"(%.1fx) | %.0f (%.1fx)",
			q.baseline, q.oneThread, q.baseline/q.oneThread, q.bits, q.baselineBits, q.twoThreads,
			q.oneThread/q.twoThreads,
			q.avx2, q.baseline/q.avx2, q.portable, q.baseline/q.portable, q.single, q.baseline/q.single), err
	})
	if err != nil {
		return err
	}
	fmt.Printf("\nAll %d answers of each run equal the baseline's. Two threads give a plain compute loop %.2fx.\n",
		patternCount, computeScaling())
	for _, note := range notes {
		fmt.Println(note)
	}
	return plot.Save(b.path("queries.svg"))
}

func (b *bench) query(name string) (q queryRun, err error) {
	theirs, err := b.runBaseline("query", name)
	if err != nil {
		return q, fmt.Errorf("%w\nthe part build must have run once", err)
	}
	ns := func(structure string) float64 { return figure(theirs.stdout, structure+` bpc \S+ ns`) }
	bits := func(structure string) float64 { return figure(theirs.stdout, structure+" bpc") }
	faster := "sada"
	if ns("sada-s") < ns("sada") {
		faster = "sada-s"
	}
	q.baseline = ns("huffman") + ns(faster)
	q.baselineBits = bits("huffman") + bits(faster)
	q.smallestBits = min(bits("huffman"), bits("rrr"), bits("runlength")) + min(bits("sada"), bits("sada-s"))
	for _, variant := range []struct {
		result  *float64
		threads int
		env     []string
	}{
		{&q.oneThread, 1, nil},
		{&q.twoThreads, 2, nil},
		{&q.avx2, 1, []string{"GODEBUG=cpu.avx512f=off"}},
		{&q.portable, 1, []string{"GODEBUG=cpu.avx2=off"}},
	} {
		if *variant.result, err = b.timeCount(name+".idx", name, variant.threads, variant.env); err != nil {
			return q, err
		}
	}
	index, err := docfreq.Open(b.path(name + ".idx"))
	if err != nil {
		return q, err
	}
	defer index.Close()
	q.bits = 8 * float64(index.Info().IndexBytes) / b.size(name)
	q.single, err = b.oneAtATime(index, name)
	return q, err
}

// timeCount returns the nanoseconds a pattern of the whole command, and checks its answers.
func (b *bench) timeCount(dir, name string, threads int, env []string) (float64, error) {
	seconds, err := bestOf(3, b.path("output"), env, b.path("docfreq"),
		"count", b.path(dir), "--threads", strconv.Itoa(threads), "-f", b.path(name+".patterns"))
	if err != nil {
		return 0, err
	}
	return 1e9 * seconds / patternCount, b.checkAnswers(name)
}

func (b *bench) checkAnswers(name string) error {
	want, wantErr := os.ReadFile(b.path(name + ".answers"))
	got, gotErr := os.ReadFile(b.path("output"))
	if err := errors.Join(wantErr, gotErr); err != nil {
		return err
	}
	wantLines := bytes.Split(want, []byte("\n"))
	gotLines := bytes.Split(got, []byte("\n"))
	if len(wantLines) != patternCount+1 || len(gotLines) != patternCount+1 {
		return fmt.Errorf("the baseline gave %d answers and docfreq %d", len(wantLines)-1, len(gotLines)-1)
	}
	for i, line := range wantLines[:patternCount] {
		if !bytes.HasPrefix(gotLines[i], []byte(string(line)+"\t")) {
			return fmt.Errorf("pattern %d: the baseline answers %q and docfreq %q", i+1, line, gotLines[i])
		}
	}
	return nil
}

func (b *bench) oneAtATime(index *docfreq.Index, name string) (float64, error) {
	patterns, err := b.patterns(name)
	seconds := fastest(func() {
		for i := 0; i < len(patterns) && err == nil; i++ {
			_, err = index.Count(patterns[i])
		}
	})
	return 1e9 * seconds / patternCount, err
}

// fastest returns the least seconds of three calls.
func fastest(do func()) float64 {
	best := math.Inf(1)
	for range 3 {
		start := time.Now()
		do()
		best = min(best, time.Since(start).Seconds())
	}
	return best
}

var sink atomic.Uint64 // keeps the compiler from dropping a measured loop

// computeScaling returns what a second thread gains for a loop that keeps a core's integer units busy.
func computeScaling() float64 {
	timed := func(threads int) float64 {
		return fastest(func() {
			var group sync.WaitGroup
			for range threads {
				group.Go(func() {
					var a, b, c, d uint64
					for i := range uint64(200_000_000 / threads) {
						a, b, c, d = a^i+1, b+i^2, c^i+3, d+i^4
					}
					sink.Add(a + b + c + d)
				})
			}
			group.Wait()
		})
	}
	return timed(1) / timed(2)
}
