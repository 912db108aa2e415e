package main

import (
	"archive/tar"
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const patternCount = 200000

// A collection passes its documents to emit.
type collection func(b *bench, emit func([]byte)) error

var collections = map[string]collection{
	"page":     func(b *bench, emit func([]byte)) error { return b.readRevisions(emit, true) },
	"revision": func(b *bench, emit func([]byte)) error { return b.readRevisions(emit, false) },
	"prose":    fromPackage("linux-doc-6.1", readDocumentation),
	"rrna":     fromPackage("ncbi-rrna-data", blastDatabase("rrna", "usr/share/ncbi/data/Combined16SrRNA")),
	"swissprot": fromPackage("metastudent-data",
		blastDatabase("swissprot", "usr/share/metastudent-data/dataset_201401/BPO/goasp.fasta")),
	"genomes": fromPackage("ragout-examples", readGenomes),
	"strains": func(b *bench, emit func([]byte)) error { return b.strains(100, b.path("strains.fasta"), emit) },
	"kernel":  fromPackage("linux-source-6.1", readKernel),
}

// layOut writes NAME.docs, with a NUL after each document, and NAME.patterns.
func (b *bench) layOut(name string) error {
	read, known := collections[name]
	if !known {
		return errors.New("no such collection")
	}
	docs := b.path(name + ".docs")
	partial := b.path(name + ".partial")
	if _, err := os.Stat(docs); err == nil {
		return nil
	}
	log.Printf("laying out %s", name)
	file, err := os.Create(partial)
	if err != nil {
		return err
	}
	defer file.Close()
	writer := bufio.NewWriter(file) // It keeps its first error for Flush.
	err = read(b, func(document []byte) {
		// The baseline reserves bytes 0 and 1, so both sides get input without them.
		if len(document) > 0 && !bytes.ContainsAny(document, "\x00\x01") {
			_, _ = writer.Write(document)
			_ = writer.WriteByte(0)
		}
	})
	if err := cmp.Or(err, writer.Flush()); err != nil {
		return err
	}
	if err := writePatterns(file, b.path(name+".patterns")); err != nil {
		return err
	}
	return os.Rename(partial, docs)
}

// writePatterns draws substrings of 4 to 32 bytes that survive being stored one a line.
func writePatterns(docs *os.File, path string) error {
	const shortest, longest = 4, 32
	size, err := docs.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	var lines []byte
	rng := rand.New(rand.NewPCG(2014, 0))
	buffer := make([]byte, longest)
	for count, draws := 0, 0; count < patternCount; draws++ {
		if size <= longest || draws > 100*patternCount {
			return errors.New("the documents are too short to draw patterns from")
		}
		pattern := buffer[:shortest+rng.IntN(longest-shortest+1)]
		if _, err := docs.ReadAt(pattern, rng.Int64N(size-longest)); err != nil {
			return err
		}
		if slices.Min(pattern) >= ' ' {
			lines = append(append(lines, pattern...), '\n')
			count++
		}
	}
	return os.WriteFile(path, lines, 0o666)
}

// unpack passes a file to read, through xz or gzip if its name says so.
func unpack(path string, read func(io.Reader) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	switch filepath.Ext(path) {
	case ".gz":
		reader, err := gzip.NewReader(file)
		if err != nil {
			return err
		}
		return read(reader)
	case ".xz":
		xz := exec.Command("xz", "--decompress")
		xz.Stdin = file
		out, err := xz.StdoutPipe()
		if err := cmp.Or(err, xz.Start()); err != nil {
			return err
		}
		err = read(out)
		_, drainErr := io.Copy(io.Discard, out)
		return cmp.Or(err, drainErr, xz.Wait())
	}
	return read(file)
}

func (b *bench) readRevisions(emit func([]byte), byPage bool) error {
	if b.revisions == "" {
		return errors.New("name the revision history with -revisions")
	}
	return unpack(b.revisions, func(r io.Reader) error {
		var document []byte
		decoder, page := json.NewDecoder(r), ""
		for {
			var record struct{ Page, Text string }
			err := decoder.Decode(&record)
			if err != nil || !byPage || record.Page != page {
				emit(document)
				document, page = document[:0], record.Page
			}
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return fmt.Errorf("%s: %w", b.revisions, err)
			}
			document = append(document, record.Text...)
		}
	})
}

