// Package leak judges whether a document holds a copy of a test item.
//
// Text is compared as words, folded and without markup. Grams of four words find the few places where a document may
// hold an item (scan.go). There the item's question is aligned with the text (align.go), and a rule weighs what matches
// (rule.go). Words that many items of a set share, such as an instruction, weigh next to nothing (this file).
package leak

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/work"
)

// An Item is a question of a test, with its answer or its choices if it has any.
type Item struct {
	Set      int
	Question []byte
	Answers  [][]byte // the choices, or else the one answer
}

// An item is one that is ready to be looked for.
type item struct {
	question phrase
	answers  []phrase
	// least is the number of its grams that a place must have to be looked at. It is 0 if the item is too short.
	least int32
	// byAnswers says that the grams of its answers find it too, as its question has few of its own.
	byAnswers   bool
	answerWords int
}

// A phrase is some words, with how much each tells the item from others.
type phrase struct {
	folded  []byte
	words   []word
	weights []float32
	grams   []uint64
	weight  float32 // of all
}

// Items are some items, ready to be looked for. They are safe for concurrent use.
type Items struct {
	items  []item
	filter filter
	owners map[uint64][2]int32 // the bounds of each gram's places
	places []gramPlace
}

// A gramPlace is a gram of an item, by the number of the word that ends it. In an answer it is fromAnswer.
type gramPlace struct{ item, word int32 }

const fromAnswer = -1

// NewItems prepares some items.
func NewItems(given []Item) *Items {
	all := &Items{items: make([]item, len(given))}
	const taskItems = 256
	_ = work.Each((len(given)+taskItems-1)/taskItems, func(_, task int) error {
		r := newReader()
		for i := task * taskItems; i < min(len(given), (task+1)*taskItems); i++ {
			own := &all.items[i]
			own.question = r.phraseOf(given[i].Question)
			for _, answer := range given[i].Answers {
				own.answers = append(own.answers, r.phraseOf(answer))
				own.answerWords += len(own.answers[len(own.answers)-1].words)
			}
		}
		return nil
	})
	sets := map[int][]int32{}
	for i := range given {
		sets[given[i].Set] = append(sets[given[i].Set], int32(i))
	}
	var grams []ownedGram
	for _, members := range sets {
		isShared := all.sharedGrams(members)
		for _, i := range members {
			grams = all.items[i].settle(i, isShared, grams)
		}
	}
	all.index(grams)
	return all
}

func (r *reader) phraseOf(text []byte) (p phrase) {
	r.folded = r.folded[:0]
	r.add(text)
	p.folded = bytes.Clone(r.folded)
	for text := range bytes.FieldsSeq(p.folded) {
		p.words, p.weights = append(p.words, hashWord(text)), append(p.weights, weightOf(text))
	}
	r.eachGram(passAll, func(gram uint64, _, _ int) { p.grams = append(p.grams, gram) })
	return p
}

// sharedGrams returns a test for the grams of a template: those that many different items of a set have.
func (all *Items) sharedGrams(members []int32) func(gram uint64) bool {
	type tally struct{ items, last int32 }
	tallies, seen, distinct := map[uint64]tally{}, map[uint64]bool{}, 0
	for _, i := range members {
		own := &all.items[i]
		key := hashWord(own.question.folded)
		for _, answer := range own.answers {
			key += hashWord(answer.folded)
		}
		if seen[key] { // A set may hold an item many times, and that makes no template.
			continue
		}
		seen[key] = true
		distinct++
		for _, p := range append([]phrase{own.question}, own.answers...) {
			for _, gram := range p.grams {
				if t := tallies[gram]; t.last != i+1 {
					tallies[gram] = tally{t.items + 1, i + 1}
				}
			}
		}
	}
	// In a small set, what half of the items share is a template already.
	many := int32(min(templateItems, max(2, (distinct+1)/2)))
	return func(gram uint64) bool { return tallies[gram].items >= many }
}

// discount lowers the weights of the words of a template, and sums all up. However long a template is, its words
// together weigh at most a tenth of the others.
func (p *phrase) discount(isShared func(uint64) bool) {
	inTemplate := make([]bool, len(p.words))
	for first, gram := range p.grams {
		for k := 0; k < gramWords && isShared(gram); k++ {
			inTemplate[first+k] = true
		}
	}
	var own, shared float32
	for i, weight := range p.weights {
		if inTemplate[i] {
			shared += weight
		} else {
			own += weight
		}
	}
	factor := templateWeight * min(1, max(own, 1)/max(shared, 1))
	for i := range p.weights {
		if inTemplate[i] {
			p.weights[i] *= factor
		}
	}
	p.weight = own + factor*shared
}

type ownedGram struct {
	gram uint64
	gramPlace
}

// settle weighs an item, and appends the grams that find it.
func (it *item) settle(number int32, isShared func(uint64) bool, grams []ownedGram) []ownedGram {
	const fewGrams, mostRepeats = 5, 8
	before, repeats := len(grams), map[uint64]int{}
	it.question.discount(isShared)
	for first, gram := range it.question.grams {
		repeats[gram]++
		if !isShared(gram) && repeats[gram] <= mostRepeats {
			grams = append(grams, ownedGram{gram, gramPlace{number, int32(first + gramWords - 1)}})
		}
	}
	own := len(grams) - before
	it.byAnswers = own < fewGrams
	for k := range it.answers {
		it.answers[k].discount(isShared)
		for _, gram := range it.answers[k].grams[:min(len(it.answers[k].grams), fewGrams)] {
			if it.byAnswers && !isShared(gram) {
				grams = append(grams, ownedGram{gram, gramPlace{number, fromAnswer}})
			}
		}
	}
	whole := evidence{1, it.question.weight, float32(work.Bit(it.answerWords > 0)), it.answerWeight()}
	if len(grams) == before || len(it.question.words) == 0 || !whole.isLeak() {
		return grams[:before]
	}
	it.least = int32(max(1, own/5))
	return grams
}

func (it *item) answerWeight() (total float32) {
	for _, answer := range it.answers {
		total += answer.weight
	}
	return total
}

func (all *Items) index(grams []ownedGram) {
	all.filter, all.owners = newFilter(len(grams)), make(map[uint64][2]int32, len(grams))
	slices.SortFunc(grams, func(a, b ownedGram) int { return cmp.Compare(a.gram, b.gram) })
	first := int32(0)
	for i, g := range grams {
		all.places = append(all.places, g.gramPlace)
		if i+1 == len(grams) || grams[i+1].gram != g.gram {
			all.filter.add(g.gram)
			all.owners[g.gram], first = [2]int32{first, int32(i + 1)}, int32(i+1)
		}
	}
}

// IsTooShort reports whether not even a whole copy of an item could be told from chance.
func (all *Items) IsTooShort(item int) bool { return all.items[item].least == 0 }

// Grams returns the text of the grams that find an item, and how many of them a document must hold.
func (all *Items) Grams(item int) (texts [][]byte, least int) {
	own := &all.items[item]
	isOwn := func(place gramPlace) bool { return place.item == int32(item) }
	for _, p := range append([]phrase{own.question}, own.answers...) {
		words := bytes.Fields(p.folded)
		for first, gram := range p.grams {
			if bounds := all.owners[gram]; slices.ContainsFunc(all.places[bounds[0]:bounds[1]], isOwn) {
				texts = append(texts, bytes.Join(words[first:first+gramWords], []byte(" ")))
			}
		}
	}
	return texts, int(own.least)
}
