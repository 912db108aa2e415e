package match

// An Origin finds the matches near the place where a circular text closes.
//
// A zone of starts lies around that place. A match that starts outside it is the same in the line as in the circle.
// Those inside are found anew in a junction: the text's end and then its start, with room on both sides of the zone
// for the matches themselves and for their neighbours.
//
//	... end of the text | start of the text ...
//	[ 2L ][   zone: 2L  |  L ][ 3L ]             where L is the longest match
type Origin struct{ Longest int }

// Width returns how much of either end of a text its junction needs.
func (o Origin) Width() int { return 4 * o.Longest }

func (o Origin) zone(length int) int { return min(3*o.Longest, length) }

// InZone reports whether a match that starts somewhere in a text of some length is left to the junction.
func (o Origin) InZone(start, length int) bool { return (start+2*o.Longest)%length < o.zone(length) }

// AppendJunction takes the first and the last Width bytes of a text, or all of it twice if it has no more.
func (o Origin) AppendJunction(out, head, tail []byte, length int) []byte {
	if length >= o.Width() {
		return append(append(out, tail[len(tail)-o.Width():]...), head[:o.Width()]...)
	}
	for i := 0; length > 0 && i < o.zone(length)+5*o.Longest; i++ {
		out = append(out, head[(i+o.Width()*(length-1))%length])
	}
	return out
}

// Place moves a match from the junction into the text, if it starts in the zone and goes round at most once.
func (o Origin) Place(s Span, length int) (Span, bool) {
	within := s.At - 2*o.Longest
	s.At = (s.At + o.Width()*(length-1)) % length
	return s, 0 <= within && within < o.zone(length) && s.Length <= length
}

// OriginFor returns the origin that suits a matcher, which must not be of a regular expression.
func OriginFor(m Matcher) Origin {
	const oneCharacter = 4 // Whole words look that far.
	return Origin{max(oneCharacter, m.(interface{ Longest() int }).Longest())}
}
