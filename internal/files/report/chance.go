package report

import (
	"fmt"
	"strconv"

	"github.com/flowcast/flowcast"
)

// level writes a probability that was asked for, in per cent and with all its digits.
func level(p float64) string {
	const digits = 14 // too few to show float noise
	return trimmed(max(0, significant(100*p, digits)).format(100*p)) + " %"
}

// agrees reports whether the per cent as written lies on the same side of the confidence as the
// probability p, and reads as 0 or 100 only if p does.
func agrees(written string, p, confidence float64) bool {
	shown, _ := strconv.ParseFloat(written, 64)
	// The slack is for the float noise in 100*confidence.
	below := shown < 100*confidence*(1-1e-15)
	return below == (p < confidence) && (shown == 0) == (p == 0) && (shown == 100) == (p == 1)
}

// agreeing adds to the decimals until p, rounded to the nearest, agrees with its verdict.
func agreeing(p, confidence float64, decimals precision) precision {
	const most = 12
	for decimals < most && !agrees(decimals.format(100*p), p, confidence) {
		decimals++
	}
	return decimals
}

// perCent writes p without the sign. Where rounding would carry it across the confidence, or to
// 0 or 100, it takes another decimal and is rounded towards its own side.
func perCent(p, confidence float64, decimals precision) string {
	nearest := agreeing(p, confidence, decimals)
	for d := decimals + 1; d < nearest; d++ {
		for _, written := range []string{d.down(100 * p), d.up(100 * p)} {
			if agrees(written, p, confidence) {
				return written
			}
		}
	}
	return nearest.format(100 * p)
}

// beyond words a probability that is too near 0 or 1 for its digits to be worth showing, and is
// empty for any other. The limits are 1 % and 99 %, or the confidence where that is further out.
func beyond(p, confidence float64) string {
	if top := max(0.99, confidence); p > top {
		return ">" + level(top)
	}
	if bottom := min(0.01, confidence); p < bottom {
		return "<" + level(bottom)
	}
	return ""
}

// chance writes an estimated probability, which is never a certainty, to be held against the confidence.
func chance(p, confidence float64) string {
	if words := beyond(p, confidence); words != "" {
		return words
	}
	decimals := precision(0)
	if tail := min(confidence, 1-confidence); min(p, 1-p) < 0.0099 {
		decimals = significant(100*tail*(1+1e-6), 1)
	}
	return perCent(p, confidence, decimals) + " %"
}

// chance writes a probability that the result's runs measured.
func (v *view) chance(p float64) string { return chance(p, v.confidenceFor(p)) }

// confidenceFor is the confidence against which a measured p is worded. Where no run of n went the other way, that
// chance may still be 3/n (the rule of three), so a confidence that is further out than this is not claimed.
func (v *view) confidenceFor(p float64) float64 {
	confidence, unseen := v.Options.Confidence, 3/float64(v.Runs)
	switch {
	case p == 1 && confidence > 1-unseen:
		return min(confidence, 0.99)
	case p == 0 && confidence < unseen:
		return max(confidence, 0.01)
	}
	return confidence
}

// preciseChance is chance with all the digits that the interval bears out.
func preciseChance(e flowcast.Estimate, confidence float64) string {
	scaled := inPerCent(e)
	switch p := precisionOf(scaled); {
	case isExact(e):
		return trimmed(perCent(e.Value, confidence, p)) + " %"
	case e.Value == 1:
		return ">" + max(p-1, 0).down(scaled.Low) + " %"
	case e.Value == 0:
		return "<" + significant(scaled.High, 1).up(scaled.High) + " %"
	default:
		return perCent(e.Value, confidence, p) + " %"
	}
}

func chanceWithInterval(e flowcast.Estimate, confidence float64) string {
	if isExact(e) || e.Value == 0 || e.Value == 1 {
		return preciseChance(e, confidence)
	}
	p := precisionOf(inPerCent(e))
	low, high := perCent(e.Low, confidence, p), perCent(e.High, confidence, p)
	return fmt.Sprintf("%s (95 %% interval %s to %s %%)", preciseChance(e, confidence), low, high)
}

func inPerCent(e flowcast.Estimate) flowcast.Estimate {
	return flowcast.Estimate{Value: 100 * e.Value, Low: 100 * e.Low, High: 100 * e.High}
}

// percent writes a share with one decimal, and never a small one as none or a large one as all.
func percent(share float64) string {
	const noise = 1e-9
	switch {
	case share > 0 && share < 0.0005:
		return "under 0.1 %"
	case share >= 0.9995 && share < 1-noise:
		return "over 99.9 %"
	}
	return precision(1).format(100*share) + " %"
}
