package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/objective"
)

// parsed is a flag whose value is checked as it is read. The errors of a parse
// function give the mend; flagError adds the flag and the value.
func parsed[T any](flags *pflag.FlagSet, target *T, name string, parse func(string) (T, error), usage string) {
	flags.Func(name, usage, func(text string) (err error) {
		*target, err = parse(strings.TrimSpace(text))
		return err
	})
}

func flagError(_ *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return fmt.Errorf("--%s %q: %w", invalid.GetFlag().Name, invalid.GetValue(), invalid.Unwrap())
	}
	return err
}

func wholeFrom(least int, mend string) func(string) (int, error) {
	return func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < least {
			return 0, fmt.Errorf("use a whole number from %d up, %s", least, mend)
		}
		return n, nil
	}
}

func parseSeed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, errors.New("use a whole number from 1 up, below 2^64")
	}
	return seed, nil
}

func parseEffort(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || !(x > 0) || math.IsInf(x, 0) {
		return 0, errors.New("use a number above 0, such as 0.1 for a quick search or 10 for a long one")
	}
	return x, nil
}

// parseTime reads a duration, or a bare number of seconds.
func parseTime(text string) (time.Duration, error) {
	if seconds, err := strconv.ParseFloat(text, 64); err == nil {
		text = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil || d <= 0 {
		return 0, errors.New("use a time above 0, such as 500ms, 2s or 5m")
	}
	return d, nil
}

func parseConfidence(text string) (float64, error) {
	if perCent, ok := strings.CutSuffix(text, "%"); ok {
		text = strings.TrimSpace(perCent) + "e-2" // the same bits as the decimal, which dividing would not give
	}
	p, err := strconv.ParseFloat(text, 64)
	if err != nil || !(p > 0 && p < 1) {
		return 0, errors.New("use a probability above 0 and below 1, such as 0.9 or 90%")
	}
	return p, nil
}

// checkDeadline leaves the reading for later, as a date may need --dates.
func checkDeadline(text string) (string, error) {
	if _, isTime := parseAmount(text); !isTime && !calendar.IsDate(text) {
		return "", errors.New(`use a number from 0 up: the time from now, in the unit of the shop's times; or a date, as "2027-03-05 16:00"`)
	}
	return text, nil
}

func parseAllocation(text string) (flowcast.Allocation, error) {
	rule := flowcast.Allocation(strings.ToLower(text))
	if rule != flowcast.AllocateBest && rule != flowcast.AllocateEqual {
		return "", errors.New("use best for the least lead time, or equal for the same probability in each factory")
	}
	return rule, nil
}

func parseLaw(text string) (dist.Law, error) {
	if text == "" {
		return dist.Law{}, errors.New("name a law, such as fixed, exponential or lognormal:cv=0.25")
	}
	law, err := dist.Parse(text)
	return law, cause(err)
}

// cause strips a parser's error of the text that it quotes, which flagError gives.
func cause(err error) error { return cmp.Or(errors.Unwrap(err), err) }

func parseMachines(text string) ([]int, error) {
	var counts []int
	for part := range strings.SplitSeq(text, ",") {
		n, err := wholeFrom(1, "for all stages or for each, as in 3,2,3")(strings.TrimSpace(part))
		if err != nil {
			return nil, err
		}
		counts = append(counts, n)
	}
	return counts, nil
}

// parseObjectives adds those in text to list, so that the flag can be repeated.
func parseObjectives(list []objective.Objective, text string) ([]objective.Objective, error) {
	for part := range strings.SplitSeq(text, ",") {
		o, err := objective.Parse(part)
		if err != nil {
			return nil, cause(err)
		}
		if slices.Contains(list, o) {
			return nil, fmt.Errorf("%s is given twice; name each objective once", o)
		}
		list = append(list, o)
	}
	return list, nil
}
