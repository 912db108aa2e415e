package format

import (
	"bytes"
	"fmt"
	"slices"
	"unicode"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// isFlatFile knows the first line of a record of GenBank, or of EMBL and UniProt.
func isFlatFile(start []byte) bool {
	first, _, _ := bytes.Cut(start, []byte("\n"))
	if bytes.Contains(first, []byte("Genetic Sequence Data Bank")) { // A release opens with a heading of its own.
		_, rest, _ := bytes.Cut(start, []byte("\nLOCUS "))
		return isFlatFile(append([]byte("LOCUS "), rest...))
	}
	hasUnit := slices.ContainsFunc(bytes.Fields(bytes.ToLower(first)), func(word []byte) bool {
		return slices.Contains([]string{"bp", "aa", "bp.", "aa."}, string(word))
	})
	return hasUnit && (bytes.HasPrefix(first, []byte("LOCUS ")) || bytes.HasPrefix(first, []byte("ID   ")))
}

// readGenBank reads the flat files of GenBank and EMBL. A record runs from LOCUS or ID to //, and its
// letters follow ORIGIN or SQ, among numbers. Its name is its accession with the version, as in the
// FASTA file of the same record, or else its locus.
func (r *Parser) readGenBank(s *Source) error {
	q, inSequence, last := r.newSequences(s), false, 0
	err := q.eachLine(func([]byte) bool { return !q.open }, func(line []byte, number int) error {
		last = number
		keyword, rest, _ := bytes.Cut(line, []byte(" "))
		switch string(keyword) {
		case "LOCUS", "ID":
			if q.open {
				if err := q.fail(number,
					fmt.Errorf("the record %s does not end with //; mend it", q.name)); err != nil {
					return err
				}
			}
			inSequence = false
			if bytes.Contains(rest, []byte(" circular")) {
				r.Circles++
			}
			return q.begin(emblName(rest), number)
		case "VERSION":
			if words := bytes.Fields(rest); len(words) > 0 && bytes.ContainsFunc(words[0], unicode.IsLetter) {
				q.name = string(words[0])
			}
		case "ORIGIN", "SQ":
			inSequence = q.open
		case "//":
			if !inSequence && q.open {
				const message = "the record %s has no sequence; download it with its sequence, or as FASTA"
				if err := q.fail(number, fmt.Errorf(message, q.name)); err != nil {
					return err
				}
			}
			inSequence = false
			return q.end()
		default:
			if inSequence {
				return q.extend(bytes.Trim(line, " \t0123456789"), number)
			}
		}
		return nil
	})
	switch {
	case err == nil && q.open:
		err = q.fail(last, fmt.Errorf("the record %s is cut off; %w", q.name, note.ErrStream))
	case err == nil && q.number == 0 && last > 0:
		err = s.Failure(option.Errorf("no line starts with LOCUS or ID, as a record of GenBank or EMBL does; " +
			"check the {format}"))
	}
	if err != nil {
		return err
	}
	return q.finish()
}

// emblName turns "X56734; SV 1; linear" into "X56734.1", and leaves a LOCUS line as it is.
func emblName(line []byte) []byte {
	accession, rest, _ := bytes.Cut(line, []byte(";"))
	version, _, _ := bytes.Cut(rest, []byte(";"))
	if number, found := bytes.CutPrefix(version, []byte(" SV ")); found {
		return slices.Concat(accession, []byte("."), number)
	}
	return accession
}
