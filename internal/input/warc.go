package input

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zlib"
)

var warcFormat = &format{
	name: "warc", endings: []string{".warc", ".wet"}, read: (*Reader).readWARC, fields: true, binary: true,
	magic: func(start []byte) bool {
		start = bytes.TrimPrefix(start, []byte(utf8Mark))
		return bytes.HasPrefix(start, []byte("WARC/1.")) || bytes.HasPrefix(start, []byte("WARC/0."))
	},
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

// readWARC makes a document of each page: a conversion, as in WET, a resource, or a response's body.
func (r *Reader) readWARC(s *source) error {
	var record warcRecord
	for number := 1; ; number++ {
		start := s.offset()
		err := r.nextWARC(s, &record)
		for next, _ := s.Peek(1); err == nil && bytes.ContainsAny(next, "\r\n"); next, _ = s.Peek(1) {
			_, _ = s.Discard(1) // This byte is in the buffer.
		}
		r.record = Record{File: r.record.File, Start: start, End: s.offset()}
		if err == io.EOF { //nolint:errorlint // Only EOF itself is a clean end.
			return nil
		} else if err != nil {
			return s.failureAt(number, err)
		}
		if slices.Contains([]string{"conversion", "resource", "response"}, strings.ToLower(record.field("WARC-Type"))) {
			if err := r.tolerate(r.emitWARC(s, &record, number), badRecord); err != nil {
				return err
			}
		}
	}
}

func (r *Reader) nextWARC(s *source, record *warcRecord) (err error) {
	record.names, record.values = record.names[:0], record.values[:0]
	lines := splitter{from: s.Reader, terminator: '\n', limit: maxWARCHeader}
	begun, size := false, 0
	for {
		line, err := lines.next()
		size += len(line)
		switch {
		case errors.Is(err, errTooLong) || size > maxWARCHeader:
			return fmt.Errorf("a WARC header is over the limit of %d bytes; check the --format", maxWARCHeader)
		case errors.Is(err, io.EOF) && begun:
			return damaged("WARC", err)
		case err != nil:
			return err
		}
		text := string(trimLine(line))
		name, value, _ := strings.Cut(text, ":")
		switch {
		case !begun && text != "" && !strings.HasPrefix(text, "WARC/"):
			return fmt.Errorf("found %.20q, not the start of a WARC record; "+
				"the record before has a wrong Content-Length, or check the --format", text)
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

func (r *Reader) readWARCBlock(s *source, record *warcRecord) error {
	size, err := strconv.ParseUint(record.field("Content-Length"), 10, 63)
	if err != nil {
		return errors.New("the WARC record has no valid Content-Length; mend it, or check the --format")
	} else if size > uint64(r.limit) {
		return r.tooLong()
	}
	if record.block, err = readExactly(s, record.block, int64(size)); err != nil {
		return damaged("WARC", err)
	}
	return nil
}

func (r *Reader) emitWARC(s *source, record *warcRecord, number int) (err error) {
	// A header that only some records have, such as their language, is empty in the others.
	names := slices.Concat(record.names, []string{"text"}, r.options.Labels)
	picked, err := r.pickFields(names)
	if err == nil && !slices.Equal(picked.texts, []int{len(record.names)}) {
		err = fmt.Errorf("the text of a WARC record is its content; leave out %s", r.fields.textFlag)
	}
	text := record.block
	if err == nil && strings.EqualFold(record.field("WARC-Type"), "response") &&
		bytes.HasPrefix(text, []byte("HTTP/")) {
		text, err = r.httpBody(text)
	}
	if err == nil && r.decoder.named != nil {
		text, err = r.decoder.whole(text)
	}
	if err != nil {
		return s.failureAt(number, err)
	}
	r.labels = r.labels[:0]
	for _, label := range r.options.Labels {
		r.labels = append(r.labels, record.field(label))
	}
	name := strings.Trim(record.field(cmp.Or(r.options.Name, "WARC-Target-URI")), "<>")
	return r.emitText(s, number, s.recordName([]byte(name), number), text)
}

// httpBody undoes the chunks and the compression that a page was sent with. Crawlers cut long pages
// short, and some keep the headers of an encoding that they have removed, so what does not decode
// at all stays as it is.
func (r *Reader) httpBody(message []byte) ([]byte, error) {
	_, body, found := bytes.Cut(message, []byte("\r\n\r\n"))
	if !found {
		_, body, _ = bytes.Cut(message, []byte("\n\n"))
	}
	response, err := http.ReadResponse(bufio.NewReader(bytes.NewReader(message)), nil)
	if err != nil {
		return body, nil
	}
	decode := func(from io.Reader, err error) {
		if err == nil {
			if decoded, err := io.ReadAll(io.LimitReader(from, int64(r.limit)+1)); len(decoded) > 0 || err == nil {
				body = decoded
			}
		}
	}
	if len(response.TransferEncoding) > 0 {
		decode(response.Body, nil)
	}
	packed := bytes.NewReader(body)
	switch strings.ToLower(response.Header.Get("Content-Encoding")) {
	case "gzip", "x-gzip":
		decode(gzip.NewReader(packed))
	case "deflate":
		decode(zlib.NewReader(packed))
	case "br":
		decode(brotli.NewReader(packed), nil)
	}
	if len(body) > r.limit {
		return nil, r.tooLong()
	}
	return body, nil
}
