package source

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// FindNamed returns the kept documents of [Source.Index] that have each of some names, or an error for the first name
// that none has.
func (s *Source) FindNamed(names []string) (map[string][]int64, error) {
	found, err := s.Index().Named(s.Ctx, names...)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if found[name] == nil {
			return nil, s.unknownName(name)
		}
	}
	for name, numbers := range found {
		found[name] = slices.DeleteFunc(numbers, func(number int64) bool { return !s.indexed.isKept(number) })
		if len(found[name]) == 0 {
			return nil, option.Errorf("%w: %q does not pass {where}, {include} and {exclude}", docfreq.ErrNoDocument,
				name)
		}
	}
	return found, nil
}

func (s *Source) unknownName(name string) error {
	typed := strings.ToLower(strings.TrimSpace(name))
	for d, err := range s.Index().Documents(s.Ctx) {
		if err == nil && name != "" && strings.HasSuffix(strings.ToLower(d.Name), typed) {
			return fmt.Errorf("%w: %q; did you mean %q?", docfreq.ErrNoDocument, name, d.Name)
		}
	}
	return fmt.Errorf("%w: %q; docfreq list prints names as they are stored", docfreq.ErrNoDocument, name)
}

// withoutStraySpace trims names that were typed by hand, unless space could be part of one.
func (s *Source) withoutStraySpace(names []string) (trimmed []string) {
	for d, err := range s.Index().Documents(s.Ctx) {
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

// numbersOf returns the documents with the names that an option was given, in the order of those.
func (s *Source) numbersOf(given string, names []string) (numbers []int64, err error) {
	if len(names) == 0 {
		return nil, nil
	}
	names = s.withoutStraySpace(names)
	found, err := s.FindNamed(names)
	if errors.Is(err, docfreq.ErrNoDocument) {
		return nil, option.Errorf("%s: %w", option.Setting{Name: given}, err)
	}
	for _, name := range names {
		numbers = append(numbers, found[name]...)
		delete(found, name)
	}
	return numbers, err
}

// Sides returns two groups of the kept documents of [Source.Index], as the root package takes them. The first has
// those with some names, or else those that the selection marks, or else all. The second has those with other names,
// or else the rest.
func (s *Source) Sides(groupNames, againstNames []string) (group, against []int64, err error) {
	if group, err = s.numbersOf("group", groupNames); err != nil {
		return nil, nil, err
	}
	if against, err = s.numbersOf("against", againstNames); err != nil {
		return nil, nil, err
	}
	hasMarks := len(s.selector.Marks) > 0
	if group == nil && (hasMarks || s.Keep() != nil) {
		group = s.KeptNumbers(func(number int64) bool {
			return !hasMarks ||
				s.roster.Values[s.GroupOf(number)] == Marked
		})
	}
	if against == nil && s.Keep() != nil {
		sorted := slices.Sorted(slices.Values(group))
		against = s.KeptNumbers(func(number int64) bool {
			_, isInGroup := slices.BinarySearch(sorted, number)
			return !isInGroup
		})
	}
	return group, against, nil
}
