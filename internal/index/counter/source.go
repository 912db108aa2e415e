package counter

import (
	"errors"
	"math"

	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// A Source is a sorted collection with what the sweeps over it found, which the methods share.
// Its methods may be called in any order: each sweep runs when it is first needed.
type Source struct {
	job    *work.Job
	sorted *suffix.Sorted
	trees  [2]*tree // by suffix.Nodes
	ilcp   *interleaved

	spare int // the memory beside the sort's; 0 is no limit
}

// BuildLast stores the counter of a method, or for nil that of Auto. It must be the last use of the sorted
// collection: it frees its arrays as early as it can, which lowers the build's peak. Auto does
// without a second sweep that needs more than spare bytes.
func (s *Source) BuildLast(sections section.Set, method *Method, spare int) (err error) {
	s.job.Begin(work.Counter, s.sorted.Len())
	s.spare = spare
	if !NeedsArray(method) {
		s.sorted.Free() // Should Auto sweep again, that sorts again.
	}
	if method == nil {
		if method, err = Choose(s); err != nil {
			return err
		}
		s.sorted.Free()
	}
	return method.Build(s, sections)
}

var errNoRoom = errors.New("the sweep needs more memory than there is")

// NewSource returns a source that sweeps when a method first needs it.
func NewSource(job *work.Job, sorted *suffix.Sorted) *Source {
	return &Source{job: job, sorted: sorted}
}

// Prepare makes the sweep that a method shares with others; nil stands for Auto. Readers go along with it, so with
// any, it must be the first.
func (s *Source) Prepare(method *Method, readers ...suffix.Reader) error {
	if method == nil && s.sorted.Documents() == 1 {
		return s.sorted.Pass(s.job, readers...)
	}
	which := suffix.AllNodes
	if method == nil || method.Lifted {
		which = suffix.AskedNodes
	}
	return s.sweep(which, math.MaxInt, readers...)
}

// Forget drops what is large and serves only one method.
func (s *Source) Forget() { s.ilcp = nil }

func (s *Source) tree(which suffix.Nodes) (*tree, error) {
	if err := s.sweep(which, math.MaxInt); err != nil {
		return nil, err
	}
	return s.trees[which], nil
}

// sweep makes a tree, unless it is there. It gives errNoRoom if the nodes take more than limit bytes.
func (s *Source) sweep(which suffix.Nodes, limit int, readers ...suffix.Reader) error {
	if s.trees[which] != nil {
		return nil
	}
	t := &tree{rows: s.sorted.Len(), documents: s.sorted.Documents()}
	err := s.sorted.Sweep(s.job, which, func(first byte, nodes []suffix.Node) {
		if t.bytes.Load() > int64(limit) {
			return
		}
		sub := &t.subtrees[first]
		t.bytes.Add(int64(sub.record(nodes)))
		if which == suffix.AskedNodes {
			if sub.shapes == nil {
				sub.shapes = new(shapeCounts)
			}
			sub.shapes.count(nodes)
		}
	}, readers...)
	if err != nil {
		return err
	} else if t.bytes.Load() > int64(limit) {
		return errNoRoom
	}
	for b := range t.subtrees {
		sub := &t.subtrees[b]
		t.shapes.add(sub.shapes)
		sub.closePiece()
		sub.open, sub.shapes = piece{}, nil
	}
	s.trees[which] = t
	return nil
}
