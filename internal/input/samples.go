package input

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/input/format"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/fserr"
)

// maxListLine is the most bytes in a line of a list of samples.
const maxListLine = 1 << 16

// readFileList adds the samples of a list. A line has an ID and one or more paths, or a path alone.
// Lines with the same ID are one sample.
func (r *Reader) readFileList(list string) error {
	opened, err := os.Open(r.base.Resolve(list))
	if err != nil {
		return fmt.Errorf("%s: %w", list, fserr.Cause(err))
	}
	defer opened.Close()
	places := map[string]int{} // of each ID in r.files
	err = format.EachLine(opened, maxListLine, func(raw []byte, _ int) error {
		line := strings.TrimSpace(string(raw))
		if strings.Trim(line, ",;\t ") == "" || line[0] == '#' {
			return nil
		}
		files, err := r.parseSample(filepath.Dir(list), line)
		if err != nil && len(places) == 0 && isListHeader(line) {
			return nil
		}
		for _, f := range files {
			r.addToSample(f, places)
		}
		return err
	})
	if err != nil {
		return fmt.Errorf("%s:%w", list, err)
	}
	if len(places) == 0 {
		return fmt.Errorf("%s: the list names no file; write an ID and a path on each line", list)
	}
	return nil
}

func (r *Reader) addToSample(f walk.File, places map[string]int) {
	if i, known := places[f.Sample]; known {
		r.files[i].More = append(r.files[i].More, f)
		r.BytesListed += f.Size
		return
	}
	places[f.Sample] = len(r.files)
	r.add(File{File: f})
}

func isListHeader(line string) bool {
	line = strings.ToLower(line)
	return !strings.ContainsAny(line, `./\`) &&
		slices.ContainsFunc([]string{"path", "file", "fast", "read", "assembly", "genome", "r1"},
			func(word string) bool {
				return strings.Contains(line, word)
			})
}

// parseSample tries the ways in which a line may be meant, and takes the first whose files exist.
func (r *Reader) parseSample(dir, line string) (files []walk.File, err error) {
	if strings.ContainsAny(line, "\r\x00") {
		return nil, fmt.Errorf("%.60q is not an ID and a path, on a line that ends with LF or CRLF", line)
	}
	var readings [][]string
	for _, separator := range "\t ,;" {
		if id, rest, found := strings.Cut(line, string(separator)); found {
			readings = append(readings, splitFields(line, separator),
				[]string{strings.TrimSpace(id), strings.TrimSpace(rest)})
			readings = append(readings, append([]string{strings.TrimSpace(id)}, splitFields(rest, ',')...))
		}
	}
	for _, fields := range append(readings, []string{strings.Trim(line, `"'`)}) {
		if len(fields) == 0 {
			continue
		}
		files, failed := r.findSample(dir, fields)
		if failed == nil {
			return files, nil
		}
		err = cmp.Or(err, failed)
	}
	for _, fields := range readings {
		if files, failed := r.findSample(dir, amongColumns(fields)); failed == nil && len(files) > 0 {
			return files, nil
		}
	}
	return nil, err
}

func splitFields(line string, separator rune) (fields []string) {
	reader := csv.NewReader(strings.NewReader(line))
	reader.Comma, reader.LazyQuotes = separator, true
	reader.TrimLeadingSpace = separator == ',' || separator == ';'
	all, _ := reader.Read() // With lazy quotes, any line is a record.
	for _, field := range all {
		if field := strings.Trim(field, " '"); field != "" {
			fields = append(fields, field)
		}
	}
	return fields
}

// findSample looks for a relative path in the working folder and, failing that, in the list's.
// A path alone is its own ID, as with PerFile.
func (r *Reader) findSample(dir string, fields []string) (files []walk.File, err error) {
	for _, path := range fields[max(0, min(1, len(fields)-1)):] {
		f := walk.File{Sample: cmp.Or(fields[0], path), Path: path, Named: true}
		info, err := os.Stat(r.base.Resolve(path))
		if err != nil && !filepath.IsAbs(path) {
			f.Path = filepath.Join(dir, path)
			info, err = os.Stat(r.base.Resolve(f.Path))
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, fserr.Cause(err))
		}
		f.Size = info.Size()
		files = append(files, f)
	}
	return files, nil
}

// amongColumns picks the ID and the paths out of a sample sheet's row, whatever else it has.
func amongColumns(fields []string) []string {
	isPath := func(field string) bool {
		named := format.ByEnding(field)
		return named != nil && named.IsSequence
	}
	id := slices.IndexFunc(fields, func(field string) bool { return !isPath(field) })
	paths := slices.DeleteFunc(slices.Clone(fields), func(field string) bool { return !isPath(field) })
	if id < 0 || len(paths) == 0 {
		return nil
	}
	return append([]string{fields[id]}, paths...)
}
