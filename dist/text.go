package dist

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

var pointNames = [...]string{"min", "likely", "max"}

// Parse reads a law in one of these forms, in any letter case and with any spaces
// around the parts:
//
//	fixed
//	exponential
//	lognormal:cv=0.25                 or cv=25%, vmr=2, sd=3; likewise uniform,
//	                                  triangular, gamma, weibull and normal
//	pert:min=2,likely=3,max=7
//	triangular:min=2,likely=3,max=7
//	empirical:3,4,7
//
// Empty text gives the zero Law.
func Parse(text string) (Law, error) {
	if strings.TrimSpace(text) == "" {
		return Law{}, nil
	}
	name, rest, _ := strings.Cut(strings.ToLower(text), ":")
	name, rest = strings.TrimSpace(name), strings.TrimSpace(rest)
	i := slices.Index(familyNames[:], name)
	if i < 0 {
		return Law{}, problem.New(problem.Unknown, "", "unknown law %s; use one of %s, as in lognormal:cv=0.25",
			problem.Quote(name), strings.Join(familyNames[:], ", "))
	}
	law, err := parseFamily(family(i), rest)
	if err != nil {
		return Law{}, invalid("law %s: %w", problem.Quote(text), err)
	}
	return law, nil
}

// MustParse is [Parse] for constants in a program. It panics on an error.
func MustParse(text string) Law {
	law, err := Parse(text)
	if err != nil {
		panic(err)
	}
	return law
}

func parseFamily(f family, text string) (Law, error) {
	switch {
	case f == fixed || f == exponential:
		if text != "" {
			return Law{}, fmt.Errorf("%s takes no parameters; write just %[1]s, or choose a law with a spread, as in gamma:cv=0.25", f)
		}
		return Law{&spec{family: f, base: withCV(f, 1, 1)}}, nil
	case f == empirical:
		return parseEmpirical(text)
	case f == pert, f == triangular && namesAPoint(text):
		return parseThreePoint(f, text)
	default:
		return parseSpread(f, text)
	}
}

func namesAPoint(text string) bool {
	return slices.ContainsFunc(pointNames[:], func(name string) bool { return strings.Contains(text, name) })
}

func parseSpread(f family, text string) (Law, error) {
	example := fmt.Sprintf("as in %s:cv=0.25, %[1]s:sd=3 or %[1]s:vmr=2", f)
	if f == triangular {
		example += ", or three points, as in triangular:min=2,likely=3,max=7"
	}
	name, value, found := strings.Cut(text, "=")
	name = strings.TrimSpace(name)
	i := slices.Index(spreadNames[:], name)
	switch {
	case !found:
		return Law{}, fmt.Errorf("%s needs a spread, %s", f, example)
	case i < 0:
		return Law{}, fmt.Errorf("unknown parameter %s; the mean is the time in the input, so give only a spread, %s",
			problem.Quote(name), example)
	case strings.Contains(value, "="):
		return Law{}, fmt.Errorf("there is more than one parameter; give one spread, %s", example)
	}
	s := &spec{family: f, spread: Spread{kind: spreadKind(i)}}
	var err error
	if s.spread.value, err = parseAmount(value, s.spread.kind == byCV); err != nil {
		return Law{}, fmt.Errorf("%s %w", name, err)
	}
	if s.spread.relative() {
		if !f.allows(s.spread.value) {
			return Law{}, errors.New(f.advice(byCV, 1))
		}
		s.base = withCV(f, 1, s.spread.value)
	}
	return Law{s}, nil
}

func parseThreePoint(f family, text string) (Law, error) {
	example := fmt.Sprintf("as in %s:min=2,likely=3,max=7", f)
	s := &spec{family: f, times: make([]float64, len(pointNames))}
	var given [len(pointNames)]bool
	for part := range strings.SplitSeq(text, ",") {
		name, value, found := strings.Cut(part, "=")
		name = strings.TrimSpace(name)
		i := slices.Index(pointNames[:], name)
		switch {
		case !found:
			return Law{}, fmt.Errorf("%s needs three named points, with a point for decimals, %s", f, example)
		case i < 0:
			return Law{}, fmt.Errorf("unknown parameter %s; give min, likely and max, %s", problem.Quote(name), example)
		case given[i]:
			return Law{}, fmt.Errorf("%s is given twice; give each point once, %s", name, example)
		}
		var err error
		if s.times[i], err = parseAmount(value, false); err != nil {
			return Law{}, fmt.Errorf("%s %w", name, err)
		}
		given[i] = true
	}
	if i := slices.Index(given[:], false); i >= 0 {
		return Law{}, fmt.Errorf("%s is missing; give all three points, %s", pointNames[i], example)
	}
	if !slices.IsSorted(s.times) {
		return Law{}, fmt.Errorf("the points are out of order; they need min ≤ likely ≤ max, %s", example)
	}
	s.base = threePointDistribution(f, s.times[0], s.times[1], s.times[2])
	return Law{s}, nil
}

func parseEmpirical(text string) (Law, error) {
	if text == "" {
		return Empirical(nil)
	}
	var times []float64
	for part := range strings.SplitSeq(text, ",") {
		t, err := parseAmount(part, false)
		if err != nil {
			return Law{}, fmt.Errorf("past time %d %w", len(times)+1, err)
		}
		times = append(times, t)
	}
	return Empirical(times)
}

// parseAmount reads a number of 0 or more. Its error reads as the rest of a sentence.
func parseAmount(text string, allowPercent bool) (float64, error) {
	text = strings.TrimSpace(text)
	digits, percent := strings.CutSuffix(text, "%")
	digits = strings.TrimSpace(digits)
	switch {
	case text == "":
		return 0, errors.New("is empty; give a number")
	case percent && !allowPercent:
		return 0, errors.New("is in the unit of the times, so drop the %; only cv can be a per cent")
	}
	x, err := strconv.ParseFloat(digits, 64)
	// ParseFloat also takes Go's own spellings, such as 1_0 and 0x1p3, which here are slips.
	if err != nil && !errors.Is(err, strconv.ErrRange) || strings.ContainsAny(digits, "_x") {
		return 0, fmt.Errorf("is %s, which is not a number; write digits with a point for decimals, as in 0.25", problem.Quote(text))
	}
	if err := checkAmount(x); err != nil {
		return 0, err
	}
	if percent {
		// Moving the point in the text makes 0.7% equal 0.007, which 0.7/100 does not.
		if exact, err := strconv.ParseFloat(digits+"e-2", 64); err == nil {
			x = exact
		} else {
			x /= 100
		}
	}
	return math.Abs(x), nil // drops the sign of −0
}

// String gives the canonical text, which [Parse] reads back to an equal law.
// It is empty for the zero Law.
func (l Law) String() string {
	s := l.p
	switch {
	case s == nil:
		return ""
	case s.err != nil:
		return s.refused
	case s.family == fixed || s.family == exponential:
		return s.family.String()
	case s.times == nil:
		return s.family.String() + ":" + s.spread.String()
	}
	parts := make([]string, len(s.times))
	for i, t := range s.times {
		parts[i] = formatNumber(t)
		if s.family != empirical {
			parts[i] = pointNames[i] + "=" + parts[i]
		}
	}
	return s.family.String() + ":" + strings.Join(parts, ",")
}

func formatNumber(x float64) string {
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e15) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
