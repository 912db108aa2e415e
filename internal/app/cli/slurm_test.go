package cli

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// onCluster moves to a folder with an awkward name and five files of lines.
func onCluster(t *testing.T) (inputs []string) {
	// A cluster that is merely on the PATH may be a real one, which tests must leave alone.
	fixture.Need(t, os.Getenv("DOCFREQ_TEST_SLURM") != "", "a Slurm cluster, which .ci/slurm starts")
	shared, err := os.MkdirTemp(os.Getenv("DOCFREQ_TEST_SLURM"), "")
	fixture.Must(t, err)
	dir := filepath.Join(shared, `it's "$HOME" %j`)
	fixture.Must(t, os.Mkdir(dir, 0o777))
	t.Chdir(dir)
	for i := range 5 {
		inputs = append(inputs, fmt.Sprintf("$(touch hacked) '%d", i))
		fixture.Must(t, os.WriteFile(inputs[i], fmt.Appendf(nil, "file %d\nit's $HOME\\n `x` \xff\n", i), 0o666))
	}
	return inputs
}

// launch starts the command as a process, and returns what waits for it.
func launch(t *testing.T, args ...string) (*exec.Cmd, func() (stdout, stderr string, status int)) {
	ctx, stop := context.WithTimeout(t.Context(), 3*time.Minute)
	var out, said bytes.Buffer
	cmd := exec.CommandContext(ctx, "docfreq", args...)
	cmd.Stdout, cmd.Stderr = &out, &said
	fixture.Must(t, cmd.Start())
	return cmd, func() (string, string, int) {
		defer stop()
		_ = cmd.Wait() // The status tells.
		return out.String(), said.String(), cmd.ProcessState.ExitCode()
	}
}

func succeed(t *testing.T, args ...string) (stdout, stderr string) {
	t.Helper()
	_, wait := launch(t, args...)
	stdout, stderr, status := wait()
	if status != 0 {
		t.Fatalf("%q ends with %d: %s", args, status, stderr)
	}
	return stdout, stderr
}

func slurmSays(t *testing.T, args ...string) []string {
	t.Helper()
	cmd := exec.Command(args[0], args[1:]...)
	// The defaults that a test sets for docfreq must not hide the jobs from the test itself.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SQUEUE_") })
	out, err := cmd.Output()
	fixture.Must(t, err)
	return strings.Fields(string(out))
}

// awaitJobs returns the IDs in the queue, once there are that many.
func awaitJobs(t *testing.T, count int) (ids []string) {
	t.Helper()
	for try := 0; len(ids) < count; try++ {
		ids = slurmSays(t, "squeue", "-h", "-r", "-S", "i", "-o", "%i")
		if try == 600 {
			t.Fatalf("the queue has %v", ids)
		}
		time.Sleep(100 * time.Millisecond)
	}
	return ids
}

// killOne runs a command with its jobs held, kills the second task, and runs the command again.
func killOne(t *testing.T, jobs int, args ...string) (stdout, stderr string) {
	t.Helper()
	_, wait := launch(t, append(args, "--sbatch=--hold")...)
	ids := awaitJobs(t, jobs)
	slurmSays(t, "scancel", ids[1])
	// The join may be gone already.
	_ = exec.Command("scontrol", "release", strings.Join(append(ids[:1], ids[2:]...), ",")).Run()
	if _, stderr, status := wait(); status != 2 ||
		!regexp.MustCompile(`task 2 of 5 failed; see its log .*task-0-1.log`).MatchString(stderr) {
		t.Fatalf("the first run ends with %d: %s", status, stderr)
	}
	if stdout, stderr = succeed(t, args...); !strings.Contains(stderr, "1 of 5 tasks to run") {
		t.Errorf("the second run says %s", stderr)
	}
	return stdout, stderr
}

