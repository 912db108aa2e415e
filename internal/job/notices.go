package job

import (
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// A Kind says what a notice is about. Package corpus describes each.
type Kind int

// The kinds of notice.
const (
	Warning Kind = iota
	LeftOut
	Zero
	Summary
	Finding
)

// Spelling returns how the job's user writes options.
func (j *Job) Spelling() option.Spelling { return option.SpellingOf(j.Ctx) }

// IsHeard reports whether anybody listens to notices, some of which take work.
func (j *Job) IsHeard() bool { return j.Notify != nil }

// Say gives a notice.
func (j *Job) Say(kind Kind, format option.Text, args ...any) {
	if j.IsHeard() {
		j.Notify(kind, j.Spelling().Sprintf(format, args...))
	}
}

// SayEach sums up the messages of one kind after the first few.
func (j *Job) SayEach(kind Kind, messages []string) {
	for _, message := range words.FirstOfEachKind(messages) {
		j.Say(kind, "%s", message)
	}
}

// Users act on an absence, so a job that finds nothing must have looked at everything, or say what it has not.
// Whatever reads input notes what it leaves aside, and an index stores that account. A job that judges always passes
// it on. A question does so when it finds nothing.

// SayNotes passes on what a reader has noted. It holds back what matters only beside a "none".
func (j *Job) SayNotes(notes []input.Note) {
	var said []input.Note
	for _, n := range notes {
		if n.IsQuiet() && !j.owesAccount {
			j.heldBack = append(j.heldBack, n)
		} else {
			said = append(said, n)
		}
	}
	for _, line := range note.Lines(said, j.Spelling()) {
		j.Say(LeftOut, "%s", line)
	}
}

// HoldNothingBack says the notes that have been held back, and all from now on. It reports whether that is new.
func (j *Job) HoldNothingBack() bool {
	if j.owesAccount {
		return false
	}
	j.owesAccount = true
	j.SayNotes(j.heldBack)
	return true
}
