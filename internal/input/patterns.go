package input

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"sync"
	"unicode/utf8"

	"github.com/docfreq/docfreq/internal/platform/fserr"
)

// MaxPattern is the most bytes in one line of a pattern file.
const MaxPattern = 256 << 20

// A PatternReader hands out a pattern file in chunks of whole lines, as they arrive.
type PatternReader struct {
	name    string
	decoder decoder
	from    io.Reader
	escapes bool
	limit   int
	rest    []byte // the start of a line
	line    int
	err     error

	mu                    sync.Mutex
	invalid, firstInvalid int // the lines that are not UTF-8
}

// A Chunk is some lines of a pattern file. Chunks can be split at the same time.
type Chunk struct {
	Data []byte
	from *PatternReader
	line int // the number of the first
}

// NewPatternReader reads patterns in the given encoding, and with or without escapes.
func NewPatternReader(name string, from io.Reader, encoding string, escapes bool) (*PatternReader, error) {
	d, err := newDecoder(encoding)
	if err != nil {
		return nil, err
	}
	return &PatternReader{
		name: name, decoder: d, from: d.stream(bufio.NewReader(&sticky{from: from})), escapes: escapes,
		limit: MaxPattern, line: 1,
	}, nil
}

// Next reads into buffer, which it replaces if a line is longer. After the last line it returns io.EOF.
func (r *PatternReader) Next(buffer []byte) (Chunk, error) {
	data, end := buffer[:0], 0
	data = append(data, r.rest...)
	for end == 0 && r.err == nil {
		if len(data) > r.limit {
			return Chunk{}, fmt.Errorf("%s:%d: a pattern is limited to %d bytes; "+
				"is this a file of patterns, one a line?", r.name, r.line, r.limit)
		}
		data = grow(data, 1, r.limit)
		var n int
		n, r.err = r.from.Read(data[len(data):cap(data)])
		if last := bytes.LastIndexByte(data[len(data):len(data)+n], '\n'); last >= 0 {
			end = len(data) + last + 1
		}
		data = data[:len(data)+n]
	}
	if errors.Is(r.err, io.EOF) {
		end = len(data)
		if end == 0 {
			return Chunk{}, io.EOF
		}
	} else if end == 0 {
		return Chunk{}, fmt.Errorf("%s:%d: %w", r.name, r.line, fserr.Cause(r.err))
	}
	chunk := Chunk{data[:end], r, r.line}
	if name := r.decoder.unmarkedUTF16(data); r.line == 1 && name != "" {
		return Chunk{}, fmt.Errorf("%s: %w", r.name, errUnmarked(name))
	}
	r.rest = append(r.rest[:0], data[end:]...)
	r.line = r.line + bytes.Count(chunk.Data, []byte("\n"))
	return chunk, nil
}

// Notes returns what the user should know, once Next has returned io.EOF.
func (r *PatternReader) Notes() []Note {
	if r.invalid == 0 {
		return nil
	}
	return []Note{{notUTF8Lines, r.invalid, fmt.Sprintf("%s:%d", r.name, r.firstInvalid)}}
}

func (r *PatternReader) noteInvalid(line int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.invalid = r.invalid + 1
	r.firstInvalid = min(cmp.Or(r.firstInvalid, line), line)
}

// Split appends the chunk's patterns, which share its memory. With an error it returns those before it.
func (c Chunk) Split(patterns [][]byte) ([][]byte, error) {
	returns := bytes.IndexByte(c.Data, '\r') >= 0
	suspect := !c.from.decoder.none && !utf8.Valid(c.Data)
	for rest, line := c.Data, c.line; len(rest) > 0; line++ {
		pattern := rest
		if end := bytes.IndexByte(rest, '\n'); end >= 0 {
			pattern, rest = rest[:end], rest[end+1:]
		} else {
			rest = nil
		}
		if suspect && !utf8.Valid(pattern) {
			c.from.noteInvalid(line)
		}
		if returns {
			pattern = bytes.TrimRight(pattern, "\r")
			if bytes.IndexByte(pattern, '\r') >= 0 {
				return patterns, fmt.Errorf(`%s:%d: %w, or write it as \r with --escapes`, c.from.name, line, errReturn)
			}
		}
		if c.from.escapes {
			var err error
			if pattern, err = Unescape(pattern); err != nil {
				return patterns, fmt.Errorf("%s:%d: %w", c.from.name, line, err)
			}
		}
		if len(pattern) > 0 {
			patterns = append(patterns, pattern)
		}
	}
	return patterns, nil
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
