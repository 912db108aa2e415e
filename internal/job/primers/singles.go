package primers

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/query/pcr"
)

// A single is a primer or a probe in a record of its own.
type single struct {
	name, sequence string
	line           int
}

// The roles of a single.
const (
	left = iota
	right
	probe
)

// sides match a name that ends in its role, and perhaps in a suffix. The longer words go first.
var sides = sync.OnceValue(func() []*regexp.Regexp {
	return []*regexp.Regexp{
		regexp.MustCompile(`(?i)^(.+)[_-](?:(LEFT|FORWARD|FWD)|(RIGHT|REVERSE|REV)|(PROBE))(?:\d*|[_-].*)$`),
		regexp.MustCompile(`(?i)^(.+)[_-](?:(F)|(R)|(P))(?:\d*|[_-].*)$`),
	}
})

// sideOf returns what a name shares with its partners, or "" if it has no role.
func sideOf(name string) (shared string, role int) {
	for _, side := range sides() {
		if found := side.FindStringSubmatch(name); found != nil {
			return found[1], slices.IndexFunc(found[2:], func(word string) bool { return word != "" })
		}
	}
	return "", 0
}

func hasSide(name string) bool {
	shared, _ := sideOf(name)
	return shared != ""
}

func (f *file) addSingle(name, sequence string, line int) error {
	parsed, err := pcr.ParsePrimer(sequence)
	if err != nil {
		return f.faultAt(line, err)
	}
	f.singles = append(f.singles, single{name, string(parsed), line})
	return nil
}

func isFASTA(lines []string) bool {
	isText := func(line string) bool { return strings.TrimSpace(line) != "" && !isComment(line) }
	first := slices.IndexFunc(lines, isText)
	return first >= 0 && strings.HasPrefix(strings.TrimSpace(lines[first]), ">")
}

func (f *file) readFASTA(lines []string) error {
	var records []single
	var sequences [][]string
	for i, line := range lines {
		switch line = strings.TrimSpace(line); {
		case strings.HasPrefix(line, ">"):
			name := append(strings.Fields(line[1:]), "")[0]
			records, sequences = append(records, single{name: name, line: i + 1}), append(sequences, nil)
		case line != "" && !isComment(line) && line[0] != ';':
			sequences[len(records)-1] = append(sequences[len(records)-1], line)
		}
	}
	for i, record := range records {
		if err := f.addSingle(record.name, strings.Join(sequences[i], ""), record.line); err != nil {
			return err
		}
	}
	return nil
}

// pairSingles pairs each left primer with each right one of the same name, and with each probe.
func (f *file) pairSingles() error {
	const mostAlternatives = 10_000
	var names []string
	byName := map[string]*[3][]string{}
	for _, one := range f.singles {
		shared, role := sideOf(one.name)
		if byName[shared] == nil {
			names, byName[shared] = append(names, shared), new([3][]string)
		}
		if own := &byName[shared][role]; !slices.Contains(*own, one.sequence) && len(*own) <= mostAlternatives {
			*own = append(*own, one.sequence)
		}
	}
	for _, name := range names {
		own := byName[name]
		if len(own[left])*len(own[right])*max(1, len(own[probe])) > mostAlternatives {
			return fmt.Errorf("%s: %s has over %d pairs of alternatives; give its primers several names", f.path, name,
				mostAlternatives)
		}
		if family := familyOf(name, own); family != nil {
			f.families = append(f.families, family)
		}
	}
	return f.nameUnpaired(byName)
}

func familyOf(name string, own *[3][]string) (family Family) {
	probes := own[probe]
	if probes == nil {
		probes = []string{""}
	}
	for _, forward := range own[left] {
		for _, reverse := range own[right] {
			for _, one := range probes {
				family = append(family, Pair{name, forward, reverse, one})
			}
		}
	}
	return family
}

func (f *file) nameUnpaired(byName map[string]*[3][]string) error {
	const mend = "has no partner; the names of a pair end in _LEFT and _RIGHT, or in _F and _R"
	var messages []string
	for _, one := range f.singles {
		if shared, _ := sideOf(one.name); byName[shared][left] == nil || byName[shared][right] == nil {
			messages = append(messages, fmt.Sprintf("%s:%d: the primer %.60q %s", f.path, one.line, one.name, mend))
		}
	}
	switch {
	case len(f.families) > 0:
		f.SayEach(job.LeftOut, messages)
		return nil
	case messages != nil:
		return errors.New(messages[0])
	}
	return f.errEmpty()
}
