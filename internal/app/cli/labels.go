package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/walk"
)

// selectFlags keep a query to some documents, and group those.
type selectFlags struct {
	labelFile string
	where     []string
	by        string
	named     bool // whether the command needs every document's name
}

func (f *selectFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.labelFile, "labels", "",
		"take labels from `FILE`: CSV or TSV with a header, and documents' names in its first column")
	cmd.Flags().StringArrayVar(&f.where, "where", nil,
		"keep to the documents with `LABEL=VALUE`; values of one label are alternatives")
}

// A selection decides on each document by its name and its own labels.
type selection struct {
	selectFlags
	table            *input.LabelTable // nil without a file
	own              []string          // the labels that documents must bring
	allowed          map[string][]string
	include, exclude []string // globs for names

	seen, unlisted int64
	firstUnlisted  string
	kept           int64
}

func (a *app) newSelection(ctx context.Context, f selectFlags, reading input.Options) (s *selection, err error) {
	s = &selection{selectFlags: f, allowed: map[string][]string{}}
	if f.labelFile != "" {
		reading.Stdin = a.stdin
		if err := a.willRead(f.labelFile); err != nil {
			return nil, err
		}
		if s.table, err = input.ReadLabels(ctx, f.labelFile, reading); err != nil {
			return nil, err
		}
		if err := s.table.NameBy(0); err != nil {
			return nil, err
		}
	}
	if f.named && s.table != nil && len(s.table.Labels) > 0 { // A heat map is ordered by the first label.
		s.by = cmp.Or(s.by, s.table.Labels[0])
	}
	var wanted []string
	if s.by != "" {
		wanted = append(wanted, s.by)
	}
	for _, condition := range f.where {
		label, value, found := strings.Cut(condition, "=")
		if !found {
			return nil, fmt.Errorf("--where %s has no value; write it like source=web", condition)
		}
		s.allowed[label], wanted = append(s.allowed[label], value), append(wanted, label)
	}
	for i, label := range wanted {
		if slices.Contains(wanted[:i], label) {
			continue
		}
		if column := s.column(label); column < 0 {
			s.own = append(s.own, label)
		} else if first, second, found := s.table.AlikeValues(column); found {
			a.say("%s: %+q and %+q are different values of %s; if they are one, write them alike",
				s.labelFile, first, second, label)
		}
	}
	return s, nil
}

// column returns the place of a label in the file, or -1.
func (s *selection) column(label string) int {
	if s.table == nil {
		return -1
	}
	return slices.IndexFunc(s.table.Labels, func(other string) bool { return strings.EqualFold(other, label) })
}

func (s *selection) narrows() bool { return len(s.where)+len(s.include)+len(s.exclude) > 0 }

// looksAtEach reports whether every document must pass through decide.
func (s *selection) looksAtEach() bool { return s.narrows() || s.by != "" || s.named }

// decide returns whether a document is kept, and its value of the label to group by.
func (s *selection) decide(name string, own []string) (kept bool, group string) {
	var listed []string
	s.seen++
	if s.table != nil {
		listed = s.table.Rows[name]
		if listed == nil {
			s.unlisted++
			s.firstUnlisted = cmp.Or(s.firstUnlisted, name)
		}
	}
	value := func(label string) string {
		if i := slices.Index(s.own, label); i >= 0 {
			return own[i]
		} else if i := s.column(label); i >= 0 && listed != nil {
			return listed[i]
		}
		return ""
	}
	fits := func(glob string) bool { return walk.Fits(glob, name, nil) }
	kept = !slices.ContainsFunc(s.exclude, fits) && (len(s.include) == 0 || slices.ContainsFunc(s.include, fits))
	for label, values := range s.allowed {
		kept = kept && slices.Contains(values, value(label))
	}
	if kept {
		s.kept++
	}
	return kept, value(s.by)
}

// report tells of a selection that is likely a mistake, once all documents have been decided on.
func (s *selection) report(a *app) error {
	defer func() { s.seen, s.unlisted, s.kept = 0, 0, 0 }()
	switch {
	case s.unlisted > 0 && s.unlisted == s.seen:
		return fmt.Errorf("%s: its first column has the name of no document; they are named like %q",
			s.labelFile, s.firstUnlisted)
	case s.unlisted > 0:
		a.say("%s lacks %s (first: %s), whose labels count as empty",
			s.labelFile, plural(s.unlisted, "document"), s.firstUnlisted)
	}
	if s.narrows() && s.kept == 0 {
		a.say("no document passes --where, --include and --exclude")
	}
	return nil
}
