package format

import (
	"cmp"
	"slices"
)

// A Line is the line of JSON that a document was read from, without its line feed.
type Line struct {
	Text  []byte
	Start int64 // in the file
}

// LineWithout returns the line of a document without some spans of each of its parts.
func (d *Document) LineWithout(cuts [][]Span) (line []byte) {
	var changed []int
	for i := range cuts {
		if len(cuts[i]) > 0 {
			changed = append(changed, i)
		}
	}
	slices.SortFunc(changed, func(a, b int) int { return cmp.Compare(d.Origins[a].Start, d.Origins[b].Start) })
	copied := int64(0)
	for _, i := range changed {
		start, end := d.Origins[i].Start-d.Line.Start, d.Origins[i].End-d.Line.Start
		if start < copied { // Two fields that were asked for lead to the same text.
			continue
		}
		kept, _ := cutJSON(nil, d.Line.Text[start:end], d.Parts[i].Text, cuts[i]) // JSON can hold any text.
		line = append(append(line, d.Line.Text[copied:start]...), kept...)
		copied = end
	}
	return append(line, d.Line.Text[copied:]...)
}
