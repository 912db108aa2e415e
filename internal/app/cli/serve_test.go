package cli

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func TestServeAnswersUntilItIsStopped(t *testing.T) {
	token := filepath.Join(folderWith(t, "\ufeffsesame\r\n"), "file")
	log, stderr := io.Pipe()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	status := make(chan int, 1)
	go func() {
		a := &app{stdout: io.Discard, stderr: stderr}
		status <- a.run(ctx, []string{
			"serve", folderWith(t, "banana"), "--listen", "127.0.0.1:0", "--token-file", token,
		})
		_ = stderr.Close()
	}()
	var first struct{ URL string }
	lines := bufio.NewScanner(log)
	for first.URL == "" && lines.Scan() {
		_ = json.Unmarshal(lines.Bytes(), &first) // The line on indexing is not JSON.
	}
	go func() { _, _ = io.Copy(io.Discard, log) }()

	for _, c := range [][3]string{{"localhost", "sesame", `"occurrences":2`}, {"localhost", "other", "token"},
		{"other.example", "sesame", "--allow-host"}} {
		request, err := http.NewRequest(http.MethodGet, first.URL+"api/v1/count?q=an", nil)
		fixture.Must(t, err)
		request.Host, request.Header = c[0], http.Header{"Authorization": {"Bearer " + c[1]}}
		response, err := http.DefaultClient.Do(request)
		fixture.Must(t, err)
		body, err := io.ReadAll(response.Body)
		fixture.Must(t, response.Body.Close())
		if !strings.Contains(string(body), c[2]) {
			t.Errorf("%q gets %s, %v", c, body, err)
		}
	}
	stop()
	if <-status != 0 {
		t.Error("the status is not 0")
	}
}
