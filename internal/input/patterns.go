package input

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/platform/option"

	"github.com/docfreq/docfreq/internal/input/decode"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/note"
)

// MaxPattern is the most bytes in one line of a pattern file.
const MaxPattern = 256 << 20

// A PatternReader hands out a pattern file in chunks, as they arrive. The file passes through the same
// readers as documents do, but plain text is a pattern on each line. The caller must Close it.
type PatternReader struct {
	// Named says that the patterns come from records or sequences, and so have names.
	Named bool

	reader  *Reader
	escapes bool
	pull    func() (Chunk, error, bool)
	stop    func()
	pulling sync.Mutex // held during either of those
	yield   func(Chunk, error) bool
	begun   bool
	path    string
	any     atomic.Bool // whether there was a pattern
	buffer  []byte      // for the next chunk of lines
	records Chunk       // being filled
	live    *format.Source

	mu    sync.Mutex // Chunks are split at the same time, and may add notes.
	notes note.Summary
}

// A Chunk is some lines of a pattern file, or some of its records. Chunks can be split at the same time.
type Chunk struct {
	from  *PatternReader
	path  string
	data  []byte
	line  int // the number of the first
	items []Item
}

// An Item is a record or a line of a pattern file. A line is named by its number.
type Item struct {
	Name  string
	Parts [][]byte
}

var errStopped = errors.New("the patterns are no longer wanted")

