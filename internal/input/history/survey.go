package history

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/docfreq/docfreq/internal/input/note"
)

// Unseen is what a repository has, and a table of it lacks.
type Unseen struct {
	note.Summary
	IsAhead bool // The refs that the table is of have moved on to other commits.
}

// Survey compares a table with the repository in a folder. It looks only at the tips of the refs.
func Survey(ctx context.Context, dir string, allRefs bool, table *Table) (*Unseen, error) {
	r, u := repository{ctx, dir}, new(Unseen)
	// Starting git takes longer than a query, so its runs overlap each other and the hashing of the commits.
	var text, head, shallowFile string
	var refs []ref
	var failures [2]error
	var runs sync.WaitGroup
	runs.Go(func() { text, failures[0] = r.output("rev-list", "--no-walk", "--all", "--") })
	runs.Go(func() { shallowFile, failures[1] = r.output("rev-parse", "--git-path", "shallow") })
	runs.Go(func() { head, _ = r.output("rev-parse", "--verify", "--quiet", "HEAD") }) // It may name no commit.
	runs.Go(func() { refs = r.refs() })
	isKnown := make(map[string]bool, len(table.Commits))
	for _, c := range table.Commits {
		isKnown[c.Hash] = true
	}
	runs.Wait()
	if err := cmp.Or(failures[:]...); err != nil {
		return nil, err
	}
	isTip := map[string]bool{}
	for hash := range strings.FieldsSeq(text) {
		isTip[hash] = true
		u.IsAhead = u.IsAhead || allRefs && !isKnown[rawHash(hash)]
	}
	head = strings.TrimSpace(head)
	if head != "" {
		u.IsAhead = u.IsAhead || !isKnown[rawHash(head)]
	} else if !allRefs && len(isTip) > 0 {
		branch, _ := r.output("symbolic-ref", "--quiet", "HEAD") // It only names the place.
		u.Note(note.UnbornHead, strings.TrimSpace(branch))
	}
	isNamed := map[string]bool{head: true}
	for _, ref := range refs {
		isNamed[ref.hash] = true
		switch {
		case !isTip[ref.hash]:
			u.Note(note.RefToNoCommit, ref.name)
		case !allRefs && ref.hash != head && !isKnown[rawHash(ref.hash)]:
			u.Note(note.OtherRef, ref.name)
		}
	}
	for hash := range strings.FieldsSeq(text) {
		if !allRefs && !isNamed[hash] && !isKnown[rawHash(hash)] {
			u.Note(note.OtherRef, "the HEAD of another worktree")
		}
	}
	r.noteShallowEnds(u, shallowFile, isKnown)
	return u, nil
}

// A ref has the hash of what it leads to through any tags.
type ref struct{ name, hash string }

func (r repository) refs() (refs []ref) {
	text, _ := r.output("show-ref", "--dereference") // This fails where there are none.
	for line := range strings.Lines(text) {
		hash, name, _ := strings.Cut(strings.TrimSpace(line), " ")
		if strings.HasSuffix(name, "^{}") && refs != nil {
			refs[len(refs)-1].hash = hash
		} else {
			refs = append(refs, ref{name, hash})
		}
	}
	return refs
}

// noteShallowEnds notes each known commit whose parents the clone lacks, given the path of git's list of those.
func (r repository) noteShallowEnds(u *Unseen, path string, isKnown map[string]bool) {
	path = strings.TrimSuffix(path, "\n")
	if !filepath.IsAbs(path) {
		path = filepath.Join(r.dir, path)
	}
	ends, _ := os.ReadFile(path) // A whole clone has no such file.
	for hash := range strings.FieldsSeq(string(ends)) {
		if isKnown[rawHash(hash)] {
			u.Note(note.ShallowEnd, hash)
		}
	}
}
