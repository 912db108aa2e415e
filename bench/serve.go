package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/docfreq/docfreq"
)

const serveClients = 64

// A site is docfreq serve on a copy of a collection's index, with the right answers.
type site struct {
	dir, url string
	process  *exec.Cmd
	client   *http.Client
	patterns [][]byte
	counts   []docfreq.Count
}

func (b *bench) serve() error {
	const columns = "collection | /healthz a second | counts | ratio | batch, ms: command | HTTP | ratio | " +
		"answers in a minute | MB after 15 s, 60 s | 99% of counts, ms: alone | beside listings"
	return table("Serving", columns, b.among("revision", "prose"), func(name string) (cells string, err error) {
		s, err := b.startSite(name)
		if err != nil {
			return "", err
		}
		defer func() { err = cmp.Or(err, s.process.Process.Signal(os.Interrupt), s.process.Wait()) }()
		rates, ratesErr := s.rates()
		batch, batchErr := s.batch(b)
		minute, minuteErr := s.minute(b)
		latency, latencyErr := s.latency()
		return rates + " | " + batch + " | " + minute + " | " + latency,
			cmp.Or(ratesErr, batchErr, minuteErr, latencyErr)
	})
}

func (b *bench) startSite(name string) (*site, error) {
	s := &site{
		dir: b.path("served.idx"), client: &http.Client{
			Timeout: time.Minute, Transport: &http.Transport{MaxIdleConnsPerHost: serveClients},
		},
	}
	full, err := b.full(name)
	if err == nil {
		_, err = run(b.path("docfreq"), "merge", "--force", "-o", s.dir, full)
	}
	patterns, patternsErr := b.patterns(name)
	index, openErr := docfreq.Open(s.dir)
	if err = cmp.Or(err, patternsErr, openErr); err != nil {
		return nil, err
	}
	defer index.Close()
	s.patterns = patterns[:100_000]
	s.counts = make([]docfreq.Count, 100_000)
	s.process = exec.Command(b.path("docfreq"), "serve", s.dir, "--listen", "127.0.0.1:0")
	log, err := s.process.StderrPipe()
	if err = cmp.Or(err, index.CountBatch(context.Background(), s.patterns, s.counts)); err == nil {
		err = s.process.Start()
	}
	if err != nil {
		return nil, err
	}
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if line := (struct{ URL string }{}); json.Unmarshal(lines.Bytes(), &line) == nil && line.URL != "" {
			go func() { _, _ = io.Copy(io.Discard, log) }()
			s.url = line.URL
			return s, nil
		}
	}
	return nil, fmt.Errorf("serve ended: %w", s.process.Wait())
}

var errBusy = errors.New("the server is busy")

func read(response *http.Response, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if response.StatusCode == http.StatusTooManyRequests {
		return nil, errBusy
	} else if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s: %s", response.Status, body)
	}
	return body, err
}

func (s *site) count(i int) error {
	i %= len(s.patterns)
	body, err := read(s.client.Get(s.url + "api/v1/count?q=" + url.QueryEscape(string(s.patterns[i]))))
	if want := fmt.Appendf(nil, `{"documents":%d,"occurrences":%d,`, s.counts[i].Documents,
		s.counts[i].Occurrences); err == nil && !bytes.HasPrefix(body, want) {
		return fmt.Errorf("%q gets %s", s.patterns[i], body)
	}
	return err
}

// load has clients ask in a loop, and returns how often they did.
func load(clients int, span time.Duration, ask func(i int) error) (float64, error) {
	var asked atomic.Int64
	var all sync.WaitGroup
	failures := make([]error, clients)
	end := time.Now().Add(span)
	for k := range clients {
		all.Go(func() {
			for failures[k] == nil && time.Now().Before(end) {
				failures[k] = ask(int(asked.Add(1)))
			}
		})
	}
	all.Wait()
	return float64(asked.Load()), cmp.Or(failures...)
}

// rates takes turns between the two routes, so that both meet the same noise.
func (s *site) rates() (string, error) {
	const turns = 5
	var health, counts float64
	for range turns {
		h, healthErr := load(serveClients, time.Second, func(int) error {
			_, err := read(s.client.Get(s.url + "healthz"))
			return err
		})
		c, err := load(serveClients, time.Second, s.count)
		if err = cmp.Or(err, healthErr); err != nil {
			return "", err
		}
		health, counts = health+h/turns, counts+c/turns
	}
	return fmt.Sprintf("%.0f | %.0f | **%.2f**", health, counts, counts/health), nil
}

func (s *site) batch(b *bench) (string, error) {
	request, err := json.Marshal(map[string][][]byte{"patterns_base64": s.patterns})
	err = cmp.Or(err, os.WriteFile(b.path("some.patterns"), bytes.Join(s.patterns, []byte("\n")), 0o666))
	command, runErr := bestOf(3, b.path("output"), nil, b.path("docfreq"), "count", s.dir, "--encoding", "none", "-f",
		b.path("some.patterns"))
	var body []byte
	var postErr error
	posted := fastest(func() {
		body, postErr = read(s.client.Post(s.url+"api/v1/count", "application/json", bytes.NewReader(request)))
	})
	var got struct{ Documents, Occurrences []int64 }
	if err = cmp.Or(err, runErr, postErr, json.Unmarshal(body, &got)); err == nil &&
		!slices.EqualFunc(got.Documents, s.counts, func(documents int64, c docfreq.Count) bool {
			return documents == c.Documents
		}) {
		err = errors.New("the batch has other answers")
	}
	return fmt.Sprintf("%.0f | %.0f | **%.2f**", 1e3*command, 1e3*posted, posted/command), err
}

// minute checks every answer while documents are added that hold no pattern.
func (s *site) minute(b *bench) (string, error) {
	const quarter = 15 * time.Second
	var answers float64
	var megabytes [4]float64
	for i := range megabytes {
		added := make(chan error)
		go func() {
			add := exec.Command(b.path("docfreq"), "add", s.dir, "--format", "nul", "-")
			add.Stdin = bytes.NewReader(bytes.Repeat([]byte("\x01\x02\x03"), 5_000_000))
			_, err := runCommand(add)
			added <- err
		}()
		asked, err := load(serveClients, quarter, s.count)
		metrics, readErr := read(s.client.Get(s.url + "metrics"))
		if err = cmp.Or(err, <-added, readErr); err != nil {
			return "", err
		}
		answers += asked
		megabytes[i] = figure(metrics, "process_resident_memory_anon_bytes") / 1e6
	}
	return fmt.Sprintf("%.0f | %.0f, %.0f", answers, megabytes[0], megabytes[3]), s.count(0)
}

// latency times one client's counts, alone and while eight others list the commonest letters.
func (s *site) latency() (string, error) {
	const span = 5 * time.Second
	var slowest [2]float64
	for i, listers := range []int{0, 8} {
		listed := make(chan error)
		go func() {
			_, err := load(listers, span, func(int) error {
				if _, err := read(s.client.Get(s.url + "api/v1/top?q=e&q=t&q=a&limit=1000")); !errors.Is(err, errBusy) {
					return err
				}
				return nil
			})
			listed <- err
		}()
		var times []float64
		_, err := load(1, span, func(i int) error {
			start := time.Now()
			err := s.count(i)
			times = append(times, time.Since(start).Seconds())
			return err
		})
		if err = cmp.Or(err, <-listed); err != nil {
			return "", err
		}
		slices.Sort(times)
		slowest[i] = 1e3 * times[len(times)*99/100]
	}
	return fmt.Sprintf("%.2f | **%.2f**", slowest[0], slowest[1]), nil
}
