package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// DefaultArrayLimit is Slurm's own default for MaxArraySize.
const DefaultArrayLimit = 1001

func call(ctx context.Context, dir, stdin, name string, arguments ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, arguments...)
	var stderr bytes.Buffer
	cmd.Dir = dir
	cmd.Stdin = strings.NewReader(stdin)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%s is not on the PATH; run this where jobs are submitted to Slurm, or see the "+
			"scripts with --dry-run", name)
	case err != nil:
		return "", fmt.Errorf("%s failed: %s", name,
			cmp.Or(strings.Join(strings.Fields(stderr.String()), " "), err.Error()))
	}
	return string(out), nil
}

// ArrayLimit returns the most tasks that the cluster takes in one array.
func ArrayLimit(ctx context.Context) (int, error) {
	config, err := call(ctx, "", "", "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	limit := 0
	for _, match := range regexp.MustCompile(`(?:MaxArraySize *= *|max_array_tasks=)(\d+)`).
		FindAllStringSubmatch(config, -1) {
		if value, _ := strconv.Atoi(match[1]); limit == 0 || value < limit {
			limit = value
		}
	}
	if limit == 0 {
		return 0, errors.New("the cluster allows no job arrays; run the steps that --dry-run prints as single jobs")
	}
	return limit, nil
}

// Status is how far the tasks have come.
type Status struct{ Done, Running, Waiting int }

// Joined reports whether the last job has succeeded.
func (p *Plan) Joined() bool {
	_, err := os.Stat(filepath.Join(p.Dir, joinedName))
	return err == nil
}

// Run submits what is missing and waits for it. If the context ends, it cancels its jobs.
func (p *Plan) Run(ctx context.Context, limit int, report func(Status)) (err error) {
	// The jobs of a run that was killed, or lost its terminal, go on. They must end first.
	if err = p.wait(ctx, report); err == nil && !p.Joined() {
		if err = p.submit(ctx, limit); err == nil {
			err = p.wait(ctx, report)
		}
	}
	if err != nil {
		if failed := p.Cancel(ctx); failed != nil && ctx.Err() != nil {
			return fmt.Errorf("interrupted, and %w; cancel the jobs with scancel --name=%s", failed, p.name())
		}
		return err
	}
	// A shared file system may show a node's files late.
	for try := 0; try < 3 && p.failure(limit) != nil && pause(ctx, time.Second) == nil; try++ {
		_, _ = os.ReadDir(p.Dir) // Listing refreshes the client's view.
	}
	return p.failure(limit)
}

// Cancel ends the jobs on the plan's folder, even if the context has ended, and waits for that.
func (p *Plan) Cancel(ctx context.Context) error {
	ctx, stop := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Minute)
	defer stop()
	if _, err := call(ctx, "", "", "scancel", "--name="+p.name()); err != nil {
		return err
	}
	return p.wait(ctx, func(Status) {})
}

func (p *Plan) submit(ctx context.Context, limit int) error {
	var arrays []string
	send := func(s submission) error {
		// Cut off, sbatch might leave a job that comes after the cancelling.
		printed, err := call(context.WithoutCancel(ctx), p.Dir, s.script, "sbatch", s.arguments...)
		id, _, _ := strings.Cut(strings.TrimSpace(printed), ";")
		arrays = append(arrays, id)
		return cmp.Or(ctx.Err(), err)
	}
	for _, s := range p.arrays(p.missing(), limit) {
		if err := send(s); err != nil {
			return err
		}
	}
	if p.Join == "" {
		return nil
	}
	return send(p.join(arrays))
}

// wait polls ever less often, to spare the controller, and rides out its short outages.
func (p *Plan) wait(ctx context.Context, report func(Status)) error {
	const longestPause, mostFailures = 15 * time.Second, 10
	for delay, failures := 250*time.Millisecond, 0; ; delay = min(delay+delay/10, longestPause) {
		states, err := call(ctx, "", "", "squeue", "--noheader", "--all", "--array", "--name="+p.name(), "--format=%T")
		failures++
		if err == nil {
			jobs := len(strings.Fields(states))
			if jobs == 0 {
				return nil
			}
			waiting := strings.Count(states, "PENDING")
			report(Status{p.Tasks - len(p.missing()), jobs - waiting, waiting})
			failures = 0
		} else if failures == mostFailures {
			return cmp.Or(ctx.Err(), err)
		}
		if err := pause(ctx, delay); err != nil {
			return err
		}
	}
}

func pause(ctx context.Context, delay time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(delay):
		return nil
	}
}

func (p *Plan) failure(limit int) error {
	what, log := "the job that joins the parts failed", joinLog
	if missing := p.missing(); p.Joined() || len(missing) == 0 && p.Join == "" {
		return nil
	} else if len(missing) > 0 {
		what = fmt.Sprintf("task %d of %d failed", missing[0], p.Tasks)
		log = taskLog(missing[0], limit)
		if len(missing) > 1 {
			what += fmt.Sprintf(", as did %d more", len(missing)-1)
		}
	}
	if lines := p.readLog(log); len(lines) > 0 {
		what += fmt.Sprintf(" (%.300s)", lines[len(lines)-1])
	}
	return fmt.Errorf("%s; see its log %s, then run the same command again to redo only what is missing",
		what, filepath.Join(p.Dir, log))
}

func (p *Plan) readLog(name string) []string {
	text, _ := os.ReadFile(filepath.Join(p.Dir, name)) // A job that never started has none.
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
}

// Logs returns the lines that the tasks wrote, in order.
func (p *Plan) Logs(limit int) (lines []string) {
	for part := 1; part <= p.Tasks; part++ {
		lines = append(lines, p.readLog(taskLog(part, limit))...)
	}
	return lines
}
