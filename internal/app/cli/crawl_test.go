package cli

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func TestACleanCrawlHasAMemberForEachRecord(t *testing.T) {
	t.Chdir(t.TempDir())
	var deflated, crawl bytes.Buffer
	packer, _ := flate.NewWriter(&deflated, 5)
	_, _ = packer.Write([]byte(strings.Repeat("a heron ", 9)))
	fixture.Must(t, packer.Close())
	for i, page := range []string{
		"HTTP/1.1 200 OK\r\nContent-Encoding: deflate\r\n\r\n" + deflated.String(), "HTTP/2 200\r\n\r\nan otter",
		"HTTP/2 200\r\n\r\na stoat",
	} {
		member := gzip.NewWriter(&crawl)
		_, _ = fmt.Fprintf(member,
			"WARC/1.0\r\nWARC-Type: response\r\nWARC-Target-URI: %d\r\nContent-Length: %d\r\n\r\n%s\r\n\r\n",
			i, len(page), page)
		fixture.Must(t, member.Close())
	}
	write(t, "c.warc.gz", crawl.Bytes())
	if got := inProcess(t, "clean", "c.warc.gz", "-e", "heron a heron", "-o", "out"); got != "0\t1\n" {
		t.Fatalf("it drops %q", got)
	}
	cleaned, err := os.ReadFile("out/c.warc.gz")
	fixture.Must(t, err)
	rest := bytes.NewReader(cleaned)
	for _, want := range []string{"an otter", "a stoat"} {
		member, err := gzip.NewReader(rest)
		fixture.Must(t, err)
		member.Multistream(false)
		if record, _ := io.ReadAll(member); !bytes.HasSuffix(record, []byte(want+"\r\n\r\n")) {
			t.Errorf("a member has %q", record)
		}
	}
}
