package generate

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

// Range is the whole numbers from Low to High, both included. Its text is
// "1-99", or one number.
type Range struct{ Low, High int }

// Machines has one range for all stages, or one for each. Each stage draws its
// number of machines from its range. Its text is "3", "3,2,3" or "2-4".
type Machines []Range

func (r Range) within(field, what string, least, most int) error {
	return cmp.Or(within(field, "the least "+what, r.Low, least, most), within(field, "the largest "+what, r.High, r.Low, most))
}

func (m Machines) check(stages int) error {
	if len(m) != 1 && len(m) != stages {
		return problem.New(problem.Conflict, "machines",
			"there are %d numbers of machines for %d stages: give one for each stage, or one for all", len(m), stages)
	}
	for _, r := range m {
		if err := r.within("machines", "number of machines", 1, maxMachines); err != nil {
			return err
		}
	}
	return nil
}

// ParseRange reads a range. It refuses 0 alone, which would stand for the default.
func ParseRange(text string) (Range, error) {
	from, to, isRange := strings.Cut(text, "-")
	if !isRange {
		to = from
	}
	low, errLow := strconv.Atoi(strings.TrimSpace(from))
	high, errHigh := strconv.Atoi(strings.TrimSpace(to))
	if errLow != nil || errHigh != nil || high < max(low, 1) {
		return Range{}, problem.New(problem.Invalid, "", "use a whole number above 0, or a range with its smaller end first, as in 2-4")
	}
	return Range{low, high}, nil
}

// ParseMachines reads ranges with commas between.
func ParseMachines(text string) (Machines, error) {
	var m Machines
	for part := range strings.SplitSeq(text, ",") {
		r, err := ParseRange(part)
		if err != nil {
			return nil, problem.New(problem.Invalid, "machines", "%w, or one of these for each stage, as in 3,2,3", err)
		}
		m = append(m, r)
	}
	return m, nil
}
