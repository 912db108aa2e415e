package report

import (
	"fmt"
	"slices"
	"time"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/internal/platform/lists"
)

// A StageClock sums the time of each stage of a build over all shards.
type StageClock struct {
	since   time.Time
	current string
	order   []string
	spent   map[string]time.Duration
}

// Start returns the build's Progress.
func (c *StageClock) Start() func(docfreq.Progress) {
	c.since, c.current, c.spent = time.Now(), "read", map[string]time.Duration{}
	return c.note
}

func (c *StageClock) note(p docfreq.Progress) {
	if !slices.Contains(c.order, c.current) {
		c.order = append(c.order, c.current)
	}
	now := time.Now()
	c.spent[c.current] += now.Sub(c.since)
	c.since, c.current = now, p.Stage
	if p.Fraction == 1 {
		c.current = "read"
	}
}

// Lines returns one for each stage.
func (c *StageClock) Lines() []string {
	return lists.Map(c.order, func(stage string) string {
		return fmt.Sprintf("stage %s %.2f s", stage,
			c.spent[stage].Seconds())
	})
}
