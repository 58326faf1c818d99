package calendar

import (
	"math"
	"regexp"
	"strings"
	"time"

	_ "time/tzdata" // read only where the computer's own zone data lack the name

	"github.com/flowcast/flowcast/internal/problem"
)

var (
	fixedZone = regexp.MustCompile(`^` + offsetPattern + `$`)
	zoneName  = regexp.MustCompile(`^[A-Z][\w+-]*(/[\w+-]+){0,2}$`)
)

// ParseZone reads a name such as Europe/Berlin, UTC, or an offset such as +01:00.
// Empty text is UTC. The machine's own zone is refused, so that a shop means the
// same everywhere.
func ParseZone(text string) (*time.Location, error) {
	if m := fixedZone.FindStringSubmatch(strings.ToLower(text)); m != nil {
		return atOffset(offsetSeconds(m[2], m[3], m[4])), nil
	}
	if zoneName.MatchString(text) && !strings.HasPrefix(strings.ToLower(text), "local") {
		if loc, err := time.LoadLocation(text); err == nil {
			return loc, nil
		}
	}
	return nil, problem.New(problem.Unknown, "",
		"%.60q is not a time zone: write a name such as Europe/Berlin or America/Bogota, UTC, or an offset such as +01:00", text)
}

// HasZoneData reports whether a zone that ParseZone takes has its offsets from the IANA database.
func HasZoneData(text string) bool { return !fixedZone.MatchString(strings.ToLower(text)) }

func atOffset(seconds int) *time.Location {
	if seconds == 0 {
		return time.UTC
	}
	return time.FixedZone("UTC"+time.Unix(0, 0).In(time.FixedZone("", seconds)).Format("-07:00"), seconds)
}

// zone remembers the stretch between two clock changes that it last looked at,
// since the time package works out each future year's rule anew at every call.
type zone struct {
	loc     *time.Location
	stretch span
	offset  int64
}

func (z *zone) offsetAt(unix int64) int64 {
	if unix < z.stretch.from || unix >= z.stretch.to {
		t := time.Unix(unix, 0).In(z.loc)
		_, offset := t.Zone()
		z.offset, z.stretch = int64(offset), span{math.MinInt64, math.MaxInt64}
		from, to := t.ZoneBounds()
		if !from.IsZero() {
			z.stretch.from = from.Unix()
		}
		if !to.IsZero() {
			z.stretch.to = to.Unix()
		}
	}
	return z.offset
}

// instant is the first Unix time at which the wall clock reads wall or more: a
// reading that comes twice is the first, and one that is skipped is the change itself.
func (z *zone) instant(wall int64) int64 {
	before := z.offsetAt(wall - day)
	if z.offsetAt(wall-before) == before {
		return wall - before
	}
	return max(z.stretch.from, wall-z.offset)
}
