package input

import (
	"slices"

	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/walk"
)

// manyFiles is the least that get estimates in place of their sizes.
const manyFiles = 256

// weigh gives some files their sizes, or with MayEstimate most of many the mean size of a sample. Looking up each of
// very many small files would take a fifth of a scan's time. Those that are named as records are always measured.
func (r *Reader) weigh(files []walk.File) {
	const sampleEvery = 32
	var exact, sample, others []*walk.File
	for i := range files {
		switch f := &files[i]; {
		case !r.options.MayEstimate || len(files) < manyFiles || format.ByEnding(f.Path) != nil:
			exact = append(exact, f)
		case (len(sample)+len(others))%sampleEvery == 0:
			sample = append(sample, f)
		default:
			others = append(others, f)
		}
	}
	r.base.Measure(r.Ctx, exact)
	sampleBytes := r.base.Measure(r.Ctx, sample)
	for _, f := range others {
		f.Estimate = max(1, sampleBytes/int64(len(sample)))
	}
}

// takeCensus counts files that have been weighed. Those with an estimate are not named as records, so they matter
// only where the records outweigh all that has been measured. They are measured until that is settled.
func (r *Reader) takeCensus(files []walk.File) (count census) {
	var estimated []*walk.File
	for i := range files {
		count.add(files[i])
		if files[i].Estimate > 0 {
			estimated = append(estimated, &files[i])
		}
	}
	for some := range slices.Chunk(estimated, manyFiles) {
		if !count.isMostlyRecords() {
			break
		}
		r.base.Measure(r.Ctx, some)
		for _, f := range some {
			count.add(*f)
		}
	}
	return count
}
