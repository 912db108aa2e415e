// Package census runs a search for phrases on a source: here, or with each pass as the tasks of a cluster. Package
// phrases has the method.
package census

import (
	"bytes"
	"slices"

	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/spool"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/phrases"
)

// Options say what to look for, and with what means.
type Options struct {
	Rule                              phrases.Rule
	HasGroups                         bool
	Limit, MinDocuments, MaxDocuments int64
	Budget                            source.Budget
	WorkDir                           string
}

// settings are what every pass knows.
type settings struct {
	Rule      phrases.Rule
	HasGroups bool
	Budget    source.Budget
	WorkDir   string
}

// Groups are those of a corpus, in the order of their first documents. Without any, one has all documents.
type Groups struct {
	Values []string
	Sizes  []int64
}

func groupsOf(s *source.Source, hasGroups bool) Groups {
	if !hasGroups {
		return Groups{[]string{""}, []int64{s.Kept()}}
	}
	return Groups{s.Roster().Values, s.Roster().Sizes}
}

// Run passes use the rows, and returns the groups that those refer to.
func Run(s *source.Source, o Options, use func(*phrases.Row, Groups) error) (Groups, error) {
	if err := source.CheckWorkDir(o.WorkDir); err != nil {
		return Groups{}, err
	}
	local, r := settings{o.Rule, o.HasGroups, o.Budget, o.WorkDir}.open(s)
	defer local.Space.Close()
	var census interface {
		phrases.Census
		groups() Groups
	} = here{local, r}
	if s.IsOnCluster() {
		census = &cluster{Source: s, settings: r.settings, means: local.Means}
	}
	search := phrases.Search{
		Means: local.Means, Rule: &o.Rule, Census: census, HasGroups: o.HasGroups, Limit: o.Limit,
		MinDocuments: o.MinDocuments, MaxDocuments: o.MaxDocuments, TextBytes: s.Info().TextBytes,
	}
	if s.Files() != nil && !s.Files().IsRepeatable() {
		search.TextBytes = 0
	}
	err := search.Run(func(row *phrases.Row) error { return use(row, census.groups()) })
	return census.groups(), err
}

// open shares out the budget. Beside the reading and the spools, the tables of a pass get three eighths.
func (t settings) open(s *source.Source) (phrases.Local, *reader) {
	// More than these gains little.
	const mostForCore, mostKept = 128 << 20, 1 << 30
	s.KeepTo(t.Budget)
	if files := s.Files(); files != nil { // Counting is slower than reading, so all that may wait does.
		files.MaxBacklog = min(files.MaxBacklog, work.Cores(s.Ctx)<<20)
	}
	space, spooled := &spool.Space{Dir: t.WorkDir}, t.Budget.SpoolBytes(s)
	space.Allow(spooled)
	r := &reader{Source: s, settings: t, mostKept: min(spooled*3/4, mostKept)}
	if !s.IsTask && !t.Rule.IsSparse() { // Otherwise there is just one pass.
		r.kept = space.New("")
	}
	tables := min(t.Budget.Spare()*3/8, mostForCore*int64(work.Cores(s.Ctx)))
	means := phrases.Means{Ctx: s.Ctx, Space: space, Memory: int(tables)}
	return phrases.Local{Means: means, Rule: &r.Rule, Read: r.read}, r
}

type here struct {
	phrases.Local
	reader *reader
}

func (h here) groups() Groups { return groupsOf(h.reader.Source, h.reader.HasGroups) }
func (h here) Sizes() []int64 { return h.groups().Sizes }

// A Task is one pass over a part of the corpus. It sketches if it has cells, marks if it has a sketch, and else counts.
type Task struct {
	Common settings
	Cells  int
	Sketch phrases.Sketch
	Values []string
	Bars   []int64 // for each of those
	Filter phrases.Filter
}

// A result of a task has its groups if it is the first. The sums of later ones refer to those.
type result struct {
	Groups  *Groups
	Sketch  phrases.Sketch
	Filter  phrases.Filter
	Phrases [][]byte
	Sums    [][]phrases.Sum // for each of those
}

