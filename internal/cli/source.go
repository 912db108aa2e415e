package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/store"
)

// addInputFlags adds the flags that say how files become documents.
func addInputFlags(cmd *cobra.Command, options *input.Options) {
	flags := pflag.NewFlagSet(inputFlag, pflag.ContinueOnError)
	flags.StringVar(&options.Format, "format", "", "what a document is: "+strings.Join(input.Formats(), ", "))
	flags.StringVar(&options.Encoding, "encoding", "auto", "the input's encoding; none takes the bytes as they are")
	flags.VisitAll(func(flag *pflag.Flag) { flag.Annotations = map[string][]string{inputFlag: nil} })
	cmd.Flags().AddFlagSet(flags)
	completeFrom(cmd, "format", input.Formats())
	completeFrom(cmd, "encoding", []string{"auto", "none"})
}

// inputFlag is the annotation of those flags.
const inputFlag = "input"

// givenInputFlags returns the input flags of this run, as a shell would take them.
func givenInputFlags(cmd *cobra.Command) (given []string) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if _, isInput := flag.Annotations[inputFlag]; !isInput {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			if flag.NoOptDefVal == "" {
				given = append(given, "--"+flag.Name+" "+shellWord(value))
			} else if value == flag.NoOptDefVal {
				given = append(given, "--"+flag.Name)
			}
		}
	})
	return given
}

func (a *app) openInput(ctx context.Context, paths []string, options input.Options) (*input.Reader, error) {
	options.Stdin = &cancellable{ctx: ctx, from: a.stdin}
	return input.Open(ctx, paths, options)
}

// A cancellable lets Ctrl-C end a read that waits on a pipe or a terminal.
type cancellable struct {
	ctx  context.Context
	from io.Reader
	pipe *io.PipeReader
}

func (c *cancellable) Read(p []byte) (int, error) {
	if c.pipe == nil {
		reader, writer := io.Pipe()
		c.pipe = reader
		context.AfterFunc(c.ctx, func() { writer.CloseWithError(c.ctx.Err()) })
		go func() {
			_, err := io.Copy(writer, c.from)
			writer.CloseWithError(err)
		}()
	}
	return c.pipe.Read(p)
}

// index builds an index of all that reader has, with a progress bar, and reports what the
// reader left out.
func (a *app) index(ctx context.Context, reader *input.Reader, dir string, options docfreq.Options) (*docfreq.Index, error) {
	bar := a.newMeter()
	defer bar.stop()
	// A shard's share of the work is the share of the input that was read for it.
	var built, read float64
	shard, stageLog := -1, options.Progress
	options.Progress = func(p docfreq.Progress) {
		if p.Shard != shard {
			shard, built, read = p.Shard, read, 1
			if reader.BytesRead < reader.BytesListed {
				read = float64(reader.BytesRead) / float64(reader.BytesListed)
			} else if built == 1 { // A stream has no size, so each shard fills the bar anew.
				built = 0
			}
		}
		bar.show(fmt.Sprintf("shard %d: %s", shard+1, p.Stage), built+(read-built)*p.Fraction)
		if stageLog != nil {
			stageLog(p)
		}
	}
	builder, err := docfreq.Create(dir, options)
	if errors.Is(err, docfreq.ErrExists) {
		return nil, fmt.Errorf("%w; replace it with --force", err)
	} else if err != nil {
		return nil, err
	}
	defer builder.Close()
	err = reader.Read(ctx, func(d input.Document) error {
		if bar.out != nil && reader.Documents%64 == 1 {
			bar.show("read "+bytesText(reader.TextBytes), read)
		}
		return builder.Add(ctx, d.Name, d.Text)
	})
	if err != nil {
		return nil, err
	}
	index, err := builder.Commit(ctx)
	bar.stop()
	if err == nil {
		a.sayNotes(reader)
	}
	return index, err
}

func (a *app) sayNotes(reader *input.Reader) {
	for _, note := range reader.Notes {
		a.say("%s", note)
	}
}

// openForQuery opens an index, or makes one in memory of a file or folder that is none.
func (a *app) openForQuery(cmd *cobra.Command, path string, reading input.Options, options docfreq.Options) (*docfreq.Index, error) {
	ctx, given := cmd.Context(), givenInputFlags(cmd)
	if path != input.Stdin && store.IsIndex(path) {
		// The encoding applies to pattern files too.
		if i := slices.IndexFunc(given, func(flag string) bool { return !strings.HasPrefix(flag, "--encoding") }); i >= 0 {
			return nil, fmt.Errorf("%s is an index, so %s has no effect; give that to docfreq build", path, given[i])
		}
		return docfreq.Open(path)
	}
	reader, err := a.openInput(ctx, []string{path}, reading)
	if err != nil {
		return nil, err
	}
	index, err := a.index(ctx, reader, "", options)
	if err != nil {
		return nil, err
	}
	if reader.Files == 0 {
		return nil, fmt.Errorf("%s: %w, and it has no files to index", path, docfreq.ErrNotIndex)
	}
	a.say("indexed %s (%s) in memory; to keep the index: docfreq build -o INDEX %s",
		plural(reader.Documents, "document"), bytesText(reader.TextBytes), strings.Join(append(given, shellWord(path)), " "))
	return index, nil
}

// shellWord quotes text for a POSIX shell, if it needs that.
func shellWord(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%"
	if text != "" && strings.Trim(text, plain) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
