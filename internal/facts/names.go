package facts

import (
	"context"
	"fmt"
	"strings"

	"github.com/docfreq/docfreq"
)

// FindNamed returns the numbers of the documents that have each of some names, or an error for
// the first name that none has.
func FindNamed(ctx context.Context, index *docfreq.Index, names []string) (map[string][]int64, error) {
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

// WithoutStraySpace trims names that were typed by hand, unless space could be part of one.
func WithoutStraySpace(ctx context.Context, index *docfreq.Index, names []string) (trimmed []string) {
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

// NumbersOf returns the documents with some names that were typed by hand, in the order of those.
func NumbersOf(ctx context.Context, index *docfreq.Index, names []string) (numbers []int64, err error) {
	if len(names) == 0 {
		return nil, nil
	}
	names = WithoutStraySpace(ctx, index, names)
	found, err := FindNamed(ctx, index, names)
	for _, name := range names {
		numbers = append(numbers, found[name]...)
		delete(found, name)
	}
	return numbers, err
}
