package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"sync"

	"github.com/docfreq/docfreq/internal/input/decode"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A recordUser takes a record without its terminator, and its number from 1.
type recordUser func(record []byte, number int) error

func (r *Parser) readLines(s *Source) error      { return r.readRecords(s, '\n') }
func (r *Parser) readNULRecords(s *Source) error { return r.readRecords(s, 0) }

// readRecords makes a document of each record, with or without its terminator at the end of the file.
func (r *Parser) readRecords(s *Source, terminator byte) error {
	lines := terminator == '\n' && !r.Decoder.None
	if start := s.Start(); lines && !bytes.Contains(start, []byte("\n")) && bytes.Count(start, []byte("\r")) > 1 {
		terminator = '\r' // as the old Mac OS ends lines
	}
	fork := func(r *Parser, _ int) recordUser {
		return func(record []byte, number int) error {
			if lines {
				record = bytes.TrimRight(record, "\r")
			}
			origin := Origin{End: r.record.Start + int64(len(record))}
			if lines { // Joined files keep their byte-order marks.
				record = bytes.TrimPrefix(record, []byte(decode.UTF8Mark))
			}
			origin.Start = origin.End - int64(len(record))
			if r.Crew != nil { // Only the documents before it tell its number.
				return r.emitText(s, number, "", record, origin)
			}
			return r.emitText(s, number, strconv.Itoa(r.FirstNumber+r.Documents), record, origin)
		}
	}
	return r.shareRecords(s, terminator, fork(r, 0), func() bool { return true }, fork)
}

// NumbersDocuments reports whether the documents are named by their numbers.
func (r *Parser) NumbersDocuments() bool {
	return r.Format == Lines || r.Format == NUL
}

// NameOf returns the name of a document that ReadParallel gave, once it is known how many came before it.
func (r *Parser) NameOf(name string, before int64) string {
	if name == "" {
		return strconv.FormatInt(int64(r.FirstNumber)+before, 10)
	}
	return name
}

func (r *Parser) eachRecord(s *Source, terminator byte, use recordUser) error {
	return r.shareRecords(s, terminator, use, func() bool { return false }, nil)
}

// shareRecords passes a file's records to use. Where several workers read together, it does so only until
// the file is ready to be shared, and then cuts the rest into blocks for any of them. Fork then makes a
// worker's own function, given how many records before the block were not blank.
func (r *Parser) shareRecords(s *Source, terminator byte, use recordUser, ready func() bool,
	fork func(*Parser, int) recordUser) error {
	records := splitter{from: s.Reader, terminator: terminator, limit: r.Limit, offset: s.offset()}
	filled := 0
	for r.Crew == nil || !ready() {
		start := records.offset
		record, err := records.next()
		if err != nil {
			return r.endOfRecords(s, records.number, err)
		}
		r.record = Record{File: r.record.File, Start: start, End: records.offset}
		if err := use(record, records.number); err != nil {
			return err
		}
		filled += work.Bit(!isBlank(record))
	}
	rest := []byte(nil)
	for {
		b := &block{
			terminator: terminator, before: records.number, place: Record{File: r.record.File, End: records.offset},
		}
		var err error
		rest, err = b.fill(s, rest, r.Limit)
		if len(b.data) > 0 {
			before := filled
			for record := range bytes.SplitSeq(bytes.TrimSuffix(b.data, []byte{terminator}), []byte{terminator}) {
				records.number++
				filled += work.Bit(!isBlank(record))
			}
			records.offset += int64(len(b.data))
			if err := r.Crew.Share(func(r *Parser) error { return b.each(r, s, fork(r, before)) }); err != nil {
				return err
			}
		}
		if err != nil {
			return r.endOfRecords(s, records.number+1, err)
		}
	}
}

func (r *Parser) endOfRecords(s *Source, number int, err error) error {
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case errors.Is(err, ErrTooLong):
		return s.FailureAt(number, r.tooLong())
	}
	return s.FailureAt(number, err)
}

func isBlank(line []byte) bool { return len(line) == 0 || line[0] != '{' && len(TrimLine(line)) == 0 }

// BlockBytes is small enough that a block stays in the cache from reading to matching.
const BlockBytes = 1 << 18

var blockBuffers = sync.Pool{New: func() any { return new([BlockBytes]byte) }}

// A block is some whole records.
type block struct {
	data       []byte
	buffer     *[BlockBytes]byte
	terminator byte
	before     int    // the records before it
	place      Record // of the last of those
}

// fill reads on from the start of a record, and returns the start of the one after the block's last.
func (b *block) fill(s *Source, start []byte, limit int) (rest []byte, err error) {
	b.buffer = blockBuffers.Get().(*[BlockBytes]byte)
	data := append(b.buffer[:0], start...)
	end := 0
	for {
		data = Grow(data, 1, limit)
		var n int
		n, err = s.Read(data[len(data):min(cap(data), len(data)+BlockBytes)])
		if last := bytes.LastIndexByte(data[len(data):len(data)+n], b.terminator); last >= 0 {
			end = len(data) + last + 1
		}
		data = data[:len(data)+n]
		if errors.Is(err, io.EOF) {
			end = len(data)
		} else if len(data)-end > limit {
			err = ErrTooLong
		}
		if err != nil || end > 0 && len(data) >= BlockBytes/2 {
			b.data = data[:end]
			return append(start[:0], data[end:]...), err
		}
	}
}

func (b *block) each(r *Parser, s *Source, use recordUser) error {
	defer blockBuffers.Put(b.buffer)
	for rest, number := b.data, b.before+1; len(rest) > 0; number++ {
		record, after, _ := bytes.Cut(rest, []byte{b.terminator})
		b.place.Start, b.place.End = b.place.End, b.place.End+int64(len(rest)-len(after))
		r.record, rest = b.place, after
		if len(record) > r.Limit {
			return s.FailureAt(number, r.tooLong())
		}
		if err := use(record, number); err != nil {
			return err
		}
	}
	return nil
}

// A splitter cuts a stream at a byte.
type splitter struct {
	from       *bufio.Reader
	terminator byte
	limit      int
	number     int   // of the record that next met last, from 1
	offset     int64 // of the next record
	long       []byte
}

// next returns a record without its terminator, valid until the next call, or io.EOF.
func (s *splitter) next() ([]byte, error) {
	s.number++
	s.long = s.long[:0]
	for {
		piece, err := s.from.ReadSlice(s.terminator)
		s.offset += int64(len(piece))
		if err == nil {
			piece = piece[:len(piece)-1]
		}
		if len(s.long)+len(piece) > s.limit {
			return nil, ErrTooLong
		}
		if err == nil && len(s.long) == 0 {
			return piece, nil
		}
		s.long = append(Grow(s.long, len(piece), s.limit), piece...)
		if err == nil || errors.Is(err, io.EOF) && len(s.long) > 0 {
			return s.long, nil
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return nil, err
		}
	}
}

// EachLine passes use the lines of a small file, such as a list, whichever way they end.
func EachLine(from io.Reader, limit int, use func(line []byte, number int) error) error {
	lines := splitter{
		from: decode.Decoder{}.Stream(bufio.NewReaderSize(from, StartBytes)), terminator: '\n', limit: limit,
	}
	if start, _ := lines.from.Peek(StartBytes); bytes.IndexByte(start, '\n') < 0 {
		lines.terminator = '\r'
	}
	for {
		line, err := lines.next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err == nil {
			err = use(TrimLine(line), lines.number)
		}
		if err != nil {
			return fmt.Errorf("%d: %w", lines.number, err)
		}
	}
}
