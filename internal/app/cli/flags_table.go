package cli

import (
	"errors"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/shopfile"
)

// tableFlags settle what a table leaves open.
type tableFlags struct {
	// files are the side tables, which are read once all flags are known.
	files []shopfile.Table
}

func (f *tableFlags) add(flags *pflag.FlagSet, o *shopfile.Options) {
	flags.StringVar(&o.Sheet, "sheet", "", "the `NAME` or number of the workbook's sheet with the times")
	parsed(flags, &o.Columns, "column", func(text string) ([]shopfile.Column, error) {
		role, name, _ := strings.Cut(text, "=")
		if name = strings.TrimSpace(name); name == "" {
			return nil, errors.New("use ROLE=NAME, as in due=Liefertermin")
		}
		return append(o.Columns, shopfile.Column{Name: name, Role: strings.TrimSpace(role)}), nil
	}, "a column's role, as `ROLE=NAME`: due=Termin; may be repeated")
	columnList(flags, &o.Stages, "stages", "the stages' columns in route order, a `LIST`")
	columnList(flags, &o.Ignore, "ignore", "columns and sheets to leave out, a `LIST`")
	yesOrNo(flags, &o.Transpose, "transpose", "the table's jobs are columns (default: detected)")
	yesOrNo(flags, &o.Header, "header", "the table has a header (default: detected)")
	flags.StringVar(&o.PerUnit, "per-unit", "", "multiply the times by the quantity in this `COLUMN`")
	flags.StringVar(&o.Decimal, "decimal", "", "the table's decimal `MARK`: point or comma")
	flags.StringVar(&o.Encoding, "encoding", "", "the `NAME` of the text's encoding, as windows-1251")
	for _, side := range [][3]string{
		{"jobs-table", "jobs", "a `FILE` of due dates and other details, joined by job"},
		{"setup-table", "setups", "a `FILE` of setups for all stages, or STAGE=FILE for one"},
		{"stages-table", "stages", "a `FILE` of the stages' machines, laws and breakdowns"},
		{"levels-table", "levels", "a `FILE` of the customers' and products' levels"},
	} {
		parsed(flags, &f.files, side[0], func(text string) ([]shopfile.Table, error) {
			table := shopfile.Table{Kind: side[1], Name: text}
			if stage, path, found := strings.Cut(text, "="); found && table.Kind == "setups" {
				if _, err := os.Stat(text); err != nil { // a file's own name may hold a =
					table.Stage, table.Name = strings.TrimSpace(stage), strings.TrimSpace(path)
				}
			}
			if table.Name == "" || table.Name == standardStream {
				return nil, errors.New("name a file")
			}
			return append(f.files, table), nil
		}, side[2])
	}
}

func columnList(flags *pflag.FlagSet, target *[]string, name, usage string) {
	parsed(flags, target, name, func(text string) ([]string, error) {
		names, err := sheet.SplitList(text)
		if err != nil || len(names) == 0 {
			return nil, errors.New(`use names with commas between, and "quotes" around one that holds a comma`)
		}
		return append(*target, names...), nil
	}, usage)
}

// yesOrNo is a switch that stays nil unless it is given.
func yesOrNo(flags *pflag.FlagSet, target **bool, name, usage string) {
	flags.BoolFunc(name, usage, func(text string) error {
		yes, err := strconv.ParseBool(text)
		if err != nil {
			return errors.New("use true or false")
		}
		*target = &yes
		return nil
	})
}

// complete adds to the options the side tables, and what the clock's flags say of times and dates.
func (f *tableFlags) complete(o *shopfile.Options, clock *clockFlags) (err error) {
	if o.Unit, o.Tables = clock.unit, f.files; clock.order != calendar.AnyOrder {
		o.Dates = clock.order.String()
	}
	for i, table := range o.Tables {
		if o.Tables[i].Data, err = readTable(table.Name); err != nil {
			return err
		}
	}
	return nil
}

// readTable stops just past the limit, which shopfile then names.
func readTable(path string) (data []byte, err error) {
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(file, sheet.MaxBytes+1))
	}
	if err != nil {
		return nil, badInput("%s: %w; name a file that can be read", path, cause(err))
	}
	return data, nil
}