// OpenPatterns reads as far as it must to tell the file's format.
func OpenPatterns(ctx context.Context, path string, options Options, escapes bool) (*PatternReader, error) {
	r, err := Open(ctx, nil, options)
	if err != nil {
		return nil, err
	}
	p := &PatternReader{reader: r, escapes: escapes}
	r.patterns, r.ForPatterns, r.Fields, r.Limit = p, p.begin, &format.PatternFields, MaxPattern
	r.RaiseLimit = "split it"
	if err := r.list(path); err != nil {
		return nil, err
	}
	p.pull, p.stop = iter.Pull2(func(yield func(Chunk, error) bool) {
		p.yield = yield
		err := r.Read(p.addRecord)
		if !errors.Is(err, errStopped) && p.flushRecords() == nil && err != nil {
			yield(Chunk{}, err)
		}
	})
	if _, err, _ := p.pull(); err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// Close releases the file. If another goroutine waits in Next, as for a pipe, that happens once it returns.
func (p *PatternReader) Close() {
	stop := func() {
		defer p.pulling.Unlock()
		p.stop()
	}
	if p.pulling.TryLock() {
		stop()
		return
	}
	go func() {
		p.pulling.Lock()
		stop()
	}()
}

// begin is told each file's format, and returns the one to read it with.
func (p *PatternReader) begin(s *format.Source, f *format.Format) *format.Format {
	isLines := f == format.Files && p.reader.Format == nil || f == format.Lines
	p.Named = p.Named || !p.begun && !isLines && f != format.NUL
	if !p.begun {
		p.begun = true
		if !p.yield(Chunk{}, nil) { // This ends OpenPatterns.
			return &format.Format{Read: func(*format.Parser, *format.Source) error { return errStopped }}
		}
	}
	p.path = s.Path
	if isLines {
		return &format.Format{Read: func(_ *format.Parser, s *format.Source) error { return p.readLines(s) }}
	}
	return f
}

func (p *PatternReader) addRecord(d Document) error {
	const chunkItems = 1024
	item := Item{Name: d.Name}
	for _, part := range d.Parts {
		item.Parts = append(item.Parts, bytes.Clone(part.Text))
	}
	p.records.path = d.File
	p.records.items = append(p.records.items, item)
	if len(p.records.items) < chunkItems && p.More() {
		return nil
	}
	return p.flushRecords()
}

func (p *PatternReader) flushRecords() error {
	full := p.records
	p.records = Chunk{}
	if len(full.items) == 0 {
		return nil
	}
	return p.send(full)
}

func (p *PatternReader) send(c Chunk) error {
	c.from = p
	if len(c.items) > 0 || len(bytes.TrimLeft(c.data, "\r\n")) > 0 {
		p.any.Store(true)
	}
	if !p.yield(c, nil) {
		return errStopped
	}
	return nil
}

// More reports whether Next will return without waiting for whoever writes the patterns.
func (p *PatternReader) More() bool { return p.live == nil || p.live.HasMore() }

// Next reads into buffer, which it replaces if a line is longer. After the last chunk it returns io.EOF.
func (p *PatternReader) Next(buffer []byte) (Chunk, error) {
	p.pulling.Lock()
	defer p.pulling.Unlock()
	p.buffer = buffer
	chunk, err, more := p.pull()
	if !more {
		return Chunk{}, io.EOF
	}
	return chunk, err
}

// Each passes use the chunks, each in memory of its own.
func (p *PatternReader) Each(chunkBytes int, use func(Chunk) error) error {
	for {
		chunk, err := p.Next(make([]byte, chunkBytes))
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if err := use(chunk); err != nil {
			return err
		}
	}
}

// readLines sends whole lines: those that have arrived from a pipe, and else as many as fill the buffer. Chunks of
// one size keep the cores that answer them in step.
func (p *PatternReader) readLines(s *format.Source) error {
	var rest []byte // the start of a line
	line := 1
	for {
		data, end := append(p.buffer[:0], rest...), 0
		var err error
		for err == nil && (end == 0 || p.live == nil && len(data) < cap(data)) {
			if end == 0 && len(data) > MaxPattern {
				return s.FailureAt(line,
					fmt.Errorf("a pattern is limited to %d bytes; is this a file of patterns, one a line?", MaxPattern))
			}
			data = format.Grow(data, 1, MaxPattern)
			var n int
			n, err = s.Read(data[len(data):cap(data)])
			if last := bytes.LastIndexByte(data[len(data):len(data)+n], '\n'); last >= 0 {
				end = len(data) + last + 1
			}
			data = data[:len(data)+n]
		}
		if errors.Is(err, io.EOF) {
			end = len(data)
		} else if end == 0 {
			return s.FailureAt(line, err)
		}
		if end == 0 {
			return nil
		}
		chunk := Chunk{path: s.Path, data: data[:end], line: line}
		rest = append(rest[:0], data[end:]...)
		line += bytes.Count(chunk.data, []byte("\n"))
		if err := p.send(chunk); err != nil {
			return err
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return s.FailureAt(line, err)
		}
	}
}

// Notes returns what the user should know, once Next has returned io.EOF.
func (p *PatternReader) Notes() []note.Note {
	if !p.any.Load() && p.reader.options.Format != "lines" {
		p.note(note.NoPatterns, p.path)
	}
	return slices.Concat(p.reader.Notes, p.notes.Notes)
}

func (p *PatternReader) note(kind note.Kind, place string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.notes.Note(kind, place)
}

// Split appends the chunk's patterns, which share its memory, and their names if they have any. Each
// part of a record is a pattern. With an error it returns those before it.
func (c Chunk) Split(patterns [][]byte, names []string) ([][]byte, []string, error) {
	items, err := c.unescapedItems()
	for _, item := range items {
		for _, part := range item.Parts {
			if len(part) == 0 {
				c.from.note(note.EmptyPattern, item.Name)
				continue
			}
			patterns = append(patterns, part)
			if c.from.Named {
				names = append(names, item.Name)
			}
		}
	}
	if err != nil {
		return patterns, names, err
	}
	err = c.eachLine(func(pattern []byte, _ int) { patterns = append(patterns, pattern) })
	for c.from.Named && len(names) < len(patterns) {
		names = append(names, "")
	}
	return patterns, names, err
}

// Items returns the chunk's records or lines, which share its memory.
func (c Chunk) Items() ([]Item, error) {
	items, err := c.unescapedItems()
	if err == nil {
		err = c.eachLine(func(text []byte, line int) {
			items = append(items, Item{strconv.Itoa(line), [][]byte{text}})
		})
	}
	return items, err
}

func (c Chunk) unescapedItems() (_ []Item, err error) {
	for i := 0; i < len(c.items) && c.from.escapes; i++ {
		for k, part := range c.items[i].Parts {
			if c.items[i].Parts[k], err = Unescape(part); err != nil {
				return c.items[:i], fmt.Errorf("%s: %s: %w", c.path, c.items[i].Name, err)
			}
		}
	}
	return c.items, nil
}

func (c Chunk) eachLine(use func(pattern []byte, line int)) error {
	if len(c.data) == 0 {
		return nil
	}
	// Each of these is rare, so it is looked for in the whole chunk first.
	decoded := !c.from.reader.Decoder.None
	returns := bytes.IndexByte(c.data, '\r') >= 0
	invalid := decoded && !utf8.Valid(c.data)
	marks := decoded && bytes.Contains(c.data, []byte(decode.UTF8Mark))
	for rest, next := c.data, c.line; len(rest) > 0; {
		pattern, line := rest, next
		end, skip := bytes.IndexByte(rest, '\n'), 1
		if end < 0 {
			end, skip = len(rest), 0
		}
		if mark := markIn(rest[:end], marks); mark >= 0 { // Another file was joined on here.
			end, skip = mark, len(decode.UTF8Mark)
		} else {
			next++
		}
		pattern, rest = pattern[:end], rest[end+skip:]
		if invalid && !utf8.Valid(pattern) {
			c.from.note(note.NotUTF8Lines, fmt.Sprintf("%s:%d", c.path, line))
		}
		if returns {
			pattern = bytes.TrimRight(pattern, "\r")
			if bytes.IndexByte(pattern, '\r') >= 0 {
				return option.Errorf(`%s:%d: %w, or write it as \r with {escapes}`, c.path, line, format.ErrReturn)
			}
		}
		if c.from.escapes {
			var err error
			if pattern, err = Unescape(pattern); err != nil {
				return fmt.Errorf("%s:%d: %w", c.path, line, err)
			}
		}
		if len(pattern) > 0 {
			use(pattern, line)
		}
	}
	return nil
}

func markIn(line []byte, possible bool) int {
	if !possible {
		return -1
	}
	return bytes.Index(line, []byte(decode.UTF8Mark))
}

var escapes = map[byte]byte{'n': '\n', 'r': '\r', 't': '\t', '\\': '\\'}

// Unescape replaces \n, \r, \t, \\ and \xHH in place.
func Unescape(text []byte) ([]byte, error) {
	out := text[:0]
	for i := 0; i < len(text); i++ {
		b := text[i]
		if b == '\\' {
			escape := text[i:min(i+2, len(text))]
			var known bool
			b, known = escapes[escape[len(escape)-1]]
			if string(escape) == `\x` {
				escape = text[i:min(i+4, len(text))]
				var decoded [1]byte
				n, _ := hex.Decode(decoded[:], escape[2:])
				b, known = decoded[0], n == 1
			}
			if !known || len(escape) < 2 {
				return nil, fmt.Errorf(`bad escape %q; the escapes are \n, \r, \t, \\ and \xHH`, escape)
			}
			i += len(escape) - 1
		}
		out = append(out, b)
	}
	return out, nil
}

// Paths returns every file that the reader opens.
func (p *PatternReader) Paths() []string { return p.reader.Paths() }
