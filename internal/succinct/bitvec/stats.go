package bitvec

// Stats is a Sink that keeps only what predicts the size of each encoding.
type Stats struct {
	Len, Ones, Runs int

	gapCodes        int // the bits of a delta code for the zeros before each run, plus one
	runCodes        int // the same for the length of each finished run
	blocks, inBlock int // RunDelta's finished blocks, and the ones since
	zeros           int // since the last one
	run             int // the ones in the last run
}

// Append adds some zeros and then some ones.
func (s *Stats) Append(zeros, ones int) {
	s.Len += zeros + ones
	s.zeros += zeros
	if ones == 0 {
		return
	}
	if s.zeros > 0 || s.Runs == 0 {
		if s.run > 0 {
			s.runCodes += DeltaWidth(s.run)
		}
		if s.inBlock >= blockOnes {
			s.blocks, s.inBlock = s.blocks+1, 0
		}
		s.Runs++
		s.gapCodes += DeltaWidth(s.zeros + 1)
		s.zeros, s.run = 0, 0
	}
	s.Ones += ones
	s.run += ones
	s.inBlock += ones
}

// Stats returns only Len, Ones and Runs, which a word at a time gives.
func (b *Bits) Stats() *Stats {
	s := &Stats{Len: b.n}
	s.Ones, s.Runs = b.counts()
	return s
}

// paramsBits is the size of a structure's few numbers, which matters only for tiny ones.
const paramsBits = 4 * 64
