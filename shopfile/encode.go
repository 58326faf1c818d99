package shopfile

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/safefile"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile/internal/bench"
	"github.com/flowcast/flowcast/shopfile/internal/table"
)

// Write saves the shop at path, whole or not at all. The extension gives the
// format: .csv, .xlsx, .json, .txt for Taillard's layout, or .lp.
// It refuses what [Encode] refuses.
func Write(path string, s *shop.Shop) error {
	f, err := formatOfPath(path)
	if err != nil {
		return inFile(path, err)
	}
	data, err := f.encode(s)
	if err != nil {
		return inFile(path, err)
	}
	return safefile.WriteBytes(path, data)
}

// Encode writes the shop as "csv", "xlsx", "json" or "taillard". JSON holds every
// valid shop, and so does a workbook but for odd names, such as one that begins
// with a space. The others hold less, and leave out the shop's own name. Each
// refuses a shop that it cannot hold, with an [*Error] and before writing anything. "lp" gives
// the MILP of total tardiness for other solvers, and is not read back. Where its numbers
// may be too far apart for a solver's default tolerances, a comment at its top warns.
func Encode(w io.Writer, s *shop.Shop, format string) error {
	f, err := formatNamed(writable, format)
	if err != nil {
		return inFile("", err)
	}
	data, err := f.encode(s)
	if err != nil {
		return inFile("", err)
	}
	_, err = w.Write(data)
	return err
}

func (f format) encode(s *shop.Shop) ([]byte, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	data, err := f.write(s)
	if err != nil && f.name != lpFormat.name {
		return nil, fmt.Errorf("%w: write a .json file, which holds every shop", err)
	}
	return data, err
}

func writeTable(s *shop.Shop) ([]byte, error) {
	if lost := beyondTable(s); len(lost) > 0 {
		return nil, problem.New(problem.Unsupported, "", "a CSV table cannot hold the shop's %s", strings.Join(lost, ", "))
	}
	return table.WriteCSV(s)
}

func writeTaillard(s *shop.Shop) ([]byte, error) {
	if lost := append(beyondTable(s), beyondTimes(s)...); len(lost) > 0 {
		return nil, problem.New(problem.Unsupported, "",
			"the Taillard layout holds only times, and not the shop's %s", strings.Join(lost, ", "))
	}
	return bench.WriteTaillard(s), nil
}

// features is a set of names, in the order first met.
type features []string

func (f *features) add(name string, present bool) {
	if present && !slices.Contains(*f, name) {
		*f = append(*f, name)
	}
}

// beyondTable lists what the shop has that belongs to no one job.
func beyondTable(s *shop.Shop) features {
	var f features
	for _, part := range s.Split() {
		for _, stage := range part.Stages {
			f.add("parallel machines", stage.Machines > 1)
			f.add("busy machines", slices.ContainsFunc(stage.BusyUntil, func(t float64) bool { return t > 0 }))
			f.add("busy machines", slices.ContainsFunc(stage.BusyUntilDates, func(d shop.Date) bool { return d != "" }))
			f.add("setups", stage.Setups != nil)
			f.add("breakdowns", stage.Breakdowns != nil)
		}
		f.add("correlation", part.Correlation != 0)
		f.add("start", part.Clock.Start != "")
		f.add("unit", part.Clock.Unit != "")
		f.add("time zone", part.Clock.Zone != "")
		f.add("shifts", part.Calendar.Shifts != "")
		f.add("holidays", len(part.Calendar.Holidays) > 0)
		for _, im := range []shop.Importance{part.Customers, part.Products} {
			f.add("number of importance levels", im.Levels != 0)
			f.add("penalties", im.Penalties != nil)
		}
	}
	return f
}

// beyondTimes lists what else the shop has besides fixed times.
func beyondTimes(s *shop.Shop) features {
	var f features
	f.add("factories", len(s.Factories) > 0)
	f.add("holding cost", s.HoldingCost != nil)
	for k := range s.Stages {
		f.add("stage names", s.StageName(k) != "M"+strconv.Itoa(k+1))
	}
	for j, job := range s.Jobs {
		f.add("job names", s.JobName(j) != strconv.Itoa(j+1))
		f.add("releases", job.Release != 0 || job.ReleaseDate != "")
		f.add("due dates", job.Due != nil || job.DueDate != "")
		f.add("running jobs", job.OnMachine != 0)
		f.add("weights", job.Weight != nil)
		f.add("families", job.Family != "")
		f.add("importance levels", job.Customer != 0 || job.Product != 0)
		f.add("notes", len(job.Notes) > 0)
		for k, op := range job.Operations {
			f.add("skipped stages", op.Skip)
			f.add("uncertain times", !op.Skip && !op.Law.Or(s.Stages[k].Law).Or(s.Laws.Times).IsFixed())
		}
	}
	return f
}
