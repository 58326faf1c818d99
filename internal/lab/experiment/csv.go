package experiment

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/internal/files/safefile"
	"github.com/flowcast/flowcast/internal/files/sheet"
)

const (
	resultsFile = "results.csv"
	frontsFile  = "fronts.csv"
)

// writeTables replaces the CSV files by what the journal holds.
func (r *Record) writeTables() error {
	t := r.Tables()
	results, succeeded := [][]string{t.Runs.header("status", "error", "run")}, t.Runs.Rows
	for _, run := range r.plan.manifest.Runs {
		switch o := r.outcomes[run.ID]; {
		case o == nil:
		case o.Error == "":
			results, succeeded = append(results, succeeded[0].cells("ok", "", run.ID)), succeeded[1:]
		default:
			missing := slices.Repeat([]float64{math.NaN()}, len(t.Runs.Responses))
			row := Row{Instance: run.Instance, Seed: run.Seed, Levels: run.Levels, Values: missing}
			results = append(results, row.cells("failed", o.Error, run.ID))
		}
	}
	err := r.writeCSV(resultsFile, results)
	if len(t.Fronts.Responses) == 0 {
		return err
	}
	fronts := [][]string{t.Fronts.header("run")}
	for _, row := range t.Fronts.Rows {
		fronts = append(fronts, row.cells(row.Run))
	}
	return errors.Join(err, r.writeCSV(frontsFile, fronts))
}

func (r *Record) writeCSV(name string, lines [][]string) error {
	data, err := sheet.ToCSV(lines)
	if err != nil {
		return err
	}
	return safefile.WriteBytes(filepath.Join(r.dir, name), data)
}

func (t *Table) header(more ...string) []string {
	return slices.Concat([]string{t.Block}, t.Factors, []string{"seed"}, t.Responses, more)
}

func (r *Row) cells(more ...string) []string {
	cells := slices.Concat([]string{r.Instance}, r.Levels, []string{strconv.FormatUint(r.Seed, 10)})
	for _, x := range r.Values {
		text := ""
		if !math.IsNaN(x) {
			text = strconv.FormatFloat(x, 'g', 12, 64)
		}
		cells = append(cells, text)
	}
	return append(cells, more...)
}
