package table

import (
	"math"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

func (r *reader) readJob(f *floor, row sheet.Row, n int) error {
	j := &f.Jobs[n]
	pieces, err := r.pieces(row)
	if err != nil {
		return err
	}
	if err := r.readRoute(f, row, j, pieces); err != nil {
		return err
	}
	if c := r.single[running]; !isNo(c.in(row)) {
		j.OnMachine, r.book.routing.running = anyMachine, append(r.book.routing.running, runningJob{jobCell{r, row, c}, f.Shop, n})
	}
	if r.release != nil {
		op, err := r.readTime(row, r.release, 1)
		if err != nil {
			return err
		}
		j.Release, j.ReleaseLaw, j.ReleaseDate = op.Mean, op.Law, r.dates[r.release.mean.in(row)]
	}
	for _, c := range r.columns[:row.Width()] {
		if c.about.read != nil && c.in(row) != "" {
			if err := c.about.read(jobCell{r, row, c}, j); err != nil {
				return err
			}
		}
	}
	return nil
}

// pieces is the number by which a job's times are multiplied.
func (r *reader) pieces(row sheet.Row) (float64, error) {
	c := r.single[perUnit]
	switch {
	case c == nil:
		return 1, nil
	case c.in(row) == "":
		return 0, c.fault(row, problem.New(problem.Missing, "", "the job has no quantity: give one, as the times are for one piece"))
	}
	return r.number(row, c)
}

// readTime joins a mean with the law that its companions give.
func (r *reader) readTime(row sheet.Row, t *timing, pieces float64) (op shop.Operation, err error) {
	given := t.mean.in(row) != ""
	if given && (t != r.release || r.dates[t.mean.in(row)] == "") {
		if op.Mean, err = r.number(row, t.mean); err != nil {
			return op, err
		}
		op.Mean *= pieces
	}
	law, from, err := r.readLaw(row, t, pieces)
	if err != nil {
		return op, err
	}
	own, hasOwn := law.Mean()
	switch {
	case hasOwn && given && math.Abs(own-op.Mean) > 0.01*own: // 1 % allows for a mean typed rounded
		return op, t.mean.fault(row, problem.New(problem.Conflict, "",
			"the time is %v, but %v has the mean %.6g: leave the cell empty, and the mean follows from the law", op.Mean, law, own))
	case hasOwn:
		op.Mean = own
	case !given && !law.Scales():
		return op, from.fault(row, problem.New(problem.Missing, "",
			"there is a spread but no time for %s: give the time, or empty this cell too", sheet.Quote(t.name)))
	case !given:
		// A law or a cv is often filled down a whole column.
		return shop.Operation{Skip: true}, nil
	}
	op.Law = law
	if from != nil {
		if _, err = law.At(op.Mean); err == nil {
			err = sheet.CheckRange(op.Mean, false)
		}
		if err != nil {
			return op, from.fault(row, err)
		}
	}
	return op, nil
}

// readLaw returns the law in a row, and the column to blame if it does not fit.
func (r *reader) readLaw(row sheet.Row, t *timing, pieces float64) (law dist.Law, from *column, err error) {
	if len(t.parts) == 0 {
		return law, nil, nil
	}
	parameters, from, err := r.readParameters(row, t, pieces)
	if err != nil {
		return law, nil, err
	}
	laws := t.parts[partLaw]
	text := inEnglish(laws.in(row))
	switch {
	case from == nil && (text == "" || t.mean.in(row) == "" && isFamily(text)):
		return law, nil, nil
	case from == nil:
		from = laws
	case strings.Contains(text, ":"):
		return law, nil, laws.fault(row, problem.New(problem.Conflict, "",
			"%s gives the law's numbers too: write only the law's name here, or empty that cell", sheet.Quote(from.header)))
	case text != "":
		text += ":" + parameters
		if !isFamily(inEnglish(laws.in(row))) {
			from = laws
		}
	case slices.Contains(pointParts, from.part):
		text = "pert:" + parameters
	default:
		text = "lognormal:" + parameters
	}
	law, known := r.laws[text]
	if !known {
		if law, err = dist.Parse(text); err != nil {
			return law, nil, from.fault(row, err)
		}
		r.laws[text] = law
	}
	if _, own := law.Mean(); parameters == "" && (own || !law.Scales()) && (pieces != 1 || t.mean.converts(r.book.unit)) {
		return law, nil, from.fault(row, problem.New(problem.Unsupported, "",
			"the times in this law cannot follow the quantity or the unit: give them in companion columns, such as sd, or use a cv"))
	}
	return law, from, nil
}

// isFamily reports whether text is the bare name of a law that takes numbers.
func isFamily(text string) bool {
	_, bySpread := dist.Parse(text + ":cv=0.1")
	_, byPoints := dist.Parse(text + ":min=1,likely=2,max=3")
	return bySpread == nil || byPoints == nil
}

// readParameters spells the numeric companions as a law's text has them. The
// column is the first of them that is filled, or nil.
func (r *reader) readParameters(row sheet.Row, t *timing, pieces float64) (text string, from *column, err error) {
	var words []string
	for _, p := range numericParts {
		c := t.parts[p]
		if c.in(row) == "" {
			continue
		}
		if from != nil && slices.Contains(spreadParts, from.part) {
			return "", nil, c.fault(row, problem.New(problem.Conflict, "",
				"%s already gives this time's spread: empty one of the cells", sheet.Quote(from.header)))
		}
		x, err := r.number(row, c)
		if err != nil {
			return "", nil, err
		}
		if p != partCV {
			x *= pieces
		} else if x >= doubtfulCV && !c.doubted {
			c.doubted = true
			r.warn(row.Number, c.index, doubtfulCVText, x)
		}
		words = append(words, string(p)+"="+sheet.Format(x))
		if from == nil {
			from = c
		}
	}
	if from != nil && slices.Contains(pointParts, from.part) {
		for _, p := range pointParts {
			if c := t.parts[p]; c.in(row) == "" {
				return "", nil, c.fault(row, problem.New(problem.Missing, "",
					"the cell is empty: give all of min, likely and max, or none"))
			}
		}
	}
	return strings.Join(words, ","), from, nil
}

// doubtfulCV is far above the cv of real work, and within that of a per cent without its sign.
const doubtfulCV = 5

const doubtfulCVText = "a cv of %v means a standard deviation of %[1]v times the mean: write %[1]v%% if it is a per cent"
