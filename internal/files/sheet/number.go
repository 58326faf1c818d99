package sheet

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

// The limits on what is read. They bound the memory that a file can ask for.
const (
	MaxBytes  = 128 << 20
	MaxJobs   = 1_000_000
	MaxStages = 10_000
	MaxCells  = 10_000_000
	// MaxMachines is the bound that shop.Validate sets for a stage, checked by readers too for the sake of the place.
	MaxMachines = 10_000
	// MaxUnpacked bounds the parts of a workbook that are read, and the text in its cells.
	MaxUnpacked = 256 << 20
)

var (
	errCells = problem.New(problem.OverLimit, "",
		"the table is past the limits of %d columns and %d cells: split the shop", maxColumns, MaxCells)
	errRows = problem.New(problem.OverLimit, "", "the table is past the limit of %d rows: split the shop", MaxJobs)
)

// maxValue is the bound that shop.Validate sets, checked here too for the sake of the place.
const maxValue = 1e15

// CheckSize refuses a shop that is past a limit.
func CheckSize(jobs, stages int) error {
	if jobs > MaxJobs || stages > MaxStages || int64(jobs)*int64(stages) > MaxCells {
		return problem.New(problem.OverLimit, "",
			"%d jobs at %d stages are past the limits of %d jobs, %d stages and %d operations: check the size, or split the shop",
			jobs, stages, MaxJobs, MaxStages, MaxCells)
	}
	return nil
}

// Number reads a decimal number with a point. Go's other spellings, such as
// NaN, 0x10 and 1_0, are not numbers here. One too large for a float64 is infinite.
func Number(text string) (float64, bool) {
	if strings.ContainsFunc(text, func(r rune) bool { return (r < '0' || r > '9') && !strings.ContainsRune("+-.eE", r) }) {
		return 0, false
	}
	x, err := strconv.ParseFloat(text, 64)
	if x == 0 {
		x = 0 // drops the sign of −0
	}
	return x, err == nil || errors.Is(err, strconv.ErrRange)
}

// CheckRange refuses a number that is too large, or negative unless signed.
func CheckRange(x float64, signed bool) error {
	switch {
	case x < 0 && !signed:
		return problem.New(problem.Invalid, "", "%v is negative: give 0 or more", x)
	case math.Abs(x) > maxValue:
		return problem.New(problem.OverLimit, "", "%v is too large, as numbers stop at %g: use a larger unit", x, maxValue)
	}
	return nil
}

// Format writes x in the fewest digits that read back exactly, with no exponent.
func Format(x float64) string {
	if x == 0 {
		return "0" // also for −0
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
