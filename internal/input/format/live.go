package format

import (
	"bytes"
	"io"
	"time"

	"github.com/docfreq/docfreq/internal/input/decode"
)

// A liveReader reads a pipe or a terminal in the background, so that one can ask whether more is
// coming without being stuck if it is not.
type liveReader struct {
	arrivals chan arrival
	current  arrival
}

type arrival struct {
	data []byte
	err  error
}

func newLiveReader(from io.Reader) *liveReader {
	l := &liveReader{arrivals: make(chan arrival, 1)}
	go func() {
		buffer := make([]byte, StartBytes)
		for {
			n, err := from.Read(buffer)
			l.arrivals <- arrival{bytes.Clone(buffer[:n]), err}
			if err != nil {
				return
			}
		}
	}()
	return l
}

func (l *liveReader) isEmpty() bool { return len(l.current.data) == 0 && l.current.err == nil }

func (l *liveReader) Read(p []byte) (int, error) {
	for l.isEmpty() {
		l.current = <-l.arrivals
	}
	n := copy(p, l.current.data)
	l.current.data = l.current.data[n:]
	if n == 0 {
		return 0, l.current.err
	}
	return n, nil
}

// ready reports whether bytes or the end arrive within some time.
func (l *liveReader) ready(within time.Duration) bool {
	if l.isEmpty() {
		select {
		case l.current = <-l.arrivals:
		case <-time.After(within):
		}
	}
	return !l.isEmpty()
}

// Start returns the bytes that decide a source's format. Patterns may be typed one by one, and each
// wants its answer at once. So it waits for more only briefly, and only if the first could be a header.
func (s *Source) Start() []byte {
	const patience = 250 * time.Millisecond
	if s.live == nil {
		start, _ := s.Peek(StartBytes) // An error comes again at the next read.
		return start
	}
	start, err := s.Peek(1)
	for err == nil && len(start) < StartBytes {
		start, _ = s.Peek(s.Buffered())
		if bytes.HasSuffix(start, []byte("\n")) && (!mayOpenRecords(start) || !s.live.ready(patience)) {
			break
		}
		if !s.live.ready(patience) && bytes.Contains(start, []byte("\n")) {
			break
		}
		start, err = s.Peek(len(start) + 1)
	}
	return start[:min(len(start), StartBytes)]
}

func mayOpenRecords(start []byte) bool {
	start = bytes.TrimPrefix(start, []byte(decode.UTF8Mark))
	return bytes.IndexAny(start, ">@{[;#") == 0 || bytes.IndexByte(start, 0) >= 0 || isFlatFile(start)
}

// Live returns a reader of a pipe or a terminal, through which the source can tell what has arrived.
func (s *Source) Live(from io.Reader) io.Reader {
	s.live = newLiveReader(from)
	return s.live
}

// HasMore reports whether a read would return without waiting for whoever writes the source.
func (s *Source) HasMore() bool {
	const pause = 20 * time.Millisecond
	return s.live == nil || s.Buffered() > 0 || s.live.ready(pause)
}
