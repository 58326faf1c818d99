package flowcast

import (
	"math"
	"strconv"

	"github.com/flowcast/flowcast/internal/maths/stats"
)

// estimate is for a figure that cannot be negative, as no time, count or share can.
// Cutting its interval at 0 loses no coverage.
func estimate(i stats.Interval) Estimate {
	return Estimate{tidy(max(i.Value, 0)), tidy(max(i.Low, 0)), tidy(max(i.High, 0))}
}

// gain is estimate for a difference, which may be negative, and in which the rounding
// errors are as large as in the figures that it is taken of.
func gain(i stats.Interval, of Estimate) Estimate {
	size := math.Abs(of.Value) + math.Abs(i.Value)
	round := func(x float64) float64 {
		if math.Abs(x) <= 1e-11*size {
			return 0
		}
		return significant(x, digits-int(math.Log10(max(size/math.Abs(x), 1))))
	}
	return Estimate{round(i.Value), round(i.Low), round(i.High)}
}

const digits = 13

// tidy drops the last digits of a sum, so that 0.1 + 0.2 reads 0.3.
func tidy(x float64) float64 { return significant(x, digits) }

func tidyAll(values []float64) []float64 {
	for i, value := range values {
		values[i] = tidy(value)
	}
	return values
}

func significant(x float64, digits int) float64 {
	if x == math.Trunc(x) {
		return x
	}
	var buffer [32]byte
	rounded, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], x, 'e', digits-1, 64)), 64)
	return rounded
}
