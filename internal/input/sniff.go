package input

import (
	"bytes"
	"errors"
	"io"
)

var errSniffed = errors.New("enough has been read")

// Sniff reads the start of the input, to tell whether it is of sequences. If so, it returns their first
// letters. Reading starts from the beginning afterwards, and reports any error then.
func (r *Reader) Sniff() (isSequence bool, letters []byte) {
	first := r.newWorker()
	first.sniffing, first.options.SkipBad, first.options.KeepGoing = true, true, false
	first.use = func(d Document) error {
		if !d.Sequence {
			return errSniffed
		}
		isSequence = true
		for _, part := range d.Parts {
			letters = append(letters, part.Text...)
		}
		if len(letters) >= startBytes {
			return errSniffed
		}
		return nil
	}
	defer first.release()
	_ = first.readFiles(r.files)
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
