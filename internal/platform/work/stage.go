package work

// A Stage is one step of building a shard, or of mining.
type Stage int

// The stages, in the order in which they run.
const (
	Sort Stage = iota
	Transform
	SampleLCP
	Encode
	Lists
	Sweep
	Counter
	Write
	Mine
)

// stages gives each stage its name, and the share of the whole job that is done at its end.
var stages = [...]struct {
	name  string
	until float64
}{
	Sort:      {"sort", 0.47},
	Transform: {"bwt", 0.52},
	SampleLCP: {"lcp", 0.53},
	Encode:    {"encode", 0.58},
	Lists:     {"lists", 0.62},
	Sweep:     {"sweep", 0.93},
	Counter:   {"counter", 0.99},
	Write:     {"write", 1},
	Mine:      {"mine", 1},
}
