package input

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"

	"github.com/docfreq/docfreq/internal/platform/safefile"
	"github.com/docfreq/docfreq/internal/platform/work"
)

// A Record says where a document lies in the input, so that a copy can leave it out.
type Record struct {
	File       int   // by its number among the input's
	Whole      bool  // The document is the file.
	Start, End int64 // in bytes once the file is unpacked, or in rows of Parquet
	// An item of a JSON list starts with the comma before it. The first has none, so the next one's must go.
	OpensList bool
}

func (r *Record) joinList(previous Record, first bool) {
	r.OpensList = first
	if !first {
		r.Start = previous.End
	}
}

// packers has the compressions that can be written.
var packers = map[string]func(io.Writer) (io.WriteCloser, error){
	"gzip": func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	"zstd": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) },
	"xz":   func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
	"lzma": func(w io.Writer) (io.WriteCloser, error) { return lzma.NewWriter(w) },
	"lz4":  func(w io.Writer) (io.WriteCloser, error) { return lz4.NewWriter(w), nil },
}

// An unpacked file has been opened through its one layer of compression, if it has one.
type unpacked struct {
	*source
	method string
	format *format
}

func (r *Reader) withUnpacked(f file, use func(unpacked) error) error {
	opened, err := os.Open(f.path)
	if err != nil {
		return f.failure(err)
	}
	defer opened.Close()
	u := unpacked{source: &source{file: f, random: opened}}
	r.feed(u.source, opened)
	if method := compression(u.start()); method != "" && !r.options.NoUnpack {
		stream, err := r.decompress(method, u.source)
		if err != nil {
			return f.failure(damaged(method, err))
		}
		u.source, u.method = &source{file: f, depth: 1}, method
		r.feed(u.source, &layer{r.ctx, method, stream})
	}
	u.format = r.chooseFormat(u.source, u.start())
	return use(u)
}

// CheckRewrite refuses, before any work, what Rewrite could not write to a folder. It returns the files that
// Rewrite will write or remove.
func (r *Reader) CheckRewrite(dir string) (targets []string, err error) {
	defer r.release()
	sources, checked := map[string]string{}, map[string]bool{}
	for _, f := range r.files {
		if f.pipe != nil || f.id != "" {
			return nil, fmt.Errorf("%s: a pipe or a list of samples cannot be written again; name files or folders",
				f.path)
		}
		target := filepath.Join(dir, f.below)
		if other, taken := sources[f.below]; taken {
			return nil, fmt.Errorf("%s and %s would both be written to %s; "+
				"give the folder above them, or clean them apart", other, f.path, target)
		}
		sources[f.below] = f.path
		if folder := filepath.Dir(target); !checked[folder] {
			checked[folder] = true
			if inside := safefile.Within(folder, r.folders...); inside != "" {
				return nil, fmt.Errorf("%s would be written inside the input %s; choose another folder", target, inside)
			}
		}
		if err := r.withUnpacked(f, r.checkWritable); err != nil {
			return nil, err
		}
		targets = append(targets, target)
	}
	return targets, nil
}

func (r *Reader) checkWritable(u unpacked) error {
	start := u.start()
	_, convert := r.decoder.choose(start)
	var what, mend string
	switch {
	case !r.options.NoUnpack && (archiveReader(u.source, start) != nil || compression(start) != ""):
		what, mend = "an archive", "unpack it"
	case u.format == filesFormat || r.options.PerFile: // It is copied or left out, as a whole.
	case u.method != "" && (packers[u.method] == nil || u.format == parquetFormat):
		what, mend = u.format.name+" packed by "+u.method, "unpack it"
	case u.format == arrowFormat:
		what, mend = "Arrow", "convert it to Parquet, as Dataset.to_parquet does"
	case !u.format.binary && convert != nil:
		what, mend = "text in an encoding other than UTF-8", "convert it with iconv -t UTF-8"
	case !u.format.binary && bytes.IndexByte(start, '\n') < 0 && bytes.IndexByte(start, '\r') >= 0:
		what, mend = "lines that end with CR alone", `convert them with tr '\r' '\n'`
	}
	if what != "" {
		return fmt.Errorf("%s: docfreq cannot write %s; %s first", u.path, what, mend)
	}
	return nil
}

