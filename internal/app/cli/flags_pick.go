package cli

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast/internal/maths/ahp"
	"github.com/flowcast/flowcast/objective"
)

const pickHelp = `The plan is picked from a front by --weights, one for each objective, or by --ahp.
Its FILE is a matrix that says how many times as much the row's objective matters
as the column's, from 1/9 to 9. For three objectives:

  1    3    5
  1/3  1    2
  1/5  1/2  1`

// pickFlags say how to pick from a front.
type pickFlags struct {
	weights []float64
	matrix  string
}

func (f *pickFlags) add(flags *pflag.FlagSet) {
	parsed(flags, &f.weights, "weights", parseWeights, "pick from the front by a `LIST` of weights, as 3,1 (default equal)")
	flags.Func("ahp", "pick from the front by the pairwise comparisons in `FILE`", func(path string) error {
		if f.matrix = path; path == "" {
			return errors.New("name a file, or - for standard input")
		}
		return nil
	})
}

// check finds the faults that show before any file is read. inputs are the command's arguments.
func (f *pickFlags) check(inputs ...string) error {
	switch {
	case f.weights != nil && f.matrix != "":
		return badInput("--weights and --ahp both set the weights; keep one")
	case f.matrix == standardStream && slices.Contains(inputs, standardStream):
		return badInput("standard input can be read only once; give --ahp a file")
	}
	return nil
}

// comparisons reads the matrix of --ahp, if any.
func (f *pickFlags) comparisons(c *console, objectives []objective.Objective) ([][]float64, error) {
	const mostBytes = 1 << 20
	if f.matrix == "" {
		return nil, nil
	}
	text, err := c.readText(f.matrix, mostBytes)
	if err != nil {
		return nil, err
	}
	names := make([]string, len(objectives))
	for i, o := range objectives {
		names[i] = o.String()
	}
	matrix, err := ahp.Parse(string(text), names)
	if err != nil {
		return nil, badInput("%s: %w", inputName(f.matrix), err)
	}
	return matrix, nil
}

func parseWeights(text string) ([]float64, error) {
	var weights []float64
	for part := range strings.SplitSeq(text, ",") {
		x, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || !(x >= 0) || math.IsInf(x, 0) {
			return nil, errors.New("use a number from 0 up for each objective, as in 3,1 or 0.75,0.25")
		}
		weights = append(weights, x)
	}
	return weights, nil
}
