// Package history reads every version of every file of a Git repository, and keeps the table of changes between them.
package history

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"time"
)

// A Table has the commits, oldest first, and what each did to the versions.
type Table struct {
	Commits  []Commit
	Changes  []Change  // by commit, then by path
	Versions []Version // in the order of the index's documents
	// Trunk is nil in a table of layout 1, whose commits have no author or subject either.
	Trunk *Trunk
}

// A Commit has its hash as raw bytes, and the committer's date.
type Commit struct {
	Hash    string
	Seconds int64 // since 1970
	Zone    int64 // minutes east of Greenwich
	Parents int64
	// These are as git log prints %an and %s.
	Author, Subject string
}

// A commitKey is the same for commits with the same changes. The parents tell when a shallow clone has been deepened,
// as its first commit then changes far less.
type commitKey struct {
	hash    string
	parents int64
}

func (c Commit) key() commitKey { return commitKey{c.Hash, c.Parents} }

// A Change takes a file from one version to another. Either may be None.
type Change struct{ Commit, Before, After int32 }

// None stands for a file that is not there, or was left out.
const None = -1

// A Version is one content of one file. Blob is the content's hash, as raw bytes.
type Version struct{ Path, Blob string }

// ID returns the hash as git prints it.
func (c Commit) ID() string { return hex.EncodeToString([]byte(c.Hash)) }

// Date returns the date in the committer's zone.
func (c Commit) Date() time.Time {
	return time.Unix(c.Seconds, 0).In(time.FixedZone("", int(c.Zone)*60))
}

// IsMerge reports whether the commit's changes only introduce versions: those that none of its parents has.
func (c Commit) IsMerge() bool { return c.Parents > 1 }

// Path returns the file that a change is to.
func (t *Table) Path(c Change) string { return t.Versions[max(c.Before, c.After)].Path }

// names returns COMMIT:PATH for each version, with the oldest commit that has it.
func (t *Table) names() []string {
	names := make([]string, len(t.Versions))
	for _, c := range t.Changes {
		if c.After != None && names[c.After] == "" {
			names[c.After] = t.Commits[c.Commit].ID() + ":" + t.Path(c)
		}
	}
	return names
}

// reorder keeps some versions, given by their present numbers, and drops the changes that are then about nothing.
func (t *Table) reorder(kept []int32) {
	numbers := make([]int32, len(t.Versions)+1) // from None on, and one too high, so that zero is None
	versions := make([]Version, len(kept))
	for i, old := range kept {
		numbers[old+1], versions[i] = int32(i)+1, t.Versions[old]
	}
	for _, changes := range []*[]Change{&t.Changes, &t.Trunk.Merged} {
		for i := range *changes {
			c := &(*changes)[i]
			c.Before, c.After = numbers[c.Before+1]-1, numbers[c.After+1]-1
		}
		*changes = slices.DeleteFunc(*changes, func(c Change) bool { return c.Before == c.After })
	}
	t.Versions = versions
}

// Layout 2 has more after all that layout 1 has.
const firstMagic, magic = "history 1\n", "history 2\n"

// Encode returns the table as an index keeps it. docs/format.md has the layout.
func (t *Table) Encode() []byte {
	out := []byte(magic)
	numbers := func(values ...int64) {
		for _, value := range values {
			out = binary.AppendVarint(out, value)
		}
	}
	text := func(s string) {
		numbers(int64(len(s)))
		out = append(out, s...)
	}
	numbers(int64(len(t.Commits)), int64(len(t.Versions)), int64(len(t.Changes)))
	for _, c := range t.Commits {
		text(c.Hash)
		numbers(c.Seconds, c.Zone, c.Parents)
	}
	for i, v := range t.Versions {
		if i > 0 && v.Path == t.Versions[i-1].Path {
			v.Path = ""
		}
		text(v.Path)
		text(v.Blob)
	}
	changes := func(all []Change) {
		for _, c := range all {
			numbers(int64(c.Commit), int64(c.Before), int64(c.After))
		}
	}
	changes(t.Changes)
	if t.Trunk == nil {
		copy(out, firstMagic)
		return out
	}
	for _, c := range t.Commits {
		text(c.Author)
		text(c.Subject)
	}
	numbers(int64(len(t.Trunk.Commits)), int64(len(t.Trunk.Merged)))
	for _, commit := range t.Trunk.Commits {
		numbers(int64(commit))
	}
	changes(t.Trunk.Merged)
	return out
}

// ErrNoTable is for bytes that do not start like a table.
var ErrNoTable = errors.New("it has no history")

// A decoder reads on after a fault, and gives the least values from then on.
type decoder struct {
	data   []byte
	text   string // the same, for strings that share one allocation
	at     int
	failed bool
}

func (d *decoder) number(least, most int64) int64 {
	value, size := binary.Varint(d.data[d.at:])
	if size <= 0 || value < least || value > most {
		d.failed = true
		return least
	}
	d.at += size
	return value
}

func (d *decoder) string() string {
	length := int(d.number(0, int64(len(d.data)-d.at-1)))
	end := min(d.at+length, len(d.text))
	d.failed = d.failed || end-d.at < length
	defer func() { d.at = end }()
	return d.text[d.at:end]
}

func (d *decoder) changes(all []Change, commits, versions int64) {
	for i := range all {
		c := &all[i]
		c.Commit = int32(d.number(0, commits-1))
		c.Before, c.After = int32(d.number(None, versions-1)), int32(d.number(None, versions-1))
		d.failed = d.failed || c.Before == c.After
	}
}

func (d *decoder) secondLayout(t *Table) {
	for i := range t.Commits {
		t.Commits[i].Author, t.Commits[i].Subject = d.string(), d.string()
	}
	commits := int64(len(t.Commits))
	t.Trunk = &Trunk{make([]int32, d.number(0, commits)), make([]Change, d.number(0, int64(len(d.data))))}
	for i := range t.Trunk.Commits {
		t.Trunk.Commits[i] = int32(d.number(0, commits-1))
	}
	d.changes(t.Trunk.Merged, commits, int64(len(t.Versions)))
}

// Decode reads what Encode has written.
func Decode(data []byte) (*Table, error) {
	hasTrunk := bytes.HasPrefix(data, []byte(magic))
	if !hasTrunk && !bytes.HasPrefix(data, []byte(firstMagic)) {
		return nil, ErrNoTable
	}
	d := decoder{data: data, text: string(data), at: len(magic)}
	const huge = 1 << 62
	commits, versions := d.number(0, int64(len(data))), d.number(0, int64(len(data)))
	t := &Table{Commits: make([]Commit, commits), Versions: make([]Version, versions)}
	t.Changes = make([]Change, d.number(0, int64(len(data))))
	for i := range t.Commits {
		c := &t.Commits[i]
		c.Hash, c.Seconds = d.string(), d.number(-huge, huge)
		c.Zone, c.Parents = d.number(-huge, huge), d.number(0, huge)
	}
	for i := range t.Versions {
		t.Versions[i] = Version{d.string(), d.string()}
		if i > 0 && t.Versions[i].Path == "" {
			t.Versions[i].Path = t.Versions[i-1].Path
		}
	}
	d.changes(t.Changes, commits, versions)
	if hasTrunk {
		d.secondLayout(t)
	}
	if d.failed || d.at != len(data) {
		return nil, errors.New("its table of changes is malformed")
	}
	return t, nil
}

// PathOf returns the path in a version's name.
func PathOf(name string) string {
	_, path, _ := strings.Cut(name, ":")
	return path
}
