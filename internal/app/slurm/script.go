// Package slurm runs numbered tasks as Slurm job arrays, through sbatch, squeue and scancel.
// A task is done once its result exists, so a second run submits only the others.
package slurm

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// PartVariable is how a task's shell code reads its number, from 1.
const PartVariable = `"$part"`

// A Plan is tasks that can run at the same time, and perhaps a last job that needs them all.
type Plan struct {
	// Dir is the absolute path of a folder for logs and results, which every node can reach.
	Dir   string
	Tasks int
	// Task and Join are shell code, which runs in Dir. Join may be empty.
	Task, Join string
	// Done reports whether a task's result exists.
	Done func(part int) bool
	// Options go to sbatch.
	Options []string
	// Throttle, if above 0, is the most tasks of one array that run at once.
	Throttle int
}

// joinedName is the file that says that Join succeeded.
const joinedName, joinLog = "joined", "join.log"

// name is the same for every run on a folder, so that one can find the jobs of another.
func (p *Plan) name() string {
	sum := sha256.Sum256([]byte(p.Dir))
	return fmt.Sprintf("docfreq-%x", sum[:6])
}

// A submission is one call of sbatch.
type submission struct {
	arguments []string
	script    string
}

// submission takes the name of a log in which %a stands for the index in the array.
func (p *Plan) submission(log, code string, more ...string) submission {
	start := "#!/bin/sh\nset -e\ncd " + words.ShellWord(p.Dir) + "\n"
	pattern := strings.ReplaceAll(p.Dir, "%", "%%") + "/" + log
	if strings.Contains(p.Dir, `\`) { // Slurm's patterns cannot spell a backslash.
		pattern = "/dev/null"
		start += `exec > "` + strings.ReplaceAll(log, "%a", "${SLURM_ARRAY_TASK_ID}") + "\" 2>&1\n"
	}
	// These two would keep back the job's number.
	hides := func(option string) bool { return slices.Contains([]string{"--quiet", "-Q", "--wait", "-W"}, option) }
	arguments := append([]string{"--parsable"}, slices.DeleteFunc(slices.Clone(p.Options), hides)...)
	// The later option wins, and these must not be changed.
	arguments = append(arguments, "--job-name="+p.name(), "--output="+pattern, "--error="+pattern)
	return submission{append(arguments, more...), start + code + "\n"}
}

// arrays returns the submissions for some parts, in order. No index reaches the cluster's limit.
func (p *Plan) arrays(parts []int, limit int) (all []submission) {
	for len(parts) > 0 {
		array := (parts[0] - 1) / limit
		var ranges []string
		for len(parts) > 0 && (parts[0]-1)/limit == array {
			run := 1
			for run < len(parts) && parts[run] == parts[0]+run && (parts[run]-1)/limit == array {
				run++
			}
			ranges = append(ranges, strconv.Itoa((parts[0]-1)%limit))
			if run > 1 {
				ranges[len(ranges)-1] += "-" + strconv.Itoa((parts[run-1]-1)%limit)
			}
			parts = parts[run:]
		}
		if p.Throttle > 0 {
			ranges[len(ranges)-1] += "%" + strconv.Itoa(p.Throttle)
		}
		code := fmt.Sprintf("part=$((SLURM_ARRAY_TASK_ID + %d))\n%s", array*limit+1, p.Task)
		all = append(all, p.submission(fmt.Sprintf("task-%d-%%a.log", array), code,
			"--array="+strings.Join(ranges, ",")))
	}
	return all
}

func taskLog(part, limit int) string {
	return fmt.Sprintf("task-%d-%d.log", (part-1)/limit, (part-1)%limit)
}

func (p *Plan) join(after []string) submission {
	var waiting []string
	if len(after) > 0 {
		waiting = []string{"--dependency=afterok:" + strings.Join(after, ":"), "--kill-on-invalid-dep=yes"}
	}
	return p.submission(joinLog, p.Join+"\n: > "+joinedName, waiting...)
}

func (p *Plan) missing() (parts []int) {
	for part := 1; part <= p.Tasks; part++ {
		if !p.Done(part) {
			parts = append(parts, part)
		}
	}
	return parts
}

// Scripts returns what Run would submit, each script after a comment with its sbatch command.
func (p *Plan) Scripts(limit int) string {
	all := p.arrays(p.missing(), limit)
	if p.Join != "" {
		var after []string
		for i := range all {
			after = append(after, fmt.Sprintf("ARRAY%d", i+1))
		}
		all = append(all, p.join(after))
	}
	var text strings.Builder
	for _, s := range all {
		text.WriteString("# sbatch " + output.Line(words.ShellWords(s.arguments...)) + "\n" + s.script + "\n")
	}
	return text.String()
}
