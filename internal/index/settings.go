package index

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/docfreq/docfreq/internal/index/counter"
	"github.com/docfreq/docfreq/internal/index/fold"
	"github.com/docfreq/docfreq/internal/index/shard"
	"github.com/docfreq/docfreq/internal/index/store"
)

// Settings are the options that the manifest keeps, so that later shards are built alike.
type Settings struct {
	Fold fold.Settings
	shard.Options
	Labels []string
	// Updated says that the last file of the manifest is a Layout.
	Updated bool
	// Unified says that some shard holds as T what was given as U. A release that would miscount it must refuse it.
	Unified bool
	Source  string // as in the root package's Options
}

const labelWord, updatedWord, unifiedWord, sourceWord = "label", "updated", "u-as-t", "source"

const countOnlyWord, counterWord, periodWord = "count-only", "counter", "sample-period"

// Binding returns the settings that answers depend on, so all shards of an index must share them.
func (s Settings) Binding() []string {
	words := s.Fold.Names()
	if s.CountOnly {
		words = append(words, countOnlyWord)
	}
	for i, label := range s.Labels {
		words = append(words, fmt.Sprintf("%s=%d:%s", labelWord, i, url.QueryEscape(label)))
	}
	return words
}

// Words returns all settings as the manifest spells them.
func (s Settings) Words() []string {
	words := s.Binding()
	if s.Updated {
		words = append(words, updatedWord)
	}
	if s.Unified {
		words = append(words, unifiedWord)
	}
	if s.Source != "" {
		words = append(words, sourceWord+"="+url.PathEscape(s.Source))
	}
	if s.Method != nil {
		words = append(words, counterWord+"="+s.Method.Name)
	}
	if s.SamplePeriod > 0 {
		words = append(words, periodWord+"="+strconv.Itoa(s.SamplePeriod))
	}
	return words
}

func parseSettings(words []string) (s Settings, err error) {
	for _, word := range words {
		switch key, value, _ := strings.Cut(word, "="); key {
		case countOnlyWord:
			s.CountOnly = true
		case updatedWord:
			s.Updated = true
		case store.AttachedWord: // The folder has it.
		case unifiedWord:
			s.Unified = true
		case sourceWord:
			s.Source, err = url.PathUnescape(value)
		case labelWord:
			_, value, _ = strings.Cut(value, ":")
			value, err = url.QueryUnescape(value)
			s.Labels = append(s.Labels, value)
		case counterWord:
			s.Method, err = counter.ForName(value)
		case periodWord:
			var period uint64
			period, err = strconv.ParseUint(value, 10, 63)
			s.SamplePeriod = int(period)
		default:
			var one fold.Settings
			one, err = fold.Parse([]string{word}, ^fold.Settings(0))
			s.Fold |= one
		}
		if err != nil {
			return s, fmt.Errorf("%w (it has the setting %q); upgrade docfreq", store.ErrTooNew, word)
		}
	}
	return s, nil
}
