package store

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/docfreq/docfreq/internal/platform/raw"
)

// leftovers returns the shards that earlier writers left, and that are no part of the index. If
// the manifest cannot be read, it cannot tell, and returns none.
func (w *Writer) leftovers() []string {
	text, err := readRegular(filepath.Join(w.dir, manifestName))
	if errors.Is(err, os.ErrNotExist) || w.dir != w.target {
		return w.shardsBut(nil)
	}
	if listed, err := decodeManifest("", text); err == nil {
		return w.shardsBut(listed.shards)
	}
	return nil
}

func (w *Writer) shardsBut(kept []ShardFile) (names []string) {
	listed := map[string]bool{}
	for _, shard := range kept {
		listed[shard.Name] = true
	}
	entries, _ := os.ReadDir(w.dir) // What cannot be listed cannot be written either, which will show.
	for _, e := range entries {
		if IsShardName(e.Name()) && !listed[e.Name()] {
			names = append(names, e.Name())
		}
	}
	return names
}

// Salvage passes look each whole shard that an interrupted writer left. It is valid during the call.
func (w *Writer) Salvage(look func(*Shard)) {
	for _, name := range w.leftovers() {
		path := filepath.Join(w.dir, name)
		info, err := os.Stat(path)
		if err != nil {
			continue
		}
		if shard, err := mapShard(path, uint64(info.Size()), false); err == nil {
			if shard.Verify(context.Background(), func(float64) {}) == nil {
				look(shard)
			}
			_ = raw.Unmap(shard.data) // This fails only for what is not mapped.
		}
	}
}

// Begin clears what earlier writers left, but for the salvaged shards that are to be kept. It
// must come before anything is written.
func (w *Writer) Begin(salvaged ...ShardFile) error {
	names := slices.DeleteFunc(w.leftovers(), func(name string) bool {
		return slices.ContainsFunc(salvaged, func(s ShardFile) bool { return s.Name == name })
	})
	if _, err := os.Stat(filepath.Join(w.dir, manifestName)); err != nil && w.dir == w.target {
		// The pending name tells readers that these shards have not lost a manifest, but await one.
		if err := w.writeSynced(pendingName, nil, 0); err != nil {
			return err
		}
		w.marked = true
	}
	// A killed writer's rename may not be on disk yet, and until it is, the old shards are needed.
	if err := System.Sync(w.dir); err != nil {
		return w.failure(err)
	}
	_ = w.remove(names) // What resists is harmless, and Commit tries again.
	for _, shard := range salvaged {
		if err := System.Sync(filepath.Join(w.dir, shard.Name)); err != nil {
			return w.failure(err)
		}
	}
	w.salvaged = len(salvaged)
	return nil
}

func (w *Writer) remove(names []string) (err error) {
	for _, name := range names {
		if failed := System.Remove(filepath.Join(w.dir, name)); failed != nil && !errors.Is(failed, os.ErrNotExist) {
			err = failed
		}
	}
	return err
}
