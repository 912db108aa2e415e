package job

import (
	"errors"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// Advise adds the mend to an error of the root package about the index at some path.
func Advise(path string, err error) error {
	switch {
	case errors.Is(err, docfreq.ErrCountOnly) && path == "":
		return option.Errorf("%w, which this needs; build it again without {count-only}", err)
	case errors.Is(err, docfreq.ErrCountOnly):
		return option.Errorf("%s: %w, which this needs; build it again without {count-only}", path, err)
	case errors.Is(err, docfreq.ErrExists):
		return option.Errorf("%w; replace it with {force}", err)
	}
	return err
}