func TestSlurmAnswersAsOneMachineDoes(t *testing.T) {
	t.Setenv("SQUEUE_PARTITION", "none") // A user's defaults must not hide the jobs.
	inputs := onCluster(t)
	succeed(t, append([]string{"build", "-o", "local", "--format", "lines"}, inputs...)...)
	_, said := killOne(t, 6, append([]string{
		"build", "-o", "far $x", "--format", "lines", "--slurm", "--tasks", "5",
	}, inputs...)...)
	if !strings.Contains(said, "not valid UTF-8") {
		t.Errorf("the tasks' notes are lost: %s", said)
	}
	same := func(got string, args ...string) {
		t.Helper()
		if want, _ := succeed(t, args...); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	listed, _ := succeed(t, "locate", "far $x", "i")
	same(listed, "locate", "local", "i")

	patterns := []string{"it's $HOME", `\n`, "`x` \xff", "file 3", "a\tb\n", "\ufeff"}
	counted, _ := killOne(t, 5, append([]string{"count", "far $x", "--slurm"}, patterns...)...)
	same(counted, append([]string{"count", "local"}, patterns...)...)
	combined := []string{"-i", "--any", "FILE", "home", "--not", `$HOME\n`, "--json"}
	counted, _ = succeed(t, append([]string{"count", "far $x", "--slurm", "--tasks", "2"}, combined...)...)
	same(counted, append([]string{"count", "local"}, combined...)...)
	if entries, _ := os.ReadDir("."); len(entries) != len(inputs)+2 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestSlurmNamesAFailedTasksError(t *testing.T) {
	_, wait := launch(t, "build", "-o", `far\away`, "--format", "jsonl", "--slurm", onCluster(t)[0])
	if _, stderr, status := wait(); status != 2 ||
		!strings.Contains(stderr, "task 1 of 1 failed (docfreq: $(touch hacked) '0:1: ") {
		t.Errorf("it ends with %d: %s", status, stderr)
	}
}

// The status -1 is death by the signal.
func TestSlurmJobsEndWithCtrlC(t *testing.T) {
	cmd, wait := launch(t, append([]string{"build", "-o", "far", "--slurm", "--sbatch=--hold"}, onCluster(t)...)...)
	awaitJobs(t, 4)
	fixture.Must(t, cmd.Process.Signal(os.Interrupt))
	if _, stderr, status := wait(); status != -1 || len(slurmSays(t, "squeue", "-h")) > 0 {
		t.Errorf("it ends with %d and leaves jobs: %s", status, stderr)
	}
}

func TestSlurmScansAsOneMachineDoes(t *testing.T) {
	files := onCluster(t)
	fixture.Must(t, os.Mkdir("in", 0o777))
	for _, file := range files {
		fixture.Must(t, os.Rename(file, filepath.Join("in", file)))
	}
	inputs := []string{"in", "--format", "lines"}
	patterns := []string{"-e", "file 3", "-e", "it's home x", "-e", "file 9"}
	for _, command := range [][]string{
		{"count"}, {
			"overlap", "--words", "1", "--max-documents", "4", "--json",
		}, {"clean", "--words", "2", "-o", "out"},
	} {
		args := slices.Concat(command, inputs, patterns)
		got, _ := succeed(t, append(args, "--slurm", "--tasks", "2")...)
		cleaned, _ := os.ReadFile(filepath.Join("out", files[2]))
		if want, _ := succeed(t, args...); got != want || command[0] == "clean" && string(cleaned) != "file 2\n" {
			t.Errorf("%s gives %q and leaves %q, but on one machine it gives %q", command[0], got, cleaned, want)
		}
	}
}

func TestSlurmFindsLeaksAndRepeatsAsOneMachineDoes(t *testing.T) {
	examples, err := filepath.Abs("../../../examples")
	fixture.Must(t, err)
	onCluster(t)
	fixture.Must(t, os.CopyFS("examples", os.DirFS(examples)))
	for _, args := range [][]string{
		{"leaks", "examples/train", "-f", "examples/test.jsonl"},
		{"dedup", "examples/train", "examples/pages.jsonl", "--bytes", "40", "--whole", "lines", "--boilerplate", "2"},
	} {
		got, _ := succeed(t, append(args, "-o", args[0]+"-cluster", "--slurm", "--tasks", "2")...)
		want, _ := succeed(t, append(args, "-o", args[0]+"-here")...)
		if got != want || got == "" {
			t.Errorf("%s gives %q, but on one machine it gives %q", args[0], got, want)
		}
		if differences, err := exec.Command("diff", "-r", args[0]+"-cluster", args[0]+"-here").Output(); err != nil {
			t.Errorf("the outputs of %s differ: %v\n%s", args[0], err, differences)
		}
	}
	phrases := []string{"phrases", "examples/train", "examples/pages.jsonl"}
	got, _ := succeed(t, append(phrases, "--slurm", "--tasks", "2")...)
	if want, _ := succeed(t, phrases...); got != want {
		t.Errorf("phrases gives %q, but on one machine it gives %q", got, want)
	}
	if left, _ := filepath.Glob(".*"); left != nil {
		t.Errorf("they leave %q", left)
	}
}

func TestABuildReplacesAnIndexThatIsStillOpen(t *testing.T) {
	build := append([]string{"build", "--force", "-o", "index"}, onCluster(t)...)
	succeed(t, build...)
	index, err := docfreq.Open("index")
	fixture.Must(t, err)
	defer index.Close()
	succeed(t, build...) // This leaves a renamed shard in the folder.
	succeed(t, build...)
}
