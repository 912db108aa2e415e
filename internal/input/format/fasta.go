package format

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/option"
)

const gffMagic = "##gff-version"

func isComment(line []byte) bool { return len(line) == 0 || line[0] == ';' || line[0] == '#' }

func looksLikeSequence(line []byte) bool {
	return len(line) > 0 && !slices.ContainsFunc(line, func(b byte) bool { return sequenceBytes[b] != residue })
}

// looksLikeFASTA must tell a header from a quotation in a mail, and a sequence from a word.
func looksLikeFASTA(start []byte) bool {
	if bytes.HasPrefix(start, []byte(gffMagic)) {
		return true
	}
	headers := 0
	for line := range bytes.Lines(start) {
		line = TrimLine(line)
		switch {
		case isComment(line):
		case line[0] == '>':
			headers++
		default:
			const longWord = 30
			line = bytes.ReplaceAll(line, []byte(" "), nil)
			isBases := len(bytes.Trim(line, "ACGTUNacgtun-")) == 0
			isUpper := bytes.Equal(line, bytes.ToUpper(line))
			return headers > 0 && looksLikeSequence(line) &&
				(isBases || isUpper || !bytes.Contains(start, []byte("> ")) &&
					(len(line) >= longWord || bytes.Equal(line, bytes.ToLower(line))))
		}
	}
	return false
}

func looksLikeFASTQ(start []byte) bool {
	first, rest, _ := bytes.Cut(start, []byte("\n"))
	second, rest, _ := bytes.Cut(bytes.TrimLeft(rest, whiteSpace), []byte("\n"))
	return bytes.HasPrefix(first, []byte("@")) && bytes.HasPrefix(rest, []byte("+")) &&
		looksLikeSequence(TrimLine(second))
}

// readFASTA reads FASTA, or the ##FASTA section that ends a GFF file.
func (r *Parser) readFASTA(s *Source) error {
	q := r.newSequences(s)
	inFeatures := strings.HasPrefix(walk.Ending(s.Path), ".gff")
	isHeader := func(line []byte) bool { return len(line) > 0 && line[0] == '>' }
	err := q.eachLine(isHeader, func(line []byte, number int) error {
		switch {
		case isComment(line):
			inFeatures = inFeatures || bytes.HasPrefix(line, []byte(gffMagic))
			return nil
		case line[0] == '>':
			inFeatures = false
			return q.begin(line[1:], number)
		case inFeatures:
			return nil
		case !q.open:
			const message = "text comes before the first header, which starts with >; add one, or check the %s"
			return q.fail(number, option.Errorf(message, r.Fields.formatOption))
		}
		return q.extend(line, number)
	})
	switch {
	case err != nil:
		return err
	case inFeatures && q.number == 0 && !s.Named:
		r.Note(note.SideFile, s.Path)
		return nil
	case inFeatures && q.number == 0:
		return s.Failure(option.Errorf("the GFF file has no ##FASTA section; " +
			"give the genome's FASTA file, or search the features with {format lines}"))
	}
	return q.finish()
}

// readFASTQ knows the end of a record by the length of its quality, whose lines may start with @ or +.
func (r *Parser) readFASTQ(s *Source) error {
	const inHeader, inSequence, inQuality = 0, 1, 2
	q := r.newSequences(s)
	state := inHeader
	owed := 0
	last := 0
	err := q.eachLine(func([]byte) bool { return state == inHeader }, func(line []byte, number int) error {
		last = number
		switch {
		case len(line) == 0, state == inHeader && isComment(line) && q.number == 0:
		case state == inHeader && line[0] == '@':
			state, owed = inSequence, 0
			return q.begin(line[1:], number)
		case state == inHeader:
			return q.fail(number,
				option.Errorf("a FASTQ record must start with @; mend the line, or check the {format}"))
		case state == inSequence && line[0] != '+':
			owed += len(line)
			return q.extend(line, number)
		case state == inSequence:
			state = inQuality
		default:
			owed -= len(line)
		}
		if state != inQuality || owed > 0 {
			return nil
		}
		state = inHeader
		if owed < 0 {
			return q.fail(number, fmt.Errorf("the quality of %s is not as long as its sequence; mend the record",
				q.name))
		}
		return q.end()
	})
	if err == nil && state != inHeader {
		err = q.fail(last, fmt.Errorf("the record %s is cut off; %w", q.name, note.ErrStream))
	}
	if err != nil {
		return err
	}
	return q.finish()
}

// lineEnd returns how a line ends. The last of a file may not.
func lineEnd(line []byte) []byte {
	if bytes.HasSuffix(line, []byte("\r\n")) {
		return []byte("\r\n")
	}
	return []byte("\n")
}

// cutFASTA keeps the header, and fills the lines to the width of the first, which indexes of FASTA rely on.
func cutFASTA(_ *Parser, source, text []byte, cuts []Span) ([]byte, error) {
	lines := slices.Collect(bytes.Lines(source))
	out, width := bytes.Clone(lines[0]), len(text)
	for _, line := range lines[1:] {
		if line := TrimLine(line); !isComment(line) {
			width = len(line)
			break
		}
	}
	for line := range slices.Chunk(Without(text, cuts), max(1, width)) {
		out = append(append(out, line...), lineEnd(lines[0])...)
	}
	return out, nil
}

// cutFASTQ takes the same places out of the quality.
func cutFASTQ(_ *Parser, source, text []byte, cuts []Span) ([]byte, error) {
	lines := slices.Collect(bytes.Lines(source))
	plus := slices.IndexFunc(lines, func(line []byte) bool { return line[0] == '+' })
	var quality []byte
	for _, line := range lines[plus+1:] {
		quality = append(quality, TrimLine(line)...)
	}
	if len(quality) != len(text) {
		return nil, errors.New("its sequence has spaces, so its quality cannot be cut alike; take them out")
	}
	end := lineEnd(lines[0])
	return slices.Concat(lines[0], Without(text, cuts), end, lines[plus], Without(quality, cuts), end), nil
}
