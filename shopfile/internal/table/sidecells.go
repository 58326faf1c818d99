package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// number reads a cell of a side table that is 0 or more.
func (s *side) number(row sheet.Row, i int) (float64, error) {
	if !s.doubted && s.numbers.Learn(row, i) && s.sheet.CheckPoint(row.Cell(i)) != nil {
		s.doubted = true
		s.warn(row.Number, i, "%w", s.sheet.CheckPoint(row.Cell(i)))
	}
	x, err := s.numbers.Cell(row, i)
	if errors.Is(err, sheet.ErrNoNumber) {
		err = fmt.Errorf("%w: write it in digits", err)
	}
	return x, s.fault(row.Number, i, cmp.Or(err, sheet.CheckRange(x, false)))
}

func (s *side) count(row sheet.Row, i, most int) (int, error) {
	x, err := s.number(row, i)
	if sheet.IsBroken(row.Cell(i)) {
		return 0, err
	}
	if err != nil || x != math.Trunc(x) || x < 1 || x > float64(most) {
		return 0, s.at(problem.Invalid, row.Number, i,
			"%s does not fit: write a whole number from 1 to %d", sheet.Quote(row.Cell(i)), most)
	}
	return int(x), nil
}

// time reads a cell in the shop's unit. A plain number is in the unit that the heading gives, if any.
func (b *book) time(s *side, row sheet.Row, i int, heading string) (float64, error) {
	cell := row.Cell(i)
	if !sheet.IsNumber(cell) && sheet.IsDuration(cell) {
		seconds, err := s.numbers.Seconds(cell)
		if b.unit == 0 {
			err = problem.New(problem.Missing, "", "%s is a duration, but the jobs' times have no unit: give %v, as in %v",
				sheet.Quote(cell), unitOption, unitOption.To("minutes"))
		}
		return seconds / b.unit.Seconds(), s.fault(row.Number, i, cmp.Or(err, sheet.CheckRange(seconds/max(b.unit.Seconds(), 1), false)))
	}
	x, err := s.number(row, i)
	if heading == "" || err != nil {
		return x, err
	}
	switch _, unit := splitUnit(heading); {
	case unit != 0 && b.unit == 0:
		return 0, s.at(problem.Missing, row.Number, i,
			"the time is in %s, but the jobs' times have no unit: give theirs with %v", sheet.UnitName(unit), unitOption)
	case unit != 0 && unit != b.unit:
		return x * unit.Seconds() / b.unit.Seconds(), nil
	}
	return x, nil
}
