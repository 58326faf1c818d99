package table

import (
	"maps"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// timing is the columns that together give one time of each job: that of a
// stage, or the release.
type timing struct {
	name string
	// mean is nil where the companions alone give the time.
	mean  *column
	parts map[part]*column
	// firstPart is the leftmost companion.
	firstPart *column
	// wait is the wait after this time, or nil.
	wait *timing
	// betweenStages is set for a wait that names no stage, and so follows whatever the job did last.
	betweenStages bool
}

// first is the column that gives the stage its place in the route.
func (t *timing) first() *column {
	if t.mean != nil {
		return t.mean
	}
	return t.firstPart
}

// main is the column that best stands for the time.
func (t *timing) main() *column {
	if t.mean == nil && t.parts[partLikely] != nil {
		return t.parts[partLikely]
	}
	return t.first()
}

// demote gives all the columns of a time that is no stage another role.
func (t *timing) demote(to role) {
	for _, c := range append(slices.Collect(maps.Values(t.parts)), t.mean) {
		if c != nil {
			c.role, c.owner, c.part = to, nil, ""
		}
	}
	if t.wait != nil {
		t.wait.demote(to)
	}
}

// ownerKey is the same for a column and for the first words of its companions.
func ownerKey(name string) string {
	if roleOf(name) == release {
		return string(release)
	}
	return key(withoutUnit(name))
}

// leadingPart takes "SD Weld" apart into "Weld" and partSD.
func leadingPart(header string) (owner string, p part) {
	const longest = 3 // words in a part's name
	words := strings.FieldsFunc(header, func(r rune) bool { return r == ' ' || r == '_' })
	for n := min(longest, len(words)-1); n > 0; n-- {
		if p := partNames[word(strings.Join(words[:n], " "))]; p != "" {
			return strings.Join(words[n:], " "), p
		}
	}
	return "", ""
}

// findLeadingParts marks companions whose part stands first. As "Media blasting" is a stage and
// "Min corte" a time in minutes, it takes only a spread beside its stage, or all three points.
func (r *reader) findLeadingParts() {
	stages, points := map[string]bool{}, map[string][]*column{}
	for _, c := range r.columns {
		stages[ownerKey(c.header)] = c.role == unknown || c.role == stage
	}
	mark := func(c *column) {
		s := &r.specs[c.index]
		s.owner, s.part = leadingPart(c.header)
		s.role, c.role = companion, unknown
	}
	for _, c := range r.columns {
		switch owner, p := leadingPart(c.header); {
		case c.chosen || c.marked || c.role != unknown && c.role != amount:
		case slices.Contains(spreadParts, p) && c.role == amount && stages[ownerKey(owner)]:
			mark(c)
		case slices.Contains(pointParts, p) && roleOf(owner) == unknown:
			points[ownerKey(owner)] = append(points[ownerKey(owner)], c)
		}
	}
	for _, columns := range points {
		if len(columns) == len(pointParts) {
			for _, c := range columns {
				mark(c)
			}
		}
	}
}

// findCompanions groups columns such as "Paint sd" with the column "Paint".
func (r *reader) findCompanions() error {
	r.findLeadingParts()
	groups, byKey := []*timing{}, map[string]*timing{}
	owners := map[string][]*column{}
	for _, c := range r.columns {
		name, p := splitPart(c.header)
		if s := r.specs[c.index]; s.role == companion {
			name, p = s.owner, s.part
			if slices.Contains(r.header.Cells, stagePrefix+name) {
				name = stagePrefix + name
			}
		} else if c.timeLike == 0 && c.filled > 0 && p != partLaw && p != partCV && !slices.Contains(r.header.Cells, name) {
			p = "" // text under "Shipping mode"
		}
		if c.role != unknown || p == "" {
			owners[ownerKey(c.header)] = append(owners[ownerKey(c.header)], c)
			continue
		}
		if name == "" {
			if c.timeLike == 0 && p != partLaw {
				continue
			}
			return c.fault(r.header, problem.New(problem.Missing, "",
				`the column names no stage: write "Paint %s" for the stage Paint, or put %s before its name`, p, notePrefix))
		}
		t := byKey[ownerKey(name)]
		if t == nil {
			t = &timing{name: name, parts: map[part]*column{}, firstPart: c}
			groups, byKey[ownerKey(name)] = append(groups, t), t
		}
		if other := t.parts[p]; other != nil {
			return c.fault(r.header, problem.New(problem.Conflict, "",
				"this column and %s both give the %s of %s: remove one", sheet.Quote(other.header), p, sheet.Quote(name)))
		}
		t.parts[p] = c
	}
	for _, t := range groups {
		if err := r.join(t, owners[ownerKey(t.name)]); err != nil {
			return t.firstPart.fault(r.header, err)
		}
	}
	return nil
}

// join ties a group of companions to its owner, which is one of the candidates if there are any.
func (r *reader) join(t *timing, candidates []*column) error {
	if i := slices.IndexFunc(candidates, func(c *column) bool { return c.header == t.name }); i >= 0 {
		candidates = candidates[i : i+1]
	}
	isRelease := roleOf(t.name) == release
	if len(candidates) == 1 && candidates[0].chosen {
		if owner := candidates[0].role; owner == note || owner == unused {
			t.demote(owner)
			return nil
		}
		isRelease = candidates[0].role == release
	}
	switch {
	case len(candidates) > 1:
		return problem.New(problem.Ambiguous, "", "the column may belong to %s or to %s: begin its name with the whole name of one",
			sheet.Quote(candidates[0].header), sheet.Quote(candidates[1].header))
	case len(candidates) == 1 && t.parts[partMean] != nil:
		return problem.New(problem.Conflict, "",
			"%s and %s both give the mean: remove one", sheet.Quote(candidates[0].header), sheet.Quote(t.parts[partMean].header))
	case len(candidates) == 1:
		t.mean, t.name = candidates[0], candidates[0].header
	case len(t.parts) == 1 && t.parts[partMin] != nil:
		// "Paint min" alone is a time in minutes.
		t.firstPart.role = roleOf(t.name)
		return nil
	default:
		t.mean = t.parts[partMean]
		delete(t.parts, partMean)
	}
	if err := t.check(isRelease); err != nil {
		return err
	}
	for p, c := range t.parts {
		c.role, c.part, c.owner = companion, p, t
	}
	if t.mean != nil {
		t.mean.role, t.mean.owner = stage, t
	}
	if isRelease {
		r.release = t
		if t.mean != nil {
			t.mean.role = release
		}
	}
	return nil
}

func (t *timing) check(isRelease bool) error {
	var missing []string
	for _, p := range pointParts {
		if t.parts[p] == nil {
			missing = append(missing, sheet.Quote(t.name+" "+string(p)))
		}
	}
	switch {
	case !isRelease && (t.mean == nil && roleOf(t.name) != unknown || t.mean != nil && t.mean.role != unknown && t.mean.role != stage):
		return problem.New(problem.Unsupported, "",
			"only stages and releases can be uncertain, and %s is neither: remove the column, or put %s before its name",
			sheet.Quote(t.name), notePrefix)
	case len(missing) > 0 && len(missing) < len(pointParts):
		return problem.New(problem.Missing, "",
			"a three-point estimate needs min, likely and max: add the column %s", strings.Join(missing, " and "))
	case t.mean == nil && len(missing) > 0:
		return problem.New(problem.Unknown, "",
			"there is no column %s that this one could belong to: add it, or correct the name", sheet.Quote(t.name))
	}
	return nil
}
