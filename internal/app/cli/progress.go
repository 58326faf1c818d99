package cli

import (
	"context"
	"io"
	"runtime"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"

	"github.com/flowcast/flowcast"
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
