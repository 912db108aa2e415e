package copier

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/card"
	"github.com/docfreq/docfreq/internal/input/rewrite"
	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/lists"
	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// finish says what the copy lacks or has changed, and brings the side files along.
func (c *Copy) finish(done written, isChanged bool) error {
	c.SayEach(job.LeftOut, lists.Map(done.Skipped, func(fault string) string { return "the copy lacks " + fault }))
	for _, changed := range slices.Compact(slices.Sorted(slices.Values(done.Changes))) {
		c.Say(job.Warning, "%s", changed)
	}
	if done.Mates > 0 {
		c.Say(job.Summary, "dropped %s too, to keep pairs in step", words.Plural(done.Mates, "mate"))
	}
	return c.copySideFiles(isChanged || done.Skipped != nil, done.Losses)
}

// copySideFiles copies the card of a data set and the like, but nothing that holds an item or has become untrue.
func (c *Copy) copySideFiles(isChanged bool, losses []rewrite.Loss) error {
	isClean, isCard := map[int]bool{}, map[int]bool{}
	err := c.side.Read(func(d input.Document) error {
		wasClean, isKnown := isClean[d.Record.File]
		isClean[d.Record.File] = (wasClean || !isKnown) && (c.HoldsItem == nil || !c.HoldsItem(&d))
		isCard[d.Record.File] = len(d.Parts) > 0 && card.StatesSizes(d.Parts[0].Text)
		return nil
	})
	var lacking []string
	defer func() { c.SayEach(job.LeftOut, lacking) }()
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
func (c *Copy) copyCard(out io.Writer, f *input.File, losses []rewrite.Loss) error {
	var text bytes.Buffer
	if err := c.side.CopyFile(&text, f); err != nil {
		return err
	}
	sizes := map[string]int64{}
	for _, source := range c.Files().Listed() {
		sizes[source.Below] = source.Size
	}
	corrected, isComplete := card.Correct(text.Bytes(), filepath.ToSlash(f.Below),
		lists.Map(losses, func(l rewrite.Loss) card.Loss {
			shrunk := sizes[l.Below]
			if info, err := os.Stat(filepath.Join(c.task.Folder, l.Below)); err == nil {
				shrunk -= info.Size()
			}
			return card.Loss{Path: filepath.ToSlash(l.Below), Records: l.Records, TextBytes: l.TextBytes,
				FileBytes: shrunk}
		}))
	if !isComplete {
		c.Say(job.Warning, "%s does not tell the split of each changed file, so some num_examples may be too high; "+
			"correct that, or load the copy with verification_mode=\"no_checks\"", c.planned.Target(f))
	}
	_, err := out.Write(corrected)
	return err
}
