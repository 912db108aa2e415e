package corpus

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/card"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/rewrite"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/spool"
	"github.com/docfreq/docfreq/internal/platform/words"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A copying writes the files of an audit again under a folder.
type copying struct {
	*job
	task    writeTask
	files   *files
	planned *rewrite.Copy
	side    *input.Reader
	claim   *safefile.Claim
	dropped int64 // the documents that a log drops, if there is one
	// holdsItem, if not nil, picks out the side files that must not come along.
	holdsItem func(*input.Document) bool
}

// A change drops a document, or with cuts takes some text out of its parts.
type change struct {
	Name   string
	Record input.Record
	Cuts   [][]format.Span
}

// checkOutput refuses an output folder that lies in an input, through links too.
func (j *job) checkOutput(folder string) error {
	if folder != "" && j.in.NoBinary {
		return errors.New("a copy holds only what was checked; leave out --no-binary, or --exclude those files")
	}
	if j.index != nil {
		return fmt.Errorf("%s is an index, and this writes files; give the files, or see docfreq remove --help",
			j.String())
	}
	if folder == "" {
		return errors.New("name the folder for the output")
	}
	if info, err := os.Stat(folder); err == nil && !info.IsDir() {
		return fmt.Errorf("%s: a file is in the way; the output is a folder, so choose another name", folder)
	}
	if inside := safefile.Within(folder, j.in.Paths...); inside != "" {
		return fmt.Errorf("%s lies inside the input %s; choose a folder outside it", folder, inside)
	}
	return nil
}

// planCopy works out every target before any work, and refuses one that the job reads. The job is then the
// only writer of the folder, until it ends.
func (j *job) planCopy(f *files, reading auditOptions, folder string, cuts bool) (c *copying, err error) {
	c = &copying{job: j, files: f, side: f.SideFiles(), task: writeTask{Reading: reading, Folder: folder, Cuts: cuts}}
	if c.planned, err = rewrite.Plan(f.Reader, folder, cuts); err != nil {
		return nil, err
	}
	j.targets = append(j.targets, c.planned.Targets()...)
	for _, side := range c.side.Listed() {
		target := c.planned.Target(&side)
		if inside := safefile.Within(filepath.Dir(target), f.Folders()...); inside != "" {
			return nil, fmt.Errorf("%s would be written inside the input %s; choose another folder", target, inside)
		}
		j.targets = append(j.targets, target)
	}
	for _, own := range j.options.Outputs {
		isOwn := func(target string) bool { return safefile.Resolve(target) == safefile.Resolve(own) }
		named := slices.DeleteFunc(slices.Clone(j.targets[len(j.options.Outputs):]), func(target string) bool {
			return filepath.Base(target) != filepath.Base(own)
		})
		if slices.ContainsFunc(named, isOwn) {
			return nil, fmt.Errorf("%s is also a file of the copy; choose another name for it", own)
		}
	}
	if err := j.willRead(f.Paths()...); err != nil {
		return nil, err
	}
	if c.claim, err = safefile.ClaimFolder(folder); err != nil {
		return nil, err
	}
	j.cleanups = append(j.cleanups, c.claim.Release)
	return c, nil
}

// written is what a copy has to say.
type written struct {
	Skipped, Changes []string
	Mates            int64
	Losses           []rewrite.Loss
}

// write writes the copy of a corpus of some documents, and sums it up.
func (c *copying) write(changes []change, badReads []input.Document, documents int64) error {
	dropped := c.dropped
	for _, one := range changes {
		dropped += int64(work.Bit(one.Cuts == nil && c.task.Log == nil))
	}
	for _, bad := range badReads {
		changes = append(changes, change{Name: bad.Name, Record: bad.Record})
	}
	c.task.Changes = changes
	done, err := c.writeFiles()
	if err == nil {
		err = c.finish(done, len(changes) > 0 || c.task.Log != nil && len(c.task.Log.Files) > 0)
	}
	if err != nil {
		return err
	}
	dropped += done.Mates
	c.notify(Summary, "wrote %s to %s, and dropped %d", words.Plural(documents-dropped, "document"), c.task.Folder,
		dropped)
	return nil
}

// writeFiles writes the files here, or has the tasks of a cluster do that.
func (c *copying) writeFiles() (all written, err error) {
	targets := c.targets[len(c.options.Outputs):]
	if c.options.Cluster == nil {
		if err := c.claim.Begin("", targets); err != nil {
			return all, err
		}
		return c.task.write(c.job, c.files, c.planned)
	}
	if err := c.planned.CheckUnchanged(); err != nil {
		return all, err
	}
	extent, err := c.extentOf(c.files)
	if err != nil {
		return all, err
	}
	if c.task.Ticket, err = c.keyOf("clean", c.task, extent); err != nil {
		return all, err
	}
	if err := c.claim.Begin(c.task.Ticket, targets); err != nil {
		return all, err
	}
	err = onCluster(c.job, "clean", c.files, c.task, func(part *written) error {
		all.Skipped, all.Changes = append(all.Skipped, part.Skipped...), append(all.Changes, part.Changes...)
		all.Mates, all.Losses = all.Mates+part.Mates, append(all.Losses, part.Losses...)
		return nil
	})
	return all, err
}

