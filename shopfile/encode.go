package shopfile

import (
	"fmt"
	"io"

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
	f, err := writerOfPath(path)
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
// with a space. The others hold less: they give each time the law that it inherits, and
// leave out the shop's own name and any law that no time takes. Each
// refuses a shop that it cannot hold, with an [*Error] and before writing anything. "lp" gives
// the MILP of total tardiness for other solvers, and is not read back. Where its numbers
// may be too far apart for a solver's default tolerances, a comment at its top warns.
func Encode(w io.Writer, s *shop.Shop, format string) error {
	if w == nil {
		return inFile("", problem.New(problem.Missing, "", "the writer is nil: give one such as os.Stdout"))
	}
	f, err := writerNamed(format)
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

func (f writer) encode(s *shop.Shop) ([]byte, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	data, err := f.write(s)
	if err != nil && f.name != lpFormat {
		return nil, fmt.Errorf("%w: write a .json file, which holds every shop", err)
	}
	return data, err
}

func writeCSV(s *shop.Shop) ([]byte, error) {
	held := table.CSVFields()
	if table.IsLong(s) {
		held = append(held, "Stage.Machines", "Machine.Name")
	}
	if lost := unheld(held, s.Split()...); len(lost) > 0 {
		return nil, cannotHold("a CSV table cannot hold", lost)
	}
	return table.WriteCSV(s)
}

func writeXLSX(s *shop.Shop) ([]byte, error) {
	if lost := unheld(table.WorkbookFields(), s.Split()...); len(lost) > 0 {
		return nil, cannotHold("a workbook cannot hold", lost)
	}
	return table.WriteXLSX(s)
}

func writeTaillard(s *shop.Shop) ([]byte, error) {
	// What a table cannot hold either is named first, as it rules out more formats.
	if lost := append(unheld(table.CSVFields(), s.Split()...), unheld([]string{"Operation.Mean"}, s)...); len(lost) > 0 {
		return nil, cannotHold("the Taillard layout holds only times, and not", lost)
	}
	return bench.WriteTaillard(s), nil
}
