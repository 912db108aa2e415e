package work

// A Stage is one step of building a shard, or of mining.
type Stage int

// The stages, in the order in which they run.
const (
	Sort Stage = iota
	Sweep
	Encode
	Counter
	Write
	Mine
)

// stages gives each stage its name, and the share of the whole job that is done at its end.
var stages = [...]struct {
	name  string
	until float64
}{
	Sort:    {"sort", 0.8},
	Sweep:   {"sweep", 0.85},
	Encode:  {"encode", 0.9},
	Counter: {"counter", 0.99},
	Write:   {"write", 1},
	Mine:    {"mine", 1},
}
