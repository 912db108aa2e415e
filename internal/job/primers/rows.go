package primers

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/query/pcr"
)

// Without titles, a row's own cells tell its layout:
//
//	name forward reverse          seqkit, primersearch, and in_silico_pcr.py with two more numbers
//	forward reverse name          in_silico_PCR.pl
//	name_LEFT ... sequence ...    ARTIC's TSV, and its BED with the name fourth and the sequence seventh

// looksLikePrimer tells a primer from a name that happens to be made of IUPAC codes, such as gyrA.
func looksLikePrimer(cell string) bool {
	const shortest = 6
	primer, err := pcr.ParsePrimer(cell)
	plain := 0
	for _, base := range []byte("ACGT") {
		plain += bytes.Count(primer, []byte{base})
	}
	return err == nil && len(primer) >= shortest && 2*plain > len(primer)
}

// basesInARow are what a title or a comment would hardly have.
var basesInARow = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)[ACGTU]{7}`) })

func isComment(line string) bool { return strings.HasPrefix(strings.TrimLeft(line, " \t\""), "#") }

// withoutComments empties those for a table with titles. There, a header or a pair's name may start with # too.
func withoutComments(lines []string) []string {
	return lists.Map(lines, func(line string) string {
		isRow := basesInARow().MatchString(line) && slices.ContainsFunc(splits(line), func(cells []string) bool {
			return len(slices.DeleteFunc(cells, func(cell string) bool { return !looksLikePrimer(cell) })) > 1
		})
		if isComment(line) && !isRow && !slices.ContainsFunc(delimited(line), hasTitles) {
			return ""
		}
		return line
	})
}

// delimited returns the cells of a line by each delimiter that it has.
func delimited(line string) (ways [][]string) {
	for _, delimiter := range "\t,;|" {
		if !strings.ContainsRune(line, delimiter) {
			continue
		}
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = delimiter, true, delimiter != '\t'
		if cells, err := reader.Read(); err == nil {
			cells = lists.Map(cells, strings.TrimSpace)
			ways = append(ways, slices.DeleteFunc(cells, func(cell string) bool { return cell == "" }))
		}
	}
	return ways
}

// splits returns the ways to cut a line into cells, the likeliest first. None is empty.
func splits(line string) [][]string { return append(delimited(line), strings.Fields(line)) }

// layoutOf returns the columns of a row that holds a pair.
func layoutOf(cells []string) (_ columns, isPair bool) {
	is := func(i int) bool { return i < len(cells) && looksLikePrimer(cells[i]) }
	switch {
	case !is(0) && is(1) && is(2) && is(3):
		return columns{0, 1, 2, 3}, true
	case !is(0) && is(1) && is(2):
		return columns{0, 1, 2, -1}, true
	case is(0) && is(1) && !is(2):
		return columns{2, 0, 1, -1}, true
	}
	return columns{}, false
}

func (f *file) readRows(lines []string) error {
	var header []string // whose titles stand apart by spaces
	firstText := ""
	for i, line := range lines {
		line, _, _ = strings.Cut(line, " # ")
		ways := splits(line)
		switch isAtTop := len(f.families)+len(f.singles) == 0; {
		case isComment(line) || strings.Trim(line, " \t,;|\"\u00a0\x1a") == "":
		case isAtTop && header == nil && hasTitles(strings.Fields(line)):
			header = strings.Fields(line)
		case header != nil:
			own, _ := columnsOf(header)
			if err := f.addRow(input.Row{Cells: strings.Fields(line), Line: i + 1}, own, header); err != nil {
				return err
			}
		case slices.ContainsFunc(ways, isBareBED):
			return f.faultAt(i+1, errors.New("this BED has places but no sequences; use the scheme's primer.bed with "+
				"a seventh column, or its TSV"))
		case (isAtTop || line == firstText) && !basesInARow().MatchString(line) && !holdsPair(ways):
			firstText = line // It is a title, or a header of single primers.
		default:
			if err := f.addUntitled(ways, i+1); err != nil {
				return err
			}
		}
	}
	if len(f.families)+len(f.singles) == 0 && firstText != "" {
		return fmt.Errorf("%s: it has no primers, and a header needs one column titled forward and one titled reverse",
			f.path)
	}
	return nil
}

func holdsPair(ways [][]string) bool {
	return slices.ContainsFunc(ways, func(cells []string) bool {
		_, isPair := layoutOf(cells)
		return isPair
	})
}

func isBareBED(cells []string) bool {
	if len(cells) < 3 || hasFaultyPrimer(cells) || slices.ContainsFunc(cells, looksLikePrimer) {
		return false
	}
	start, startErr := strconv.Atoi(cells[1])
	end, endErr := strconv.Atoi(cells[2])
	return startErr == nil && endErr == nil && start < end
}

func (f *file) addUntitled(ways [][]string, line int) error {
	for _, cells := range ways {
		if own, isPair := layoutOf(cells); isPair && !hasFaultyPrimer(cells) {
			return f.addRow(input.Row{Cells: cells, Line: line}, own, nil)
		}
	}
	for _, cells := range ways {
		others := slices.DeleteFunc(slices.Clone(cells), looksLikePrimer)
		if len(others) == len(cells)-1 && len(others) > 0 && !hasFaultyPrimer(cells) {
			named := max(0, slices.IndexFunc(others, hasSide))
			return f.addSingle(others[named], cells[slices.IndexFunc(cells, looksLikePrimer)], line)
		}
	}
	for _, cell := range ways[0] {
		if _, err := pcr.ParsePrimer(cell); err != nil && basesInARow().MatchString(cell) {
			return f.faultAt(line, err)
		}
	}
	return f.faultAt(line, errors.New("cannot tell this row's name and primers; write name, forward and reverse, "+
		"or put a header with those titles above them"))
}

// hasFaultyPrimer keeps a row with a slip in one primer from passing for a layout with fewer.
func hasFaultyPrimer(cells []string) bool {
	return slices.ContainsFunc(cells, func(cell string) bool {
		return basesInARow().MatchString(cell) && !looksLikePrimer(cell)
	})
}
