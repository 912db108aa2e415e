package safefile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func namesIn(t *testing.T, dir string) string {
	entries, err := os.ReadDir(dir)
	fixture.Must(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return strings.Join(names, " ")
}

func TestAWriterPublishesOnlyItsOwnFile(t *testing.T) {
	target := filepath.Join(t.TempDir(), strings.Repeat("é", 127))
	hasBegun, mayFail, hasFailed := make(chan bool), make(chan bool), make(chan error)
	err := safefile.Write(target, func(first io.Writer) error {
		go func() {
			hasFailed <- safefile.Write(target, func(io.Writer) error {
				hasBegun <- true
				<-mayFail
				return io.ErrUnexpectedEOF
			})
		}()
		<-hasBegun
		_, err := io.WriteString(first, "whole")
		return err
	})
	fixture.Must(t, err)
	close(mayFail)
	if err := <-hasFailed; !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("the second writer got %v", err)
	}
	if text, _ := os.ReadFile(target); string(text) != "whole" {
		t.Errorf("the file holds %q", text)
	}
}

func TestANamedFileHasOneWriter(t *testing.T) {
	dir := t.TempDir()
	target := filepath.Join(dir, "r.html")
	for _, name := range []string{".r.html.0123456789abcdef.docfreq-partial", ".s.0123456789abcdef.docfreq-partial"} {
		fixture.Must(t, os.WriteFile(filepath.Join(dir, name), nil, 0o666))
	}
	fixture.Must(t, safefile.WriteNamed(target, func(io.Writer) error {
		if err := safefile.WriteNamed(target, nil); !errors.Is(err, safefile.ErrBusy) {
			t.Errorf("the second writer got %v", err)
		}
		return nil
	}))
	if got := namesIn(t, dir); got != ".s.0123456789abcdef.docfreq-partial r.html" {
		t.Errorf("the folder holds %s", got)
	}
}

func TestAFolderNeverHasTwoClaims(t *testing.T) {
	dir := t.TempDir()
	var holders, granted atomic.Int32
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			for range 500 {
				claim, err := safefile.ClaimFolder(dir)
				if errors.Is(err, safefile.ErrBusy) {
					continue
				}
				if err != nil || holders.Add(1) > 1 {
					t.Errorf("a claim is not alone, or failed: %v", err)
					return
				}
				granted.Add(1)
				_, _ = os.ReadDir(dir) // This gives the others time to try.
				holders.Add(-1)
				claim.Release()
			}
		})
	}
	all.Wait()
	if left := namesIn(t, dir); left != "" || granted.Load() == 0 {
		t.Errorf("%d claims were granted, and left %q", granted.Load(), left)
	}
}

func TestTasksOutliveTheirRun(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "new", "out")
	begin := func(key string) error {
		claim, err := safefile.ClaimFolder(dir)
		fixture.Must(t, err)
		defer claim.Release()
		return claim.Begin(key, nil)
	}
	run, err := safefile.ClaimFolder(dir)
	fixture.Must(t, err)
	run.Release()
	if left := namesIn(t, root); left != "" {
		t.Errorf("a run that wrote nothing left %s", left)
	}

	run, err = safefile.ClaimFolder(dir)
	fixture.Must(t, err)
	fixture.Must(t, run.Begin("a", nil))
	leave, err := safefile.JoinClaim(dir, "a")
	fixture.Must(t, err)
	run.Release()
	for key, want := range map[string]error{"": safefile.ErrBusy, "b": safefile.ErrBusy, "a": nil} {
		if err := begin(key); !errors.Is(err, want) {
			t.Errorf("beside a task of a, the run %q got %v", key, err)
		}
	}
	leave()
	fixture.Must(t, begin(""))
	if _, err := safefile.JoinClaim(dir, "a"); err == nil || namesIn(t, dir) != "" {
		t.Errorf("a task that starts late got %v, beside %s", err, namesIn(t, dir))
	}
}
