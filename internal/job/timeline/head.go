package timeline

import (
	"fmt"

	"github.com/docfreq/docfreq/internal/job"
	"github.com/docfreq/docfreq/internal/platform/words"
)

// AtHead gathers whether each question's pattern is still there.
type AtHead struct {
	asked, remaining   int
	lines, ofRemaining []string
}

// mostLines keeps a list of a thousand keys from hiding the few that matter.
const mostLines = 10

// Add takes a question's label, the steps of its total, and whether any version holds it.
func (h *AtHead) Add(label []byte, steps []Step, wasThere bool) {
	var last Step
	if len(steps) > 0 {
		last = steps[len(steps)-1]
	}
	line := fmt.Sprintf("%.60q is not there at HEAD, nor in any version that was read", label)
	switch {
	case last.Total > 0:
		line = fmt.Sprintf("%.60q is still there at HEAD: %s in %s", label, words.Plural(last.Total, "occurrence"),
			words.Plural(last.Files, "file"))
		h.remaining++
		h.ofRemaining = append(h.ofRemaining, line)[:min(h.remaining, mostLines)]
	case wasThere:
		line = fmt.Sprintf("%.60q is not there at HEAD, but history still holds it", label)
	}
	h.asked++
	h.lines = append(h.lines, line)[:min(h.asked, mostLines)]
}

// Say gives the notices that a job on history ends with.
func (h *AtHead) Say(j *job.Job, t *Timeline) {
	switch {
	case h.asked == 0:
	case t.IsRough:
		j.Say(job.Warning, "the index is too old to tell what is still there at HEAD; update it")
	case h.asked <= mostLines:
		sayAll(j, h.lines)
	default:
		sayAll(j, h.ofRemaining)
		j.Say(job.Summary, "still there at HEAD: %d of %s", h.remaining, words.Plural(h.asked, "pattern"))
	}
}

func sayAll(j *job.Job, lines []string) {
	for _, line := range lines {
		j.Say(job.Summary, "%s", line)
	}
}
