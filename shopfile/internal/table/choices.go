package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

// choice is a role that the user gave to a column.
type choice struct {
	// option is the one with which the role was given.
	option problem.Setting
	name   string
	spec   spec
	used   bool
}

func parseRole(text string) (spec, error) {
	if name, owner, ok := strings.Cut(text, " of "); ok && partNames[word(name)] != "" {
		return spec{role: companion, part: partNames[word(name)], owner: owner}, nil
	}
	var names []string
	for _, c := range jobColumns {
		if c.guessed {
			continue
		}
		if word(text) == word(string(c.role)) || roleNames[word(text)] == c.role {
			return spec{role: c.role}, nil
		}
		names = append(names, string(c.role))
	}
	return spec{}, problem.New(problem.Unknown, "", "%s is no role for %v: give one of %s, or a part of a law as in \"sd of Paint\"",
		sheet.Quote(text), columnsOption, strings.Join(names, ", "))
}

func (b *book) readChoices() error {
	for _, c := range b.Columns {
		s, err := parseRole(c.Role)
		if err != nil {
			return err
		}
		b.choices = append(b.choices, &choice{option: columnsOption, name: c.Name, spec: s})
	}
	for _, name := range b.Stages {
		b.choices = append(b.choices, &choice{option: stagesOption, name: name, spec: spec{role: stage}})
	}
	for _, name := range b.Ignore {
		b.choices = append(b.choices, &choice{option: ignoreOption, name: name, spec: spec{role: unused}})
	}
	if b.PerUnit != "" {
		b.choices = append(b.choices, &choice{option: perUnitOption, name: b.PerUnit, spec: spec{role: perUnit}})
	}
	return nil
}

// lookup finds a name as it is, or else without regard to letter case, accents and a unit.
type lookup struct{ exact, loose map[string]int }

const several = -2

func newLookup(names []string) lookup {
	l := lookup{map[string]int{}, map[string]int{}}
	for i, name := range names {
		if name == "" {
			continue
		}
		l.exact[name] = i
		for _, k := range []string{key(name), key(withoutUnit(name))} {
			if other, taken := l.loose[k]; taken && other != i {
				l.loose[k] = several
			} else {
				l.loose[k] = i
			}
		}
	}
	return l
}

// find returns a negative number unless just one name fits.
func (l lookup) find(name string) int {
	if i, ok := l.exact[name]; ok {
		return i
	}
	if i, ok := l.loose[key(name)]; ok && name != "" {
		return i
	}
	return -1
}

// choose gives a frame's columns the roles that the user chose. A column may be
// given by its number where byNumber is set, if no header has that name.
func (b *book) choose(f *frame, byNumber bool) error {
	headers, chosen := newLookup(f.header.Cells), map[int]*choice{}
	for _, c := range b.choices {
		i := headers.find(c.name)
		if n, err := strconv.Atoi(c.name); i < 0 && byNumber && err == nil && n <= len(f.specs) {
			i = n - 1
		}
		if i < 0 {
			continue
		}
		if other := chosen[i]; other != nil && other.spec != c.spec {
			return f.at(problem.Conflict, 0, i, "%v and %v give the column different roles: keep one", other.option, c.option)
		}
		s := &f.specs[i]
		s.role, s.part, s.owner = c.spec.role, c.spec.part, c.spec.owner
		chosen[i], c.used = c, true
		if c.option == stagesOption {
			c.name = f.header.Cells[i]
			b.chosenAt[c] = i
		}
	}
	return nil
}

// checkChoices refuses a name that fits no column, as the plan would else
// differ from what was asked for. Those of Options.Stages wait for the stages.
func (b *book) checkChoices(f *frame) error {
	for _, c := range b.choices {
		if !c.used && c.option != stagesOption {
			return f.at(problem.Unknown, 0, -1,
				"%v names %s, which is not one column: give one of %s, or its number",
				c.option, sheet.Quote(c.name), listNames(f.header.Cells))
		}
	}
	return nil
}

// listNames lists the first few names.
func listNames(names []string) string {
	const most = 12
	var quoted []string
	for _, name := range names {
		if len(quoted) == most {
			return strings.Join(quoted, ", ") + " and more"
		}
		if name != "" {
			quoted = append(quoted, sheet.Quote(name))
		}
	}
	return strings.Join(quoted, ", ")
}

// keepChosenStages puts the stages in the order of Options.Stages, and makes notes of the others.
func (r *reader) keepChosenStages() error {
	if len(r.book.Stages) == 0 {
		return nil
	}
	var names, stageOf []string
	for _, t := range r.stages {
		names, stageOf = append(names, t.name), append(stageOf, r.stageOfTiming(t))
	}
	var kept []*timing
	known := newLookup(names)
	for _, c := range r.book.choices {
		if c.option != stagesOption {
			continue
		}
		k := known.find(c.name)
		if at, ok := r.book.chosenAt[c]; ok && k < 0 {
			k = slices.IndexFunc(r.stages, func(t *timing) bool { return t.first().index == at })
		}
		var fit []*timing
		for n, t := range r.stages {
			// A stage's name stands for all its machines' columns, and for all its slots.
			ofStage := stageOf[n] != t.name && (stageOf[n] == c.name || k < 0 && key(stageOf[n]) == key(c.name))
			if n == k || ofStage || k >= 0 && t.first().derived && stageOf[n] == stageOf[k] {
				fit = append(fit, t)
			}
		}
		switch {
		case fit == nil:
			return r.at(problem.Unknown, 0, -1,
				"%v names %s, which is not one column: give some of %s", stagesOption, sheet.Quote(c.name), listNames(r.header.Cells))
		case slices.Contains(kept, fit[0]):
			return r.at(problem.Conflict, 0, -1, "%v names %s twice: give each stage once", stagesOption, sheet.Quote(c.name))
		}
		kept = append(kept, fit...)
	}
	for _, t := range r.stages {
		if !slices.Contains(kept, t) {
			t.demote(note)
		}
	}
	r.stages = kept
	return nil
}
