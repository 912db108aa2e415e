package cli

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

var consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")

// Each console block of the docs is commands after a $, each with its standard output. A page's blocks run in
// order, in one copy of the examples.
func TestDocsShowTrueOutput(t *testing.T) {
	_, err := exec.LookPath("sh")
	fixture.Need(t, err == nil, "a shell")
	const root = "../../.."
	pages, err := filepath.Glob(root + "/docs/*.md")
	fixture.Must(t, err)
	commands := 0
	for _, page := range append(pages, root+"/README.md") {
		text, err := os.ReadFile(page)
		dir := t.TempDir()
		fixture.Must(t, errors.Join(err, os.CopyFS(dir, os.DirFS(root+"/examples"))))
		for _, block := range consoleBlock.FindAllStringSubmatch(string(text), -1) {
			for _, step := range strings.Split("\n"+strings.TrimSuffix(block[1], "\n"), "\n$ ")[1:] {
				command, want, _ := strings.Cut(step, "\n")
				cmd := exec.CommandContext(t.Context(), "sh", "-c", command)
				var stderr strings.Builder
				cmd.Dir, cmd.Stderr = dir, &stderr
				got, _ := cmd.Output() // Status 1 means that nothing was found.
				if strings.TrimSuffix(string(got), "\n") != want || cmd.ProcessState.ExitCode() > 1 {
					t.Errorf("%s: %s prints\n%s%s", page, command, got, &stderr)
				}
				commands++
			}
		}
	}
	if commands < 20 {
		t.Errorf("only %d commands were found", commands)
	}
}
