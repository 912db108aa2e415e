package cli

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"docfreq": func() { os.Exit(Main()) }})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// status N ARGS... runs docfreq and checks its exit status.
			"status": func(ts *testscript.TestScript, _ bool, args []string) {
				got := 0
				//nolint:errorlint // Exec does not wrap.
				if exit, failed := ts.Exec("docfreq", args[1:]...).(*exec.ExitError); failed {
					got = exit.ExitCode()
				}
				if stderr := ts.ReadFile("stderr"); strconv.Itoa(got) != args[0] ||
					got == 2 && strings.Count(stderr, "\n") != 1 {
					ts.Fatalf("the status is %d, and stderr has %q", got, stderr)
				}
			},
			// bytes FILE TEXT writes a file from a Go string without its quotes.
			"bytes": func(ts *testscript.TestScript, _ bool, args []string) {
				text, err := strconv.Unquote(`"` + args[1] + `"`)
				ts.Check(err)
				ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o666))
			},
		},
	})
}

func folderWith(t *testing.T, text string) string {
	dir := t.TempDir()
	fixture.Must(t, os.WriteFile(filepath.Join(dir, "file"), []byte(text), 0o666))
	return dir
}

func TestPatternsOnStdinAreAnsweredAsTheyArrive(t *testing.T) {
	stdin, ask := io.Pipe()
	answers, stdout := io.Pipe()
	status := make(chan int)
	go func() {
		a := &app{stdin: stdin, stdout: stdout, stderr: io.Discard}
		status <- a.run(t.Context(), []string{"count", folderWith(t, "banana"), "-f", "-"})
	}()
	lines := bufio.NewReader(answers)
	for pattern, want := range map[string]string{"a": "1\t3\ta\n", "x": "0\t0\tx\n", "ana": "1\t2\tana\n"} {
		_, err := fmt.Fprintln(ask, pattern)
		fixture.Must(t, err)
		if got, err := lines.ReadString('\n'); got != want {
			t.Fatalf("got %q, %v", got, err)
		}
	}
	fixture.Must(t, ask.Close())
	if <-status != 0 {
		t.Error("the status is not 0")
	}
}

func TestLongPatternFileKeepsItsOrder(t *testing.T) {
	var patterns, want, got bytes.Buffer
	for i := range 100000 {
		found := min(1, strings.Count("<1234>", strconv.Itoa(i)))
		fmt.Fprintf(&patterns, "%d\n", i)
		fmt.Fprintf(&want, "%d\t%d\t%d\n", found, found, i)
	}
	a := &app{stdin: &patterns, stdout: &got, stderr: io.Discard}
	if a.run(t.Context(), []string{"count", folderWith(t, "<1234>"), "-f", "-"}) != 0 || got.String() != want.String() {
		t.Error("the answers differ")
	}
}

func TestTerminalGetsATableAndABar(t *testing.T) {
	delay, period := meterDelay, meterPeriod
	meterDelay, meterPeriod = 0, 0
	defer func() { meterDelay, meterPeriod = delay, period }()
	var stdout, stderr bytes.Buffer
	a := &app{stdout: &stdout, stderr: &stderr, stdoutTerm: true, stderrTerm: true}
	a.run(t.Context(), []string{"count", folderWith(t, "red \x1b[31m"), "\x1b[", "d"})
	want := "documents  occurrences  pattern\n        1            1  \\x1b[\n        1            1  d\n"
	if stdout.String() != want {
		t.Errorf("stdout has %q", &stdout)
	}
	a.run(t.Context(), []string{"search", folderWith(t, "red"), "d"})
	if !strings.Contains(stderr.String(), "shard 1: sort") || !strings.Contains(stderr.String(), "s left") {
		t.Errorf("stderr has %q", &stderr)
	}
}
