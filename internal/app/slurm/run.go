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
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/docfreq/docfreq/internal/platform/option"

	"github.com/docfreq/docfreq/internal/platform/work"
)

// DefaultArrayLimit is Slurm's own default for MaxArraySize.
const DefaultArrayLimit = 1001

func call(ctx context.Context, dir, stdin, name string, arguments ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, arguments...)
	var stderr bytes.Buffer
	cmd.Dir = dir
	cmd.Stdin = strings.NewReader(stdin)
	cmd.Stderr = &stderr
	// A user's defaults for these commands would hide jobs, show ended ones, or ask before cancelling.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		starts := func(prefix string) bool { return strings.HasPrefix(variable, prefix) }
		return slices.ContainsFunc([]string{"SQUEUE_", "SCANCEL_", "SBATCH_WAIT=", "SBATCH_ARRAY_INX="}, starts)
	})
	out, err := cmd.Output()
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", option.Errorf("%s is not on the PATH; run this where jobs are submitted to Slurm, or see the "+
			"scripts with {dry-run}", name)
	case err != nil:
		return "", refusal(name, cmp.Or(strings.Join(strings.Fields(stderr.String()), " "), err.Error()))
	}
	return string(out), nil
}

// refusal passes on Slurm's own reason. Its sentence on the accounting policy names the "job submit limit" whichever
// limit was hit, so only the code before that tells.
func refusal(name, reason string) error {
	if strings.Contains(reason, "MaxSubmit") {
		return option.Errorf("%s failed: %s; each task counts as a job, so ask for fewer with {tasks}", name, reason)
	}
	return fmt.Errorf("%s failed: %s", name, reason)
}

// ask runs one of Slurm's other commands on the clusters that sbatch is told to use.
func (p *Plan) ask(ctx context.Context, name string, arguments ...string) (string, error) {
	clusters := os.Getenv("SBATCH_CLUSTERS")
	for _, option := range p.Options {
		if found := regexp.MustCompile(`^(?:--clusters?=|-M)(.+)`).FindStringSubmatch(option); found != nil {
			clusters = found[1]
		}
	}
	if name == "scontrol" { // It takes only one.
		clusters, _, _ = strings.Cut(strings.TrimPrefix(clusters, "all"), ",")
	}
	if clusters != "" {
		arguments = append([]string{"--clusters=" + clusters}, arguments...)
	}
	return call(ctx, "", "", name, arguments...)
}

// ArrayLimit returns the most tasks that the cluster takes in one array.
func (p *Plan) ArrayLimit(ctx context.Context) (int, error) {
	config, err := p.ask(ctx, "scontrol", "show", "config")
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
		return 0, option.Errorf("the cluster allows no job arrays; run the steps that {dry-run} prints as single jobs")
	}
	return limit, nil
}

// Status is how far the tasks have come.
type Status struct {
	Done, Running, Waiting, Held int
	Reasons                      []string // why jobs wait, where that is more than their turn

	dependent int // of those that wait
	heldAs    string
}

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
	if _, err := p.ask(ctx, "scancel", "--name="+p.name()); err != nil {
		return err
	}
	for {
		if err := p.wait(ctx, func(Status) {}); !errors.Is(err, errHeld) { // Held jobs may take a moment to go.
			return err
		}
		if err := pause(ctx, time.Second); err != nil {
			return err
		}
	}
}

func (p *Plan) submit(ctx context.Context, limit int) error {
	var arrays []string
	send := func(s submission) error {
		// Cut off, sbatch might leave a job that comes after the cancelling.
		printed, err := call(context.WithoutCancel(ctx), p.Dir, s.script, "sbatch", s.arguments...)
		// A site's wrapper may print more, and the cluster's name may follow the number.
		if found := regexp.MustCompile(`(?m)^(\d+)(;\S*)?\s*$`).FindStringSubmatch(printed); found != nil {
			arrays = append(arrays, found[1])
		} else if err == nil {
			err = option.Errorf("sbatch printed %.100q, not a job's number; "+
				"leave out the {sbatch} option that changes its output", printed)
		}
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
		queue, err := p.ask(ctx, "squeue", "--noheader", "--all", "--array", "--name="+p.name(), "--format=job %T %r")
		failures++
		if err == nil {
			status := parseQueue(queue)
			if err := status.stuck(); err != nil || status.Running+status.Waiting == 0 {
				return err
			}
			status.Done = p.Tasks - len(p.missing())
			report(status)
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

// parseQueue reads only the lines of jobs, since squeue heads each cluster with a line of its own. The states are
// those of "JOB STATE CODES" in squeue(1). One that is not named here is taken for work under way.
func parseQueue(queue string) (s Status) {
	usual := []string{"", "None", "Resources", "Priority", "Dependency", "JobArrayTaskLimit"}
	for line := range strings.Lines(queue) {
		job, isJob := strings.CutPrefix(strings.TrimSpace(line), "job ")
		if !isJob {
			continue
		}
		switch state, reason, _ := strings.Cut(job, " "); state {
		case "BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED",
			"REVOKED", "TIMEOUT": // It has ended.
		case "REQUEUE_HOLD", "SPECIAL_EXIT", "RESV_DEL_HOLD":
			s.Held, s.heldAs = s.Held+1, state
		case "PENDING", "REQUEUED", "REQUEUE_FED", "SUSPENDED", "STOPPED":
			if isHeldAfterFailure(reason) {
				s.Held, s.heldAs = s.Held+1, strconv.Quote(reason)
				continue
			}
			s.Waiting++
			s.dependent += work.Bit(reason == "Dependency")
			if state != "PENDING" {
				reason = state
			}
			if !slices.Contains(usual, reason) && !slices.Contains(s.Reasons, reason) {
				s.Reasons = append(s.Reasons, reason)
			}
		default:
			s.Running++
		}
	}
	return s
}

// isHeldAfterFailure knows the reasons of a pending job that Slurm has held by itself, as after a failed prolog:
// "launch failed requeued held" and the like. A hold by a person is one that they will release.
func isHeldAfterFailure(reason string) bool {
	reason = strings.ToLower(reason)
	return strings.Contains(reason, "requeue") && (strings.Contains(reason, "held") || strings.Contains(reason, "hold"))
}

// stuck returns an error if only held jobs are left, and those that wait for them. Slurm never starts one by itself.
func (s Status) stuck() error {
	if s.Held == 0 || s.Running+s.Waiting > s.dependent {
		return nil
	}
	return fmt.Errorf("%w as %s, which it does after a failure; see the logs, then run the same command again "+
		"to redo only what is missing", errHeld, s.heldAs)
}

var errHeld = errors.New("a task is held by Slurm")
