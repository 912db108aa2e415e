package history

import (
	"fmt"
	"slices"
	"strings"
)

// The changes of all commits do not add up to what a tree holds: one that was made on both sides of a merge would count
// twice. Those along the *trunk* do, which is HEAD and its first parents, if each merge is compared with the commit
// before it there.

// A Trunk has the changes that lead to HEAD's tree.
type Trunk struct {
	Commits []int32  // oldest first, so the last is HEAD
	Merged  []Change // what each merge among them changes in its first parent, by commit
}

// findTrunk follows the first parents from a commit.
func findTrunk(commits []Commit, firstParents map[string]string, head string) (trunk []int32) {
	for i, c := range slices.Backward(commits) { // A parent comes before its children.
		if c.Hash == head {
			trunk, head = append(trunk, int32(i)), firstParents[head]
		}
	}
	slices.Reverse(trunk)
	return trunk
}

// readTrunk must follow the reading of all commits' own changes, which has numbered the versions.
func (r *Reader) readTrunk(firstParents map[string]string) error {
	r.Trunk = &Trunk{Commits: findTrunk(r.Commits, firstParents, r.git.head())}
	known := r.known.mergedByCommit()
	var lines []byte
	for _, i := range r.Trunk.Commits {
		if c := r.Commits[i]; c.IsMerge() && known[c.key()] == nil {
			lines = fmt.Appendf(lines, "%x %x\n", c.Hash, firstParents[c.Hash])
		}
	}
	differences, err := r.git.differences(lines)
	for _, i := range r.Trunk.Commits {
		for _, change := range known[r.Commits[i].key()] {
			r.addMerged(Change{i, r.knownVersion(change.Before), r.knownVersion(change.After)})
		}
		for _, d := range differences[r.Commits[i].Hash] {
			r.addMerged(Change{i, r.versionAt(d.path, d.before), r.versionAt(d.path, d.after)})
		}
	}
	return err
}

func (r *Reader) addMerged(c Change) {
	if c.Before != c.After {
		r.Trunk.Merged = append(r.Trunk.Merged, c)
	}
}

// versionAt returns the one that an earlier commit has brought, or None if that was no file, or was left out.
func (r *Reader) versionAt(path string, e entry) int32 {
	if number, seen := r.numbers[Version{path, e.blob}]; seen && strings.HasPrefix(e.mode, fileMode) {
		return number
	}
	return None
}

// mergedByCommit has an entry, which is never nil, for each merge of the trunk.
func (t *Table) mergedByCommit() map[commitKey][]Change {
	merged := map[commitKey][]Change{}
	if t.Trunk == nil {
		return merged
	}
	for _, i := range t.Trunk.Commits {
		if t.Commits[i].IsMerge() {
			merged[t.Commits[i].key()] = []Change{}
		}
	}
	for _, c := range t.Trunk.Merged {
		merged[t.Commits[c.Commit].key()] = append(merged[t.Commits[c.Commit].key()], c)
	}
	return merged
}

// TrunkOrGuess returns the trunk. A table of layout 1 has none, and takes all its commits for that. This is exact only
// if they form one line.
func (t *Table) TrunkOrGuess(hasAllRefs bool) (_ *Trunk, isExact bool) {
	if t.Trunk != nil {
		return t.Trunk, true
	}
	guess := new(Trunk)
	for i := range t.Commits {
		guess.Commits = append(guess.Commits, int32(i))
	}
	return guess, !hasAllRefs && !slices.ContainsFunc(t.Commits, Commit.IsMerge)
}
