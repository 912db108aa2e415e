package shard

import (
	"context"
	"crypto/sha256"
	"slices"
	"strconv"

	"github.com/docfreq/docfreq/internal/succinct/bitvec"
	"github.com/docfreq/docfreq/internal/succinct/section"
)

// A labelDraft gathers one label's distinct values, and the number of each document's.
type labelDraft struct {
	values  Names
	numbers map[string]int
	codes   []int
}

// AddLabels appends a document's value for each label.
func (d *Draft) AddLabels(values []string) {
	for i, value := range values {
		if i == len(d.labels) {
			d.labels = append(d.labels, &labelDraft{numbers: map[string]int{}})
		}
		label := d.labels[i]
		if _, known := label.numbers[value]; !known {
			label.numbers[value] = len(label.numbers)
			label.values.Add(value)
		}
		label.codes = append(label.codes, label.numbers[value])
	}
}

func (d *Draft) saveLabels(s section.Set) {
	for i, label := range d.labels {
		own := s.Sub("labels").Sub(strconv.Itoa(i))
		label.values.save(own)
		bitvec.PackInts(label.codes).Save(own.Sub("codes"))
	}
}

type storedLabel struct {
	values *storedNames
	codes  bitvec.Ints
}

func openLabels(s section.Set) (labels []storedLabel) {
	for {
		own := s.Sub("labels").Sub(strconv.Itoa(len(labels)))
		if !own.Has("text") {
			return labels
		}
		labels = append(labels, storedLabel{openNames(own), bitvec.OpenInts(own.Sub("codes"))})
	}
}

// LabelCode returns a number that the shard's documents with the same value of a label share.
func (shard *Shard) LabelCode(label, document int) int {
	return shard.labels[label].codes.Get(document)
}

// LabelValue returns the value of a label that has a code.
func (shard *Shard) LabelValue(label, code int) string { return shard.labels[label].values.get(code) }

// Labels returns a document's value for each label.
func (shard *Shard) Labels(document int) (values []string) {
	for label := range shard.labels {
		values = append(values, shard.LabelValue(label, shard.LabelCode(label, document)))
	}
	return values
}

// A Digest tells whether a document has changed. It is half of a SHA-256.
type Digest [sha256.Size / 2]byte

// DigestOf covers all of a document but its name.
func DigestOf(partNames, labels []string, texts [][]byte) Digest {
	hash := sha256.New()
	write := func(data []byte) {
		hash.Write(append(strconv.AppendInt(nil, int64(len(data)), 10), ':'))
		hash.Write(data)
	}
	for _, name := range slices.Concat(labels, partNames) {
		write([]byte(name))
	}
	for _, text := range texts {
		write(text)
	}
	return Digest(hash.Sum(nil))
}

// digestedBytes is the least average length of documents whose digests are stored. Shorter ones are
// extracted to compare them, as digests would add too much to the index.
const digestedBytes = 1 << 10

func (d *Draft) saveDigests(s section.Set) {
	if len(d.Digests) == d.Documents() && len(d.Text) >= digestedBytes*len(d.Digests) {
		section.Put(s, "digests", d.Digests)
	}
}

// Digests returns those of all documents.
func (shard *Shard) Digests(ctx context.Context) (digests []Digest, err error) {
	if shard.Sections.Has("digests") {
		return section.Get[Digest](shard.Sections, "digests"), nil
	}
	err = shard.UnpackFast(ctx, 0, shard.Text.Documents, func(document int, texts [][]byte) error {
		digests = append(digests, DigestOf(shard.PartNames(document), shard.Labels(document), texts))
		return nil
	})
	return digests, err
}
