package store

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/memory"
	"github.com/docfreq/docfreq/internal/platform/raw"
)

// A Folder is an index with its shards mapped.
type Folder struct {
	Version  int
	Settings []string
	Shards   []*Shard
	// Attachment is a file of a caller's own bytes, or nil. It is listed last, and belongs to every part.
	Attachment *Shard
	Size       int64 // of all its files
}

// AttachedWord is the setting of an index that has an attachment.
const AttachedWord = "attached"

// fitsMemory reports whether an index can be read whole without pushing much else out.
func fitsMemory(size int64) bool {
	const surely = 256 << 20 // Asking the system costs more than a query.
	return size <= surely || size <= int64(memory.Available())/2
}

// Open maps the shards that dir's manifest lists.
func Open(dir string) (*Folder, error) { return OpenPart(dir, 0, 1) }

// OpenPart maps one of some stretches of the shards, counted from 0, which are about equal in number.
func OpenPart(dir string, part, parts int) (*Folder, error) {
	if !raw.LittleEndian() {
		return nil, errors.New("docfreq indexes need a little-endian processor")
	}
	text, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	for {
		folder, err := openListed(dir, text, part, parts)
		if err == nil {
			return folder, nil
		}
		// A writer may have replaced the index since the manifest was read.
		newer, readErr := readManifest(dir)
		if readErr != nil || bytes.Equal(newer, text) {
			return nil, err
		}
		text = newer
	}
}

func openListed(dir string, text []byte, part, parts int) (*Folder, error) {
	listed, err := decodeManifest(filepath.Join(dir, manifestName), text)
	if err != nil {
		return nil, err
	}
	var attached []ShardFile
	if last := len(listed.shards) - 1; last >= 0 && slices.Contains(listed.settings, AttachedWord) {
		listed.shards, attached = listed.shards[:last], listed.shards[last:]
	}
	count := float64(len(listed.shards))
	listed.shards = listed.shards[int(count*float64(part)/float64(parts)):int(count*float64(part+1)/float64(parts))]
	listed.shards = slices.Concat(listed.shards, attached)
	folder := &Folder{Version: int(listed.version), Settings: listed.settings, Size: int64(len(text))}
	for _, file := range listed.shards {
		folder.Size += int64(file.Size)
	}
	fits := fitsMemory(folder.Size)
	for _, file := range listed.shards {
		shard, err := mapListed(filepath.Join(dir, file.Name), file, fits)
		if err != nil {
			return nil, errors.Join(err, folder.Close())
		}
		folder.Shards = append(folder.Shards, shard)
	}
	if attached != nil {
		last := len(folder.Shards) - 1
		folder.Shards, folder.Attachment = folder.Shards[:last], folder.Shards[last]
	}
	return folder, nil
}

// Close unmaps the shards.
func (f *Folder) Close() (err error) {
	for _, shard := range f.Shards {
		err = errors.Join(err, raw.Unmap(shard.data))
	}
	if f.Attachment != nil {
		err = errors.Join(err, raw.Unmap(f.Attachment.data))
	}
	f.Shards, f.Attachment = nil, nil
	return err
}

// State returns a value that changes with each commit to the index in dir.
func State(dir string) (string, error) {
	text, err := readManifest(dir)
	return string(text), err
}

// A Stamp is a cheaper State, for looking often. That of a folder without a manifest is zero.
type Stamp struct{ manifest os.FileInfo }

// StampOf looks at the index in dir.
func StampOf(dir string) Stamp {
	info, _ := os.Stat(filepath.Join(dir, manifestName))
	return Stamp{info}
}

// Equal reports whether no commit lies between two stamps.
func (s Stamp) Equal(other Stamp) bool {
	a, b := s.manifest, other.manifest
	if a == nil || b == nil {
		return a == b
	}
	return a.ModTime().Equal(b.ModTime()) && a.Size() == b.Size() && os.SameFile(a, b)
}
