package option

import (
	"strconv"
	"strings"
)

// A span has the least and the most of something. Users write it as A-B, or as N for both.
type span = [2]int

func (f *Field) setSpan(to *span, text string) error {
	least, most, isRange := strings.Cut(strings.Replace(text, "–", "-", 1), "-")
	if !isRange {
		most = least
	}
	for i, end := range []string{least, most} {
		number, err := strconv.Atoi(strings.TrimSpace(end))
		if err != nil {
			return f.refuseSpan()
		}
		to[i] = number
	}
	return f.checkSpan(*to)
}

func (f *Field) checkSpan(s span) error {
	if float64(s[0]) < f.bound("min", 0) || s[0] > s[1] || float64(s[1]) > f.bound("max", 0) {
		return f.refuseSpan()
	}
	return nil
}

func (f *Field) refuseSpan() error {
	bounds := "from " + f.tag.Get("min") + " to " + f.tag.Get("max")
	return f.refuse("a whole number or a rising range such as 2-5, " + bounds)
}
