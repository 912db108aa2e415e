package scenarios

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/testkit/brute"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// askEverything runs each kind of query on an index that may be damaged. None may fail in another way.
func askEverything(t *testing.T, dir string, patterns [][]byte) {
	note := func(_ any, err error) {
		if err != nil && !errors.Is(err, docfreq.ErrDamaged) && !errors.Is(err, docfreq.ErrCountOnly) &&
			!errors.Is(err, docfreq.ErrNoDocument) && !errors.Is(err, docfreq.ErrTooNew) {
			t.Fatal(err)
		}
	}
	index, err := docfreq.Open(dir)
	note(nil, err)
	if err != nil {
		return
	}
	defer index.Close()
	note(nil, index.CountBatch(t.Context(), patterns, make([]docfreq.Count, len(patterns))))
	for i, pattern := range patterns[:3] {
		q := docfreq.Query{
			Any: [][]byte{pattern[:min(len(pattern), 1+i)]}, Not: patterns[3 : 3+i/2], IgnoreCase: i == 1,
			Limit: 3 * (1 - i%2),
		}
		note(index.CountQuery(t.Context(), q))
		note(index.Top(t.Context(), q))
		note(index.Search(t.Context(), q))
		for d, err := range index.List(t.Context(), q) {
			note(d, err)
		}
		for m, err := range index.Locate(t.Context(), q) {
			note(m, err)
		}
		note(index.LocateFirst(t.Context(), q, []docfreq.Document{{Number: int64(i)}}))
		note(index.Describe(int64(i)))
		note(index.Extract(t.Context(), int64(i), 0, 0, 1<<40))
	}
	for r, err := range index.Mine(t.Context(), docfreq.Mining{MinLength: 20}) {
		note(r, err)
	}
	askTheRest(t, index, patterns[0], note)
}

// askTheRest asks in each other way to match, and runs each other method that reads an index.
func askTheRest(t *testing.T, index *docfreq.Index, pattern []byte, note func(any, error)) {
	bases := []byte("ACGTACGT")
	for _, q := range []docfreq.Query{
		{Mismatches: 1}, {Edits: 1}, {IUPAC: true}, {Circular: true}, {WholeWords: true},
		{Any: [][]byte{[]byte("AC+G|ab+c")}, Regexp: true},
	} {
		if q.Any == nil {
			q.Any = [][]byte{bases}
		}
		for m, err := range index.Locate(t.Context(), q) {
			note(m, err)
		}
	}
	text := bytes.Repeat(slices.Concat(pattern, bases), 2)
	note(index.Count(pattern))
	note(index.Trace(t.Context(), [][]byte{text}, docfreq.TraceOptions{MinLength: 3, Names: 2}))
	note(index.Overlap(t.Context(), []docfreq.Item{{Parts: [][]byte{text}}},
		docfreq.OverlapOptions{Bytes: 6, Pairs: true, Passages: true}))
	note(index.Original(t.Context(), 1, 0))
	note(index.Named(t.Context(), "1"))
	note(index.Attachment())
	note(index.Caveats(), nil)
	note(nil, index.Verify(t.Context(), nil))
	for _, label := range index.Info().Labels {
		values, _, err := index.Groups(label)
		note(values, err)
	}
	for d, err := range index.Documents(t.Context()) {
		note(d, err)
	}
	for m, err := range index.Markers(t.Context(), docfreq.Marking{Group: []int64{1}, Length: 12}) {
		note(m, err)
	}
}

// A new method must be asked of damaged indexes too.
func TestEveryMethodMeetsDamage(t *testing.T) {
	source, err := os.ReadFile("damage_test.go")
	fixture.Must(t, err)
	for method := range reflect.TypeFor[*docfreq.Index]().Methods() {
		if !bytes.Contains(source, []byte("index."+method.Name+"(")) {
			t.Errorf("askEverything does not call %s", method.Name)
		}
	}
}

func damageCases() []corpus {
	return []corpus{plain(brute.Random(16, 2000)), randomGenomes(rand.New(rand.NewPCG(8, 8)), 4, 400, false)}
}

// These have samples at the borders of runs, and text as copies.
func TestEveryQueryOnDamagedFormat3Ends(t *testing.T) {
	fixture.Long(t)
	for _, name := range []string{"strains", "revisions"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := newDir(t)
			fixture.Must(t, os.CopyFS(dir, os.DirFS("../../testdata/format-3/"+name)))
			text, err := open(t, dir).Extract(t.Context(), 1, 0, 0, 400)
			fixture.Must(t, err)
			patterns := [][]byte{text[:9], text[50:70], text[100:103], text[200:240], text[300:305]}
			some := func(size int) []int { return rand.New(rand.NewPCG(1, 1)).Perm(size)[:150] }
			eachChange(t, shardFiles(t, dir)[0], some, func() { askEverything(t, dir, patterns) })
		})
	}
}

func TestEveryQueryOnDamageEnds(t *testing.T) {
	fixture.Long(t)
	for i, c := range slices.Repeat(damageCases(), 2) {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			dir := newDir(t)
			c.commit(t, 0)(docfreq.Create(dir, docfreq.Options{CountOnly: i >= 2}))
			patterns := brute.Patterns(1, slices.Concat(c.documents...), 8)
			some := func(size int) []int { return rand.New(rand.NewPCG(1, 1)).Perm(size)[:min(size, 700)] }
			eachChange(t, shardFiles(t, dir)[0], some, func() { askEverything(t, dir, patterns) })
		})
	}
}

// FuzzLoader writes bytes into a sound shard, and mends the checksums that opening looks at.
func FuzzLoader(f *testing.F) {
	var shards [][]byte
	var patterns [][]byte
	for i, c := range slices.Repeat(damageCases(), 2) {
		dir := newDir(f)
		c.commit(f, 0)(docfreq.Create(dir, docfreq.Options{CountOnly: i >= 2}))
		data, err := os.ReadFile(shardFiles(f, dir)[0])
		fixture.Must(f, err)
		shards, patterns = append(shards, data),
			append(patterns, brute.Patterns(1, slices.Concat(c.documents...), 2)...)
		f.Add(uint8(i), uint16(len(data)/2), []byte{0xff, 0xff, 0xff, 0x7f})
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, which uint8, at uint16, patch []byte) {
		data := slices.Clone(shards[which%4])
		table := 64 * (1 + int(binary.LittleEndian.Uint64(data[16:])))
		copy(data[int(at)%len(data):], patch)
		sum := crc32.ChecksumIEEE(data[12:table])
		binary.LittleEndian.PutUint32(data[8:], sum)
		const name = "0000000000000000.shard"
		manifest := fmt.Appendf(nil, "docfreq index 1\nsettings%s\nshard %s %d %08x\n",
			[]string{"", " count-only"}[which%4/2], name, len(data), sum)
		manifest = fmt.Appendf(manifest, "crc32 %08x\n", crc32.ChecksumIEEE(manifest))
		fixture.Must(t, errors.Join(os.WriteFile(filepath.Join(dir, name), data, 0o666),
			os.WriteFile(filepath.Join(dir, "manifest"), manifest, 0o666)))
		askEverything(t, dir, slices.Concat(patterns[which%2*2:], patterns))
	})
}
