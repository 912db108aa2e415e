// Package primers reads pairs of primers, in the layouts in which they are distributed.
package primers

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/query/pcr"
)

// A Pair has both primers, and any probe, from 5' to 3' in IUPAC codes. I counts as N.
type Pair struct{ Name, Forward, Reverse, Probe string }

// A Family is a pair with its alternatives, which a scheme lists under one name. It works if any of them does.
type Family []Pair

// parsed returns the pair in plain capitals, and with a name.
func (p Pair) parsed() (Pair, error) {
	forward, forwardErr := pcr.ParsePrimer(p.Forward)
	reverse, reverseErr := pcr.ParsePrimer(p.Reverse)
	probe, probeErr := ParseProbe(p.Probe)
	name := cmp.Or(strings.TrimSpace(p.Name), string(forward)+"/"+string(reverse))
	return Pair{name, string(forward), string(reverse), probe}, cmp.Or(forwardErr, reverseErr, probeErr)
}

// ParseProbe returns "" for a cell that says there is none. NA would be two codes, which no probe is.
func ParseProbe(text string) (string, error) {
	switch strings.ToUpper(strings.TrimSpace(text)) {
	case "", "-", "–", "NA", "N/A", "NONE":
		return "", nil
	}
	probe, err := pcr.ParsePrimer(text)
	if err != nil {
		err = errors.New(strings.Replace(err.Error(), "the primer", "the probe", 1))
	}
	return string(probe), err
}

// Pasted reads a sequence as a primer is read, after any header of FASTA. What is no primer, such as a peptide, only
// loses that header and its white space. A text of which nothing would be left stays as it is.
func Pasted(text string, isOfBases bool) string {
	lines := linesOf(strings.TrimSpace(text))
	if strings.HasPrefix(lines[0], ">") {
		lines = lines[1:]
	}
	bare := strings.Join(strings.Fields(strings.Join(lines, "")), "")
	if primer, err := pcr.ParsePrimer(bare); err == nil && isOfBases {
		return string(primer)
	}
	return cmp.Or(bare, text)
}

// Read returns some pairs that were given, and then those of some files.
func Read(j *job.Job, own []Pair, paths []string) (families []Family, err error) {
	for _, given := range own {
		pair, err := given.parsed()
		if err != nil {
			return nil, err
		}
		families = append(families, Family{pair})
	}
	for _, path := range paths {
		if err := j.WillRead(path); err != nil {
			return nil, err
		}
		f := &file{Job: j, path: path}
		if err := f.read(); err != nil {
			return nil, err
		}
		j.SayNotes(f.notes.Notes)
		families = append(families, f.families...)
	}
	if len(families) == 0 {
		return nil, errors.New("there are no primers; give a file of them, or a forward and a reverse primer")
	}
	return families, nil
}

// A file is being read.
type file struct {
	*job.Job
	path     string
	families []Family
	singles  []single
	notes    note.Summary
}

func (f *file) read() error {
	var lines []string
	table, err := input.ReadTableIn(f.Ctx, f.path, f.ReadingOptions(), func(text string) string {
		lines = linesOf(text)
		return strings.Join(withoutComments(lines), "\n")
	})
	switch {
	case lines == nil:
		return cmp.Or(err, f.errEmpty())
	case isFASTA(lines):
		err = f.readFASTA(lines)
	case table != nil && hasTitles(table.Header) && errors.Is(err, input.ErrNoRows):
		return f.errEmpty()
	case table != nil && hasTitles(table.Header) && err == nil:
		err = f.readTable(table)
	case table != nil && hasTitles(table.Header):
	default:
		err = f.readRows(lines)
	}
	if err != nil {
		return err
	}
	return f.pairSingles()
}

func linesOf(text string) []string {
	return strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n")
}

func (f *file) errEmpty() error {
	return fmt.Errorf("%s: it has no rows with primers; write the columns name, forward and reverse", f.path)
}

func (f *file) faultAt(line int, err error) error { return fmt.Errorf("%s:%d: %w", f.path, line, err) }

func (f *file) add(pair Pair, line int) error {
	pair, err := pair.parsed()
	if err != nil {
		return f.faultAt(line, err)
	}
	f.families = append(f.families, Family{pair})
	return nil
}
