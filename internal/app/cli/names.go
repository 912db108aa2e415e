package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/docfreq/docfreq"
)

// findNamed returns the numbers of the documents that have each of some names, or an error for
// the first name that none has.
func findNamed(ctx context.Context, index *docfreq.Index, names []string) (map[string][]int64, error) {
	found, err := index.Named(ctx, names...)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if found[name] == nil {
			return nil, unknownName(ctx, index, name)
		}
	}
	return found, nil
}

func unknownName(ctx context.Context, index *docfreq.Index, name string) error {
	for d, err := range index.Documents(ctx) {
		if err == nil && name != "" && strings.HasSuffix(strings.ToLower(d.Name),
			strings.ToLower(strings.TrimSpace(name))) {
			return fmt.Errorf("%w: %q; did you mean %q?", docfreq.ErrNoDocument, name, d.Name)
		}
	}
	return fmt.Errorf("%w: %q; docfreq list prints names as they are stored", docfreq.ErrNoDocument, name)
}

// readNames reads a file that has a name on each line.
func (a *app) readNames(path string, escapes bool) (names []string, err error) {
	names, err = a.readLines(path, escapes)
	if err == nil && len(names) == 0 {
		err = fmt.Errorf("%s has no names; write one on each line", path)
	}
	return names, err
}

// withoutStraySpace trims names that were typed by hand, unless space could be part of one.
func withoutStraySpace(ctx context.Context, index *docfreq.Index, names []string) (trimmed []string) {
	for d, err := range index.Documents(ctx) {
		if err != nil || d.Name != strings.TrimSpace(d.Name) {
			return names
		}
	}
	for _, name := range names {
		name = strings.TrimSpace(name)
		if name != "" {
			trimmed = append(trimmed, name)
		}
	}
	if trimmed == nil {
		return names
	}
	return trimmed
}
