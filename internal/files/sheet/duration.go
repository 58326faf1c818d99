package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/problem"
)

// Day is 24 hours.
const Day = 24 * time.Hour

var units = func() map[string]time.Duration {
	byName := map[string]time.Duration{}
	for unit, names := range map[time.Duration]string{
		time.Second: "s sec secs second seconds sek sekunde sekunden seg segundo segundos",
		time.Minute: "m min mins minute minutes minuten minuto minutos",
		time.Hour:   "h hr hrs hour hours std stunde stunden hora horas",
		Day:         "d day days tag tage día días dia dias",
	} {
		for name := range strings.FieldsSeq(names) {
			byName[name] = unit
		}
	}
	return byName
}()

// Unit returns the unit that a word such as min, Std. or horas names, or 0.
func Unit(word string) time.Duration { return units[strings.ToLower(strings.TrimSuffix(word, "."))] }

// UnitOrLength is [Unit] for a text that may also be a length, such as 8h.
func UnitOrLength(text string) time.Duration {
	length, _ := time.ParseDuration(text) // 0 for a word
	return cmp.Or(Unit(text), max(length, 0))
}

// UnitName spells a unit in the plural.
func UnitName(unit time.Duration) string {
	names := map[time.Duration]string{time.Second: "seconds", time.Minute: "minutes", time.Hour: "hours", Day: "days"}
	return cmp.Or(names[unit], "units of "+unit.String())
}

var (
	clockForm = regexp.MustCompile(`^(?:(\d{1,6}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?$`)
	termForm  = regexp.MustCompile(`^(\d(?:[\d.,]*\d)?)[ \x{a0}]?(\pL+\.?) ?`)
)

// IsDuration reports whether a cell is typed like 1:30, 1:30:15, 90 min or 1h 30m.
func IsDuration(cell string) bool {
	_, err := Numbers{}.Seconds(cell)
	return !errors.Is(err, ErrNoNumber)
}

// Seconds reads a cell for which [IsDuration] holds. 1:30 is an hour and a half.
func (n Numbers) Seconds(cell string) (float64, error) {
	rest, seconds := plain(cell), 0.0
	if m := clockForm.FindStringSubmatch(strings.TrimPrefix(rest, "-")); m != nil && (rest[0] != '-' || m[1] == "") {
		for i, unit := range []time.Duration{Day, time.Hour, time.Minute, time.Second} {
			x, _ := Number(strings.Replace(m[i+1], ",", ".", 1)) // 0 for a part that is left out
			seconds += x * unit.Seconds()
		}
		if rest[0] == '-' && seconds > 0 {
			return -seconds, nil
		}
		return seconds, nil
	}
	for last := time.Duration(math.MaxInt64); ; {
		m := termForm.FindStringSubmatch(rest)
		if m == nil || Unit(m[2]) == 0 || Unit(m[2]) >= last {
			return 0, fmt.Errorf("%s is %w", Quote(cell), ErrNoNumber)
		}
		x, err := n.Read(m[1])
		if err != nil {
			return 0, err
		}
		last, rest = Unit(m[2]), rest[len(m[0]):]
		seconds += x * last.Seconds()
		if rest == "" {
			return seconds, nil
		}
	}
}

// MixedUnits is the refusal of a plain number beside a duration.
func MixedUnits(plainCell, timedCell string) error {
	return problem.New(problem.Ambiguous, "", "%s is a duration, but %s has no unit: give %v, as in %v, for the plain numbers",
		Quote(timedCell), Quote(plainCell), unitOption, unitOption.To("minutes"))
}

// InMinutes is the warning that no unit was given for durations.
func InMinutes(cell string) error {
	seconds, _ := Numbers{}.Seconds(cell)
	return problem.New(problem.Ambiguous, "",
		"%s was read as %.6g minutes, and all times are in minutes: give %v for another unit", Quote(cell), seconds/60, unitOption)
}
