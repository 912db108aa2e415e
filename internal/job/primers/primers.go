// Package primers reads pairs of primers, in the layouts in which they are distributed.
package primers

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/query/pcr"
)

// A PrimerPair has both primers from 5' to 3', in IUPAC codes. I counts as N.
type PrimerPair struct{ Name, Forward, Reverse string }

// parsed returns the pair in plain capitals.
func (p PrimerPair) parsed() (PrimerPair, error) {
	forward, forwardErr := pcr.ParsePrimer(p.Forward)
	reverse, reverseErr := pcr.ParsePrimer(p.Reverse)
	return PrimerPair{strings.TrimSpace(p.Name), string(forward), string(reverse)}, cmp.Or(forwardErr, reverseErr)
}

// ReadPairs returns some pairs that were given, and then those of some tables.
func ReadPairs(j *job.Job, own []PrimerPair, paths []string) (pairs []PrimerPair, err error) {
	for _, given := range own {
		pair, err := given.parsed()
		if err != nil {
			return nil, err
		}
		pair.Name = cmp.Or(pair.Name, pair.Forward+"/"+pair.Reverse)
		pairs = append(pairs, pair)
	}
	for _, path := range paths {
		more, err := readPrimerTable(j, path)
		if err != nil {
			return nil, err
		}
		pairs = append(pairs, more...)
	}
	if len(pairs) == 0 {
		return nil, errors.New("there are no primers; give a table of them, or a forward and a reverse primer")
	}
	return pairs, nil
}

func readPrimerTable(j *job.Job, path string) (pairs []PrimerPair, err error) {
	if err := j.WillRead(path); err != nil {
		return nil, err
	}
	table, err := input.ReadTable(j.Ctx, path, j.ReadingOptions())
	if errors.Is(err, input.ErrNoRows) {
		return nil, fmt.Errorf("%s: it has no rows under a header; write the columns name, forward and reverse", path)
	} else if err != nil {
		return nil, err
	}
	name, forward, reverse, err := primerColumns(table.Header)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var unused note.Summary
	for _, row := range table.Rows {
		if strings.TrimSpace(strings.Join(row.Cells, "")) == "" || slices.Equal(row.Cells, table.Header) {
			continue
		}
		pair, err := PrimerPair{Forward: row.Cells[forward], Reverse: row.Cells[reverse]}.parsed()
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, row.Line, err)
		}
		for i, cell := range row.Cells[:min(len(row.Cells), len(table.Header))] {
			if i != name && i != forward && i != reverse && strings.TrimSpace(cell) != "" {
				unused.NoteSubject(note.UnusedColumn, cmp.Or(table.Header[i], strconv.Itoa(i+1)), path)
			}
		}
		if name >= 0 {
			pair.Name = strings.TrimSpace(row.Cells[name])
		}
		pair.Name = cmp.Or(pair.Name, pair.Forward+"/"+pair.Reverse)
		pairs = append(pairs, pair)
	}
	j.SayNotes(unused.Notes)
	return pairs, nil
}

// primerColumns finds the columns by their titles, whatever case, marks and filler words those have.
func primerColumns(header []string) (name, forward, reverse int, err error) {
	filler := regexp.MustCompile(`primers?|sequence|seq|oligo|5\W*(to)?\W*3|[^a-z]`)
	titled := func(titles ...string) (columns []int) {
		for i, title := range header {
			if slices.Contains(titles, filler.ReplaceAllString(strings.ToLower(title), "")) {
				columns = append(columns, i)
			}
		}
		return columns
	}
	forwards := titled("forward", "fwd", "fw", "for", "f", "left", "sense")
	reverses := titled("reverse", "rev", "rv", "r", "right", "antisense")
	if len(forwards) != 1 || len(reverses) != 1 {
		return 0, 0, 0, fmt.Errorf("its header is %.200q, and needs one column titled forward and one titled reverse; "+
			"write each pair on one row", strings.Join(header, ", "))
	}
	names := slices.Concat(titled("name", "pairname", "assayname"), titled("id", "pair", "assay", "set"),
		titled("target", "gene", "locus", ""), []int{-1})
	return names[0], forwards[0], reverses[0], nil
}
