// Package timeline joins a question's occurrences in each version of a repository with its table of changes. Its time
// goes by the versions that match, not by the length of the history.
package timeline

import (
	"cmp"
	"slices"

	"github.com/docfreq/docfreq/internal/input/history"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A Timeline serves one question after another.
type Timeline struct {
	*history.Table
	// IsRough says that the totals only add up the changes.
	IsRough bool

	// all has the table's changes, and then those of the trunk's merges.
	all     []history.Change
	onTrunk []bool // for each commit
	// These go by a version plus one, which gives history.None a place too.
	touching    lists.Lists // the changes to it and from it
	occurrences []int64
	isMatching  []bool
	// A version that fails a question's other terms still has its occurrences, so it is counted but does not match.
	matching, counted []int32
}

// New takes a table, and whether that was read from all refs.
func New(table *history.Table, hasAllRefs bool) *Timeline {
	trunk, isExact := table.TrunkOrGuess(hasAllRefs)
	t := &Timeline{Table: table, IsRough: !isExact, onTrunk: make([]bool, len(table.Commits))}
	for _, i := range trunk.Commits {
		t.onTrunk[i] = true
	}
	t.all = append(slices.Clip(table.Changes), trunk.Merged...)
	pairs := make([][2]int32, 0, 2*len(t.all))
	for i, c := range t.all {
		pairs = append(pairs, [2]int32{c.Before + 1, int32(i)}, [2]int32{c.After + 1, int32(i)})
	}
	keys := len(table.Versions) + 1
	t.touching, t.occurrences, t.isMatching = lists.New(keys, pairs), make([]int64, keys), make([]bool, keys)
	return t
}

// Add notes a version's occurrences, and whether it is known to fit the whole question.
func (t *Timeline) Add(version, occurrences int64, matches bool) {
	if version >= int64(len(t.Versions)) {
		return
	}
	if matches {
		t.matching, t.isMatching[version+1] = append(t.matching, int32(version)), true
	}
	t.occurrences[version+1], t.counted = occurrences, append(t.counted, int32(version))
}

// Reset forgets the question.
func (t *Timeline) Reset() {
	for _, version := range t.counted {
		t.occurrences[version+1], t.isMatching[version+1] = 0, false
	}
	t.matching, t.counted = t.matching[:0], t.counted[:0]
}

// Matching returns the versions that fit the question.
func (t *Timeline) Matching() []int32 { return t.matching }

// Occurrences returns those in a version, which may be history.None.
func (t *Timeline) Occurrences(version int32) int64 { return t.occurrences[version+1] }

// touched returns, in order, the places among all of the changes to and from the versions that match.
func (t *Timeline) touched() (found []int32) {
	for _, version := range t.matching {
		found = append(found, t.touching.Of(int(version)+1)...)
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// A Step is a commit of the trunk that has changed the occurrences in the versions that match.
type Step struct {
	history.Change // its first such
	Total, Files   int64
}

// Changed returns the commits' own changes between versions with unequal occurrences, and the steps of the total.
func (t *Timeline) Changed() (changes []history.Change, steps []Step) {
	counted := func(version int32) int64 { return t.Occurrences(version) * int64(work.Bit(t.isMatching[version+1])) }
	var onTrunk []history.Change
	for _, i := range t.touched() {
		c, isOwn := t.all[i], int(i) < len(t.Changes)
		if isOwn && t.Occurrences(c.Before) != t.Occurrences(c.After) {
			changes = append(changes, c)
		}
		if t.onTrunk[c.Commit] && isOwn != t.Commits[c.Commit].IsMerge() && counted(c.Before) != counted(c.After) {
			onTrunk = append(onTrunk, c)
		}
	}
	slices.SortStableFunc(onTrunk, func(a, b history.Change) int { return cmp.Compare(a.Commit, b.Commit) })
	var now Step
	for i, c := range onTrunk {
		if i == 0 || c.Commit != now.Commit {
			now.Change, steps = c, append(steps, now)
		}
		now.Total += counted(c.After) - counted(c.Before)
		now.Files += int64(work.Bit(counted(c.After) > 0) - work.Bit(counted(c.Before) > 0))
		steps[len(steps)-1] = now
	}
	return changes, steps
}

// FirstCommit returns the oldest that has a version.
func (t *Timeline) FirstCommit(version int64) int32 {
	if version >= int64(len(t.Versions)) {
		return 0
	}
	first := int32(len(t.Commits))
	for _, i := range t.touching.Of(int(version) + 1) {
		first = min(first, t.all[i].Commit)
	}
	return first
}
