package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
)

func namesWait(header string) bool {
	bare, _ := splitUnit(header)
	return waitNames[word(withoutUnit(header))] || waitNames[word(bare)]
}

// findWait marks the long form's column of waits, and its companions. A column of text under that name is a note.
func (l *long) findWait() {
	l.wait = l.column(wait)
	var companions []int
	for i, header := range l.header.Cells {
		s := &l.specs[i]
		switch owner, p := splitPart(header); {
		case s.role == companion && namesWait(s.owner), s.role == unknown && p != "" && namesWait(owner):
			companions, s.part = append(companions, i), cmp.Or(s.part, p)
		case l.wait < 0 && s.role == unknown && namesWait(header) && l.holdsTimes(i):
			l.wait = i
		}
	}
	is := func(p part) int {
		return slices.IndexFunc(companions, func(i int) bool { return l.specs[i].part == p })
	}
	if at := is(partMin); l.wait < 0 && at >= 0 && is(partMax) < 0 {
		l.wait = companions[at] // "wait min" alone is in minutes
	}
	if l.wait >= 0 {
		l.specs[l.wait].waits = true
	}
	for _, i := range companions {
		l.specs[i].waits = l.wait >= 0 || l.holdsTimes(i)
	}
}

func (l *long) hasWaits() bool {
	return slices.ContainsFunc(l.specs, func(s spec) bool { return s.waits })
}

// waitedAfter takes the stage's name from "Paint wait" or "wait after Paint". It is empty for "wait" alone.
func waitedAfter(header string) (stage string, isWait bool) {
	if namesWait(header) {
		return "", true
	}
	const longest = 4 // words that say wait
	bare, _ := splitUnit(header)
	words := strings.Fields(key(bare))
	for n := min(longest, len(words)-1); n > 0; n-- {
		if waitNames[word(strings.Join(words[:n], " "))] {
			return strings.Join(words[n:], " "), true
		}
		if at := len(words) - n; waitNames[word(strings.Join(words[at:], " "))] {
			return strings.Join(words[:at], " "), true
		}
	}
	return "", false
}

// nameRepeatedWaits reads "Cut,wait,Weld,wait" as "Cut,Cut wait,Weld,Weld wait".
func (f *frame) nameRepeatedWaits() {
	headers, count := f.header.Cells, map[string]int{}
	for _, header := range headers {
		count[header]++
	}
	for i := 1; i < len(headers); i++ {
		if count[headers[i]] > 1 && namesWait(headers[i]) && roleOf(headers[i-1]) == unknown {
			owner, _ := splitPart(headers[i-1])
			headers[i] = cmp.Or(owner, withoutUnit(headers[i-1])) + " " + headers[i]
		}
	}
}

// findWaits takes the waits from among the stages, and gives each to the time that it follows.
func (r *reader) findWaits() error {
	var stages []*timing
	byName, bySlot := map[string]*timing{}, map[int]*timing{}
	for _, t := range r.stages {
		if s := r.specs[t.first().index]; s.derived && !s.waits {
			bySlot[s.slot] = t
		} else if !s.derived {
			name, _ := cutPrefix(t.name, stagePrefix)
			bare, _ := splitUnit(name)
			byName[key(r.stageOfTiming(t))], byName[key(bare)], byName[key(withoutUnit(name))] = t, t, t
		}
	}
	for _, t := range r.stages {
		c := t.first()
		s := r.specs[c.index]
		name, isWait := waitedAfter(t.name)
		owner := byName[name]
		switch {
		case s.derived && s.waits:
			owner = bySlot[s.slot]
		case s.derived, s.role != wait && (!isWait || c.chosen && t.mean != nil || name != "" && owner == nil ||
			name == "" && len(r.book.Stages) > 0):
			if isWait && !s.derived && !c.chosen && len(r.book.Stages) == 0 && !strings.HasPrefix(key(t.name), "waiting ") {
				r.warn(0, c.index, "the column was read as a stage with a machine of its own: if it is a wait, "+
					`call it as in "Paint wait" after the stage that it follows, or give %v`,
					columnsOption.To(sheet.Quote("wait="+t.name)))
			}
			stages = append(stages, t)
			continue
		case name != "" && owner != nil:
		case len(stages) == 0 && s.role == wait:
			return c.fault(r.header, problem.New(problem.Missing, "", "no stage comes before the wait: move the column behind its stage"))
		case len(stages) == 0:
			r.warn(0, c.index,
				"the column was read as a stage with a machine of its own: call it release if the jobs wait before they start")
			stages = append(stages, t)
			continue
		default:
			owner, t.betweenStages = stages[len(stages)-1], true
			if s.role != wait {
				r.warn(0, c.index, "the column was read as a wait after %s, which needs no machine: call it %s to silence this, "+
					"or put %s before its name if it is a stage", sheet.Quote(owner.name), sheet.Quote(owner.name+" wait"), stagePrefix)
			}
		}
		if err := r.giveWait(owner, t); err != nil {
			return err
		}
	}
	r.stages = stages
	return nil
}

func (r *reader) giveWait(owner, t *timing) error {
	switch {
	case owner == nil:
		t.demote(unused)
		return nil
	case owner.wait != nil:
		return t.first().fault(r.header, problem.New(problem.Conflict, "",
			"this column and %s both give the wait after %s: remove one", sheet.Quote(owner.wait.name), sheet.Quote(owner.name)))
	case t.mean != nil:
		t.mean.role = wait
	}
	owner.wait = t
	return nil
}

// readWaits gives the route's last step the wait that any of a step's alternatives has. The step itself may not have been done.
func (r *reader) readWaits(f *floor, row sheet.Row, visits []visit, done bool) error {
	var from *timing
	for _, v := range visits {
		t := r.slots[v.slot].wait
		if t == nil {
			continue
		}
		given, err := r.readTime(row, t, 1)
		switch {
		case err != nil:
			return err
		case given.Skip, !done && given.Mean == 0:
			continue
		case !done && t.main().derived:
			return t.main().fault(row, problem.New(problem.Missing, "",
				"the row has a wait but no time: move the wait to the operation before, or give a time, which may be 0"))
		case !done && (!t.betweenStages || len(f.steps) == 0 || f.steps[len(f.steps)-1].Wait != nil):
			r.warnOnce(row, t.main(), "the job skips the stage, so the wait after it was left out: give it a time there, which may be 0")
			continue
		}
		step := &f.steps[len(f.steps)-1]
		if from != nil && (*step.Wait != given.Mean || !given.Law.IsZero() && !step.WaitLaw.IsZero() && !given.Law.Equal(step.WaitLaw)) {
			return t.main().fault(row, problem.New(problem.Conflict, "",
				"another machine of this step has a different wait: give a step one wait, whichever machine does it"))
		}
		from, step.Wait, step.WaitLaw = t, new(given.Mean), given.Law.Or(step.WaitLaw)
	}
	return nil
}
