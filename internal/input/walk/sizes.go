package walk

import (
	"context"
	"os"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/work"
)

// Measure sets the sizes of some files, on all cores. One that cannot be looked at fails later, when it is read.
func (b Base) Measure(ctx context.Context, files []*File) (total int64) {
	const filesPerTask = 64
	tasks := slices.Collect(slices.Chunk(files, filesPerTask))
	_ = work.Share(ctx, len(tasks), func(task int) error { // Whoever has ended the context hears of it from the walk.
		for _, f := range tasks[task] {
			if info, err := os.Stat(b.Resolve(f.Path)); err == nil {
				f.Size = info.Size()
			}
			f.Estimate = 0
		}
		return nil
	})
	for _, f := range files {
		total += f.Size
	}
	return total
}
