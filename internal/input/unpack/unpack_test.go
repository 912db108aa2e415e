package unpack

import (
	"bufio"
	"bytes"
	"errors"
	"os"
	"testing"

	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func TestALargeWindowWithoutMemoryIsRefused(t *testing.T) {
	data, err := os.ReadFile("../testdata/long-31.jsonl.zst")
	fixture.Must(t, err)
	defer func(total uint64) { largeWindows().total = total }(largeWindows().total)
	largeWindows().total = 1 << 30
	if _, err := new(Unpacker).
		Open(t.Context(), "zstd", bufio.NewReader(bytes.NewReader(data))); !errors.Is(err, errWindow) {
		t.Errorf("got %v", err)
	}
}
