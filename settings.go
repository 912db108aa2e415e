package docfreq

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/internal/counter"
	"github.com/docfreq/docfreq/internal/fold"
	"github.com/docfreq/docfreq/internal/shard"
)

// settings are the options that the manifest keeps, so that later shards are built alike.
type settings struct {
	fold  fold.Settings
	shard shard.Options
}

func newSettings(options Options) (s settings, err error) {
	if options.SamplePeriod < 0 {
		return s, errors.New("the sample period cannot be negative")
	}
	if s.fold = fold.Settings(options.Fold); s.fold&^fold.Folds != 0 {
		return s, fmt.Errorf("unknown folding %#x", options.Fold)
	}
	if options.Sequences {
		s.fold |= fold.Sequences
	}
	if options.BothStrands {
		if s.fold |= fold.Sequences | fold.BothStrands; s.fold&fold.IL != 0 {
			return s, errors.New("isoleucine and leucine are folded for proteins, and both strands are for DNA; choose one")
		}
	}
	s.shard = shard.Options{CountOnly: options.CountOnly, SamplePeriod: options.SamplePeriod}
	s.shard.Method, err = counter.ForName(options.Counter)
	return s, err
}

const countOnlyWord, counterWord, periodWord = "count-only", "counter", "sample-period"

// binding returns the settings that answers depend on, so all shards of an index must share them.
func (s settings) binding() []string {
	words := s.fold.Names()
	if s.shard.CountOnly {
		words = append(words, countOnlyWord)
	}
	return words
}

func (s settings) words() []string {
	words := s.binding()
	if s.shard.Method != nil {
		words = append(words, counterWord+"="+s.shard.Method.Name)
	}
	if s.shard.SamplePeriod > 0 {
		words = append(words, periodWord+"="+strconv.Itoa(s.shard.SamplePeriod))
	}
	return words
}

func parseSettings(words []string) (s settings, err error) {
	for _, word := range words {
		switch key, value, _ := strings.Cut(word, "="); key {
		case countOnlyWord:
			s.shard.CountOnly = true
		case counterWord:
			s.shard.Method, err = counter.ForName(value)
		case periodWord:
			var period uint64
			period, err = strconv.ParseUint(value, 10, 63)
			s.shard.SamplePeriod = int(period)
		default:
			var one fold.Settings
			one, err = fold.Parse([]string{word}, ^fold.Settings(0))
			s.fold |= one
		}
		if err != nil {
			return s, fmt.Errorf("%w (it has the setting %q); upgrade docfreq", ErrTooNew, word)
		}
	}
	return s, nil
}
