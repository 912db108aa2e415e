package leak

// A gram that this many items of a set have is part of a template, whose words weigh this much.
const templateItems, templateWeight = 8, 0.1

// askedShare is how much of its own question must come with the copy of a passage.
const askedShare = 0.75

// The evidence is what one place in a document has of an item: a share, and the weight of the words that make it.
type evidence struct {
	share, weight             float32 // of the question
	answerShare, answerWeight float32
}

func (e evidence) hasAnswer() bool { return e.answerShare >= 0.85 }

// isLeak is the rule. A long question speaks for itself. A shorter one must be nearly whole, and one that many people
// might write needs its answer or its choices too. docs/audit.md gives it in words, with its measured errors.
func (e evidence) isLeak() bool {
	switch {
	case e.share >= 0.75 && e.weight >= 12:
		return true
	case e.share >= 0.95 && e.weight >= 8:
		return true
	case !e.hasAnswer():
		return false
	case e.share >= 0.65 && e.weight >= 6.5:
		return true
	case e.share >= 0.8 && e.weight+e.answerWeight >= 9:
		return true
	}
	return min(e.share, e.answerShare) >= 0.99 && e.weight+e.answerWeight >= 6.5
}
