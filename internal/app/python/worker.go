// Package python is the front end that the Python package talks to, in a child process.
package python

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync"
	"time"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/app/output"
	"github.com/docfreq/docfreq/internal/app/slurm"
	"github.com/docfreq/docfreq/internal/index/store"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/raw"
)

// A worker answers the Python package over its standard input and output. The package carries its own copy of
// the program, so this protocol may change, and is no part of the command line.
//
// A frame is a kind in one byte, a length in 8, and that many bytes. Numbers are little-endian. A list of
// strings is their number in 4 bytes, each one's length in 4, and then their bytes.
const (
	// The package sends these.
	countFrame = 'c' // a list of literal patterns
	jobFrame   = 'j' // a message, in JSON
	inputFrame = 'i' // some of that job's standard input; an empty one ends it

	// The worker sends these. A request ends with doneFrame or errorFrame.
	outputFrame   = 'o' // some rows, in JSON Lines
	noteFrame     = 'n' // a notice
	summaryFrame  = 's' // one that warns of nothing
	progressFrame = 'p' // a fraction, a space and a label
	doneFrame     = 'd' // for countFrame, the documents and the occurrences of each pattern, in 8 bytes each
	errorFrame    = 'e' // a class, a space and the message
)

type worker struct {
	path  string // of the corpus, or ""
	index *docfreq.Index
	stamp store.Stamp
	sets  *corpus.TestSets
	batch []byte // the last that they have judged

	sending sync.Mutex
	out     *bufio.Writer
	stop    context.CancelFunc
}

// Serve answers for the corpus at a path, which may be empty.
func Serve(ctx context.Context, path string, in io.Reader, out io.Writer) error {
	w := &worker{path: path, out: bufio.NewWriter(out)}
	return w.serve(option.WithSpelling(ctx, option.Python), bufio.NewReader(in))
}

// serve ends with its input, which is how it follows its parent. A command under way then gets a moment to tidy up.
func (w *worker) serve(ctx context.Context, in *bufio.Reader) error {
	ctx, w.stop = context.WithCancel(ctx)
	defer w.stop()
	_, input := io.Pipe()
	idle := make(chan struct{})
	close(idle)
	for {
		kind, payload, err := readFrame(in)
		switch {
		case err != nil:
			w.stop()
			input.CloseWithError(context.Canceled) // A cut-off input must not look complete.
			select {
			case <-idle:
			case <-time.After(time.Second):
			}
			return nil
		case kind == countFrame:
			w.finish(w.count(ctx, splitStrings(payload)))
		case kind == jobFrame:
			var stdin *io.PipeReader
			stdin, input = io.Pipe()
			ended := make(chan struct{})
			idle = ended
			go func() {
				defer close(ended)
				err := w.run(ctx, payload, stdin)
				stdin.Close()
				w.finish(nil, err)
			}()
		case len(payload) == 0:
			input.Close()
		default:
			_, _ = input.Write(payload) // A command that has failed takes no more.
		}
	}
}

func readFrame(in io.Reader) (kind byte, payload []byte, err error) {
	var head [9]byte
	if _, err := io.ReadFull(in, head[:]); err != nil {
		return 0, nil, err
	}
	size := binary.LittleEndian.Uint64(head[1:])
	if size > 1<<32 || head[0] != countFrame && head[0] != jobFrame && head[0] != inputFrame {
		return 0, nil, errors.ErrUnsupported
	}
	payload = make([]byte, size)
	_, err = io.ReadFull(in, payload)
	return head[0], payload, err
}

// splitStrings returns nil for a list that is malformed.
func splitStrings(list []byte) [][]byte {
	if len(list) < 4 || int(binary.LittleEndian.Uint32(list)) >= len(list)/4 {
		return nil
	}
	texts := make([][]byte, binary.LittleEndian.Uint32(list))
	rest := list[4+4*len(texts):]
	for i := range texts {
		length := int(binary.LittleEndian.Uint32(list[4+4*i:]))
		if length > len(rest) {
			return nil
		}
		texts[i], rest = rest[:length:length], rest[length:]
	}
	return texts
}

func (w *worker) send(kind byte, payload []byte) error {
	w.sending.Lock()
	defer w.sending.Unlock()
	// The writer keeps its first error for Flush.
	_, _ = w.out.Write(binary.LittleEndian.AppendUint64([]byte{kind}, uint64(len(payload))))
	_, _ = w.out.Write(payload)
	err := w.out.Flush()
	if err != nil {
		w.stop()
	}
	return err
}

func (w *worker) finish(result []byte, err error) {
	if err == nil {
		_ = w.send(doneFrame, result) // A failure ends the worker.
		return
	}
	class := "input"
	switch {
	case errors.Is(err, docfreq.ErrDamaged):
		class = "damaged"
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, docfreq.ErrNotIndex):
		class = "missing"
	case errors.Is(err, docfreq.ErrExists):
		class = "exists"
	}
	_ = w.send(errorFrame, fmt.Appendf(nil, "%s %s", class, option.Python.Message(err)))
}

// refresh keeps the index open, and opens it again after each commit.
func (w *worker) refresh() (err error) {
	stamp := store.StampOf(w.path)
	if w.index != nil && stamp.Equal(w.stamp) {
		return nil
	}
	if w.index != nil {
		w.index.Close()
	}
	w.stamp = stamp
	w.index, err = docfreq.Open(w.path)
	return err
}

func (w *worker) count(ctx context.Context, patterns [][]byte) ([]byte, error) {
	if err := w.refresh(); err != nil {
		return nil, err
	}
	counts := make([]docfreq.Count, len(patterns))
	return raw.Bytes(counts), w.index.CountBatch(ctx, patterns, counts)
}

func (w *worker) run(ctx context.Context, request []byte, stdin io.Reader) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	c := &call{worker: w, ctx: ctx}
	c.options = corpus.Options{Stdin: stdin, Notify: w.notify, Progress: w.newProgress()}
	if err := json.Unmarshal(request, &c.message); err != nil {
		return err
	}
	if jobs[c.Job] == nil {
		return fmt.Errorf("unknown job %q", c.Job)
	}
	defer c.end()
	if err := jobs[c.Job](c); err != nil && !errors.Is(err, slurm.ErrDryRun) {
		return err
	}
	return c.flush()
}

func (w *worker) notify(n corpus.Notice) {
	kind := byte(noteFrame)
	if n.Kind == corpus.Summary {
		kind = summaryFrame
	}
	_ = w.send(kind, []byte(output.Line(n.Text))) // A failure ends the worker.
}

// newProgress returns a function that tells of a stage now and then, once it has taken a second.
func (w *worker) newProgress() func(stage string, fraction float64) {
	var mu sync.Mutex
	var due time.Time // zero between stages
	return func(stage string, fraction float64) {
		mu.Lock()
		defer mu.Unlock()
		switch now := time.Now(); {
		case stage == "":
			due = time.Time{}
		case due.IsZero():
			due = now.Add(time.Second)
		case now.After(due):
			due = now.Add(100 * time.Millisecond)
			_ = w.send(progressFrame, fmt.Appendf(nil, "%.4f %s", fraction, stage))
		}
	}
}
