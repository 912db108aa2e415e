package memory

import "github.com/docfreq/docfreq/internal/platform/raw"

func installed() int {
	if free := raw.FreeMemory(); free > 0 {
		return free
	}
	return assumed
}
