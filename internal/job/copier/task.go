package copier

import (
	"sync"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/rewrite"
	"github.com/docfreq/docfreq/internal/job/source"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/spool"
)

// A WriteTask writes a part of the files with some changes.
type WriteTask struct {
	Folder  string
	Cuts    bool
	Changes []change
	Log     *Log   // of further changes, or nil
	Workers int    `json:"-"` // at most, or 0. They change no byte.
	Ticket  string // under which it may write into the folder
}

// written is what it has to say.
type written struct {
	Skipped, Changes []string
	Mates            int64
	Losses           []rewrite.Loss
}

// Run makes it a task for a cluster.
func (t WriteTask) Run(s *source.Source, send func(result any) error) error {
	leave, err := safefile.JoinClaim(t.Folder, t.Ticket)
	if err != nil {
		return err
	}
	defer leave()
	if t.Log != nil {
		space := new(spool.Space)
		defer space.Close()
		space.Adopt(t.Log.Spool)
	}
	planned, err := rewrite.Plan(s.Files().Reader, t.Folder, t.Cuts)
	if err != nil {
		return err
	}
	done, err := t.write(s, planned)
	if err != nil {
		return err
	}
	return send(done)
}

func (t WriteTask) write(s *source.Source, planned *rewrite.Copy) (written, error) {
	f := s.Files()
	f.MaxWorkers = t.Workers
	edits := rewrite.NewEdits(f.All())
	for _, one := range t.Changes {
		edits.Add(one.Name, one.Record, one.Cuts)
	}
	editorOf := func(file *input.File) rewrite.Editor { return t.Log.editor(file, edits.Editor(file)) }
	var mu sync.Mutex
	total := int64(0)
	defer s.EndStage()
	err := planned.Write(editorOf, func(size int64) {
		mu.Lock()
		defer mu.Unlock()
		total += size
		s.Advance("write", float64(total)/float64(max(f.BytesListed, 1)))
	})
	return written{lists.Map(planned.Skipped, s.Spelling().Message), planned.Changes, edits.Mates.Load(),
		planned.Losses}, err
}
