package note

import (
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/internal/platform/option"
)

// An Account has the notes on text that was not looked at. An index stores it as JSON, so that a question which finds
// nothing can still say what the build left aside.
type Account []Note

// harmless are the kinds that leave out nothing which a user could be looking for.
var harmless = []Kind{OwnOutput, MacOSFork, LinkLoop, SecondName, RepeatedHeader, Unfinished, EmptyPattern}

// Account returns those of the notes that tell of text which was not looked at.
func (s *Summary) Account() (account Account) {
	for _, n := range s.Notes {
		isLeftAside := slices.Contains([]option.Text{leftOut, notRead, BadRecord.Verb, BadFile.Verb}, n.Kind.Verb)
		if isLeftAside && !slices.Contains(harmless, n.Kind) {
			n.First = strings.ToValidUTF8(n.First, "?") // JSON holds only UTF-8.
			n.Subject = strings.ToValidUTF8(n.Subject, "?")
			account = append(account, n)
		}
	}
	return account
}

// Join returns the sum of two accounts.
func (a Account) Join(other Account) Account {
	var sum Summary
	sum.Absorb(&Summary{Notes: slices.Concat(a, other)})
	return sum.Notes
}

// WithoutPlaces returns the account for an index that keeps no names.
func (a Account) WithoutPlaces() Account {
	bare := slices.Clone(a)
	for i := range bare {
		bare[i].First = ""
	}
	return bare
}

// IsQuiet reports whether a note is worth saying only beside a "none". Most records have fields that nobody wants read.
func (n Note) IsQuiet() bool { return n.Kind == UnreadField }

// Lines returns one line for each kind among some notes. That of a kind with subjects names the first few.
func Lines(notes []Note, spelling option.Spelling) (lines []string) {
	for i, n := range notes {
		isSameKind := func(other Note) bool { return other.Kind == n.Kind }
		if slices.ContainsFunc(notes[:i], isSameKind) {
			continue
		}
		var subjects []string
		for _, other := range notes[i:] {
			if isSameKind(other) && other.Subject != "" {
				subjects = append(subjects, strconv.Quote(other.Subject))
			}
		}
		lines = append(lines, n.line(subjects, spelling))
	}
	return lines
}

// Spelled returns the note's line.
func (n Note) Spelled(spelling option.Spelling) string { return Lines([]Note{n}, spelling)[0] }

func (n Note) String() string { return n.Spelled(option.Go) }

func (n Note) line(subjects []string, spelling option.Spelling) string {
	const mostNamed = 3
	count, names := n.Count, ""
	if subjects != nil {
		count = len(subjects)
		names = ": " + strings.Join(subjects[:min(count, mostNamed)], ", ")
		if count > mostNamed {
			names += " and more"
		}
	}
	what, place := "1 "+spelling.Text(n.Kind.One), n.First
	if count > 1 {
		what, place = spelling.Sprintf("%d %s", count, n.Kind.Many), "first: "+n.First
	}
	if count >= mostSubjects && subjects != nil {
		what = "at least " + what
	}
	text := spelling.Text(n.Kind.Verb) + " " + what + names
	if n.First != "" {
		text += " (" + place + ")"
	}
	if n.Kind.Advice != "" {
		text += "; " + spelling.Text(n.Kind.Advice)
	}
	return text
}
