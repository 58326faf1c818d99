package dist

import (
	"fmt"
	"math"
	"strconv"
)

type spreadKind uint8

const (
	byCV  spreadKind = iota // standard deviation ÷ mean
	byVMR                   // variance ÷ mean
	bySD                    // standard deviation
)

var spreadNames = [...]string{"cv", "vmr", "sd"}

func (k spreadKind) String() string { return spreadNames[k] }

// Spread says how widely a time varies around its mean. The zero Spread is none.
type Spread struct {
	kind  spreadKind
	value float64
}

// CV is a spread by the coefficient of variation: standard deviation = cv × mean.
func CV(cv float64) Spread { return Spread{byCV, cv} }

// SD is a spread by the standard deviation, in the unit of the times.
func SD(sd float64) Spread { return Spread{bySD, sd} }

// VMR is a spread by the variance-to-mean ratio: variance = vmr × mean.
func VMR(vmr float64) Spread { return Spread{byVMR, vmr} }

// String gives the spread as the text of a law has it, such as "cv=0.25".
func (s Spread) String() string { return s.kind.String() + "=" + formatNumber(s.value) }

// relative reports whether the cv is the same at every mean.
func (s Spread) relative() bool { return s.kind == byCV || s.value == 0 }

func (s Spread) cv(mean float64) float64 {
	switch s.kind {
	case byVMR:
		return math.Sqrt(s.value) / math.Sqrt(mean)
	case bySD:
		return s.value / mean
	default:
		return s.value
	}
}

const (
	sqrt3 = 1.7320508075688772
	sqrt6 = 2.449489742783178

	// leastCV is the spread below which a float64 cannot tell a draw from the mean.
	leastCV = 1e-17
	// greatestCV keeps the parameters of the unbounded laws within a float64.
	greatestCV = 1e50
)

// widest is the greatest cv that the family can have without negative times.
func (f family) widest() float64 {
	// The slack lets in a limit that was computed with rounding.
	const slack = 1 + 1e-12
	switch f {
	case uniform:
		return slack / sqrt3
	case triangular:
		return slack / sqrt6
	case normal:
		// As the cut moves into the tail the law tends to the exponential, whose cv is 1.
		return 1 - 1e-12
	default:
		return slack * greatestCV
	}
}

func (f family) allows(cv float64) bool { return cv <= f.widest() }

// advice names the largest spread that the family can have at the mean.
func (f family) advice(kind spreadKind, mean float64) string {
	largest := f.widest()
	switch kind {
	case byVMR:
		largest *= largest * mean
	case bySD:
		largest *= mean
	case byCV:
	}
	text := fmt.Sprintf("the largest that a %s law can have is %s=%s; lower the spread", f, kind, roundDown(largest))
	if f.widest() < greatestCV {
		text += ", or use lognormal or gamma"
	}
	return text
}

// roundDown gives three digits of x, and never more than x, so that the figure can be used as it is.
func roundDown(x float64) string {
	if x < 1e-300 {
		return "0"
	}
	step := math.Pow(10, math.Floor(math.Log10(x))-2)
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(math.Floor(x/step)*step, 'e', 2, 64), 64)
	return formatNumber(rounded)
}
