package cli

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// Each archive under testdata/released holds input files, and as its comment what a release printed
// for them: a command after "$ ", its standard output, and its exit status. Never rewrite one.
// The folder "built" has an index of each kind that 346552f built, and "stored" some later ones.
func TestReleasedCommandsPrintWhatTheyDid(t *testing.T) {
	paths, _ := filepath.Glob("testdata/released/*.txtar")
	if len(paths) == 0 {
		t.Fatal("there are no transcripts")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			archive, err := txtar.ParseFile(path)
			fixture.Must(t, err)
			files, err := txtar.FS(archive)
			fixture.Must(t, err)
			indexes, err := filepath.Abs("../../../testdata")
			fixture.Must(t, err)
			t.Chdir(t.TempDir())
			fixture.Must(t, os.CopyFS("built", os.DirFS(filepath.Join(indexes, "346552f"))))
			fixture.Must(t, os.CopyFS("stored", os.DirFS(filepath.Join(indexes, "stored"))))
			fixture.Must(t, os.CopyFS(".", files))
			for _, exchange := range strings.Split("\n"+string(archive.Comment), "\n$ ")[1:] {
				command, want, _ := strings.Cut(exchange, "\n")
				var stdout, stderr bytes.Buffer
				status := (&app{stdout: &stdout, stderr: &stderr}).run(t.Context(), strings.Fields(command)[1:])
				if got := fmt.Sprintf("%s[%d]", &stdout, status); got != strings.TrimSpace(want) {
					t.Errorf("%s printed\n%s\n%s\nand the release\n%s", command, got, &stderr, want)
				}
			}
		})
	}
}
