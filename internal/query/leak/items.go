// Package leak judges whether a document holds a copy of a test item.
//
// An item has a few views, such as its question with and without its passage (item.go). Two searches look for each
// (scanner.go). One finds every whole copy, symbols and all (whole.go).
//
// The other finds near copies. It compares text as words, folded and without markup. Grams of four words find the few
// places where a document may hold a view (near.go). There the question is aligned with the text (align.go), and a
// rule weighs what matches (rule.go). Words that many items of a set share, such as an instruction, weigh next to
// nothing (this file).
package leak

import (
	"bytes"
	"maps"
	"math/bits"
	"slices"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/platform/raw"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// An item is a view that is ready for the search for near copies.
type item struct {
	question phrase
	answers  []phrase
	// asked is the question without its passage, if it has one. The passage alone is most of the words, but no leak.
	asked   []phrase
	symbols *symbolCount // nil unless a copy must have them
	// least is the number of its grams that a place must have to be looked at. It is 0 if its words say too little.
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
	views  []view
	items  []item // for each view
	wholes *wholes
	// canLeak says of each item whether a copy of its question is found.
	canLeak []bool

	filter filter
	grams  gramTable
}

// A gramPlace is a gram of an item, by the number of the word that ends it. In an answer it is fromAnswer.
type gramPlace struct{ item, word int32 }

const fromAnswer = -1

// NewItems prepares some items.
func NewItems(given []Item, options Options) *Items {
	all := &Items{views: viewsOf(given, options), canLeak: make([]bool, len(given))}
	all.items = make([]item, len(all.views))
	const taskViews = 256
	_ = work.Each(1+(len(all.views)+taskViews-1)/taskViews, func(_, task int) error {
		if task == 0 {
			all.wholes = newWholes(all.views, options.Folded)
			return nil
		}
		r := newReader()
		for i := (task - 1) * taskViews; i < min(len(all.views), task*taskViews); i++ {
			all.items[i] = r.itemOf(&all.views[i])
		}
		return nil
	})
	all.weigh(options)
	for i, v := range all.views {
		all.canLeak[v.owner] = all.canLeak[v.owner] || v.role <= questionAlone && all.items[i].least > 0
	}
	for _, w := range all.wholes.list {
		v := &all.views[w.view]
		all.canLeak[v.owner] = all.canLeak[v.owner] || v.role <= questionAlone
	}
	return all
}

func (r *reader) itemOf(v *view) (it item) {
	it.question = r.phraseOf(v.FullQuestion())
	if len(v.Passage) > 0 {
		it.asked = []phrase{r.phraseOf(v.Question)}
	}
	for _, answer := range v.rest() {
		it.answers = append(it.answers, r.phraseOf(answer))
		it.answerWords += len(it.answers[len(it.answers)-1].words)
	}
	return it
}

// weigh finds the templates among the views of each set and role, and indexes the grams that are left.
func (all *Items) weigh(options Options) {
	type kind struct {
		set  int
		role role
	}
	sets := map[kind][]int32{}
	for i, v := range all.views {
		sets[kind{v.Set, v.role}] = append(sets[kind{v.Set, v.role}], int32(i))
	}
	groups := slices.Collect(maps.Values(sets))
	grams := make([][]ownedGram, len(groups))
	_ = work.Each(len(groups), func(_, group int) error {
		isShared := all.sharedGrams(groups[group])
		for _, i := range groups[group] {
			it := &all.items[i]
			grams[group] = it.settle(i, isShared, grams[group])
			if options.Folded&fold.Words == 0 {
				it.symbols = tellingSymbols(all.views[i].FullQuestion(), &it.question)
			}
		}
		return nil
	})
	all.index(slices.Concat(grams...))
}

func (r *reader) phraseOf(text []byte) (p phrase) {
	r.folded = r.folded[:0]
	r.add(withoutMarkup(&r.plain, text, nil))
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
		texts := append([]phrase{own.question}, own.answers...)
		if own.asked != nil { // Nor do many questions on one passage.
			passage := hashWord(all.views[i].Passage)
			if seen[passage] {
				texts[0] = own.asked[0]
			}
			seen[passage] = true
		}
		for _, p := range texts {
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
	for k := range it.asked {
		it.asked[k].discount(isShared)
	}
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
	all.filter, all.grams = newFilter(len(grams)), newGramTable(grams)
	for _, g := range grams {
		all.filter.add(g.gram)
	}
}

// A gramTable has grams in buckets, by some bits of their hashes. Unlike a map, it is built by one counting sort.
type gramTable struct {
	starts []int32 // of each bucket
	grams  []ownedGram
	shift  uint
}

func newGramTable(grams []ownedGram) gramTable {
	width := uint(bits.Len(uint(len(grams) / 2)))
	t := gramTable{make([]int32, 1<<width+2), raw.NewTable[ownedGram](len(grams)), 64 - width}
	for _, g := range grams {
		t.starts[t.bucket(g.gram)+2]++
	}
	for bucket := range 1 << width {
		t.starts[bucket+2] += t.starts[bucket+1]
	}
	for _, g := range grams {
		next := &t.starts[t.bucket(g.gram)+1]
		t.grams[*next] = g
		*next++
	}
	return t
}

func (t *gramTable) bucket(gram uint64) uint64 { return gram * 0x94d049bb133111eb >> t.shift }

// around returns all places of a gram, and perhaps a few of others.
func (t *gramTable) around(gram uint64) []ownedGram {
	bucket := t.bucket(gram)
	return t.grams[t.starts[bucket]:t.starts[bucket+1]]
}

// IsTooShort reports whether not even a whole copy of an item could be told from chance.
func (all *Items) IsTooShort(item int) bool { return !all.canLeak[item] }

// gramsOf returns the text of the grams that find a view, and how many of them a document must hold.
func (all *Items) gramsOf(view int) (texts [][]byte, least int) {
	own := &all.items[view]
	for _, p := range append([]phrase{own.question}, own.answers...) {
		words := bytes.Fields(p.folded)
		for first, gram := range p.grams {
			isOwn := func(g ownedGram) bool { return g.gram == gram && g.item == int32(view) }
			if slices.ContainsFunc(all.grams.around(gram), isOwn) {
				texts = append(texts, bytes.Join(words[first:first+gramWords], []byte(" ")))
			}
		}
	}
	return texts, int(own.least)
}
