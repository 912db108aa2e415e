package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/internal/input/decode"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/option"
)

func isWARC(start []byte) bool {
	start = bytes.TrimPrefix(start, []byte(decode.UTF8Mark))
	return bytes.HasPrefix(start, []byte("WARC/1.")) || bytes.HasPrefix(start, []byte("WARC/0."))
}

// maxWARCHeader is the most bytes in the header of one record.
const maxWARCHeader = 1 << 20

// A warcRecord has its header's fields, and its block under the name "text".
type warcRecord struct {
	names, values []string
	block         []byte
}

func (w *warcRecord) field(name string) string {
	if i := findField(w.names, name); i >= 0 {
		return w.values[i]
	}
	return ""
}

var pageTypes = []string{"conversion", "resource", "response", "continuation"}

// readWARC makes a document of each page: a conversion, as in WET, a resource, or a response's body.
func (r *Parser) readWARC(s *Source) error {
	var record warcRecord
	for number := 1; ; number++ {
		start := s.offset()
		err := r.nextWARC(s, &record)
		if err == nil {
			err = r.joinSegments(s, &record, number)
		}
		r.record = Record{File: r.record.File, Start: start, End: s.offset()}
		if err == io.EOF { //nolint:errorlint // Only EOF itself is a clean end.
			return nil
		} else if err != nil {
			return s.FailureAt(number, err)
		}
		if slices.Contains(pageTypes, strings.ToLower(record.field("WARC-Type"))) {
			err = r.skipRecord(r.emitWARC(s, &record, number))
		} else if r.Tracer != nil {
			err = r.Tracer.Pass(r.record)
		}
		number += len(r.borders)
		r.borders = nil
		if err != nil {
			return err
		}
	}
}

// joinSegments adds to a record the continuations that follow it. A page that goes on elsewhere, mostly in the next
// file, is a document for each place.
func (r *Parser) joinSegments(s *Source, record *warcRecord, number int) error {
	if record.field("WARC-Segment-Number") == "" {
		return nil
	}
	origin := cmp.Or(record.field("WARC-Segment-Origin-ID"), record.field("WARC-Record-ID"))
	isOpen := record.field("WARC-Segment-Total-Length") == ""
	for isOpen {
		next, _ := splitHeader(s.Start())
		if origin == "" || next.value("WARC-Segment-Origin-ID") != origin {
			break
		}
		r.borders = append(r.borders, s.offset())
		var segment warcRecord
		if err := r.nextWARC(s, &segment); err != nil {
			return err
		}
		if len(record.block)+len(segment.block) > r.Limit {
			return r.tooLong()
		}
		record.block = append(record.block, segment.block...)
		isOpen = segment.field("WARC-Segment-Total-Length") == ""
	}
	if isOpen || record.field("WARC-Segment-Origin-ID") != "" {
		r.Note(note.LoneSegment, fmt.Sprintf("%s:%d", s.Path, number))
	}
	return nil
}

func (r *Parser) nextWARC(s *Source, record *warcRecord) (err error) {
	record.names, record.values = record.names[:0], record.values[:0]
	lines := splitter{from: s.Reader, terminator: '\n', limit: maxWARCHeader}
	begun, size := false, 0
	for {
		line, err := lines.next()
		size += len(line)
		switch {
		case errors.Is(err, ErrTooLong) || size > maxWARCHeader:
			return option.Errorf("a WARC header is over the limit of %d bytes; check the {format}", maxWARCHeader)
		case errors.Is(err, io.EOF) && begun:
			return note.Damaged("WARC", err)
		case err != nil:
			return err
		}
		text := string(TrimLine(line))
		name, value, _ := strings.Cut(text, ":")
		switch {
		case !begun && text != "" && !strings.HasPrefix(text, "WARC/"):
			return option.Errorf("found %.20q, not the start of a WARC record; "+
				"the record before has a wrong Content-Length, or check the {format}", text)
		case !begun:
			begun = text != ""
		case text == "":
			return r.readWARCBlock(s, record)
		case isSpace(text[0]) && len(record.values) > 0: // A value may go on over several lines.
			record.values[len(record.values)-1] += " " + strings.TrimSpace(text)
		default:
			record.names, record.values = append(record.names, name), append(record.values, strings.TrimSpace(value))
		}
	}
}