// Run makes it a source.Task.
func (t Task) Run(s *source.Source, send func(result any) error) (err error) {
	local, r := t.Common.open(s)
	defer local.Space.Close()
	var first result
	var sums phrases.Sums
	switch {
	case t.Cells > 0:
		first.Sketch, err = local.Sketch(t.Cells)
	case t.Sketch != nil:
		r.places = placesOf(t.Values)
		first.Filter, err = local.Mark(t.Sketch, t.Bars)
	default:
		sums, err = local.Count(t.Filter)
	}
	if err != nil {
		return err
	}
	first.Groups = new(groupsOf(s, t.Common.HasGroups))
	if err := send(&first); err != nil || t.Cells > 0 || t.Sketch != nil {
		return err
	}
	return sendSums(sums, send)
}

func placesOf(values []string) map[string]int {
	places := map[string]int{}
	for place, value := range values {
		places[value] = place
	}
	return places
}

func sendSums(sums phrases.Sums, send func(result any) error) error {
	const chunkBytes, bytesOfSum = 1 << 20, 64
	chunk, size := new(result), 0
	err := sums.Each(func(phrase []byte, sums []phrases.Sum) error {
		chunk.Phrases, chunk.Sums = append(chunk.Phrases, bytes.Clone(phrase)), append(chunk.Sums, slices.Clone(sums))
		size += len(phrase) + bytesOfSum*len(sums)
		if size < chunkBytes {
			return nil
		}
		full := chunk
		chunk, size = new(result), 0
		return send(full)
	})
	if err != nil {
		return err
	}
	return send(chunk)
}

// A cluster adds up what its tasks have found. No document lies in two parts, so sketches and counts just add up.
type cluster struct {
	*source.Source
	settings
	means phrases.Means
	all   Groups
}

func (c *cluster) groups() Groups { return c.all }
func (c *cluster) Sizes() []int64 { return c.all.Sizes }

// run passes use each result, with the place among all groups of each of its task's own.
func (c *cluster) run(t Task, use func(r *result, places []int)) error {
	t.Common = c.settings
	// An index knows the order of its values, which is not always that of its shards.
	if c.all.Values == nil && c.HasGroups {
		c.all.Values = slices.Clone(c.Roster().Values)
	}
	c.all.Sizes = make([]int64, len(c.all.Values))
	known := placesOf(c.all.Values)
	var places []int
	return source.OnCluster(c.Source, "phrases", t, func(r *result) error {
		if r.Groups != nil {
			places = c.join(r.Groups, known)
		}
		use(r, places)
		return nil
	})
}

func (c *cluster) join(own *Groups, known map[string]int) (places []int) {
	for group, value := range own.Values {
		if _, isKnown := known[value]; !isKnown {
			known[value] = len(known)
			c.all.Values, c.all.Sizes = append(c.all.Values, value), append(c.all.Sizes, 0)
		}
		c.all.Sizes[known[value]] += own.Sizes[group]
		places = append(places, known[value])
	}
	return places
}

func (c *cluster) Sketch(cells int) (phrases.Sketch, error) {
	sum := make(phrases.Sketch, cells)
	return sum, c.run(Task{Cells: cells}, func(r *result, _ []int) { sum.Add(r.Sketch) })
}

func (c *cluster) Mark(sketch phrases.Sketch, bars []int64) (phrases.Filter, error) {
	sum := sketch.NewMarks()
	t := Task{Sketch: sketch, Values: c.all.Values, Bars: bars}
	return sum, c.run(t, func(r *result, _ []int) { sum.Add(r.Filter) })
}

func (c *cluster) Count(filter phrases.Filter) (phrases.Sums, error) {
	sums := c.means.NewSums()
	batch := sums.NewBatch(c.means.Memory / 2)
	err := c.run(Task{Filter: filter}, func(r *result, places []int) {
		for i, phrase := range r.Phrases {
			for _, sum := range r.Sums[i] {
				sum.Group = places[sum.Group]
				batch.Add(phrase, sum)
			}
		}
	})
	if err != nil {
		return sums, err
	}
	return sums, batch.Flush()
}
