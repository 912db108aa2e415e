package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/platform/fserr"
)

// The manifest is text: a line with the format's version, one with the index's settings, one for
// each shard, and one with the checksum of all before it. Every later format keeps the first
// and last lines.
const (
	manifestName  = "manifest"
	manifestMagic = "docfreq index "
	firstLine     = manifestMagic + "%d\n"
	settingsWord  = "settings"
	shardLine     = "shard %s %d %08x\n"
	lastLine      = "crc32 %08x\n"
	shardSuffix   = ".shard"
	maxManifest   = 64 << 20 // over a million shards
)

// ShardFile is a manifest's record of one shard.
type ShardFile struct {
	Name     string
	Size     uint64
	Checksum uint32 // the one in its header
}

type manifest struct {
	version  uint64
	settings []string // single words
	shards   []ShardFile
}

func (m manifest) encode() []byte {
	text := fmt.Appendf(nil, firstLine, m.version)
	text = fmt.Appendln(text, strings.Join(append([]string{settingsWord}, m.settings...), " "))
	for _, shard := range m.shards {
		text = fmt.Appendf(text, shardLine, shard.Name, shard.Size, shard.Checksum)
	}
	return appendChecksum(text)
}

func appendChecksum(text []byte) []byte { return fmt.Appendf(text, lastLine, checksum(0, text)) }

func decodeManifest(path string, text []byte) (m manifest, err error) {
	body := text[:max(0, len(text)-len(fmt.Sprintf(lastLine, 0)))]
	if string(text[len(body):]) != fmt.Sprintf(lastLine, checksum(0, body)) {
		return m, Damaged(path, "it fails its checksum")
	}
	first, rest, _ := strings.Cut(string(body), "\n")
	if _, err := fmt.Sscanf(first+"\n", firstLine, &m.version); err != nil || m.version == 0 {
		return m, Damaged(path, "it is malformed")
	} else if m.version > Version {
		return m, tooNew(path, m.version)
	}
	second, rest, _ := strings.Cut(rest, "\n")
	m.settings = strings.Fields(strings.TrimPrefix(second, settingsWord))
	for line := range strings.Lines(rest) {
		var shard ShardFile
		_, err := fmt.Sscanf(line, shardLine, &shard.Name, &shard.Size, &shard.Checksum)
		if err != nil || !IsShardName(shard.Name) || shard.Size < alignment {
			return m, Damaged(path, fmt.Sprintf("line %d is malformed", len(m.shards)+3))
		}
		m.shards = append(m.shards, shard)
	}
	if !bytes.Equal(m.encode(), text) {
		return m, Damaged(path, "it is malformed")
	}
	return m, nil
}

const shardIDLength = 16

// IsShardName reports whether a file is named like a shard.
func IsShardName(name string) bool {
	id, found := strings.CutSuffix(name, shardSuffix)
	return found && len(id) == shardIDLength && strings.Trim(id, "0123456789abcdef") == ""
}

// readManifest returns ErrNotIndex unless dir holds a manifest, or shards that lost theirs.
func readManifest(dir string) ([]byte, error) {
	path := filepath.Join(dir, manifestName)
	info, err := os.Stat(dir)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", dir, fserr.Cause(err))
	}
	var text []byte
	if info.IsDir() {
		if text, err = readRegular(path); err != nil && !errors.Is(err, os.ErrNotExist) {
			return nil, fmt.Errorf("%s: %w", path, fserr.Cause(err))
		}
		if bytes.HasPrefix(text, []byte(manifestMagic)) {
			return text, nil
		}
		if holdsShards(dir) {
			return nil, Damaged(path, "it is missing or does not start like a manifest")
		}
	}
	return nil, fmt.Errorf("%s: %w; make one with docfreq build", dir, ErrNotIndex)
}

// readRegular does not open a pipe or a device, which could block.
func readRegular(path string) ([]byte, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxManifest))
}

func holdsShards(dir string) bool {
	_, noManifest := os.Lstat(filepath.Join(dir, manifestName))
	if _, err := os.Lstat(filepath.Join(dir, pendingName)); err == nil && noManifest != nil {
		return false // They await their first manifest.
	}
	folder, err := os.Open(dir)
	if err != nil {
		return false // What cannot be listed is no index.
	}
	defer folder.Close()
	const enough = 256 // An index holds little but shards, and a folder of input may be huge.
	names, _ := folder.Readdirnames(enough)
	return slices.ContainsFunc(names, IsShardName)
}

// IsIndex reports whether dir holds an index, sound or not.
func IsIndex(dir string) bool {
	_, err := readManifest(dir)
	return err == nil || errors.Is(err, ErrDamaged)
}