func (r *Parser) readWARCBlock(s *Source, record *warcRecord) error {
	size, err := strconv.ParseUint(record.field("Content-Length"), 10, 63)
	if err != nil {
		return option.Errorf("the WARC record has no valid Content-Length; mend it, or check the {format}")
	} else if size > uint64(r.Limit) {
		return r.tooLong()
	}
	if record.block, err = readExactly(s, record.block, int64(size)); err != nil {
		return note.Damaged("WARC", err)
	}
	for next, _ := s.Peek(1); bytes.ContainsAny(next, "\r\n"); next, _ = s.Peek(1) {
		_, _ = s.Discard(1) // This byte is in the buffer.
	}
	return nil
}

func (r *Parser) emitWARC(s *Source, record *warcRecord, number int) (err error) {
	// A header that only some records have, such as their language, is empty in the others.
	names := slices.Concat(record.names, []string{"text"}, r.Labels)
	picked, err := r.pickFields(names)
	if err == nil && !slices.Equal(picked.texts, []int{len(record.names)}) {
		err = option.Errorf("the text of a WARC record is its content; leave out %s", r.Fields.textOption)
	}
	text := record.block
	if err == nil && strings.EqualFold(record.field("WARC-Type"), "response") &&
		bytes.HasPrefix(text, []byte("HTTP/")) {
		text, err = r.httpBody(text, fmt.Sprintf("%s:%d", s.Path, number))
	}
	if err == nil && r.Decoder.IsNamed() {
		text, err = r.Decoder.Whole(text)
	}
	if err != nil {
		return s.FailureAt(number, err)
	}
	r.labels = r.labels[:0]
	for _, label := range r.Labels {
		r.labels = append(r.labels, record.field(label))
	}
	name := strings.Trim(record.field(cmp.Or(r.Name, "WARC-Target-URI")), "<>")
	return r.emitText(s, number, s.recordName([]byte(name), number), text,
		Origin{Start: r.record.Start, End: r.record.End})
}

// readExactly grows its buffer only as bytes arrive, so that a false length takes no memory.
func readExactly(from io.Reader, buffer []byte, size int64) ([]byte, error) {
	buffer = buffer[:0]
	for int64(len(buffer)) < size {
		buffer = Grow(buffer, int(min(size-int64(len(buffer)), bufferBytes)), int(size))
		n, err := io.ReadFull(from, buffer[len(buffer):min(int64(cap(buffer)), size)])
		if err != nil {
			return nil, err
		}
		buffer = buffer[:len(buffer)+n]
	}
	return buffer, nil
}

// cutWARC writes a page without the encodings that it was sent in. Its lengths are corrected, and its digests,
// which are optional, are left out.
func cutWARC(_ *Parser, source, text []byte, cuts []Span) ([]byte, error) {
	block := Without(text, cuts)
	header, old := splitHeader(source)
	if strings.EqualFold(header.value("WARC-Type"), "response") && bytes.HasPrefix(old, []byte("HTTP/")) {
		response, _ := splitHeader(old)
		block = response.appendWith(block, "Transfer-Encoding", "Content-Encoding")
	}
	stale := []string{"WARC-Block-Digest", "WARC-Payload-Digest"}
	if header.value("WARC-Segment-Number") == "1" && bytes.Contains(old, []byte("WARC-Segment-Total-Length")) {
		stale = append(stale, "WARC-Segment-Number") // All its segments have become one record.
	}
	return append(header.appendWith(block, stale...), "\r\n\r\n"...), nil
}
