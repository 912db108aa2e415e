package corpus

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"

	"github.com/dustin/go-humanize"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/platform/fserr"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/spool"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/platform/work"
	"github.com/docfreq/docfreq/internal/query/dedup"
)

// A DedupRequest asks for the text that repeats across the documents of some files.
type DedupRequest struct {
	// A window is Bytes bytes of one part (default 200, at least 32). It is repeated if MinDocuments hold it (default
	// 2).
	Bytes, MinDocuments int
	// KeepNone cuts a repeated window from the first document that holds it too.
	KeepNone bool
	// Output, if not empty, is a folder for the files without the cuts, as [Corpus.Clean] writes them.
	Output string
	// Memory caps the run, by default at what is free. What does not fit goes to WorkDir.
	Memory  int64
	WorkDir string
	// Summary, if not nil, is filled before the first row.
	Summary *DedupSummary `json:"-"`
}

// A Cut is a stretch of a document that repeated windows cover.
type Cut struct {
	docfreq.Document
	docfreq.Span
}

// A DedupSummary says how much is cut.
type DedupSummary struct {
	Documents, Bytes               int64 // of the corpus
	Cuts, CutBytes                 int64
	CutDocuments, DroppedDocuments int64 // The second are cut down to white space.
	Commonest                      []Repeat
	// IsRough says that there were too many different cuts to count them all, so that Commonest may count too few.
	IsRough bool
}

// A Repeat is a text that is cut from several documents.
type Repeat struct {
	Text      []byte // its start
	Bytes     int
	Documents int64
	Names     []string // of the first of them
}

// The bounds of a window, and the least memory that leaves room beside the program itself.
const (
	leastWindow, mostWindow = 32, 1 << 20
	leastDedupMemory        = 64 << 20
)

// Dedup yields the cuts in the order of the input, after it has written any output. It needs no index, and is exact.
func (c *Corpus) Dedup(ctx context.Context, r DedupRequest) iter.Seq2[Cut, error] {
	return rowsOf(ctx, c, func(j *job, use func(Cut) error) error {
		d := &deduping{job: j, DedupRequest: r, space: &spool.Space{Dir: r.WorkDir}}
		defer d.space.Close()
		j.giveAccount()
		if err := d.prepare(); err != nil {
			return err
		}
		if err := d.find(); err != nil {
			return err
		}
		if err := d.write(); err != nil {
			return err
		}
		if d.options.Cluster != nil { // After a failure the folder stays, so that the same command goes on from there.
			defer d.removeSharedSpace()
		}
		return d.eachCut(use)
	})
}

// A deduping is one run of Dedup.
type deduping struct {
	*job
	DedupRequest
	task     dedupTask
	space    *spool.Space
	files    *files
	out      *copying // nil without an output
	badReads []input.Document
	changes  changeLog
	summary  DedupSummary
	largest  int64 // document
}

func (d *deduping) prepare() (err error) {
	rule := dedup.Rule{Bytes: cmp.Or(d.Bytes, 200), MinDocuments: cmp.Or(d.MinDocuments, 2), KeepsFirst: !d.KeepNone}
	switch {
	case rule.Bytes < leastWindow || rule.Bytes > mostWindow:
		return fmt.Errorf("--bytes must be from %d to %d", leastWindow, mostWindow)
	case rule.MinDocuments < 2:
		return errors.New("--min-documents must be at least 2")
	case d.Memory != 0 && d.Memory < leastDedupMemory:
		return errors.New("--memory must be at least 64MiB")
	case d.index != nil:
		return fmt.Errorf("%s is an index, and dedup reads files; give those", d.String())
	case len(d.in.Fold) > 0 || d.in.BothStrands:
		return errors.New("dedup compares bytes as they are; leave out --fold and --both-strands")
	case d.Output != "":
		err = d.checkOutput(d.Output)
	}
	if err := cmp.Or(err, d.checkWhole()); err != nil {
		return err
	}
	d.task = dedupTask{Rule: rule, Memory: d.Memory}
	if d.files, err = d.openForDedup(d.task); err != nil {
		return err
	}
	if d.files.areNucleotides() {
		d.notify(LeftOut, "looked at one strand only, so a repeat that is a reverse complement stays")
	}
	if d.Output != "" {
		if d.out, err = d.planCopy(d.files, auditOptions{}, d.Output, true); err != nil {
			return err
		}
	}
	if d.options.Cluster != nil {
		return d.shareSpace()
	}
	if info, err := os.Stat(cmp.Or(d.WorkDir, ".")); err != nil || !info.IsDir() {
		return fmt.Errorf("%s is no folder; make it, or choose another --work-dir", d.WorkDir)
	}
	return nil
}

// shareSpace names a folder that all tasks reach, and that the same command finds again.
func (d *deduping) shareSpace() error {
	extent, err := d.extentOf(d.files)
	if err != nil {
		return err
	}
	name := fmt.Sprintf(".dedup-%x%s", sha256.Sum224(fmt.Append(nil, d.in, d.task.Rule, extent)),
		safefile.PartialSuffix)
	d.task.Dir, err = filepath.Abs(filepath.Join(d.WorkDir, name))
	d.space.Dir, d.space.Prefix = d.task.Dir, "all-"
	return err
}

// removeSharedSpace closes its files first, as NFS keeps those that are open.
func (d *deduping) removeSharedSpace() {
	d.space.Close()
	if err := safefile.RemoveFolder(d.space.Dir); err != nil {
		d.notify(Warning, "%s could not be removed (%v); nothing needs it any more", d.space.Dir, fserr.Cause(err))
	}
}

