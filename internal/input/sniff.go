package input

import (
	"bytes"
	"io"

	"github.com/docfreq/docfreq/internal/input/format"
)

// Sniff reads the start of the input, to tell whether it is of sequences. If so, it returns their first
// letters. Reading starts from the beginning afterwards, and reports any error then.
func (r *Reader) Sniff() (isSequence bool, letters []byte) {
	first := r.Again()
	first.Sniffing, first.SkipBad, first.options.KeepGoing = true, true, false
	first.Use = func(d Document) error {
		if !d.Sequence {
			return format.ErrSniffed
		}
		isSequence = true
		for _, part := range d.Parts {
			letters = append(letters, part.Text...)
		}
		if len(letters) >= format.StartBytes {
			return format.ErrSniffed
		}
		return nil
	}
	defer first.Close()
	_ = first.readFiles()
	return isSequence, letters
}

// A replay lets a pipe be read twice from its start: first in part, and then whole.
type replay struct {
	from io.Reader
	kept bytes.Buffer
}

func (p *replay) open(stream io.Reader, keep bool) io.Reader {
	if p.from == nil {
		p.from = stream
	}
	if keep {
		return io.TeeReader(p.from, &p.kept)
	}
	return io.MultiReader(&p.kept, p.from)
}
