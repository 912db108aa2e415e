package server

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func TestChangesArePickedUpWithoutAFailedRequest(t *testing.T) {
	s := newSite(t, fruit, docfreq.Options{}, Options{})
	ctx, stop := context.WithCancel(t.Context())
	var clients sync.WaitGroup
	defer clients.Wait()
	defer stop()
	for range 3 {
		clients.Go(func() {
			for ; ctx.Err() == nil; runtime.Gosched() {
				// Only a mix of two states has a kiwi among four documents, or none among five.
				got := s.expect(request("count?q=kiwi", ""), 200, "").Body.String()
				if strings.Contains(got, `"documents":1`) != strings.Contains(got, `"total_documents":5`) {
					t.Errorf("got %s", got)
				}
				s.expect(request("top?q=mango", ""), 200, `"name":"d2"`)
			}
		})
	}
	first := s.live.acquire()
	first.release()
	for range 5 {
		builder, err := docfreq.Append(s.Dir, docfreq.EditOptions{})
		fixture.Must(t, err)
		fixture.Must(t, builder.Add(ctx, "new", []byte("kiwi")))
		index, err := builder.Commit(ctx)
		fixture.Must(t, err)
		fixture.Must(t, index.Close())
		s.expect(request("list?q=kiwi", ""), 200, `"name":"new"`)
		_, err = docfreq.Remove(ctx, s.Dir, []string{"new"}, docfreq.EditOptions{})
		fixture.Must(t, err)
		s.expect(request("list?q=kiwi", ""), 200, `"results":[]`)
	}
	stop()
	clients.Wait()
	if _, err := first.Count([]byte("a")); !errors.Is(err, docfreq.ErrClosed) {
		t.Errorf("the replaced index answers with %v", err)
	}
}

func TestAnIndexThatBreaksLeavesTheOldOneServing(t *testing.T) {
	s := newSite(t, fruit, docfreq.Options{}, Options{})
	fixture.Must(t, os.WriteFile(filepath.Join(s.Dir, "manifest"), []byte("broken"), 0o666))
	s.expect(request("count?q=an", ""), 200, `"documents":3`)
}

func TestShutdownFinishesTheRequestUnderWay(t *testing.T) {
	s := newSite(t, fruit, docfreq.Options{}, Options{})
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	fixture.Must(t, err)
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- s.Serve(ctx, listener) }()
	client, err := net.Dial("tcp", listener.Addr().String())
	fixture.Must(t, err)
	defer io.Closer(client).Close()

	const body = `{"patterns":["an"]}`
	_, err = fmt.Fprintf(client, "POST /api/v1/count HTTP/1.1\r\nHost: localhost\r\nExpect: "+
		"100-continue\r\nContent-Length: %d\r\n\r\n", len(body))
	fixture.Must(t, err)
	answers := bufio.NewReader(client)
	_, err = http.ReadResponse(answers, nil) // The handler has begun to read.
	fixture.Must(t, err)
	stop()
	for { // until the port closes
		other, err := net.Dial("tcp", listener.Addr().String())
		if err != nil {
			break
		}
		fixture.Must(t, other.Close())
	}
	_, err = io.WriteString(client, body)
	fixture.Must(t, err)
	if rest, err := io.ReadAll(answers); !strings.Contains(string(rest), `"documents":[3]`) {
		t.Errorf("got %q, %v", rest, err)
	}
	fixture.Must(t, <-ended)
}

func TestAFailedReloadIsTriedAgain(t *testing.T) {
	s := newSite(t, fruit, docfreq.Options{}, Options{})
	_, err := docfreq.Remove(t.Context(), s.Dir, []string{"d0"}, docfreq.EditOptions{})
	fixture.Must(t, err)
	shards, _ := filepath.Glob(filepath.Join(s.Dir, "*.shard"))
	fixture.Must(t, os.Rename(shards[0], shards[0]+".away"))
	s.expect(request("count?q=an", ""), 200, `"documents":3`)
	fixture.Must(t, os.Rename(shards[0]+".away", shards[0]))
	s.expect(request("count?q=an", ""), 200, `"documents":2`)
}
