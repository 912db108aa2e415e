package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"time"
)

// An outcome is what one process printed and cost.
type outcome struct {
	stdout, stderr       []byte
	seconds, cpuSeconds  float64
	peakBytes, diskBytes float64
}

func run(name string, args ...string) (outcome, error) {
	return runCommand(exec.Command(name, args...))
}

func runCommand(cmd *exec.Cmd) (outcome, error) {
	var stdout, stderr bytes.Buffer
	cmd.Stderr = &stderr
	if cmd.Stdout == nil {
		cmd.Stdout = &stdout
	}
	forgetPeak()
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return outcome{
			stderr: stderr.Bytes(), seconds: time.Since(start).Seconds(),
		}, fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	return outcome{
		stdout.Bytes(), stderr.Bytes(), time.Since(start).Seconds(),
		(cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(),
		peakBytes(cmd.ProcessState), diskBytes(cmd.ProcessState),
	}, nil
}

// bestOf returns the least seconds of several runs that write to the file output. One more run
// comes first, to warm the file cache.
func bestOf(runs int, output string, env []string, name string, args ...string) (best float64, err error) {
	for i := range runs + 1 {
		file, err := os.Create(output)
		if err != nil {
			return 0, err
		}
		cmd := exec.Command(name, args...)
		cmd.Stdout = file
		cmd.Env = append(os.Environ(), env...)
		result, err := runCommand(cmd)
		if closeErr := file.Close(); err != nil || closeErr != nil {
			return 0, fmt.Errorf("%s: %w", output, cmp.Or(err, closeErr))
		}
		if i <= 1 || result.seconds < best {
			best = result.seconds
		}
	}
	return best, nil
}

// figure returns the number that follows a pattern at the start of a line, or NaN, which shows in the table.
func figure(text []byte, pattern string) float64 {
	number := "NaN"
	if match := regexp.MustCompile(`(?m)^` + pattern + ` ([0-9.]+)`).FindSubmatch(text); match != nil {
		number = string(match[1])
	}
	value, _ := strconv.ParseFloat(number, 64)
	return value
}
