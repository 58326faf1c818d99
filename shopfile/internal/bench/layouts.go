// Package bench reads and writes the layouts of published benchmark files.
package bench

import (
	"reflect"
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// Reading is what a file holds under one layout.
type Reading struct {
	Layout   string
	Shops    []*shop.Shop
	Warnings []error
	// The rest count only where the layout was not named.
	caution  error  // becomes a warning
	doubt    string // why the file may be another one, cut short; it is then refused
	unlikely bool   // any other reading is preferred
}

type layout struct {
	name string
	// read adds at least one shop to the lines' reading.
	read func(*lines) error
}

// TaillardLayout names the only layout that is also written.
const TaillardLayout = "taillard"

// Of layouts that fit a faulty file equally far, the first explains the fault.
var layouts = []layout{
	{TaillardLayout, readTaillard},
	{"vrf", readVRF},
	{"reldue", readReldue},
	{"ssd", readSSD},
	{"hybrid-jobs", afterSize(readHybridByJob)},
	{"hybrid-stages", afterSize(readHybridByStage)},
	{"tardiness", afterSize(readTardiness)},
	{"setups", afterSize(readSetups)},
	{"liefooghe", afterSize(readLiefooghe)},
	{"job-rows", afterSize(readJobRows)},
	{orlibLayout, readORLib},
	{windowsLayout, readWindows},
	{flexibleLayout, afterSize(readFlexible)},
	{fjsLayout, readFJS},
}

// afterSize makes the reader of a layout that opens with the numbers of jobs and stages.
func afterSize(read func(l *lines, jobs, stages int) error) func(*lines) error {
	return func(l *lines) error {
		jobs, stages, err := l.size()
		if err != nil {
			return err
		}
		return read(l, jobs, stages)
	}
}

// Layouts returns the names of the layouts.
func Layouts() []string {
	var names []string
	for _, y := range layouts {
		names = append(names, y.name)
	}
	return names
}

// Fits reports whether text begins as a benchmark file does.
func Fits(text string) bool { return len(candidates(text)) > 0 }

// candidates goes by the words that open a file. Most layouts have none.
func candidates(text string) []layout {
	only := func(name string) []layout { return []layout{named(name)} }
	l := scan(text)
	labelled := l.skip(sizeLabel)
	switch size := len(l.integers()); {
	case size == 5, labelled && size == 2:
		return only(TaillardLayout)
	case size == 1 && !labelled:
		l.next()
		if len(l.integers()) != 1 {
			return nil
		}
		fallthrough
	case size == 2:
		return slices.DeleteFunc(slices.Clone(layouts), func(y layout) bool { return y.name == orlibLayout || y.name == windowsLayout })
	case l.windowsMark():
		return only(windowsLayout)
	case isORLib(l):
		return only(orlibLayout)
	case !labelled && scan(text).opensFJS():
		return only(fjsLayout)
	}
	return nil
}

func named(name string) layout {
	return layouts[slices.IndexFunc(layouts, func(y layout) bool { return y.name == name })]
}

func (y layout) try(text string) (*lines, error) {
	l := scan(text)
	l.Layout = y.name
	return l, y.read(l)
}

// Read reads text in one of [Layouts].
func Read(text, layout string) (Reading, error) {
	l, err := named(layout).try(text)
	return l.Reading, err
}

// Detect reads a text that [Fits] in the layout that accounts for all of it. It
// refuses a text that two layouts read as different shops, but prefers a flow shop to a flexible job shop.
func Detect(text string) (Reading, error) {
	var sure, doubtful, jobShops []Reading
	var closest *lines
	var fault error
	tried := candidates(text)
	for _, y := range tried {
		switch l, err := y.try(text); {
		case err == nil && IsJobShop(y.name):
			jobShops = append(jobShops, l.Reading)
		case err == nil && l.doubt == "":
			sure = append(sure, l.Reading)
		case err == nil:
			doubtful = append(doubtful, l.Reading)
		case closest == nil || l.fit > closest.fit:
			closest, fault = l, err
		}
	}
	switch {
	case len(sure) > 0:
		reading, err := choose(sure)
		if err == nil && len(jobShops) > 0 {
			reading.Warnings = append(reading.Warnings, problem.New(problem.Ambiguous, "",
				"the file was read as a flow shop, but is also a whole flexible job shop: confirm the first with %v, or give %v",
				FormatOption.To(reading.Layout), formatsOf(jobShops)))
		}
		return reading, err
	case len(doubtful) > 0:
		return Reading{}, problem.New(problem.Ambiguous, "",
			"%s: get the whole file or, if this is all of it, give %v", doubtful[0].doubt, formatsOf(append(doubtful, jobShops...)))
	case len(jobShops) > 0:
		return choose(jobShops)
	}
	// Passing the size alone tells nothing of the layout.
	const sizeChecks = 2
	switch place, cause := problem.Split(fault); {
	case place.Row == 0:
	case len(tried) == 1 && closest.Layout == fjsLayout:
		fault = problem.At(place, problem.Phrase(
			"%w (with three numbers above a longer row, it was read as %s; %v names another format)", cause, fjsLayout, FormatOption))
	case len(tried) > 1 && closest.fit > sizeChecks:
		fault = problem.At(place, problem.Phrase(
			"%w (of the layouts, %s fits best; %v names another)", cause, closest.Layout, FormatOption))
	}
	return Reading{}, fault
}

func choose(readings []Reading) (Reading, error) {
	if likely := slices.DeleteFunc(slices.Clone(readings), func(r Reading) bool { return r.unlikely }); len(likely) > 0 {
		readings = likely
	}
	first := readings[0]
	if slices.ContainsFunc(readings[1:], func(r Reading) bool { return !reflect.DeepEqual(r.Shops, first.Shops) }) {
		return Reading{}, problem.New(problem.Ambiguous, "",
			"it fits %d layouts, which give different shops: say which it has with %v", len(readings), formatsOf(readings))
	}
	if first.caution != nil {
		first.Warnings = append(first.Warnings, first.caution)
	}
	return first, nil
}

// FormatOption is the option that names a layout.
var FormatOption = problem.Setting{Field: "format"}

// formatsOf names the option that picks each reading, with "or" between.
func formatsOf(readings []Reading) error {
	list := problem.Phrase("%v", FormatOption.To(readings[0].Layout))
	for _, r := range readings[1:] {
		list = problem.Phrase("%v or %v", list, FormatOption.To(r.Layout))
	}
	return list
}

const maxShops = 10_000

// add keeps one of several shops of a file; cells counts their operations.
func (l *lines) add(s *shop.Shop, cells *int) error {
	*cells += len(s.Jobs) * len(s.Stages)
	if *cells > sheet.MaxCells || len(l.Shops) == maxShops {
		return l.fault(problem.OverLimit, "the file is past the limits of %d shops and %d operations: split it", maxShops, sheet.MaxCells)
	}
	l.Shops = append(l.Shops, s)
	return nil
}

// last keeps the only shop of a file, which must end after the part named and any bounds.
func (l *lines) last(s *shop.Shop, part string) error {
	l.Shops = []*shop.Shop{s}
	l.skipClosingBounds(s)
	return l.end(part)
}
