package source

import (
	"cmp"
	"maps"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input/history"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A Selection keeps a job to some documents, beside what its corpus's Input says, and sorts those into groups.
type Selection struct {
	Where     option.Conditions
	LabelFile string
	// By is the label whose values make the groups.
	By string
	// Marks makes two groups in its place. The documents that meet these conditions have the value [Marked].
	Marks option.Conditions
	// Labels are those that [Source.Read] gives each document.
	Labels []string
	// Keep, if not nil, must accept a document's number too.
	Keep func(number int64) bool `json:"-"`
}

// Marked is the value of the group that meets a selection's Marks.
const Marked = "marked"

// A selector decides on each document by its name and its labels.
type selector struct {
	Selection
	job        *job.Job
	conditions []option.Conditions // All must hold.
	table      *labelTable         // nil without a file
	own        []string            // the labels that documents must bring themselves
	// needsNames says that the job lists every document. It is then grouped by the first label, unless By says more.
	needsNames bool
	isPart     bool

	include, exclude []string // globs for the names in an index; a walk applies those for files
	roots            []string // what the index was built from
	ofVersions       bool     // whether the names are COMMIT:PATH
	hasFitted        map[string]bool

	kept int64
}

func (s *Source) newSelector(from Selection) (d *selector, err error) {
	c := s.Corpus
	d = &selector{Selection: from, job: s.Job, needsNames: s.needs.Names, isPart: c.Parts > 0}
	for _, where := range []option.Conditions{c.Where, from.Where} {
		if len(where) > 0 {
			d.conditions = append(d.conditions, where)
		}
	}
	wanted := d.wantedLabels()
	if from.LabelFile != "" && c.LabelFile != "" && from.LabelFile != c.LabelFile {
		return nil, option.Errorf("the corpus and the request each have a {labels}; join the two tables")
	}
	if path := cmp.Or(from.LabelFile, c.LabelFile); path != "" {
		path = walk.Base(c.Dir).Resolve(path)
		if d.table, err = readLabelTable(s.Job, path, slices.Concat(wanted, c.Labels)); err != nil {
			return nil, err
		}
	}
	d.own = slices.DeleteFunc(wanted, d.table.has)
	if c.index != nil && len(c.Include)+len(c.Exclude) > 0 {
		recipe := ParseRecipe(c.index.Info().Source)
		d.include, d.exclude, d.hasFitted = c.Include, c.Exclude, map[string]bool{}
		d.roots, d.ofVersions = recipe.roots(), recipe.IsHistory()
	}
	return d, walk.CheckGlobs(slices.Concat(d.include, d.exclude))
}

// wantedLabels returns the selection's Labels, and then the others that it looks at.
func (s *selector) wantedLabels() []string {
	others := slices.Collect(maps.Keys(s.Marks))
	for _, conditions := range s.conditions {
		others = slices.AppendSeq(others, maps.Keys(conditions))
	}
	if s.By != "" {
		others = append(others, s.By)
	}
	slices.Sort(others)
	others = slices.DeleteFunc(slices.Compact(others),
		func(label string) bool { return slices.Contains(s.Labels, label) })
	return slices.Concat(s.Labels, others)
}

// fieldsOf puts first the labels that the job asks records for. The corpus's others still make its files records, as
// they would for an index.
func (s *selector) fieldsOf(labels []string) []string {
	others := slices.DeleteFunc(slices.Clone(labels), func(label string) bool {
		return slices.Contains(s.own, label) || s.table.has(label)
	})
	return slices.Concat(s.own, others)
}

func (s *selector) narrows() bool { return len(s.conditions)+len(s.include)+len(s.exclude) > 0 }

// looksAtEach reports whether every document must pass through decide.
func (s *selector) looksAtEach() bool {
	return s.narrows() || s.By != "" || s.needsNames || len(s.Marks) > 0
}

func (s *selector) readsNames() bool {
	return s.needsNames || s.table != nil || len(s.include)+len(s.exclude) > 0
}

// labels are those of one document.
type labels struct {
	*selector
	ownValues, listed []string
}

func (s *selector) labelsOf(name string, own []string) labels {
	if s.table == nil {
		return labels{s, own, nil}
	}
	return labels{s, own, s.table.rowOf(name)}
}

func (l labels) value(label string) string {
	if i := slices.Index(l.own, label); i >= 0 {
		return l.ownValues[i]
	}
	if l.listed == nil {
		return ""
	}
	return l.listed[l.table.column(label)]
}

func (l labels) meet(conditions option.Conditions) bool {
	for label, values := range conditions {
		if !slices.Contains(values, l.value(label)) {
			return false
		}
	}
	return true
}

func (l labels) group() string {
	switch {
	case l.By != "":
		return l.value(l.By)
	case len(l.Marks) > 0 && l.meet(l.Marks):
		return Marked
	case l.needsNames && l.listed != nil:
		return l.table.firstLabelOf(l.listed)
	}
	return ""
}

// decide returns whether a document is kept, and its labels. It must see each document once, in order.
func (s *selector) decide(d docfreq.Document, own []string) (kept bool, _ labels) {
	l := s.labelsOf(d.Name, own)
	kept = s.fits(s.include, d.Name) || len(s.include) == 0
	kept = !s.fits(s.exclude, d.Name) && kept
	for _, conditions := range s.conditions {
		kept = kept && l.meet(conditions)
	}
	s.kept += int64(work.Bit(kept))
	return kept && (s.Keep == nil || s.Keep(d.Number)), l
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
	if s.table != nil {
		if err := s.table.report(s.job, s.isPart); err != nil {
			return err
		}
	}
	among := ""
	if s.isPart {
		among = " of this part"
	}
	if s.narrows() && s.kept == 0 {
		s.job.Say(job.Warning, "no document%s passes {where}, {include} and {exclude}", among)
		return nil
	}
	for _, glob := range slices.Concat(s.include, s.exclude) {
		if !s.hasFitted[glob] {
			s.job.Say(job.Warning, "the glob %q fits the name of no document%s in the index", glob, among)
		}
	}
	return nil
}

// Admit decides on a document that has brought some labels, and enters it in the roster if it is kept. It must see
// each document once, in order, unless the selection makes no difference between them.
func (s *Source) Admit(d docfreq.Document, own []string) (group int, isKept bool) {
	if !s.selector.looksAtEach() {
		return 0, s.selector.Keep == nil || s.selector.Keep(d.Number)
	}
	isKept, labels := s.selector.decide(d, own)
	if !isKept {
		return 0, false
	}
	return s.roster.add(d, labels.group(), s.needs.Names), true
}

// ReportSelection ends a first pass in which the caller has had each document admitted.
func (s *Source) ReportSelection() error { return s.selector.report() }
