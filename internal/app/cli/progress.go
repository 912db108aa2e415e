package cli

import (
	"fmt"
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
)

// A meter draws a progress bar with the time left, on a terminal, once the work has taken
// long enough to need one.
type meter struct {
	out   io.Writer // nil if nothing is drawn
	start time.Time
	drawn time.Time
	bar   *progressbar.ProgressBar
}

const meterSteps = 1000

var meterDelay, meterPeriod = time.Second, 100 * time.Millisecond

func (a *app) newMeter() *meter {
	if !a.stderrTerm {
		return new(meter)
	}
	return &meter{out: a.stderr, start: time.Now()}
}

// show reports the share of the whole work that is done.
func (m *meter) show(label string, fraction float64) {
	if m.out == nil || time.Since(m.start) < meterDelay || time.Since(m.drawn) < meterPeriod {
		return
	}
	m.drawn = time.Now()
	if m.bar == nil {
		m.bar = progressbar.NewOptions(meterSteps, progressbar.OptionSetWriter(m.out), progressbar.OptionSetWidth(30),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	// The bar's own estimate follows the last few seconds, which swing from stage to stage.
	left := ""
	if fraction >= 0.03 {
		left = (time.Duration(float64(time.Since(m.start)) * (1 - fraction) / fraction)).Round(time.Second).
			String() + " left"
	}
	m.bar.Describe(fmt.Sprintf("%-18s %12s", label, left))
	_ = m.bar.Set(min(int(fraction*meterSteps), meterSteps-1)) // A bar that cannot be drawn is no loss.
}

// stop erases the bar for good.
func (m *meter) stop() {
	m.out = nil
	if m.bar != nil {
		_ = m.bar.Clear()
		m.bar = nil
	}
}

// progress follows one stage of a job after another. An empty label ends a stage.
func (a *app) progress(label string, fraction float64) {
	a.drawing.Lock()
	defer a.drawing.Unlock()
	if a.meter == nil {
		a.meter = a.newMeter()
	}
	if label != "" {
		a.meter.show(label, fraction)
		return
	}
	a.meter.stop()
	a.meter = nil
}

// stopMeter ends the bar of the stage under way, before other text would run into it.
func (a *app) stopMeter() {
	a.drawing.Lock()
	defer a.drawing.Unlock()
	if a.meter != nil {
		a.meter.stop()
	}
}
