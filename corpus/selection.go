package corpus

import (
	"maps"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input/history"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A Selection keeps a job to some documents, and sorts those into groups.
type Selection struct {
	// Where keeps the documents that have, for each label, one of its values.
	Where map[string][]string
	// By is the label whose values make the groups.
	By string
	// LabelFile is a CSV or TSV file with a header. One column has documents' names, and the others are labels.
	LabelFile string
}

// A selector decides on each document by its name and its own labels.
type selector struct {
	Selection
	job   *job
	table *labelTable // nil without a file
	own   []string    // the labels that documents must bring
	// needsNames says that the job lists every document. It is then grouped by the first label, unless By says more.
	needsNames bool

	include, exclude []string // globs for the names in an index
	roots            []string // what that was built from
	ofVersions       bool     // whether the names are COMMIT:PATH
	hasFitted        map[string]bool

	kept int64
}

func (j *job) newSelector(from Selection, needsNames bool) (s *selector, err error) {
	s = &selector{Selection: from, job: j, needsNames: needsNames, hasFitted: map[string]bool{}}
	wanted := slices.Sorted(maps.Keys(s.Where))
	if s.By != "" && !slices.Contains(wanted, s.By) {
		wanted = append(wanted, s.By)
	}
	if s.LabelFile != "" {
		if s.table, err = j.readLabelTable(s.LabelFile, wanted); err != nil {
			return nil, err
		}
	}
	s.own = slices.DeleteFunc(wanted, func(label string) bool { return s.table != nil && s.table.column(label) >= 0 })
	if j.index != nil && len(j.in.Include)+len(j.in.Exclude) > 0 {
		source := parseRecipe(j.index.Info().Source)
		s.include, s.exclude, s.roots, s.ofVersions = j.in.Include, j.in.Exclude, source.roots(), source.isHistory()
	}
	return s, walk.CheckGlobs(slices.Concat(s.include, s.exclude))
}

func (s *selector) narrows() bool { return len(s.Where)+len(s.include)+len(s.exclude) > 0 }

// looksAtEach reports whether every document must pass through decide.
func (s *selector) looksAtEach() bool { return s.narrows() || s.By != "" || s.needsNames }

func (s *selector) readsNames() bool {
	return s.needsNames || s.table != nil || len(s.include)+len(s.exclude) > 0
}

// decide returns whether a document is kept, and its value of the label to group by.
func (s *selector) decide(name string, own []string) (kept bool, group string) {
	var listed []string
	if s.table != nil {
		listed = s.table.rowOf(name)
	}
	value := func(label string) string {
		if i := slices.Index(s.own, label); i >= 0 {
			return own[i]
		}
		if listed == nil {
			return ""
		}
		return listed[s.table.column(label)]
	}
	kept = s.fits(s.include, name) || len(s.include) == 0
	kept = !s.fits(s.exclude, name) && kept
	for label, values := range s.Where {
		kept = kept && slices.Contains(values, value(label))
	}
	s.kept += int64(work.Bit(kept))
	switch {
	case s.By != "":
		group = value(s.By)
	case s.needsNames && listed != nil:
		group = s.table.firstLabelOf(listed)
	}
	return kept, group
}

func (s *selector) fits(globs []string, name string) (found bool) {
	for _, glob := range globs {
		if s.ofVersions && history.Fits(glob, history.PathOf(name)) || !s.ofVersions && walk.Fits(glob, name, s.roots) {
			s.hasFitted[glob], found = true, true
		}
	}
	return found
}

// report tells of a selection that is likely a mistake, once all documents have been decided on.
func (s *selector) report() error {
	if s.table != nil && s.looksAtEach() {
		if err := s.table.report(s.job); err != nil {
			return err
		}
	}
	if s.narrows() && s.kept == 0 {
		s.job.notify(Warning, "no document passes --where, --include and --exclude")
		return nil
	}
	for _, glob := range slices.Concat(s.include, s.exclude) {
		if !s.hasFitted[glob] {
			s.job.notify(Warning, "the glob %q fits the name of no document in the index", glob)
		}
	}
	return nil
}

// A roster describes the documents that a job is kept to.
type roster struct {
	values []string // of the label to group by, in the order of their first appearance
	sizes  []int64
	places map[string]int

	// These are kept only where a job needs every name.
	names   []string
	numbers []int64
	groups  []int
}

// add returns the document's group.
func (r *roster) add(d docfreq.Document, value string, keepsName bool) int {
	group, known := r.places[value]
	if !known {
		if r.places == nil {
			r.places = map[string]int{}
		}
		group = len(r.values)
		r.places[value] = group
		r.values, r.sizes = append(r.values, value), append(r.sizes, 0)
	}
	r.sizes[group]++
	if keepsName {
		r.names = append(r.names, d.Name)
		r.numbers = append(r.numbers, d.Number)
		r.groups = append(r.groups, group)
	}
	return group
}
