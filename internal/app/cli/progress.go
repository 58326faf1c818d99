package cli

import (
	"context"
	"fmt"
	"io"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/lab/experiment"
)

const barWidth = 30

// newScreen draws bars on the terminal behind w.
func newScreen(w io.Writer) *mpb.Progress {
	screen := terminal(w)
	switch {
	case screen == nil:
		return mpb.New(mpb.WithOutput(w))
	case runtime.GOOS == "windows": // its console may not know the escape codes, and needs the file itself
		return mpb.New(mpb.WithOutput(screen))
	}
	columns, _, _ := term.GetSize(int(screen.Fd()))
	return mpb.New(mpb.WithOutput(w), mpb.ForceTTY(), mpb.WithAutoRefresh(), mpb.WithWidth(columns))
}

// showProgress draws a bar on the terminal w, until stop wipes it. The bar shows
// no value: the search's own figures flatter the order.
func showProgress(ctx context.Context, w io.Writer) (update func(flowcast.Progress), stop func()) {
	const steps = 1000
	status := func(s decor.Statistics) string {
		switch {
		case ctx.Err() != nil:
			return " forecasting (Ctrl-C again quits)"
		case s.Current >= steps:
			return " forecasting"
		}
		return " (Ctrl-C keeps the best plan)"
	}
	display := newScreen(w)
	// The total lies one step past the search, so that the bar stays for the forecast.
	bar := display.AddBar(steps+1,
		mpb.BarWidth(barWidth),
		mpb.PrependDecorators(decor.Name("Searching ")),
		mpb.AppendDecorators(decor.Percentage(), decor.Any(status)),
	)
	update = func(p flowcast.Progress) { bar.SetCurrent(int64(min(p.Done, 1) * steps)) }
	stop = func() {
		bar.Abort(true)
		display.Wait()
	}
	return update, stop
}

// runDisplay shows an experiment's progress: as a bar on a terminal, and else as a line now and then.
type runDisplay struct {
	mu sync.Mutex
	// console writes above the bar, while there is one.
	console console
	screen  *mpb.Progress
	bar     *mpb.Bar
	status  atomic.Value
	began   time.Time
	next    time.Time
}

func newRunDisplay(c *console) *runDisplay { return &runDisplay{console: *c} }

func (d *runDisplay) note(text string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.console.note("%s", text)
}

func (d *runDisplay) update(p experiment.Progress) {
	d.mu.Lock()
	defer d.mu.Unlock()
	status := fmt.Sprintf("%d of %d runs", p.Ended, p.Planned)
	if p.Failed > 0 {
		status += fmt.Sprintf(", %d failed", p.Failed)
	}
	if p.Left > 0 && p.Ended < p.Planned {
		status += ", about " + roughTime(p.Left.Seconds()) + " left"
	}
	d.status.Store(status)
	if p.Failure != "" {
		d.console.warn("a run failed: " + p.Failure)
	}
	switch now := time.Now(); {
	case d.began.IsZero():
		d.began = now
		d.start(p)
	case d.bar != nil:
		d.bar.SetCurrent(int64(p.Ended))
	case !now.Before(d.next):
		d.console.note("%s", status)
		d.next = now.Add(min(max(now.Sub(d.began)/5, 2*time.Second), 5*time.Minute))
	}
}

func (d *runDisplay) start(p experiment.Progress) {
	if p.Ended > 0 {
		d.console.note("Resuming: %d of %d runs are stored already.", p.Ended, p.Planned)
	}
	if p.Ended == p.Planned || !isTerminal(d.console.stderr) {
		return
	}
	d.screen = newScreen(d.console.stderr)
	// The total lies one past the last run, so that the bar stays for notes until stop.
	d.bar = d.screen.AddBar(int64(p.Planned)+1, mpb.BarWidth(barWidth),
		mpb.AppendDecorators(decor.Any(func(decor.Statistics) string { return fmt.Sprint(d.status.Load()) })))
	d.bar.SetCurrent(int64(p.Ended))
	d.console.stderr = d.screen
}

func (d *runDisplay) stop() {
	if d.bar != nil {
		d.bar.Abort(true)
		d.screen.Wait()
	}
}

func roughTime(seconds float64) string {
	switch {
	case seconds < 100:
		return fmt.Sprintf("%.0f s", math.Ceil(seconds))
	case seconds < 100*60:
		return fmt.Sprintf("%.0f min", seconds/60)
	case seconds < 48*3600:
		return fmt.Sprintf("%.1f h", seconds/3600)
	}
	return fmt.Sprintf("%.1f days", seconds/86400)
}
