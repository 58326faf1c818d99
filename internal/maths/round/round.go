// Package round drops the rounding errors from the figures that users see.
package round

import (
	"math"
	"strconv"

	"github.com/flowcast/flowcast/internal/maths/stats"
)

const digits = 13

// Tidy drops the last digits of a sum, so that 0.1 + 0.2 reads 0.3.
func Tidy(x float64) float64 { return Significant(x, digits) }

// All tidies the values in place, and returns them.
func All(values []float64) []float64 {
	for i, value := range values {
		values[i] = Tidy(value)
	}
	return values
}

// Figure tidies a figure that cannot be negative, as no time, count or share can.
// Cutting its interval at 0 loses no coverage.
func Figure(i stats.Interval) stats.Interval {
	return stats.Interval{Value: Tidy(max(i.Value, 0)), Low: Tidy(max(i.Low, 0)), High: Tidy(max(i.High, 0))}
}

// Difference tidies a difference of figures. It may be negative, and its rounding errors
// are as large as those of the figure that it is taken from.
func Difference(i stats.Interval, from float64) stats.Interval {
	size := math.Abs(from) + math.Abs(i.Value)
	tidy := func(x float64) float64 {
		if math.Abs(x) <= 1e-11*size {
			return 0
		}
		return Significant(x, digits-int(math.Log10(max(size/math.Abs(x), 1))))
	}
	return stats.Interval{Value: tidy(i.Value), Low: tidy(i.Low), High: tidy(i.High)}
}

// Significant rounds to so many digits. It leaves a whole number as it is.
func Significant(x float64, digits int) float64 {
	if x == math.Trunc(x) {
		return x
	}
	var buffer [32]byte
	rounded, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], x, 'e', digits-1, 64)), 64)
	return rounded
}
