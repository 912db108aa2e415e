// Package counter turns a pattern's rows into its number of documents. It has every method of
// the paper and docfreq's own three, behind one interface and one table.
package counter

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/index/csa"
	"github.com/docfreq/docfreq/internal/index/kernel"
	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/succinct/fuse"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// A Counter is an open counting structure. It is safe for concurrent use.
type Counter interface {
	// Count stores the number of documents for each of up to kernel.Lanes matches, all of
	// which have at least two rows.
	Count(s *Scratch, matches []kernel.Match, documents []uint32)
}

// Scratch is the working memory of one goroutine's counts.
type Scratch struct {
	matches           [kernel.Lanes]kernel.Match
	slots, documents  [kernel.Lanes]uint32
	positions, blocks [2 * kernel.Lanes]uint32
	offsets, words    [kernel.Lanes]uint64
	places            [kernel.Lanes][fuse.Arity]uint32
	bytes             [fuse.Arity * kernel.Lanes]uint32 // where those places lie in all chunks' data
	listing
}

// CountAll stores the number of documents for each of up to kernel.Lanes matches of any size.
func CountAll(c Counter, s *Scratch, matches []kernel.Match, documents []uint32) {
	asked := 0
	for i, m := range matches {
		size := uint32(max(0, int32(m.Hi-m.Lo)))
		documents[i] = size
		s.matches[asked%kernel.Lanes] = m
		s.slots[asked%kernel.Lanes] = uint32(i)
		asked += int((1 - size) >> 31) // This adds 1 if size is above 1, without a branch.
	}
	if asked == 0 {
		return
	}
	c.Count(s, s.matches[:asked], s.documents[:asked])
	for k, i := range s.slots[:asked] {
		documents[i] = s.documents[k]
	}
}

// oneByOne is a Counter that gains nothing from a batch.
type oneByOne func(s *Scratch, m kernel.Match) int

func (count oneByOne) Count(s *Scratch, matches []kernel.Match, documents []uint32) {
	for i, m := range matches {
		documents[i] = uint32(count(s, m))
	}
}

// A Method is one row of the table of counters.
type Method struct {
	Name  string // as on the command line
	Label string // as in the paper
	// Locates says that the counter needs a text index with samples.
	Locates bool
	// Lifted says that the counter answers only for asked nodes, and is built from their sweep alone.
	Lifted bool
	// Baseline marks the methods that list documents, whose size the paper counts as 0.
	Baseline bool
	// Memory is about the most bytes a symbol that building it takes, beside the sorted text.
	Memory int

	prunes  bool // with the filter F
	build   func(*Source, section.Set) error
	open    func(section.Set, *csa.Index) Counter
	predict func(*Source) (bits int, err error) // nil for the grammars
}

// Auto names the choice of the candidate with the smallest predicted size.
const Auto = "auto"

// Methods lists every counter: docfreq's own, then the paper's.
var Methods = slices.Concat(candidates, sadaMethods(), []*Method{
	ilcpMethod, pdlCountMethod, bruteMethod, pdlListMethod, muthukrishnanMethod,
})

// candidates are what Auto looks at first. They answer only for the nodes that a search can ask about.
var candidates = []*Method{liftedMethod, lookupMethod, prunedMethod}

// Names returns the names of all methods.
func Names() []string {
	names := make([]string, len(Methods))
	for i, method := range Methods {
		names[i] = method.Name
	}
	return names
}

// Named returns the method with a name, in any letter case.
func Named(name string) (*Method, error) {
	for _, method := range Methods {
		if strings.EqualFold(name, method.Name) {
			return method, nil
		}
	}
	return nil, fmt.Errorf("unknown counter %q; choose from %s", name, strings.Join(Names(), ", "))
}

// ForName is Named, but returns nil for Auto and for no name.
func ForName(name string) (*Method, error) {
	if name == "" || strings.EqualFold(name, Auto) {
		return nil, nil
	}
	method, err := Named(name)
	if err != nil {
		err = fmt.Errorf("%w, or %s", err, Auto)
	}
	return method, err
}

// MemoryOf returns a method's Memory, also for the nil that stands for Auto.
func MemoryOf(method *Method) int { return cmp.Or(method, lookupMethod).Memory }

// NeedsArray reports whether a build keeps the suffix array for a method. Some of the paper's read it at random.
func NeedsArray(method *Method) bool { return method != nil && !method.Lifted }

// NameOf returns a method's Name, also for the nil that stands for Auto.
func NameOf(method *Method) string { return cmp.Or(method, &Method{Name: Auto}).Name }

// IsSadakane reports whether the method is one of the paper's variants of Sadakane's.
func (m *Method) IsSadakane() bool { return strings.HasPrefix(m.Name, "sada") }

// Choose returns the method that Auto stands for on a collection.
func Choose(source *Source) (*Method, error) {
	if source.sorted.Documents() == 1 {
		return prunedMethod, nil
	}
	t, err := source.tree(suffix.AskedNodes)
	if err != nil {
		return nil, err
	}
	if !t.mayPrune() {
		// Putting all cells in order takes time and memory, and a sample mostly shows that they would lose.
		if size, err := predictLookup(source); err != nil || size < sampleLifted(t)/10*9 {
			return lookupMethod, err
		}
		return smallest(source, liftedMethod, lookupMethod)
	}
	best, err := smallest(source, candidates...)
	if best != prunedMethod {
		return best, err
	}
	// Where F wins, the paper's prunes more, as it also sees the nodes that are not asked. That takes a second sort,
	// which is worth it only for a short text or a large counter.
	const shortRows, rowsPerBit = 1 << 20, 20
	if size, err := best.predict(source); err != nil || t.rows > shortRows && size < t.rows/rowsPerBit {
		return best, err
	}
	// The nodes get half of the spare memory, as their cells and
	// uncollected garbage take as much again.
	if source.spare > 0 {
		if err := source.sweep(suffix.AllNodes, source.spare/2-int(t.bytes.Load())); errors.Is(err, errNoRoom) {
			return best, nil
		} else if err != nil {
			return nil, err
		}
	}
	return smallest(source, slices.DeleteFunc(slices.Clone(Methods), func(m *Method) bool { return !m.prunes })...)
}

// mayPrune reports whether most asked nodes have one document. Otherwise F has little to prune.
func (t *tree) mayPrune() bool { return t.shapes.singleShare() >= 0.5 }

func smallest(source *Source, methods ...*Method) (best *Method, err error) {
	least := 0
	for _, method := range methods {
		size, err := method.predict(source)
		if err != nil {
			return nil, err
		}
		if best == nil || size < least {
			best, least = method, size
		}
	}
	return best, nil
}

// Predict returns about the bytes that Build would store, without building anything. It
// returns 0 for a grammar, whose size no simple statistic tells.
func (m *Method) Predict(source *Source) (int, error) {
	if m.predict == nil {
		return 0, nil
	}
	bits, err := m.predict(source)
	return bits / 8, err
}

// Build stores the counter and its name.
func (m *Method) Build(source *Source, s section.Set) error {
	section.Put(s, "method", []byte(m.Name))
	return m.build(source, s)
}

// Open returns the counter that Build stored for a text index, and its method.
func Open(s section.Set, text *csa.Index) (Counter, *Method, error) {
	name := string(section.Get[byte](s, "method"))
	if err := s.Err(); err != nil {
		return nil, nil, err
	}
	method, err := Named(name)
	if err != nil {
		return nil, nil, fmt.Errorf("unknown counter %q", name)
	}
	s.Require(!method.Locates || text.SamplePeriod() > 0, "method")
	return method.open(s, text), method, s.Err()
}
