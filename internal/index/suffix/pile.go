package suffix

import "github.com/docfreq/docfreq/internal/platform/raw"

// A pile is a stack whose room is set ahead, so that its loops need not grow it. The caller must free it.
type pile[T any] struct {
	entries []T
	top     int
}

// reserve makes room for some more entries. No more than atMost can still come in all.
//
// A stack gets deep only on long periodic text. Growing it by copies would take several times its
// memory, so it then moves once, to pages that cost nothing until they are used.
func (p *pile[T]) reserve(more, atMost int) error {
	if p.top+more < len(p.entries) {
		return nil
	}
	const shallow = 1 << 15
	room := atMost
	if p.top+more < shallow {
		room = min(atMost, p.top+2*more)
	}
	grown, err := raw.Alloc[T](p.top + room + 1)
	if err != nil {
		return err
	}
	copy(grown, p.entries)
	p.free()
	p.entries = grown
	return nil
}

func (p *pile[T]) free() { raw.Free(p.entries) }
