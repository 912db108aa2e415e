package counter

import (
	"errors"
	"math"

	"github.com/docfreq/docfreq/internal/index/suffix"
	"github.com/docfreq/docfreq/internal/platform/work"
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

// Settle returns a method, or for nil the one that Auto stands for. Unless the method given needs the suffix array, it
// is the last use of the collection's text and arrays, and frees the latter. Auto does without a second sweep that
// needs more than spare bytes.
func (s *Source) Settle(method *Method, spare int) (*Method, error) {
	s.job.Begin(work.Counter, s.sorted.Len())
	s.spare = spare
	if NeedsArray(method) {
		return method, nil
	}
	s.sorted.Free() // Should Auto sweep again, that sorts again.
	defer s.sorted.Free()
	if method == nil {
		return Choose(s)
	}
	return method, s.Prepare(method)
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
