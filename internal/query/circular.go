package query

import (
	"slices"

	"github.com/docfreq/docfreq/internal/query/match"
)

// closeCircles turns a term's matches in lines into those in circles, as match.Origin describes.
func (r *Run) closeCircles(f *found) error {
	linear := &Run{Query: r.Query, ctx: r.ctx, shard: r.shard, text: r.text, groups: []group{{f}}}
	located, err := linear.locateAll(nil)
	if err != nil {
		return err
	}
	origin := match.OriginFor(f.Matcher)
	located = slices.DeleteFunc(located, func(o Occurrence) bool {
		start, end := r.text.Bounds(r.text.Part(o.Position()))
		if o.Reverse() {
			return origin.InZone(end-o.Position()-o.Length(), end-start)
		}
		return origin.InZone(o.Position()-start, end-start)
	})
	ends := r.shard.Ends(origin.Width())
	var junction []byte
	for part := 0; part < r.text.Parts && r.ctx.Err() == nil; part++ {
		start, end := r.text.Bounds(part)
		reverse := part%r.shard.Strands == 1
		if reverse {
			start, end = r.text.Bounds(part - 1)
		}
		length := end - start
		junction = origin.AppendJunction(junction[:0], ends[2*part].Out, ends[2*part+1].Out, length)
		f.Each(r.ctx, junction, func(s match.Span) {
			if s, ok := origin.Place(s, length); ok {
				position := start + s.OnForwardStrand(length, reverse)
				located = append(located, NewOccurrence(position, s.Length, s.Mismatches, reverse))
			}
		})
	}
	f.matches, f.mismatches, r.hasAnchored = nil, nil, true
	r.setLocated(f, located)
	return r.ctx.Err()
}