// fromPackage reads a collection from the files of a Debian package.
func fromPackage(name string, read func(root string, emit func([]byte)) error) collection {
	return func(b *bench, emit func([]byte)) error {
		root, err := os.MkdirTemp(b.dir, name)
		if err != nil {
			return err
		}
		defer os.RemoveAll(root)
		download := exec.Command("apt-get", "-qq", "download", name)
		download.Dir = root
		if _, err := runCommand(download); err != nil {
			return fmt.Errorf("%w\nit needs Debian 12's packages, after apt-get update", err)
		}
		packages, _ := fs.Glob(os.DirFS(root), "*.deb") // The pattern is sound.
		if _, err := run("dpkg-deb", "-x", filepath.Join(root, strings.Join(packages, "")), root); err != nil {
			return err
		}
		return read(root, emit)
	}
}

func whole(use func([]byte)) func(io.Reader) error {
	return func(r io.Reader) error {
		data, err := io.ReadAll(r)
		use(data)
		return err
	}
}

func readDocumentation(root string, emit func([]byte)) error {
	return filepath.WalkDir(filepath.Join(root, "usr/share/doc/linux-doc-6.1/Documentation"),
		func(path string, entry fs.DirEntry, err error) error {
			if err != nil || !entry.Type().IsRegular() || filepath.Ext(path) != ".gz" {
				return err
			}
			return unpack(path, whole(emit))
		})
}

func sequences(emit func([]byte)) func(io.Reader) error {
	return func(r io.Reader) error {
		var sequence []byte
		lines := bufio.NewScanner(r)
		for lines.Buffer(nil, 1<<30); lines.Scan(); {
			if line := lines.Bytes(); bytes.HasPrefix(line, []byte(">")) {
				emit(sequence)
				sequence = sequence[:0]
			} else {
				sequence = append(sequence, line...)
			}
		}
		emit(sequence)
		return lines.Err()
	}
}

// blastDatabase also keeps the sequences as NAME.fasta, beside the folder of the package.
func blastDatabase(name, path string) func(string, func([]byte)) error {
	return func(root string, emit func([]byte)) error {
		fasta := filepath.Join(filepath.Dir(root), name+".fasta")
		if _, err := run("blastdbcmd", "-db", filepath.Join(root, path), "-entry", "all", "-out", fasta); err != nil {
			return fmt.Errorf("%w\nit needs: apt-get install ncbi-blast+", err)
		}
		return unpack(fasta, sequences(emit))
	}
}

// readGenomes takes one strain of each of four species, so there is little repetition.
func readGenomes(root string, emit func([]byte)) error {
	for _, strain := range [][2]string{{"E.Coli", "MG1655-K12"}, {"H.Pylori", "G27"}, {"S.Aureus", "N315"},
		{"V.Cholerae", "O395"}} {
		path := filepath.Join(root, "usr/share/doc/ragout/examples", strain[0], "references", strain[1]+".fasta.gz")
		if err := unpack(path, sequences(emit)); err != nil {
			return err
		}
	}
	return nil
}

func readKernel(root string, emit func([]byte)) error {
	return unpack(filepath.Join(root, "usr/src/linux-source-6.1.tar.xz"), func(r io.Reader) error {
		archive := tar.NewReader(r)
		for {
			member, err := archive.Next()
			if err == nil && member.Typeflag == tar.TypeReg {
				err = whole(emit)(archive)
			}
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
		}
	})
}

// eachDocument reads NAME.docs back.
func (b *bench) eachDocument(name string, use func(number int, document []byte) error) error {
	return unpack(b.path(name+".docs"), func(r io.Reader) error {
		for reader, number := bufio.NewReader(r), 1; ; number++ {
			document, err := reader.ReadBytes(0)
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
			if err := use(number, document[:len(document)-1]); err != nil {
				return err
			}
		}
	})
}

func (b *bench) patterns(name string) ([][]byte, error) {
	lines, err := os.ReadFile(b.path(name + ".patterns"))
	return bytes.Split(bytes.TrimSuffix(lines, []byte("\n")), []byte("\n")), err
}

// size returns the bytes of NAME.docs, which every figure per byte refers to.
func (b *bench) size(name string) float64 {
	info, err := os.Stat(b.path(name + ".docs"))
	if err != nil {
		log.Fatal(err)
	}
	return float64(info.Size())
}
