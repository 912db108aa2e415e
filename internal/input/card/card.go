// Package card corrects the sizes that a Hugging Face data set states, for a copy that lacks some of its records.
//
// The library datasets refuses to load a split whose rows differ from its card's. The card is the YAML at the top of
// README.md, or dataset_info.json, or dataset_infos.json. Only the numbers are replaced, so all else keeps its bytes.
package card

import (
	"bytes"
	"cmp"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bmatcuk/doublestar/v4"
	"go.yaml.in/yaml/v3"
)

// A Loss is what a file of the copy lacks.
type Loss struct {
	Path                          string // with slashes, from the top of the copy
	Records, TextBytes, FileBytes int64
}

// StatesSizes reports whether a side file is a card with sizes.
func StatesSizes(text []byte) bool { return bytes.Contains(text, []byte("num_examples")) }

// Correct returns the card at a path without some losses. It reports whether each loss under the card's folder belongs
// to a split.
func Correct(text []byte, at string, losses []Loss) (corrected []byte, isComplete bool) {
	var document yaml.Node
	if yaml.Unmarshal(frontMatter(text), &document) != nil || len(document.Content) == 0 {
		return text, false
	}
	c := &correction{top: document.Content[0], folder: path.Dir(at), isPlaced: map[string]bool{}}
	for _, loss := range losses {
		if below, isBelow := strings.CutPrefix(loss.Path, c.folder+"/"); isBelow || c.folder == "." {
			loss.Path = below
			c.losses = append(c.losses, loss)
		}
	}
	for _, info := range c.infos() {
		c.correct(info)
	}
	return c.applied(text), len(c.isPlaced) == len(c.losses)
}

// frontMatter returns the start of a page up to the end of its YAML, or all of JSON, which is YAML too.
func frontMatter(text []byte) []byte {
	if !bytes.HasPrefix(bytes.TrimLeft(text, "\ufeff \r\n"), []byte("---")) {
		return text
	}
	start := bytes.Index(text, []byte("---")) + len("---")
	if end := bytes.Index(text[start:], []byte("\n---")); end >= 0 {
		return text[:start+end+1]
	}
	return nil
}

type correction struct {
	top      *yaml.Node
	folder   string
	losses   []Loss
	isPlaced map[string]bool
	edits    []edit
}

// An edit gives a number of the card a new value.
type edit struct {
	node  *yaml.Node
	value int64
}

// field returns an empty node for what is missing.
func field(mapping *yaml.Node, key string) *yaml.Node {
	for i := 0; mapping.Kind == yaml.MappingNode && i+1 < len(mapping.Content); i += 2 {
		if mapping.Content[i].Value == key {
			return mapping.Content[i+1]
		}
	}
	return new(yaml.Node)
}

// each returns the items of a list, or one value as a list.
func each(node *yaml.Node) []*yaml.Node {
	if node.Kind == yaml.SequenceNode || node.IsZero() {
		return node.Content
	}
	return []*yaml.Node{node}
}

// values returns the items of a list, or the values of a mapping.
func values(node *yaml.Node) (all []*yaml.Node) {
	for i, child := range node.Content {
		if node.Kind != yaml.MappingNode || i%2 == 1 {
			all = append(all, child)
		}
	}
	return all
}

// infos returns the description of each configuration.
func (c *correction) infos() []*yaml.Node {
	if listed := field(c.top, "dataset_info"); !listed.IsZero() {
		return each(listed)
	}
	if !field(c.top, "splits").IsZero() {
		return []*yaml.Node{c.top}
	}
	return values(c.top)
}