// Rewrite writes each file again under a folder, without some records, which must be in order. A file
// appears whole or not at all. It calls done after each.
func (r *Reader) Rewrite(dir string, without []Record, done func(size int64)) error {
	cuts := map[int][]Record{}
	for _, record := range without {
		cuts[record.File] = append(cuts[record.File], record)
	}
	return work.Each(len(r.files), func(_, i int) error {
		f, own := r.files[i], r.newWorker()
		defer own.release()
		defer done(f.size)
		target := filepath.Join(dir, f.below)
		if slices.ContainsFunc(cuts[f.number], func(record Record) bool { return record.Whole }) {
			if err := os.Remove(target); !errors.Is(err, os.ErrNotExist) { // An earlier run may have kept it.
				return err
			}
			return nil
		}
		if err := r.ctx.Err(); err != nil {
			return err
		}
		_ = os.MkdirAll(filepath.Dir(target), 0o777) // If this fails, so does the next call.
		return safefile.Write(target, func(out io.Writer) error { return own.copyWithout(out, f, cuts[f.number]) })
	})
}

func (r *Reader) copyWithout(out io.Writer, f file, cuts []Record) error {
	if len(cuts) == 0 {
		opened, err := os.Open(f.path)
		if err != nil {
			return f.failure(err)
		}
		defer opened.Close()
		_, err = io.Copy(out, &meter{r.ctx, opened, &r.BytesRead})
		return err
	}
	return r.withUnpacked(f, func(u unpacked) error {
		if u.format == parquetFormat {
			return guarded("Parquet", func() error { return copyRowsWithout(out, u.source, cuts) })
		}
		if u.method == "" {
			return copyBytesWithout(out, u.source, cuts)
		}
		packer, err := packers[u.method](out)
		if err != nil {
			return err
		}
		return cmp.Or(copyBytesWithout(packer, u.source, cuts), packer.Close())
	})
}

func copyBytesWithout(out io.Writer, s *source, cuts []Record) error {
	opensList := false
	for i, cut := range cuts {
		if _, err := io.CopyN(out, s, max(0, cut.Start-s.offset())); err != nil {
			return err
		}
		if _, err := s.Discard(int(cut.End - s.offset())); err != nil {
			return err
		}
		opensList = opensList || cut.OpensList
		if opensList && (i+1 == len(cuts) || cuts[i+1].Start > cut.End) {
			ahead, _ := s.Peek(startBytes)
			if rest, found := bytes.CutPrefix(bytes.TrimLeft(ahead, whiteSpace), []byte(",")); found {
				_, _ = s.Discard(len(ahead) - len(rest)) // These bytes are in the buffer.
			}
			opensList = false
		}
	}
	_, err := io.Copy(out, s.Reader)
	return err
}

// copyRowsWithout keeps the schema, the metadata, the row groups and the compression.
func copyRowsWithout(out io.Writer, s *source, cuts []Record) error {
	file, err := openParquet(s.random, s.size)
	if err != nil {
		return err
	}
	options := []parquet.WriterOption{file.Schema()}
	if groups := file.Metadata().RowGroups; len(groups) > 0 && len(groups[0].Columns) > 0 {
		codec := parquet.LookupCompressionCodec(groups[0].Columns[0].MetaData.Codec)
		options = append(options, parquet.Compression(codec))
	}
	for _, pair := range file.Metadata().KeyValueMetadata {
		options = append(options, parquet.KeyValueMetadata(pair.Key, pair.Value))
	}
	writer, buffer, number := parquet.NewWriter(out, options...), make([]parquet.Row, 64), int64(0)
	for _, group := range file.RowGroups() {
		rows := group.Rows()
		for err == nil {
			var n int
			n, err = rows.ReadRows(buffer)
			for _, row := range buffer[:n] {
				if len(cuts) > 0 && cuts[0].Start == number {
					cuts = cuts[1:]
				} else if _, err := writer.WriteRows([]parquet.Row{row}); err != nil {
					return refusal{err}
				}
				number++
			}
		}
		if !errors.Is(err, io.EOF) {
			return err
		}
		if err = cmp.Or(rows.Close(), writer.Flush()); err != nil {
			return refusal{err}
		}
	}
	if err := writer.Close(); err != nil {
		return refusal{err}
	}
	return nil
}
