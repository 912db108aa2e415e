package build

import (
	"bytes"
	"slices"

	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/shard"
)

// Behind returns the builder behind one of the root package, which sets this function.
var Behind func(public any) *Builder

// A document is in the form in which it is indexed.
type document struct {
	name              string
	partNames, labels []string
	texts             [][]byte
	originals         []shard.Original // nil unless the index folds
	digest            shard.Digest
	use               memoryUse
}

// A Preparer folds and digests documents, which needs nothing of the earlier ones. So each core can have its own.
type Preparer struct {
	fold      fold.Settings
	countOnly bool
	folded    *fold.Parts
}

// NewPreparer may be called while the builder is in use.
func (b *Builder) NewPreparer() *Preparer {
	return &Preparer{b.preparer.fold, b.preparer.countOnly, fold.NewParts(b.preparer.fold)}
}

// A Prepared document shares the memory of its parts and labels.
type Prepared struct {
	document
	failedPart int
	err        error
}

// Bytes returns the length of its folded texts.
func (p *Prepared) Bytes() int { return p.use.symbols }

// Prepare does for a document what AddPrepared then need not do.
func (p *Preparer) Prepare(labels []string, parts []Part) *Prepared {
	prepared := p.prepare(labels, parts)
	prepared.texts = slices.Clone(prepared.texts)
	for i := 0; p.fold != 0 && i < len(prepared.texts); i++ {
		prepared.texts[i] = bytes.Clone(prepared.texts[i])
	}
	return &prepared
}

// prepare returns a document whose texts are valid until the next call.
func (p *Preparer) prepare(labels []string, parts []Part) (prepared Prepared) {
	parts = atLeastOne(parts)
	prepared.failedPart, prepared.err = p.folded.Set(len(parts), func(i int) []byte { return parts[i].Text })
	if prepared.err != nil {
		return prepared
	}
	partNames := make([]string, len(parts))
	for i, part := range parts {
		partNames[i] = part.Name
	}
	prepared.document = p.newDocument(partNames, labels, p.folded.Texts, func(part int) shard.Original {
		return shard.OriginalOf(parts[part].Text, p.folded.Texts[part*p.fold.Strands()])
	})
	return prepared
}

func atLeastOne(parts []Part) []Part {
	if len(parts) == 0 {
		return []Part{{}}
	}
	return parts
}

func (p *Preparer) newDocument(partNames, labels []string, texts [][]byte,
	originalOf func(part int) shard.Original) document {
	d := document{partNames: partNames, labels: labels, texts: texts}
	d.use = memoryUse{symbols: len(texts), parts: len(texts)}
	for _, text := range texts {
		d.use.symbols += len(text)
	}
	if p.countOnly {
		return d
	}
	// A change that folding hides must still replace the document in an update.
	digested := slices.Clip(texts)
	for part := 0; p.fold != 0 && part < len(partNames); part++ {
		original := originalOf(part)
		d.originals = append(d.originals, original)
		d.use.originals += len(original)
		if original[0] == shard.Differs {
			digested = append(digested, original)
		}
	}
	d.digest = shard.DigestOf(partNames, labels, digested)
	d.use.names = len(d.digest)
	for _, other := range slices.Concat(partNames, labels) {
		d.use.names += len(other)
	}
	return d
}

// named adds to a document what depends on those before it.
func (b *Builder) named(name string, d document) document {
	d.name, d.use.extra = name, b.appetite.of(d.texts)
	if !b.settings.CountOnly {
		d.use.names += len(name)
	}
	return d
}
