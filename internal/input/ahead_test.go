package input

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// manySmallFiles returns names and contents for several batches, among them all that a size is needed for.
func manySmallFiles(t *testing.T, root string, random *rand.Rand) (files []string) {
	_, zipped := archives(t, "small.txt", "in a zip")
	noise := make([]byte, 2*format.StartBytes)
	for i := range noise {
		noise[i] = byte(random.Uint32())
	}
	_, largeZip := archives(t, "noise", string(noise))
	odd := []string{"", zipped, largeZip, packed(t, "in gzip", asGzip), "\x1f\x8b\x08cut off", "caf\xe9"}
	for _, size := range []int{format.StartBytes - 1, format.StartBytes, 5 * format.StartBytes} {
		odd = append(odd, strings.Repeat("x", size))
	}
	for i := range 3*manyFiles + random.IntN(manyFiles) {
		content := fmt.Sprint("text ", i)
		if i%29 == 0 {
			content = odd[i/29%len(odd)]
		}
		files = append(files, fmt.Sprintf("%s/%d/%d/%d", root, random.IntN(5), random.IntN(5), i), content)
	}
	return append(files, root+"/.git/HEAD", "ref")
}

// readOnAllCores returns the documents in order, and then all that the reader has to say.
func readOnAllCores(r *Reader) (lines []string, err error) {
	collect := func(batch *[]string, d Document) error {
		*batch = append(*batch, fmt.Sprint(d.Name, d.Record.File, "=", string(d.Parts[0].Text)))
		return nil
	}
	err = ReadParallel(r, func() func(*[]string, Document) error { return collect },
		func(batch *[]string, _ int64) error {
			lines = append(lines, *batch...)
			return nil
		})
	for _, n := range r.Notes {
		lines = append(lines, n.Spelled(option.Command))
	}
	return append(lines, fmt.Sprint(r.Failures, r.Files, r.Documents, r.TextBytes, r.Folders(), r.Paths())), err
}

func TestReadingDuringTheWalkChangesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(31, 6))
	records := strings.Repeat(`{"text":"a record"}`+"\n", 200_000)
	writeFiles(t, slices.Concat(manySmallFiles(t, "code", random), manySmallFiles(t, "set", random),
		[]string{"code/0/few.jsonl", records[:400_000], "set/4/most.jsonl", records, "few/a", "A"})...)
	fixture.Must(t, os.Mkdir("none", 0o777))
	for _, paths := range [][]string{{"code"}, {"set"}, {"few", "none", "set", "code"}, {"none"}} {
		for _, options := range []Options{
			{KeepGoing: true},
			{SkipBad: true, Exclude: []string{"2"}},
			{KeepGoing: true, MaxDocument: format.StartBytes},
			{}, // The first bad file ends it.
		} {
			listedFirst, err := Open(t.Context(), paths, options)
			fixture.Must(t, err)
			options.MayEstimate = true
			walking, err := Open(t.Context(), paths, options)
			fixture.Must(t, err)
			want, wantErr := readOnAllCores(listedFirst)
			got, err := readOnAllCores(walking)
			agrees := fmt.Sprint(err) == fmt.Sprint(wantErr) && (err != nil || slices.Equal(got, want))
			if walking.ahead == nil || !agrees {
				t.Fatalf("%s, %+v: %v and %d lines, want %v and %d", paths, options, err, len(got), wantErr, len(want))
			}
			says := slices.ContainsFunc(got, func(line string) bool { return strings.Contains(line, "--format jsonl") })
			if err == nil && says != slices.Contains(paths, "set") {
				t.Errorf("%s, %+v: the hint at records is %t", paths, options, says)
			}
			want, _ = readOnAllCores(listedFirst.Again())
			got, _ = readOnAllCores(walking.Again())
			if count := walking.Documents; err == nil && !slices.Equal(got[:count], want[:count]) {
				t.Errorf("%s, %+v: a second pass differs", paths, options)
			}
		}
	}
}

func TestFilesAreReadBeforeTheWalkEnds(t *testing.T) {
	writeFiles(t, append(manySmallFiles(t, "d", rand.New(rand.NewPCG(31, 7))), "d/last/file", "the end")...)
	ctx, stop := context.WithTimeout(t.Context(), time.Minute) // Only a failure takes that long.
	defer stop()
	hasRead := make(chan struct{})
	holdUp := func(dir string, _ []os.DirEntry) bool {
		if filepath.Base(dir) == "last" {
			select {
			case <-hasRead:
			case <-ctx.Done():
			}
		}
		return false
	}
	r, err := Open(ctx, []string{"d"}, Options{MayEstimate: true, KeepGoing: true, IsIndex: holdUp})
	fixture.Must(t, err)
	var last string
	fixture.Must(t, r.Read(func(d Document) error {
		if r.Documents == manyFiles {
			if share := r.ShareRead(); share != 0 {
				t.Errorf("%v of an unknown total has been read", share)
			}
			close(hasRead)
		}
		last = string(d.Parts[0].Text)
		return nil
	}))
	if last != "the end" || r.ShareRead() != 1 {
		t.Errorf("the last document is %q, after a share of %v", last, r.ShareRead())
	}
}

func TestAWalkThatIsCutShortIsAnError(t *testing.T) {
	writeFiles(t, "d/a/file", "first", "d/b/file", "second", "d/c/file", "third")
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	stopAtB := func(dir string, _ []os.DirEntry) bool {
		if filepath.Base(dir) == "b" {
			stop()
		}
		return false
	}
	r, err := Open(ctx, []string{"d"}, Options{MayEstimate: true, KeepGoing: true, IsIndex: stopAtB})
	fixture.Must(t, err)
	if err := r.Read(func(Document) error { return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
