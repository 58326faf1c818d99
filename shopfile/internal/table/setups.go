package table

import (
	"errors"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// maxSetups bounds the setups of all stages together. Stages may share a matrix, but each is checked.
const maxSetups = 100_000_000

// countSetups adds a matrix of n rows to the count, and refuses it past the limit.
func (b *book) countSetups(s *side, n int) error {
	b.setups += n * n
	if b.setups > maxSetups {
		return s.at(problem.OverLimit, 0, -1, "the setups of all stages are past the limit of %d: give them by family", maxSetups)
	}
	return nil
}

// firstRow labels the setups before a machine's first job.
const firstRow = "first"

var (
	firstNames = set("first, start, initial, none, idle, 0, inicio, inicial, primero, anfang, erster")
	// fillers may stand in the name of a sheet of setups beside the stage's.
	fillers = set("time, times, matrix, table, for, at, all, stages, sheet, tiempo, tiempos, de, matriz, zeit, zeiten, set, up, ups")
)

type stageOf struct {
	plant *shop.Shop
	name  string
}

// setupRule is what a stages sheet says of a stage's setups.
type setupRule struct {
	law     dist.Law
	needJob bool
	fault   error
}

// Setups of a higher rank replace those of a lower one.
const (
	rankOfAll = 1 + iota
	rankOfStage
	rankOfFile // added to either
)

func namesSetups(name string) bool {
	return slices.ContainsFunc(strings.Fields(strings.ReplaceAll(key(name), "set up", "setup")), func(w string) bool {
		return setupNames[word(strings.TrimRight(w, "0123456789"))]
	})
}

// columnLabels are the headers to the right of the corner.
func (f *frame) columnLabels() []string {
	return f.header.Cells[min(f.corner()+1, f.header.Width()):f.header.Width()]
}

// labels are the jobs or families that a matrix or a list names.
func (s *side) labels() []string {
	if l := s.asSetupList(); l != nil {
		labels, _ := l.labels()
		return labels
	}
	return s.columnLabels()
}

// labelsFit reports whether a matrix or a list names all of a shop's jobs, or all their families. It reads no numbers.
func (s *side) labelsFit(f *shop.Shop) bool {
	known := newLookup(s.labels())
	_, noJob := places(known, f, f.JobName)
	_, noFamily := places(known, f, func(j int) string { return f.Jobs[j].Family })
	return noJob < 0 || noFamily < 0
}

// isMatrix reports whether the rows are labelled as the columns are.
func (s *side) isMatrix() bool {
	at, labels := s.corner(), s.columnLabels()
	columns, met := newLookup(labels), 0
	for _, row := range s.rows {
		if columns.find(row.Cell(at)) >= 0 {
			met++
		}
	}
	return met > 1 && met == len(labels) && len(s.rows) <= met+1
}

// stageText is the stage that a sheet of setups names, or empty for all.
func (s *side) stageText(known func(string) bool) (string, error) {
	words := slices.DeleteFunc(strings.Fields(key(s.sheet.Name)), func(w string) bool { return setupNames[word(w)] })
	whole := strings.Join(words, " ")
	rest := strings.Join(slices.DeleteFunc(words, func(w string) bool { return fillers[word(w)] }), " ")
	if s.stage != "" && !known(s.stage) {
		return "", s.at(problem.Unknown, 0, -1, "the shop has no stage %s for these setups: correct the name", sheet.Quote(s.stage))
	}
	for _, name := range []string{s.stage, s.sheet.Name, whole, rest, s.header.Cell(s.corner())} {
		if known(name) {
			return name, nil
		}
	}
	if rest != "" && namesSetups(s.sheet.Name) {
		return "", s.at(problem.Unknown, 0, -1, "the sheet's name has %s, which is no stage: "+
			"call it setups for all stages or as in \"setups Paint\" for one, or give %v for it", sheet.Quote(rest), ignoreOption)
	}
	return "", nil
}

func (b *book) addSetups(whole *shop.Shop) error {
	stagesOf := stageLookups(whole)
	known := func(name string) bool {
		return slices.ContainsFunc(parts(whole), func(f *shop.Shop) bool { return stagesOf[f].find(name) >= 0 })
	}
	b.splitSetupLists()
	for _, s := range b.of(Setups) {
		if s.claimed {
			continue
		}
		if s.guessed && !slices.ContainsFunc(parts(whole), s.labelsFit) {
			s.reason = s.at(problem.Invalid, 0, -1, "%w", errLabels)
			continue
		}
		name, err := s.stageText(known)
		if err != nil {
			return err
		}
		if err := b.assignSetups(s, whole, stagesOf, name); err != nil {
			return err
		}
	}
	for _, f := range parts(whole) {
		for _, st := range f.Stages {
			if rule, ok := b.rules[stageOf{f, st.Name}]; ok && st.Setups == nil {
				return rule.fault
			} else if ok {
				st.Setups.Law, st.Setups.NeedJob = rule.law, rule.needJob
			}
		}
	}
	return nil
}

// assignSetups gives a sheet's setups to the stage of that name in each factory, or to all stages.
func (b *book) assignSetups(s *side, whole *shop.Shop, stagesOf map[*shop.Shop]lookup, name string) error {
	rank := rankOfAll
	if name != "" {
		rank = rankOfStage
	}
	if s.given {
		rank += rankOfFile
	}
	for _, f := range parts(whole) {
		stages, only := f.Stages, ""
		if k := stagesOf[f].find(name); k >= 0 {
			stages, only = stages[k:k+1], stages[k].Name
		} else if name != "" {
			continue
		}
		setups, err := b.readSetups(s, f, only)
		if err != nil && s.guessed && !s.used && errors.Is(err, errLabels) {
			s.reason = err
			return nil
		}
		if place, cause := problem.Split(err); cause != nil && s.guessed {
			return problem.At(place, problem.Phrase(
				"%w; the sheet was taken for setups, so give %v for it if it holds none", cause, ignoreOption))
		}
		if err != nil {
			return err
		}
		for k := range stages {
			at := stageOf{f, stages[k].Name}
			if stages[k].NoMachine && name != "" {
				return s.at(problem.Conflict, 0, -1,
					"the stage %s needs no machine, and so has no setups: remove them, or give it machines", sheet.Quote(at.name))
			} else if stages[k].NoMachine {
				continue
			}
			if b.ranks[at] == rank {
				return s.at(problem.Conflict, 0, -1,
					"another table gives the setups of the same stages: name each table's stage, as in a sheet \"setups Paint\" or %v",
					setupTableOption.To("Paint=FILE"))
			}
			if err := b.countSetups(s, len(setups.Times)); err != nil {
				return err
			}
			if b.ranks[at] < rank {
				b.ranks[at], stages[k].Setups = rank, new(*setups)
			}
		}
	}
	if s.guessed && s.asSetupList() == nil {
		where := "every stage"
		if name != "" {
			where = "the stage " + sheet.Quote(name)
		}
		s.warn(0, -1,
			"the sheet was read as the setups at %s, each row being the job before: give %v for it if it is not", where, ignoreOption)
	}
	return nil
}
