package page

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/lab/experiment/analysis"
)

const none = "–"

// number writes four significant digits, and all those before the point.
func number(x float64) string { return digits(x, x, 4) }

// digits writes x to the place that gives scale so many significant digits.
func digits(x, scale float64, n int) string {
	if x == 0 {
		return "0"
	}
	size := math.Floor(math.Log10(math.Abs(scale)))
	text := strconv.FormatFloat(x, 'g', n, 64)
	if size > -6 && size < 12 {
		text = strconv.FormatFloat(x, 'f', max(0, n-1-int(size)), 64)
	}
	if strings.Trim(text, "-0.") == "" {
		text = strings.TrimPrefix(text, "-")
	}
	return strings.Replace(text, "-", "−", 1)
}

// estimate writes a value and its interval to one place: n digits, and up to two
// more where the interval's ends would look alike.
func estimate(e analysis.Estimate, n int) (value, interval string) {
	if e.N == 0 {
		return none, none
	}
	scale := max(math.Abs(e.Low), math.Abs(e.High))
	if e.N == 1 {
		return digits(e.Value, scale, n), none
	}
	for most := n + 2; n < most && e.Low < e.High && e.High-e.Low < scale*math.Pow10(2-n)/2; {
		n++
	}
	return digits(e.Value, scale, n), digits(e.Low, scale, n) + " to " + digits(e.High, scale, n)
}

func withInterval(e analysis.Estimate, n int, unit string) string {
	value, interval := estimate(e, n)
	if e.N < 2 {
		return value + unit
	}
	return fmt.Sprintf("%s%s (95\u00a0%% interval %s)", value, unit, interval)
}

// pValue never rounds a value from below the level up to it.
func pValue(p float64) string {
	if p < 0.001 {
		return "<\u00a00.001"
	}
	if p < analysis.Level {
		p = min(p, analysis.Level-0.001)
	}
	return strconv.FormatFloat(p, 'f', 3, 64)
}

func pEquals(p float64) string {
	if p < 0.001 {
		return "p\u00a0" + pValue(p)
	}
	return "p\u00a0=\u00a0" + pValue(p)
}

func percent(share float64) string { return strconv.FormatFloat(100*share, 'f', 1, 64) + "\u00a0%" }

// freedom writes degrees of freedom, which need not be whole.
func freedom(df float64) string { return strconv.FormatFloat(math.Round(df*10)/10, 'f', -1, 64) }

// degrees writes those of a test, which has none, one or two.
func degrees(t analysis.Test) string {
	switch {
	case t.DF == 0:
		return none
	case t.DF2 == 0:
		return freedom(t.DF)
	}
	return freedom(t.DF) + ", " + freedom(t.DF2)
}

// list joins the first few items into a phrase, and counts the rest.
func list(items []string) string {
	const most = 6
	if len(items) > most {
		items = append(items[:most-1:most-1], fmt.Sprintf("%d more", len(items)-most+1))
	}
	return prose.And(items)
}

var unsafeInName = regexp.MustCompile(`[^a-z0-9]+`)

// slug makes users' text fit for a file's name on any system.
func slug(text string) string {
	text = unsafeInName.ReplaceAllString(strings.ToLower(text), "-")
	return strings.Trim(text[:min(len(text), 40)], "-")
}

// short cuts a label that would push a plot out of its frame.
func short(text string, most int) string {
	if r := []rune(text); len(r) > most {
		return string(r[:most/2-1]) + "…" + string(r[len(r)-most/2:])
	}
	return text
}
