package corpus

import (
	"bytes"
	"errors"
	"slices"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input"
)

// An audit is a job that judges each document of some files, here or on a cluster, and may then write a copy.
type audit struct {
	*job
	selector *selector
	files    *files
	total    int64 // documents
	badReads []input.Document
}

// auditOptions say how an audit reads. Its tasks must list the same files.
type auditOptions struct {
	Labels       []string
	ForSequences bool
	// These are for the jobs that keep test items out of a copy.
	ChecksNulls, WholeChats bool
}

func (j *job) openAudit(o auditOptions, keepGoing bool) (*files, error) {
	options := withLabels(j.readingOptions(), o.Labels)
	options.OwnFormats, options.ForSequences, options.KeepGoing = true, o.ForSequences, keepGoing
	options.ChecksNulls, options.WholeChats = o.ChecksNulls, o.WholeChats
	return j.openFiles(options)
}

// openTask lists the files of a task. The job that planned it has told what the walk left out.
func (j *job) openTask(o auditOptions) (*files, error) {
	j.giveAccount()
	f, err := j.openAudit(o, false)
	if err == nil {
		f.Notes = nil
	}
	return f, err
}

// checkWhole refuses to audit a part of a corpus, or to split an index.
func (j *job) checkWhole() error {
	switch {
	case j.in.Parts > 0:
		return errors.New("the results of parts do not add up; use --slurm")
	case j.options.Cluster != nil && j.index != nil:
		return errors.New("--slurm is for files here; an index answers on one machine")
	}
	return nil
}

// A verdict is what a judge has found in a document.
type verdict[F any] struct {
	docfreq.Document
	Labels  []string
	Record  input.Record
	Finding *F // nil if nothing
}

// verdicts are those of some documents, which are numbered from the first of them.
type verdicts[F any] struct {
	Count    int64
	List     []verdict[F]
	BadReads []input.Document
}

// Bytes makes reading pause while too many large findings wait.
func (v *verdicts[F]) Bytes() (total int) {
	for i := range v.List {
		if finding, isSized := any(v.List[i].Finding).(input.Sized); isSized && v.List[i].Finding != nil {
			total += finding.Bytes()
		}
	}
	return total
}

// A judge looks at one document after another, and returns nil for most. Each core has its own.
type judge[F any] func(*input.Document) (*F, error)

// judgeFiles passes join the verdicts on the documents with a finding, or on all.
func judgeFiles[F any](f *files, newJudge func() judge[F], all bool, join func(*verdicts[F]) error) error {
	err := readFiles(f, func() func(*verdicts[F], input.Document) error {
		look := newJudge()
		return func(batch *verdicts[F], d input.Document) error {
			finding, err := look(&d)
			if finding != nil || all {
				named := docfreq.Document{Number: batch.Count, Name: d.Name}
				batch.List = append(batch.List, verdict[F]{named, slices.Clone(d.Labels), d.Record, finding})
			}
			batch.Count++
			return err
		}
	}, func(batch *verdicts[F], _ int64) error { return join(batch) })
	if err != nil {
		return err
	}
	return join(&verdicts[F]{BadReads: f.BadReads})
}

// runAudit passes use each verdict on a document that the selection keeps, with its group, in order. On a cluster,
// the task must send what judgeFiles gives.
func runAudit[F any](a *audit, name string, t task, newJudge func() judge[F], use func(*verdict[F], string)) error {
	join := func(batch *verdicts[F]) error {
		for i := range batch.List {
			v := &batch.List[i]
			v.Number += a.total
			v.Name = a.files.NameOf(v.Name, v.Number)
			if kept, group := a.selector.decide(v.Name, v.Labels); kept {
				use(v, group)
			}
		}
		a.total += batch.Count
		a.badReads = append(a.badReads, batch.BadReads...)
		return nil
	}
	var err error
	if a.options.Cluster != nil {
		a.sayNotes(a.files.Notes)
		err = onCluster(a.job, name, a.files, t, join)
	} else {
		err = judgeFiles(a.files, newJudge, a.selector.looksAtEach(), join)
	}
	if err != nil {
		return err
	}
	return a.selector.report()
}

// areSequences reports whether some items are all DNA or RNA, and so want a corpus of sequences.
func areSequences(items []docfreq.Item) bool {
	isOther := func(part []byte) bool { return len(bytes.Trim(part, "ACGTUNacgtun")) > 0 }
	return len(items) > 0 && !slices.ContainsFunc(items, func(item docfreq.Item) bool {
		return slices.ContainsFunc(item.Parts, isOther)
	})
}