func (c *correction) correct(info *yaml.Node) {
	config, splits := cmp.Or(field(info, "config_name").Value, "default"), values(field(info, "splits"))
	var all Loss
	for _, split := range splits {
		var own Loss
		for _, loss := range c.losses {
			if c.belongs(loss.Path, config, field(split, "name").Value, len(splits) == 1) {
				c.isPlaced[loss.Path] = true
				own.add(loss)
			}
		}
		c.lower(field(split, "num_examples"), own.Records)
		c.lower(field(split, "num_bytes"), own.TextBytes)
		all.add(own)
	}
	c.lower(field(info, "dataset_size"), all.TextBytes)
	c.lower(field(info, "download_size"), all.FileBytes)
	c.lower(field(info, "size_in_bytes"), all.TextBytes+all.FileBytes)
}

func (l *Loss) add(more Loss) {
	l.Records += more.Records
	l.TextBytes += more.TextBytes
	l.FileBytes += more.FileBytes
}

// belongs reports whether a file holds rows of a split. The card's configs say so, or else the file's path does.
func (c *correction) belongs(file, config, split string, isOnlySplit bool) bool {
	for _, listed := range each(field(c.top, "configs")) {
		if cmp.Or(field(listed, "config_name").Value, "default") != config {
			continue
		}
		below, isBelow := file, true
		if dir := field(listed, "data_dir").Value; dir != "" {
			below, isBelow = strings.CutPrefix(file, path.Clean(dir)+"/")
		}
		if patterns := field(listed, "data_files"); !patterns.IsZero() {
			return isBelow && isListed(below, split, patterns)
		}
		return isBelow && (isOnlySplit || namesSplit(below, split))
	}
	if len(c.infos()) > 1 && !slices.Contains(strings.Split(file, "/"), config) {
		return false
	}
	return isOnlySplit || namesSplit(path.Base(c.folder)+"/"+file, split)
}

// isListed looks at data_files, where a pattern without a split is for train.
func isListed(file, split string, patterns *yaml.Node) bool {
	for _, entry := range each(patterns) {
		own, globs := "train", entry
		if entry.Kind == yaml.MappingNode {
			own, globs = field(entry, "split").Value, field(entry, "path")
		}
		fits := func(glob *yaml.Node) bool { return doublestar.MatchUnvalidated(path.Clean(glob.Value), file) }
		if own == split && slices.ContainsFunc(each(globs), fits) {
			return true
		}
	}
	return false
}

// splitNames are the other words by which datasets knows the usual splits.
var splitNames = map[string][]string{
	"train": {"training"}, "validation": {"valid", "dev", "val"}, "test": {"testing", "eval", "evaluation"},
}

func namesSplit(file, split string) bool {
	for _, step := range strings.Split(file, "/") {
		if stem, _, _ := strings.Cut(step, "-"); stem == split { // This allows names such as train_sft.
			return true
		}
	}
	for _, word := range strings.FieldsFunc(file, func(r rune) bool { return !unicode.IsLetter(r) }) {
		if word == split || slices.Contains(splitNames[split], word) {
			return true
		}
	}
	return false
}

func (c *correction) lower(node *yaml.Node, by int64) {
	if value, err := strconv.ParseFloat(node.Value, 64); err == nil && by != 0 && node.Style == 0 {
		c.edits = append(c.edits, edit{node, max(0, int64(value)-by)})
	}
}

// applied goes from the end, so that the places of the other numbers stay.
func (c *correction) applied(text []byte) []byte {
	slices.SortFunc(c.edits, func(a, b edit) int {
		return cmp.Or(b.node.Line-a.node.Line,
			b.node.Column-a.node.Column)
	})
	lines := strings.SplitAfter(string(text), "\n")
	for _, e := range c.edits {
		if e.node.Line > len(lines) { // YAML knows more ends of lines.
			continue
		}
		line := []rune(lines[e.node.Line-1])
		at := min(len(line), e.node.Column-1)
		if rest, isThere := strings.CutPrefix(string(line[at:]), e.node.Value); isThere {
			lines[e.node.Line-1] = string(line[:at]) + strconv.FormatInt(e.value, 10) + rest
		}
	}
	return []byte(strings.Join(lines, ""))
}
