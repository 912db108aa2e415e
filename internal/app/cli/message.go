package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"strings"

	"github.com/docfreq/docfreq/corpus"
)

// A message is a job from Python, with the fields that the command's flags would fill.
//
// Names of files may be any bytes, which JSON cannot hold. So each character of a string in a message stands for
// one byte.
type message struct {
	Name    string
	Place   place
	Job     json.RawMessage
	Threads int
}

// jobs has those that Python calls.
var jobs = map[string]func() job{
	"count":   func() job { return new(countJob) },
	"list":    func() job { return new(listJob) },
	"locate":  func() job { return new(locateJob) },
	"top":     func() job { return new(rankJob) },
	"search":  func() job { return &rankJob{Scored: true} },
	"matrix":  func() job { return new(matrixJob) },
	"overlap": func() job { return new(overlapJob) },
	"clean":   func() job { return new(cleanJob) },
	"leaks":   func() job { return new(leaksJob) },
	"dedup":   func() job { return &dedupJob{Keep: "first"} },
	"trace":   func() job { return new(traceJob) },
	"history": func() job { return new(historyJob) },
	"pcr":     func() job { return new(pcrJob) },
	"markers": func() job { return new(markersJob) },
	"build":   func() job { return new(buildJob) },
	"extent":  func() job { return new(extentJob) },
}

func (a *app) runMessage(ctx context.Context, text []byte) error {
	var m message
	if err := decodeMessage(text, &m); err != nil {
		return err
	}
	if jobs[m.Name] == nil {
		return fmt.Errorf("unknown job %q", m.Name)
	}
	j := jobs[m.Name]()
	if err := decodeMessage(m.Job, j); err != nil {
		return fmt.Errorf("%s: %w", m.Name, err)
	}
	a.threads = m.Threads
	if a.threads > 0 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(min(a.threads, runtime.GOMAXPROCS(0))))
	}
	if dedup, ok := j.(*dedupJob); ok {
		dedup.WorkDir = m.Place.Cluster.WorkDir
	}
	if build, ok := j.(*buildJob); ok {
		return a.runBuild(ctx, &m.Place, build)
	}
	err := a.runJob(ctx, &m.Place, j)
	if m.Name == "overlap" && errors.Is(err, corpus.ErrNoItems) { // A caller sees that its list is empty.
		return nil
	}
	return err
}

func decodeMessage(text []byte, to any) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(to); err != nil {
		return fmt.Errorf("an option does not fit this call (%s)", strings.TrimPrefix(err.Error(), "json: "))
	}
	restoreBytes(reflect.ValueOf(to))
	return nil
}

// restoreBytes turns each character of all strings in a value into the byte that it stands for.
func restoreBytes(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		restoreBytes(v.Elem())
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() || field.Anonymous {
				restoreBytes(value)
			}
		}
	case reflect.Slice:
		for i := 0; v.Type().Elem().Kind() != reflect.Uint8 && i < v.Len(); i++ {
			restoreBytes(v.Index(i))
		}
	case reflect.Map:
		restored := map[string][]string{}
		for label, values := range v.Interface().(map[string][]string) {
			restoreBytes(reflect.ValueOf(values))
			restored[asBytes(label)] = values
		}
		v.Set(reflect.ValueOf(restored))
	case reflect.String:
		v.SetString(asBytes(v.String()))
	default:
	}
}

func asBytes(text string) string {
	var out []byte
	for _, r := range text {
		out = append(out, byte(r))
	}
	return string(out)
}

// An extentJob prints a text that changes with the files.
type extentJob struct{}

func (extentJob) run(ctx context.Context, a *app, c *corpus.Corpus) error {
	extent, err := c.Extent(ctx)
	if err != nil {
		return err
	}
	return a.write([]byte(extent.State))
}
