package shard

import (
	"context"

	"github.com/docfreq/docfreq/internal/platform/work"
)

// extractBytes is what one core extracts at a time: enough for all the walks that can overlap.
const extractBytes = 1 << 18

// Extract is that of the text index, on the cores that the context allows.
func (shard *Shard) Extract(ctx context.Context, out []byte, from int) error {
	return work.Share(ctx, (len(out)+extractBytes-1)/extractBytes, func(task int) error {
		lo := task * extractBytes
		piece := out[lo:min(len(out), lo+extractBytes)]
		shard.Text.Extract(piece, from+lo)
		shard.restoreSpelling(piece, from+lo)
		return nil
	})
}

// UnpackBytes returns about the memory that Unpack takes, the mapped file included.
func (shard *Shard) UnpackBytes() int {
	if shard.Text.SamplePeriod() == 0 {
		return shard.Sections.Size() + 4*shard.Text.Rows + 80*shard.Text.Parts
	}
	return shard.Sections.Size() + min(shard.Text.Rows, 16*extractBytes)
}

// Unpack passes the parts of some documents to use, as they were indexed. They are valid during the
// call. Without samples it passes all, with documents and parts in no useful order.
func (shard *Shard) Unpack(ctx context.Context, firstDocument, endDocument int,
	use func(document int, parts [][]byte) error) error {
	text := shard.Text
	if text.SamplePeriod() == 0 {
		documents, err := text.Unpack(ctx)
		for document := 0; err == nil && document < len(documents); document++ {
			err = use(document, documents[document])
			documents[document] = nil
		}
		return err
	}
	var window []byte
	var parts [][]byte
	windowStart := 0
	_, endPart := text.PartsOf(endDocument - 1)
	_, last := text.Bounds(endPart - 1)
	for document := firstDocument; document < endDocument; document++ {
		first, end := text.PartsOf(document)
		start, _ := text.Bounds(first)
		if _, stop := text.Bounds(end - 1); stop > windowStart+len(window) || start < windowStart {
			size := min(max(stop-start, 16*extractBytes), last-start)
			window = append(window[:0], make([]byte, size)...)
			windowStart = start
			if err := shard.Extract(ctx, window, start); err != nil {
				return err
			}
		}
		parts = parts[:0]
		for part := first; part < end; part++ {
			lo, hi := text.Bounds(part)
			parts = append(parts, window[lo-windowStart:hi-windowStart])
		}
		if err := use(document, parts); err != nil {
			return err
		}
	}
	return nil
}

// UnpackFast is Unpack with up to 4 more bytes of memory a symbol.
func (shard *Shard) UnpackFast(ctx context.Context, firstDocument, endDocument int,
	use func(document int, parts [][]byte) error) error {
	flat, free, err := shard.Text.Flatten(ctx)
	if err != nil {
		return err
	}
	defer free()
	return (&Shard{Text: flat, uracil: shard.uracil}).Unpack(ctx, firstDocument, endDocument, use)
}
