package brute

import (
	"cmp"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// A PhraseQuestion has the options of the job phrases, with all defaults filled in.
type PhraseQuestion struct {
	Shortest, Longest, Limit, Least, Most int
	After, Before, Regexp                 string
	Lines                                 bool
	// Groups, if not nil, has that of each document. They are numbered in the order of their first documents.
	Groups []int
}

// A Phrase is a row of the answer.
type Phrase struct {
	Text                                  string
	Group, Documents, Occurrences, Others int
	Score                                 float64
}

// Phrases answers for documents of some parts, whose words are ASCII or single Chinese characters.
func Phrases(documents [][]string, q PhraseQuestion) (rows []Phrase) {
	holders, sizes := map[string][]int{}, map[int]int{}
	groups := slices.Concat(q.Groups, make([]int, len(documents)))
	groupOf := func(document int) int { return groups[document] }
	for number, parts := range documents {
		sizes[groupOf(number)]++
		for _, part := range parts {
			for _, phrase := range q.phrasesOf(part) {
				holders[phrase] = append(holders[phrase], number)
			}
		}
	}
	documentsOf := func(phrase string) []int { return slices.Compact(slices.Clone(holders[phrase])) }
	isLeftOut := map[string]bool{}
	for phrase := range holders {
		words := strings.Split(phrase, " ")
		for _, shorter := range []string{strings.Join(words[1:], " "), strings.Join(words[:len(words)-1], " ")} {
			if q.Longest > 0 && q.isBeside(shorter, phrase) && len(documentsOf(shorter)) == len(documentsOf(phrase)) {
				isLeftOut[shorter] = true
			}
		}
	}
	for phrase, occurrences := range holders {
		total := len(documentsOf(phrase))
		for group, size := range sizes {
			isOutside := func(document int) bool { return groupOf(document) != group }
			row := Phrase{Text: phrase, Group: group, Documents: len(slices.DeleteFunc(documentsOf(phrase), isOutside))}
			row.Occurrences = len(slices.DeleteFunc(slices.Clone(occurrences), isOutside))
			row.Others, row.Score = total-row.Documents, float64(row.Documents)
			if q.Groups != nil {
				row.Score = gTest(row.Documents, size, row.Others, len(documents)-size)
			}
			for q.Longest > 0 && betweenChinese.MatchString(row.Text) {
				row.Text = betweenChinese.ReplaceAllString(row.Text, "$1$2")
			}
			if !isLeftOut[phrase] && row.Documents >= q.Least && (q.Most == 0 || total <= q.Most) && row.Score > 0 {
				rows = append(rows, row)
			}
		}
	}
	return firstRows(rows, q.Limit)
}

func firstRows(rows []Phrase, limit int) []Phrase {
	slices.SortFunc(rows, func(a, b Phrase) int {
		return cmp.Or(cmp.Compare(a.Group, b.Group), cmp.Compare(b.Score, a.Score), strings.Compare(a.Text, b.Text))
	})
	taken := map[int]int{}
	return slices.DeleteFunc(rows, func(row Phrase) bool {
		taken[row.Group]++
		return limit > 0 && taken[row.Group] > limit
	})
}

var (
	wordPattern    = regexp.MustCompile(`[a-z0-9]+|\p{Han}`)
	betweenChinese = regexp.MustCompile(`(\p{Han}) (\p{Han})`)
)

// isBeside reports whether a phrase that lies in a longer one touches the anchor there too.
func (q PhraseQuestion) isBeside(shorter, longer string) bool {
	return (q.After == "" || strings.HasPrefix(longer, shorter+" ")) &&
		(q.Before == "" || strings.HasSuffix(longer, " "+shorter))
}

func (q PhraseQuestion) phrasesOf(text string) (phrases []string) {
	switch {
	case q.Regexp != "":
		return regexp.MustCompile("(?m)"+q.Regexp).FindAllString(text, -1)
	case q.Lines:
		for line := range strings.Lines(text) {
			if line = strings.TrimSpace(line); strings.ContainsFunc(line, unicode.IsSpace) {
				phrases = append(phrases, line)
			}
		}
		return phrases
	}
	words := wordPattern.FindAllString(strings.ToLower(text), -1)
	after, before := strings.Fields(q.After), strings.Fields(q.Before)
	for lo := len(after); lo < len(words); lo++ {
		for hi := lo + q.Shortest; hi <= min(lo+q.Longest, len(words)-len(before)); hi++ {
			if slices.Equal(words[lo-len(after):lo], after) && slices.Equal(words[hi:hi+len(before)], before) {
				phrases = append(phrases, strings.Join(words[lo:hi], " "))
			}
		}
	}
	return phrases
}

// gTest is rounded, so that tables with the same score tie.
func gTest(inside, size, others, rest int) float64 {
	if inside*rest <= others*size {
		return 0
	}
	entropy := func(counts ...int) (sum float64) {
		for _, count := range counts {
			sum += float64(count) * math.Log(max(1, float64(count)))
		}
		return sum
	}
	score := entropy(inside, others, size-inside, rest-others) + entropy(size+rest) - entropy(size, rest) -
		entropy(inside+others, size+rest-inside-others)
	return math.Round(2e8*score) / 1e8
}

// RandomPhraseCase returns some documents that share many phrases, and a question about them.
func RandomPhraseCase(seed uint64) (documents [][]string, q PhraseQuestion) {
	rng := rand.New(rand.NewPCG(seed, 32))
	words := strings.Fields("a b ab The 中 文 otters sixteenlettersxx seventeenlettersx 7")[:2+rng.IntN(9)]
	longest := 1 << (1 + rng.IntN(7))
	if seed%16 == 0 { // These cross the stretches in which words are hashed.
		longest = 3000
	}
	var texts []string
	for range 1 + rng.IntN(6000/(100+longest)) {
		var parts []string
		for range 1 + rng.IntN(5)/4 {
			text := ""
			if len(texts) > 0 && rng.IntN(3) == 0 {
				text = texts[rng.IntN(len(texts))]
			}
			for range rng.IntN(longest) {
				text += words[rng.IntN(1+rng.IntN(len(words)))] + []string{" ", " ", ", ", "\n", " \r\n\t"}[rng.IntN(5)]
			}
			parts, texts = append(parts, text), append(texts, text)
		}
		documents = append(documents, parts)
	}
	q = PhraseQuestion{Shortest: 1 + rng.IntN(4), Least: 1 + rng.IntN(3), Limit: []int{0, 1, 3, 20}[rng.IntN(4)]}
	q.Longest = q.Shortest + []int{0, 1, 2, 7}[rng.IntN(4)]
	q.Most = []int{0, 0, 3, 9}[rng.IntN(4)]
	anchor := []string{"a", "b a", "a a", "中"}[rng.IntN(4)]
	switch rng.IntN(9) {
	case 0:
		q.After = anchor
	case 1:
		q.Before = anchor
	case 2:
		q.Shortest, q.Longest, q.Lines = 0, 0, true
	case 3:
		q.Shortest, q.Longest, q.Regexp = 0, 0, `[Ta]\w*,? \S+`
	}
	for i, hasGroups := 0, rng.IntN(2) == 0; hasGroups && i < len(documents); i++ {
		q.Groups = append(q.Groups, rng.IntN(min(4, slices.Max(append(q.Groups, -1))+2)))
	}
	return documents, q
}
