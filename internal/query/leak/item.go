package leak

import (
	"bytes"
	"slices"

	"github.com/docfreq/docfreq/internal/index/fold"
)

// An Item is a question of a test, with all else that the test gives for it.
type Item struct {
	Set       int
	Passage   []byte // what the question is about, if anything
	Question  []byte
	FollowUps [][]byte // later turns, or other wordings
	Choices   [][]byte
	Answers   [][]byte // the pieces of its one answer
}

// FullQuestion returns the question, which starts with the passage.
func (it *Item) FullQuestion() []byte {
	if len(it.Passage) == 0 {
		return it.Question
	}
	return slices.Concat(it.Passage, []byte("\n"), it.Question)
}

// Options say how to judge.
type Options struct {
	// Answers also makes a leak of an item's answer alone, or of its passage alone.
	Answers bool
	// Folded, if not 0, says that the documents are known only as folded with these settings.
	Folded fold.Settings
}

// A role says which text of an item a view looks for.
type role int

const (
	fullQuestion  role = iota
	questionAlone      // without its passage, or a follow-up
	passageAlone
	answerAlone
)

// A view is one way in which an item can leak. It is judged as a question, with its own choices or answer.
type view struct {
	Item
	owner int
	role  role
	// isAmbiguous says that the set has this question with other choices too, so that only those tell the item.
	isAmbiguous bool
}

// rest returns what follows the question in a test: its choices, or else its answer.
func (v *view) rest() [][]byte {
	if len(v.Choices) > 0 {
		return v.Choices
	}
	return v.Answers
}

// viewsOf returns the views of some items, by item. The first of each is its full question.
func viewsOf(items []Item, options Options) (views []view) {
	choices, passages := newVariants(), newVariants()
	for i := range items {
		it := &items[i]
		choices.add(it.Set, it.FullQuestion(), it.Choices...)
		passages.add(it.Set, it.Question, it.Passage)
	}
	for owner, it := range items {
		addAlone := func(as role, text []byte) {
			views = append(views, view{Item: Item{Set: it.Set, Question: text}, owner: owner, role: as})
		}
		views = append(views, view{it, owner, fullQuestion, choices.hasSeveral(it.Set, it.FullQuestion())})
		// A question that is asked of several passages, such as "What is the best title?", tells nothing by itself.
		if len(it.Passage) > 0 && !passages.hasSeveral(it.Set, it.Question) {
			bare := it
			bare.Passage = nil
			views = append(views, view{bare, owner, questionAlone, len(it.Choices) > 0})
		}
		for _, followUp := range it.FollowUps {
			addAlone(questionAlone, followUp)
		}
		if options.Answers && len(it.Passage) > 0 {
			addAlone(passageAlone, it.Passage)
		}
		if options.Answers && len(it.Answers) > 0 {
			addAlone(answerAlone, bytes.Join(it.Answers, []byte("\n")))
		}
	}
	return views
}

// variants finds the texts of a set that come with several different companions, but for case and white space.
type variants struct {
	squeezer fold.Squeezer
	buffer   []byte
	first    map[textInSet]uint64 // a hash of the companions
	several  map[textInSet]bool
}

type textInSet struct {
	set  int
	hash uint64
}

func newVariants() *variants {
	return &variants{squeezer: fold.NewSqueezer(), first: map[textInSet]uint64{}, several: map[textInSet]bool{}}
}

func (v *variants) hash(text []byte) uint64 {
	v.buffer = v.squeezer.Append(v.buffer[:0], text)
	return hashWord(v.buffer)
}

func (v *variants) add(set int, text []byte, companions ...[]byte) {
	sum := uint64(0) // A sum is the same in any order.
	for _, companion := range companions {
		sum += v.hash(companion)
	}
	key := textInSet{set, v.hash(text)}
	if first, isKnown := v.first[key]; !isKnown {
		v.first[key] = sum
	} else if first != sum {
		v.several[key] = true
	}
}

func (v *variants) hasSeveral(set int, text []byte) bool {
	return len(v.several) > 0 && v.several[textInSet{set, v.hash(text)}]
}