// finish says what the copy lacks or has changed, and brings the side files along.
func (c *copying) finish(done written, isChanged bool) error {
	c.notifyEach(LeftOut, convertAll(done.Skipped, func(fault string) string { return "the copy lacks " + fault }))
	for _, changed := range slices.Compact(slices.Sorted(slices.Values(done.Changes))) {
		c.notify(Warning, "%s", changed)
	}
	if done.Mates > 0 {
		c.notify(Summary, "dropped %s too, to keep pairs in step", words.Plural(done.Mates, "mate"))
	}
	return c.copySideFiles(isChanged || done.Skipped != nil, done.Losses)
}

// copySideFiles copies the card of a data set and the like, but nothing that holds an item or has become untrue.
func (c *copying) copySideFiles(isChanged bool, losses []rewrite.Loss) error {
	isClean, isCard := map[int]bool{}, map[int]bool{}
	err := c.side.Read(func(d input.Document) error {
		wasClean, isKnown := isClean[d.Record.File]
		isClean[d.Record.File] = (wasClean || !isKnown) && (c.holdsItem == nil || !c.holdsItem(&d))
		isCard[d.Record.File] = len(d.Parts) > 0 && card.StatesSizes(d.Parts[0].Text)
		return nil
	})
	var lacking []string
	defer func() { c.notifyEach(LeftOut, lacking) }()
	lack := func(what, why string) { lacking = append(lacking, "the copy lacks "+what+", "+why) }
	taken := map[string]bool{}
	for _, f := range c.side.Listed() {
		target := c.planned.Target(&f)
		switch {
		case err != nil:
			return err
		case taken[target]:
			lack(f.Path, "as another side file has its place")
			continue
		case !isClean[f.Number]:
			lack("the side file "+f.Path, "which holds a test item or cannot be read")
			err = rewrite.Remove(target)
		case isChanged && input.IsChecksum(f.Path):
			lack(f.Path, "which is not true of it; make that anew")
			err = rewrite.Remove(target)
		default:
			fill := func(out io.Writer) error { return c.side.CopyFile(out, &f) }
			if isChanged && isCard[f.Number] {
				fill = func(out io.Writer) error { return c.copyCard(out, &f, losses) }
			}
			_ = os.MkdirAll(filepath.Dir(target), 0o777) // If this fails, so does the next call.
			err = safefile.Write(target, fill)
		}
		taken[target] = true
	}
	return err
}

// copyCard writes the card of a data set with the sizes of the copy.
func (c *copying) copyCard(out io.Writer, f *input.File, losses []rewrite.Loss) error {
	var text bytes.Buffer
	if err := c.side.CopyFile(&text, f); err != nil {
		return err
	}
	sizes := map[string]int64{}
	for _, source := range c.files.Listed() {
		sizes[source.Below] = source.Size
	}
	corrected, isComplete := card.Correct(text.Bytes(), filepath.ToSlash(f.Below),
		convertAll(losses, func(l rewrite.Loss) card.Loss {
			shrunk := sizes[l.Below]
			if info, err := os.Stat(filepath.Join(c.task.Folder, l.Below)); err == nil {
				shrunk -= info.Size()
			}
			return card.Loss{Path: filepath.ToSlash(l.Below), Records: l.Records, TextBytes: l.TextBytes,
				FileBytes: shrunk}
		}))
	if !isComplete {
		c.notify(Warning, "%s does not tell the split of each changed file, so some num_examples may be too high; "+
			"correct that, or load the copy with verification_mode=\"no_checks\"", c.planned.Target(f))
	}
	_, err := out.Write(corrected)
	return err
}

// A writeTask writes a part of the files with some changes.
type writeTask struct {
	Reading auditOptions
	Folder  string
	Cuts    bool
	Changes []change
	Log     *changeLog // of further changes, or nil
	Workers int        `json:"-"` // at most, or 0. They change no byte.
	Ticket  string     // under which it may write into the folder
}

func (t writeTask) run(j *job, send func(result any) error) error {
	leave, err := safefile.JoinClaim(t.Folder, t.Ticket)
	if err != nil {
		return err
	}
	defer leave()
	f, err := j.openAudit(t.Reading, false)
	if err != nil {
		return err
	}
	if t.Log != nil {
		space := new(spool.Space)
		defer space.Close()
		space.Adopt(t.Log.Spool)
	}
	planned, err := rewrite.Plan(f.Reader, t.Folder, t.Cuts)
	if err != nil {
		return err
	}
	done, err := t.write(j, f, planned)
	if err != nil {
		return err
	}
	return send(done)
}

func (t writeTask) write(j *job, f *files, planned *rewrite.Copy) (written, error) {
	f.MaxWorkers = t.Workers
	edits := rewrite.NewEdits(f.all)
	for _, one := range t.Changes {
		edits.Add(one.Name, one.Record, one.Cuts)
	}
	done, err := j.writeCopy(f, planned, func(file *input.File) rewrite.Editor {
		return t.Log.editor(file, edits.Editor(file))
	})
	done.Mates = edits.Mates.Load()
	return done, err
}

// writeCopy writes the files here, with progress.
func (j *job) writeCopy(f *files, planned *rewrite.Copy, edits func(*input.File) rewrite.Editor) (done written,
	_ error) {
	var mu sync.Mutex
	total := int64(0)
	defer j.endStage()
	err := planned.Write(edits, func(size int64) {
		mu.Lock()
		defer mu.Unlock()
		total += size
		j.progress("write", float64(total)/float64(max(f.BytesListed, 1)))
	})
	for _, fault := range planned.Skipped {
		done.Skipped = append(done.Skipped, option.Command.Message(fault))
	}
	done.Changes, done.Losses = planned.Changes, planned.Losses
	return done, err
}
