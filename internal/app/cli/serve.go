package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"sync"
	"time"

	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/index/store"

	"github.com/spf13/cobra"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/app/server"
)

const tokenVariable = "DOCFREQ_TOKEN"

type serveFlags struct {
	server.Options
	place             place
	listen, tokenFile string
	public            bool
}

func (a *app) serveCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve INDEX",
		Short: "Serve a web page and an HTTP API for an index",
		Long: `Serve answers in a browser and under /api/v1, and picks up what add and remove
change. It listens on this machine only. Any other address needs a token, from
--token-file or ` + tokenVariable + `, or else --public.`,
		Example: `  docfreq serve src.idx
  curl 'http://127.0.0.1:8080/api/v1/count?q=TODO'
  docfreq serve src.idx --listen :8080 --token-file token.txt`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if f.Heavy < 0 || f.Timeout <= 0 {
				return usageError(cmd, "--heavy and --timeout must be above 0")
			}
			listener, err := a.listen(&f)
			if err != nil {
				return err
			}
			defer func() { _ = listener.Close() }() // Serving closes it too.
			f.place.Paths = args
			f.Title = filepath.Base(args[0])
			// To follow the index's changes would bring back the documents that are not chosen.
			if at := &f.place; store.IsIndex(args[0]) && len(at.Where)+len(at.Include)+len(at.Exclude) == 0 {
				f.Dir = args[0]
			}
			return a.runJob(cmd.Context(), &f.place, jobFunc(func(ctx context.Context, c *corpus.Corpus) error {
				index, err := c.Index(ctx)
				if err != nil {
					return err
				}
				debug.SetGCPercent(100)
				ctx, stop := interruptible(ctx)
				defer stop()
				return a.serve(ctx, listener, index, f.Options)
			}))
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.listen, "listen", "127.0.0.1:8080", "listen on `HOST:PORT`; port 0 takes a free one")
	flags.StringVar(&f.tokenFile, "token-file", "", "ask clients for the token in `FILE`")
	flags.BoolVar(&f.public, "public", false, "let anyone who reaches the address read the collection, without a token")
	flags.StringArrayVar(&f.Hosts, "allow-host", nil,
		"answer to the host `NAME` beside loopback, as behind a proxy, and to no other")
	flags.IntVar(&f.Heavy, "heavy", 0, "run at most `N` listings and large batches at once (default: the cores less "+
		"one)")
	flags.DurationVar(&f.Timeout, "timeout", 30*time.Second, "end a query after this long")
	f.place.addFlags(cmd)
	return cmd
}

// listen settles who may connect before it opens the port.
func (a *app) listen(f *serveFlags) (listener net.Listener, err error) {
	if f.Token, err = a.readToken(f.tokenFile); err != nil {
		return nil, err
	}
	address, err := net.ResolveTCPAddr("tcp", f.listen)
	if err != nil {
		return nil, fmt.Errorf("--listen: %w; write it like 127.0.0.1:8080", err)
	}
	if !address.IP.IsLoopback() && f.Token == "" && !f.public {
		return nil, fmt.Errorf("%s can be reached from other machines; "+
			"give a token with --token-file or %s, or open the collection to all with --public",
			f.listen, tokenVariable)
	}
	f.CheckHost = address.IP.IsLoopback() || len(f.Hosts) > 0
	if listener, err = net.ListenTCP("tcp", address); err != nil {
		return nil, fmt.Errorf("%w; choose another address with --listen", err)
	}
	return listener, nil
}

func (a *app) readToken(path string) (string, error) {
	place := tokenVariable
	token := os.Getenv(tokenVariable)
	if path != "" {
		lines, err := a.readLines(path, false)
		if err != nil {
			return "", err
		}
		place, token = path, strings.Join(lines, "\n")
	} else if token == "" {
		return "", nil
	}
	token = strings.TrimSpace(token)
	if token == "" || strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return "", errors.New(place + ": a token must be one word of printable ASCII; " +
			"make one with openssl rand -hex 16")
	}
	return token, nil
}

func (a *app) serve(ctx context.Context, listener net.Listener, index *docfreq.Index, options server.Options) error {
	log := &lazyWriter{buffer: bufio.NewWriterSize(a.stderr, chunkBytes)}
	defer log.flush()
	options.Log = slog.New(slog.NewJSONHandler(log, nil))
	if a.stderrTerm {
		options.Log = slog.New(slog.NewTextHandler(log, nil))
	}
	s := server.New(index, options)
	defer s.Close()
	options.Log.Info("serving", "url", "http://"+listener.Addr().String()+"/", "token", options.Token != "")
	log.flush()
	return s.Serve(ctx, listener)
}

// A lazyWriter gathers lines for a moment, as a write for each would cost more than a count.
type lazyWriter struct {
	mu     sync.Mutex
	buffer *bufio.Writer
}

func (w *lazyWriter) Write(line []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.buffer.Buffered() == 0 {
		time.AfterFunc(100*time.Millisecond, w.flush)
	}
	return w.buffer.Write(line)
}

func (w *lazyWriter) flush() {
	w.mu.Lock()
	defer w.mu.Unlock()
	_ = w.buffer.Flush() // If the log fails, there is nowhere to say so.
}
