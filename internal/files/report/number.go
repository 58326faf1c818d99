package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast"
)

const (
	exactDigits  = 8 // enough for times as they are typed, too few to show float noise
	fewestDigits = 3
)

// precision is a number of decimals. Below 0 it rounds to tens, hundreds and so on.
type precision int

// significant is the precision that gives x so many digits.
func significant(x float64, digits int) precision {
	if x == 0 || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0
	}
	return precision(digits - 1 - int(math.Floor(math.Log10(math.Abs(x)))))
}

// precisionOf keeps the digits that the interval bears out: its half-width comes
// to between 3 and 30 units of the last place.
func precisionOf(e flowcast.Estimate) precision {
	size := max(math.Abs(e.Low), math.Abs(e.High))
	finest := max(0, significant(size, exactDigits))
	if isExact(e) {
		return finest
	}
	coarsest := min(0, significant(size, fewestDigits))
	return min(finest, max(coarsest, significant(margin(e)/3, 1)))
}

func (p precision) format(x float64) string {
	if p < 0 {
		unit := math.Pow10(int(-p))
		x, p = math.Round(x/unit)*unit, 0
	}
	s := strconv.FormatFloat(x, 'f', int(p), 64)
	if strings.Trim(s, "-0.") == "" {
		return strings.TrimPrefix(s, "-")
	}
	return s
}

// down and up round to one side. The slack keeps float noise from costing a digit.
func (p precision) down(x float64) string {
	units := math.Pow10(int(p))
	return p.format(math.Floor(x*units+1e-6) / units)
}

func (p precision) up(x float64) string {
	units := math.Pow10(int(p))
	return p.format(math.Ceil(x*units-1e-6) / units)
}

func isExact(e flowcast.Estimate) bool { return e.Low == e.High }

// margin is the distance from the value to the farther end of its interval.
func margin(e flowcast.Estimate) float64 { return max(e.High-e.Value, e.Value-e.Low) }

func negated(e flowcast.Estimate) flowcast.Estimate {
	return flowcast.Estimate{Value: -e.Value, Low: -e.High, High: -e.Low}
}

// number writes a figure that has no sampling error.
func number(x float64) string {
	return trimmed(max(0, significant(x, exactDigits)).format(x))
}

// trimmed drops the zeros at the end of a fraction.
func trimmed(s string) string {
	if strings.Contains(s, ".") {
		s = strings.TrimSuffix(strings.TrimRight(s, "0"), ".")
	}
	return s
}

func value(e flowcast.Estimate) string {
	if isExact(e) {
		return number(e.Value)
	}
	return precisionOf(e).format(e.Value)
}

// interval is empty for an exact figure.
func interval(e flowcast.Estimate) string {
	if isExact(e) {
		return ""
	}
	p := precisionOf(e)
	return p.format(e.Low) + " to " + p.format(e.High)
}

func valueWithInterval(e flowcast.Estimate) string {
	if isExact(e) {
		return value(e)
	}
	return fmt.Sprintf("%s (95 %% interval %s)", value(e), interval(e))
}

// plusMinus writes a margin of error, rounded up to one digit.
func plusMinus(x float64) string {
	p := significant(x, 1)
	unit := math.Pow10(int(-p))
	return "±" + number(math.Ceil(x/unit-1e-9)*unit)
}
