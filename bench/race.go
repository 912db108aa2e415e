package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
)

// A race sets a command of ours beside a peer's. Both run in the benchmark's folder.
type race struct {
	work, peer   string
	theirs, ours []string
	runs         int // of each; the default is 3
	// agree returns an error unless the two outputs give the same answer. It is nil where they answer different
	// questions.
	agree func(theirs, ours []byte) error
}

func (b *bench) docfreq(args ...string) []string { return append([]string{b.path("docfreq")}, args...) }

func shell(command string) []string { return []string{"sh", "-c", command} }

// timed runs a command whose output goes to a file, as a user's would. Status 1 means that nothing was found.
func (b *bench) timed(command []string) (outcome, error) {
	file, err := os.Create(b.path("output"))
	if err != nil {
		return outcome{}, err
	}
	defer file.Close()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir, cmd.Stdout = b.dir, file
	result, err := runCommand(cmd)
	mayFindNothing := len(result.stderr) == 0 || command[0] == b.path("docfreq")
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == 1 && mayFindNothing {
		err = nil
	}
	if err == nil {
		result.stdout, err = os.ReadFile(file.Name())
	}
	return result, err
}

// inTurns runs some commands in turns, so that a change in the machine's speed hits all alike, and returns the
// fastest outcome of each.
func (b *bench) inTurns(runs int, commands ...[]string) ([]outcome, error) {
	best := slices.Repeat([]outcome{{seconds: math.Inf(1)}}, len(commands))
	for range runs {
		for i, command := range commands {
			result, err := b.timed(command)
			if err != nil {
				return nil, err
			}
			if result.seconds < best[i].seconds {
				best[i] = result
			}
		}
	}
	return best, nil
}

func (b *bench) races(title string, races ...race) error {
	var works []string
	for _, r := range races {
		works = append(works, r.work)
	}
	return table(title+" (seconds)", "work | peer | its time | docfreq | speed-up",
		works, func(string) (string, error) {
			r := races[0]
			races = races[1:]
			best, err := b.inTurns(cmp.Or(r.runs, 3), r.theirs, r.ours)
			if err == nil && r.agree != nil {
				err = r.agree(best[0].stdout, best[1].stdout)
			}
			if err != nil {
				return "", err
			}
			theirs, ours := best[0].seconds, best[1].seconds
			return fmt.Sprintf("%s | %.3g | %.3g | **%.2fx**", r.peer, theirs, ours, theirs/ours), nil
		})
}

// once makes a file or folder, unless it is there. It is made under another name, so it is whole if it exists.
func (b *bench) once(name string, create func(path string) error) error {
	if _, err := os.Stat(b.path(name)); err == nil {
		return nil
	}
	partial := b.path("partial." + name)
	if err := cmp.Or(os.RemoveAll(partial), create(partial)); err != nil {
		return err
	}
	return os.Rename(partial, b.path(name))
}

// onceFrom is once for a file whose content fits memory.
func (b *bench) onceFrom(name string, content func() ([]byte, error)) error {
	return b.once(name, func(path string) error {
		data, err := content()
		if err != nil {
			return err
		}
		return os.WriteFile(path, data, 0o666)
	})
}

// all runs some commands, and stops at the first that fails.
func (b *bench) all(commands ...[]string) error {
	_, err := b.inTurns(1, commands...)
	return err
}

// columns returns some tab-separated fields of each line, joined again.
func columns(output []byte, wanted ...int) (rows []string) {
	for line := range bytes.Lines(output) {
		fields := bytes.Split(bytes.TrimSuffix(line, []byte("\n")), []byte("\t"))
		var row []byte
		for _, k := range wanted {
			row = append(append(row, fields[min(k, len(fields)-1)]...), '\t')
		}
		rows = append(rows, string(row[:len(row)-1]))
	}
	return rows
}

func sameRows(theirs, ours []string) error {
	if len(ours) == 0 || !slices.Equal(theirs, ours) {
		return fmt.Errorf("the peer's %d rows differ from docfreq's %d, or there are none", len(theirs), len(ours))
	}
	return nil
}

func sameSets(theirs, ours []string) error {
	slices.Sort(theirs)
	slices.Sort(ours)
	return sameRows(theirs, ours)
}
