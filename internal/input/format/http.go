package format

import (
	"bufio"
	"bytes"
	"compress/flate"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"net/http/httputil"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/andybalholm/brotli"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/unpack"
)

// A header is the lines before the first empty one, of a WARC record or an HTTP response. They are read here, as
// package http refuses the status lines that crawlers write for HTTP/2 and HTTP/3.
type header []string

func splitHeader(message []byte) (h header, body []byte) {
	body = bytes.TrimLeft(message, whiteSpace)
	for len(body) > 0 {
		var line []byte
		line, body, _ = bytes.Cut(body, []byte("\n"))
		if len(TrimLine(line)) == 0 {
			break
		}
		h = append(h, strings.TrimSuffix(string(line), "\r"))
	}
	return h, body
}

func isField(line, name string) bool {
	own, _, _ := strings.Cut(line, ":")
	return strings.EqualFold(own, name)
}

// value joins the values of all fields with a name.
func (h header) value(name string) string {
	var values []string
	for _, line := range h {
		if isField(line, name) {
			_, value, _ := strings.Cut(line, ":")
			values = append(values, strings.TrimSpace(value))
		}
	}
	return strings.Join(values, ",")
}

// appendWith returns the header with a new body and its length, and without some fields.
func (h header) appendWith(body []byte, without ...string) []byte {
	without = append(without, "Content-Length")
	kept := slices.DeleteFunc(h, func(line string) bool {
		return slices.ContainsFunc(without, func(name string) bool { return isField(line, name) })
	})
	return fmt.Appendf(nil, "%s\r\nContent-Length: %d\r\n\r\n%s", strings.Join(kept, "\r\n"), len(body), body)
}

// httpBody undoes the chunks and the compression that a page was sent with. Crawlers cut long pages
// short, and some keep the headers of an encoding that they have removed, so what does not decode
// at all stays as it is.
func (r *Parser) httpBody(message []byte, place string) ([]byte, error) {
	h, body := splitHeader(message)
	encodings := strings.Split(h.value("Content-Encoding")+","+h.value("Transfer-Encoding"), ",")
	for _, name := range slices.Backward(encodings) {
		name = strings.ToLower(strings.TrimSpace(name))
		if name == "" || name == "identity" {
			continue
		}
		decoded, err := r.undoEncoding(name, body)
		switch {
		case len(decoded) > r.Limit:
			return nil, r.tooLong()
		case err == nil, len(decoded) > 0 && (name != "deflate" || errors.Is(err, io.ErrUnexpectedEOF)):
			body = decoded
		case name != "chunked" && !utf8.Valid(body):
			r.Note(note.Undecoded, place)
		}
	}
	return body, nil
}

func (r *Parser) undoEncoding(name string, body []byte) (decoded []byte, err error) {
	var from io.Reader = bytes.NewReader(body)
	switch name {
	case "chunked":
		from = httputil.NewChunkedReader(from)
	case "gzip", "x-gzip", "zstd":
		var unpacker unpack.Unpacker
		defer unpacker.Close()
		from, err = unpacker.Open(r.Ctx, strings.TrimPrefix(name, "x-"), bufio.NewReader(from))
	case "deflate": // The standard asks for zlib's wrapper, which many servers leave out.
		if from, err = zlib.NewReader(from); err != nil {
			from, err = flate.NewReader(bytes.NewReader(body)), nil
		}
	case "br":
		from = brotli.NewReader(from)
	default:
		err = errors.ErrUnsupported
	}
	if err != nil {
		return nil, err
	}
	return io.ReadAll(io.LimitReader(from, int64(r.Limit)+1))
}