// find takes the three passes, and logs the change to each document.
func (d *deduping) find() error {
	var shares []*collected
	var found []*dedup.Runs
	if d.options.Cluster == nil {
		d.space.Allow(d.task.spoolBytes(d.files))
	} else {
		d.sayNotes(d.files.Notes)
	}
	err := hereOrOnCluster(d, collectTask{d.task}, collectTask{d.task}.collect, &shares)
	if err != nil {
		return err
	}
	judging := judgeTask{d.task, convertAll(shares, func(c *collected) *dedup.Share { return c.Share })}
	if err := hereOrOnCluster(d, judging, judging.judge, &found); err != nil {
		return err
	}
	text, err := dedup.NewText(d.space, d.task.Rule, judging.Shares)
	if err != nil {
		return err
	}
	for i, share := range shares {
		d.space.Adopt(share.Documents)
		share.Share.Anchors.Spool.Release()
		d.badReads = append(d.badReads, share.BadReads...)
		if i < len(found) {
			d.space.Adopt(found[i].Spool)
		}
	}
	err = d.logChanges(text.NewCutter(found, d.task.memory()), shares)
	for _, share := range shares { // Writing needs the room.
		share.Share.Text.Release()
	}
	return err
}

// hereOrOnCluster appends the result of a pass, or those of its tasks.
func hereOrOnCluster[Result any](d *deduping, t task, here func(*job, *spool.Space, *files) (*Result, error),
	results *[]*Result) error {
	keep := func(result *Result) error {
		*results = append(*results, result)
		return nil
	}
	if d.options.Cluster != nil {
		return onCluster(d.job, "dedup", d.files, t, keep)
	}
	result, err := here(d.job, d.space, d.files)
	return cmp.Or(err, keep(result))
}

// logChanges goes through the documents beside the cuts.
func (d *deduping) logChanges(cutter *dedup.Cutter, shares []*collected) error {
	d.changes = changeLog{Spool: d.space.New("changes"), Files: map[int][2]int64{}}
	repeats := repeatTally{limit: int(min(d.task.memory()/8/512, 1<<20))}
	start := int64(0)
	for _, share := range shares {
		entries := share.Documents.Reader(0, share.Documents.Size)
		for range share.Share.Documents {
			e, err := readEntry(entries)
			if err := cmp.Or(err, d.ctx.Err()); err != nil {
				return err
			}
			e.Number = d.summary.Documents
			e.Name = d.files.NameOf(e.Name, e.Number)
			if err := d.cutDocument(cutter, &e, start, &repeats); err != nil {
				return err
			}
			size := int64(0)
			for _, part := range e.Sizes {
				size += int64(part)
			}
			start, d.largest = start+size, max(d.largest, size)
			d.summary.Documents++
		}
	}
	d.summary.Bytes, d.summary.Commonest, d.summary.IsRough = start, repeats.commonest(), repeats.isRough
	return d.changes.Spool.Flush()
}

// cutDocument logs the cuts of a document whose text starts at some place, if it has any.
func (d *deduping) cutDocument(cutter *dedup.Cutter, e *entry, start int64, repeats *repeatTally) (err error) {
	isBlank := true
	for part, size := range e.Sizes {
		cuts, err := cutter.Next(nil, start, start+int64(size))
		if err != nil {
			return err
		}
		kept := start
		for _, cut := range cuts {
			e.Cuts = append(e.Cuts, docfreq.Span{Part: part, Start: cut[0], End: cut[1]})
			d.summary.CutBytes += int64(cut[1] - cut[0])
			isBlank = isBlank && cutter.IsBlank(kept, start+int64(cut[0]))
			kept = start + int64(cut[1])
			if d.Summary != nil {
				err = cmp.Or(err, repeats.add(cutter.Text, start+int64(cut[0]), cut[1]-cut[0], e.Document))
			}
		}
		start += int64(size)
		isBlank = isBlank && (len(e.Sizes) == 1 && cuts == nil || cutter.IsBlank(kept, start))
		if err != nil {
			return err
		}
	}
	if e.Cuts == nil {
		return nil
	}
	e.IsDropped = isBlank
	d.summary.Cuts += int64(len(e.Cuts))
	d.summary.CutDocuments++
	d.summary.DroppedDocuments += int64(work.Bit(isBlank))
	return d.changes.add(e)
}

// write writes any output, and sums up.
func (d *deduping) write() error {
	s := &d.summary
	d.notify(Summary, "%s of %s (%s) repeat, in %s of %s; %s hold nothing else", words.Bytes(s.CutBytes),
		words.Bytes(s.Bytes), words.Percent(float64(s.CutBytes)/float64(max(s.Bytes, 1))),
		humanize.Comma(s.CutDocuments), words.Plural(s.Documents, "document"), humanize.Comma(s.DroppedDocuments))
	if d.Summary != nil {
		*d.Summary = *s
	}
	if d.out == nil {
		return nil
	}
	d.out.task.Workers = d.task.writers(d.files, d.largest)
	d.out.task.Log, d.out.dropped = &d.changes, s.DroppedDocuments
	return d.out.write(d.changes.droppedReads, d.badReads, s.Documents)
}

func (d *deduping) eachCut(use func(Cut) error) error {
	entries := d.changes.Spool.Reader(0, d.changes.Spool.Size)
	for range d.summary.CutDocuments {
		e, err := readEntry(entries)
		for i := 0; err == nil && i < len(e.Cuts); i++ {
			err = use(Cut{e.Document, e.Cuts[i]})
		}
		if err != nil {
			return err
		}
	}
	return nil
}
