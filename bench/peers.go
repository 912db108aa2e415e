package main

import (
	"embed"
	"fmt"
	"io/fs"
	"os"
)

//go:embed peers/*.py peers/*.txt peers/Cargo.toml peers/src
var peerSources embed.FS

// unpackPeers copies the programs that call the peers' libraries into the benchmark's folder.
func (b *bench) unpackPeers() error {
	return fs.WalkDir(peerSources, "peers", func(path string, entry fs.DirEntry, _ error) error {
		if entry.IsDir() {
			return os.MkdirAll(b.path(path), 0o777)
		}
		data, _ := peerSources.ReadFile(path) // It is embedded.
		return os.WriteFile(b.path(path), data, 0o666)
	})
}

// python installs the peers from PyPI, and returns the interpreter that has them.
func (b *bench) python() (string, error) {
	python := b.path("venv/bin/python")
	err := b.unpackPeers()
	if err == nil {
		err = b.all([]string{"python3", "-m", "venv", "venv"},
			[]string{python, "-m", "pip", "install", "--quiet", "-r", "peers/requirements.txt"})
	}
	return python, err
}

// rust builds the program that calls the peers from crates.io, for this processor, and returns it.
func (b *bench) rust() (string, error) {
	err := b.unpackPeers()
	if err == nil {
		err = b.all(shell("cd peers && RUSTFLAGS=-Ctarget-cpu=native CFLAGS=-march=native cargo build --release " +
			"--quiet"))
	}
	if err != nil {
		return "", fmt.Errorf("%w\nthis needs Rust's cargo, and a C compiler with OpenMP", err)
	}
	return b.path("peers/target/release/peers"), nil
}
