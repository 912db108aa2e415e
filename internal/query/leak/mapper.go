package leak

import "github.com/docfreq/docfreq/internal/index/fold"

// A partMapper finds where folded words lay in a part as it was given. A fold.Mapper only goes forward, and the copies
// of different items come in any order. So it keeps one for every few thousand bytes, to go on from.
type partMapper struct {
	shifts []shift
	stops  []fold.Mapper // Stop i has come as far as the folded byte i*stopBytes.
}

const stopBytes = 2048

func newPartMapper(folder *fold.Folder, given, folded []byte) *partMapper {
	m := new(partMapper)
	m.stops = append(m.stops, *folder.NewMapper(withoutMarkup(new([]byte), given, &m.shifts), folded))
	return m
}

// span returns where the folded bytes [lo, hi) came from.
func (m *partMapper) span(lo, hi int) (start, end int) {
	for len(m.stops) <= lo/stopBytes {
		next := m.stops[len(m.stops)-1]
		next.Start(len(m.stops) * stopBytes)
		m.stops = append(m.stops, next)
	}
	mapper := m.stops[lo/stopBytes]
	start, end = mapper.Span(lo, hi)
	return givenSpan(m.shifts, start, end)
}
