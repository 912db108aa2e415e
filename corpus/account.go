package corpus

import (
	"encoding/json"
	"slices"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/history"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/option"
)

// Users act on an absence, so a job that finds nothing must have looked at everything, or say what it has not.
// Whatever reads input notes what it leaves aside, and an index stores that account. A job that judges always passes
// it on. A question does so when it finds nothing.

// sayNotes passes on what a reader has noted. It holds back what matters only beside a "none".
func (j *job) sayNotes(notes []input.Note) {
	var said []input.Note
	for _, n := range notes {
		if n.IsQuiet() && !j.owesAccount {
			j.heldBack = append(j.heldBack, n)
		} else {
			said = append(said, n)
		}
	}
	for _, line := range note.Lines(said, option.Command) {
		j.notify(LeftOut, "%s", line)
	}
}

// giveAccount says, once, all that the job has not looked at so far. From then on it holds nothing back.
func (j *job) giveAccount() {
	if j.owesAccount || j.options.Notify == nil {
		return
	}
	j.owesAccount = true
	j.sayNotes(j.heldBack)
	if j.index == nil {
		return
	}
	source := j.index.Info().Source
	account := accountOf(source)
	if known := parseRecipe(source); known.isHistory() && len(j.in.Paths) > 0 {
		account = j.withRepositoryAsItIs(account, known.settled(j.in.Paths[0]))
	}
	for _, line := range note.Lines(account, option.Command) {
		j.notify(LeftOut, "%s: the build %s", j.String(), line)
	}
}

// withRepositoryAsItIs adds to the account of an index of history what its repository has gained since.
func (j *job) withRepositoryAsItIs(account note.Account, known recipe) note.Account {
	table, err := j.historyTable()
	if err != nil || len(known) != 1 {
		return account
	}
	dir := walk.Base(known[0].Dir).Resolve(known[0].Input.Paths[0])
	survey, err := history.Survey(j.ctx, dir, known[0].Input.AllRefs, table)
	if err != nil {
		j.notify(LeftOut, "%s: cannot tell whether its repository has newer commits: %v", j.String(), err)
		return account
	}
	if survey.IsAhead {
		j.notify(LeftOut, "%s lacks the newest commits of %s; docfreq update takes them in", j.String(),
			known[0].Input.Paths[0])
	}
	// A clone that has been deepened since is still shallow in the index, so the stored notes stay.
	for _, n := range survey.Notes {
		account = append(slices.DeleteFunc(account, func(old input.Note) bool { return old.Kind == n.Kind }), n)
	}
	return account
}

// A bareSource is the Source of a count-only index, which keeps no paths and so has no recipe.
type bareSource struct{ Account note.Account }

func encodeBareSource(account note.Account) string {
	if len(account) == 0 {
		return ""
	}
	text, _ := json.Marshal(bareSource{account.WithoutPlaces()}) // These are plain strings and numbers.
	return string(text)
}

// accountOf returns what the builds of an index with some Source have left aside.
func accountOf(source string) (account note.Account) {
	var bare bareSource
	if json.Unmarshal([]byte(source), &bare) == nil {
		return bare.Account
	}
	for _, one := range parseRecipe(source) {
		account = account.Join(one.Account)
	}
	return account
}
