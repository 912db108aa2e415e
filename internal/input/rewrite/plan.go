package rewrite

import (
	"fmt"
	"path/filepath"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/unpack"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// Plan refuses, before any work, an input that could not be written under a folder. Cuts says whether documents may
// lose some of their text, and not only be dropped.
func Plan(from *input.Reader, dir string, cuts bool) (*Copy, error) {
	c := &Copy{from: from, dir: dir, cuts: cuts}
	r := from.Again()
	defer r.Close()
	sources, checked := map[string]string{}, map[string]bool{}
	for _, f := range r.Listed() {
		if f.IsPipe() || f.Sample != "" {
			return nil, fmt.Errorf("%s: a pipe or a list of samples cannot be written again; name files or folders",
				f.Path)
		}
		target := c.Target(&f)
		if other, taken := sources[f.Below]; taken {
			return nil, fmt.Errorf("%s and %s would both be written to %s; "+
				"give the folder above them, or clean them apart", other, f.Path, target)
		}
		sources[f.Below] = f.Path
		if folder := filepath.Dir(target); !checked[folder] {
			checked[folder] = true
			if inside := safefile.Within(folder, r.Folders()...); inside != "" {
				return nil, fmt.Errorf("%s would be written inside the input %s; choose another folder", target, inside)
			}
		}
		c.stamps = append(c.stamps, stampOf(f.Path))
		err := r.Unpack(&f, func(u input.Unpacked) error { return checkWritable(r, u, cuts) })
		if err != nil && !note.IsBad(err) { // Reading will report a bad file, or skip it.
			return nil, err
		}
	}
	return c, nil
}

func checkWritable(r *input.Reader, u input.Unpacked, cuts bool) error {
	start, method := u.Start(), unpack.Method(u.Packed)
	isOneDocument := u.Format.Name == format.Files.Name
	isText := !u.Format.IsBinary || isOneDocument
	_, convert := r.Decoder.Choose(start)
	var what string
	var mend option.Text
	switch {
	case u.IsNested && u.Named:
		what, mend = "an archive", "unpack it first"
	case u.IsNested:
		what, mend = "an archive", "unpack it first, or leave it out with {exclude}"
	case !cuts && (isOneDocument || r.PerFile && !r.SkipBad): // It is copied or left out, as a whole.
	case !unpack.CanPack(method):
		what, mend = u.Format.Name+" packed by "+method, "unpack it first"
	case isText && convert != nil, cuts && u.Format == format.WARC && convert != nil:
		what, mend = "text in an encoding other than UTF-8", "convert it with iconv -t UTF-8 first"
	case !u.Format.IsBinary && format.EndsLinesWithCR(start):
		what, mend = "lines that end with CR alone", `convert them with tr '\r' '\n' first`
	}
	if what != "" {
		return option.Errorf("%s: docfreq cannot write %s; %s", u.Path, what, mend)
	}
	return nil
}
