package server

import (
	"fmt"
	"sync"
	"time"

	"github.com/VictoriaMetrics/metrics"
)

// meters are the figures for Prometheus.
type meters struct {
	set    *metrics.Set
	series sync.Map // by outcome
}

type outcome struct {
	route  string
	status int
}

type series struct {
	requests *metrics.Counter
	seconds  *metrics.PrometheusHistogram
}

var secondsBuckets = []float64{0.0001, 0.001, 0.01, 0.1, 1, 10}

func newMeters(s *Server) *meters {
	metrics.ExposeMetadata(true)
	m := &meters{set: metrics.NewSet()}
	for name, value := range map[string]func(*snapshot) int64{
		"docfreq_documents":     func(x *snapshot) int64 { return x.info.Documents },
		"docfreq_shards":        func(x *snapshot) int64 { return int64(len(x.info.Shards)) },
		"docfreq_index_bytes":   func(x *snapshot) int64 { return x.info.IndexBytes },
		"docfreq_index_opened":  func(*snapshot) int64 { return int64(s.live.reloads.Load()) },
		"docfreq_heavy_running": func(*snapshot) int64 { return int64(len(s.heavy.slots)) },
		"docfreq_heavy_waiting": func(*snapshot) int64 { return int64(s.heavy.waiting.Load()) },
	} {
		m.set.NewGauge(name, func() float64 {
			x := s.live.acquire()
			defer x.release()
			return float64(value(x))
		})
	}
	return m
}

func (m *meters) note(route string, status int, spent time.Duration) {
	found, known := m.series.Load(outcome{route, status})
	if !known {
		found = series{
			m.set.GetOrCreateCounter(fmt.Sprintf(`docfreq_requests_total{route=%q,status="%d"}`, route, status)),
			m.set.GetOrCreatePrometheusHistogramExt(fmt.Sprintf(`docfreq_request_seconds{route=%q}`, route),
				secondsBuckets),
		}
		m.series.Store(outcome{route, status}, found)
	}
	found.(series).requests.Inc()
	found.(series).seconds.Update(spent.Seconds())
}

func (m *meters) write(c *call) error {
	c.w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
	m.set.WritePrometheus(c.w)
	metrics.WriteProcessMetrics(c.w)
	return nil
}
