package walk

import "os"

const batchFiles = 256

func (w *Walker) add(f File) {
	if len(w.found) == 0 || len(w.found[len(w.found)-1]) == batchFiles {
		w.found = append(w.found, make([]File, 0, batchFiles))
	}
	batch := &w.found[len(w.found)-1]
	*batch = append(*batch, f)
	if len(*batch) < batchFiles {
		return
	}
	select {
	case w.full <- *batch:
	default:
		w.measure(*batch)
	}
}

// addSizes measures batches until the walk has ended. Other cores do that meanwhile, as it is half of a walk's time.
func (w *Walker) addSizes() {
	for batch := range w.full {
		w.measure(batch)
	}
}

// measure leaves a file that cannot be looked at to fail later, when it is read.
func (w *Walker) measure(files []File) {
	for i := range files {
		if info, err := os.Stat(w.Resolve(files[i].Path)); err == nil {
			files[i].Size = info.Size()
		}
	}
}
