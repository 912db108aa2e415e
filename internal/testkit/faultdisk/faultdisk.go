// Package faultdisk is a disk for tests. It fails where it is told to, and knows at each step
// what a power cut could leave: any of the unsynced changes to folders, and none or part of the
// unsynced data.
package faultdisk

import (
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/docfreq/docfreq/internal/index/store"
)

// A node is a file, or with names a folder.
type node struct {
	data    []byte
	synced  int              // of data
	names   map[string]*node // as they are now
	durable map[string]*node
	changes []map[string]*node // since then; each is atomic, and nil removes a name
}

func newFolder() *node { return &node{names: map[string]*node{}, durable: map[string]*node{}} }

func apply(names, change map[string]*node) {
	maps.Copy(names, change)
	maps.DeleteFunc(names, func(_ string, n *node) bool { return n == nil })
}

func (n *node) change(change map[string]*node) {
	apply(n.names, change)
	n.changes = append(n.changes, change)
}

func (n *node) sync() {
	n.synced = len(n.data)
	n.durable = maps.Clone(n.names)
	n.changes = nil
}

// A Disk passes changes under one folder to the real disk, and follows them.
type Disk struct {
	actual store.Disk
	dir    string
	root   *node
	// Before is called ahead of each step. With an error, the step fails.
	Before func(step, path string) error
}

// New takes what a folder holds to be synced.
func New(actual store.Disk, dir string) (*Disk, error) {
	root, err := load(dir)
	return &Disk{actual: actual, dir: dir, root: root}, err
}

func load(path string) (*node, error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		data, err := os.ReadFile(path)
		return &node{data: data, synced: len(data)}, err
	}
	folder := newFolder()
	defer folder.sync()
	for _, e := range entries {
		if folder.names[e.Name()], err = load(filepath.Join(path, e.Name())); err != nil {
			return nil, err
		}
	}
	return folder, nil
}

func (d *Disk) find(path string) *node {
	n := d.root
	for name := range strings.SplitSeq(strings.TrimPrefix(path, d.dir), string(filepath.Separator)) {
		if name != "" {
			n = n.names[name]
		}
	}
	return n
}

func (d *Disk) name(path string, n *node) {
	d.find(filepath.Dir(path)).change(map[string]*node{filepath.Base(path): n})
}

func (d *Disk) step(step, path string, actual func() error, follow func()) error {
	if err := d.Before(step, path); err != nil {
		return &os.PathError{Op: step, Path: path, Err: err}
	}
	err := actual()
	if err == nil {
		follow()
	}
	return err
}

// Mkdir is that of store.Disk, as are the methods that follow.
func (d *Disk) Mkdir(path string) error {
	return d.step("mkdir", path, func() error { return d.actual.Mkdir(path) }, func() { d.name(path, newFolder()) })
}

// Link names a file again.
func (d *Disk) Link(from, to string) error {
	return d.step("link", to, func() error { return d.actual.Link(from, to) }, func() { d.name(to, d.find(from)) })
}

// Rename works within a folder.
func (d *Disk) Rename(from, to string) error {
	return d.step("rename", to, func() error { return d.actual.Rename(from, to) }, func() {
		d.find(filepath.Dir(to)).change(map[string]*node{filepath.Base(from): nil, filepath.Base(to): d.find(from)})
	})
}

// Remove takes a name away.
func (d *Disk) Remove(path string) error {
	return d.step("remove", path, func() error { return d.actual.Remove(path) }, func() { d.name(path, nil) })
}

// Sync spares the real disk, which no test cuts off.
func (d *Disk) Sync(path string) error {
	return d.step("sync", path, func() error { return nil }, func() { d.find(path).sync() })
}

// Create starts a file.
func (d *Disk) Create(path string) (store.File, error) {
	f := &file{disk: d, path: path, node: new(node)}
	return f, d.step("create", path, func() (err error) {
		f.actual, err = d.actual.Create(path)
		return err
	}, func() { d.name(path, f.node) })
}

type file struct {
	disk   *Disk
	path   string
	node   *node
	actual store.File
}

func (f *file) Write(data []byte) (n int, err error) {
	err = f.disk.step("write", f.path, func() error {
		n, err = f.actual.Write(data)
		return err
	}, func() { f.node.data = append(f.node.data, data...) })
	return n, err
}

func (f *file) Sync() error { return f.disk.Sync(f.path) }

func (f *file) Close() error {
	err := f.actual.Close()
	return f.disk.step("close", f.path, func() error { return err }, func() {})
}

// Crash fills a folder with what a power cut now could leave. Each unsynced change to a folder
// survives with the given chance.
func (d *Disk) Crash(into string, chance float64, rng *rand.Rand) error {
	return d.root.crash(into, chance, rng)
}

func (n *node) crash(path string, chance float64, rng *rand.Rand) error {
	if n.names == nil {
		return os.WriteFile(path, n.data[:n.synced+rng.IntN(2)*rng.IntN(len(n.data)-n.synced+1)], 0o666)
	}
	names := maps.Clone(n.durable)
	for _, change := range n.changes {
		if rng.Float64() < chance {
			apply(names, change)
		}
	}
	err := os.MkdirAll(path, 0o777)
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if err == nil {
			err = names[name].crash(filepath.Join(path, name), chance, rng)
		}
	}
	return err
}
