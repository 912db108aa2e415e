package input

import (
	"slices"

	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/walk"
)

// measure gives the files of a folder their sizes, or with MayEstimate most of many an estimate. Looking up each of
// very many small files takes a fifth of a scan's time, and reading has to wait for it.
//
// Only one thing must be known exactly: whether most bytes lie in files that are named as records. So those are
// measured, and then even samples of the others, until they weigh as much.
func (r *Reader) measure(files []walk.File) {
	const many, samples = 1 << 10, 16
	var exact []*walk.File
	var others [samples][]*walk.File
	for i := range files {
		f := &files[i]
		if r.options.MayEstimate && len(files) >= many && format.ByEnding(f.Path) == nil && !isSideFile(f.Path) {
			others[i%samples] = append(others[i%samples], f)
		} else {
			exact = append(exact, f)
		}
	}
	toOutweigh := r.base.Measure(r.Ctx, exact)
	var bytes, count int64
	for i, sample := range others {
		if count > 0 && bytes >= toOutweigh {
			for _, f := range slices.Concat(others[i:]...) {
				f.Estimate = max(1, bytes/count)
			}
			return
		}
		bytes += r.base.Measure(r.Ctx, sample)
		count += int64(len(sample))
	}
}
