package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast/internal/files/fit"
	"github.com/flowcast/flowcast/internal/files/report"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// historyReader holds the flags that say how to read past times. Beside a shop's own
// flags, their names take a prefix.
type historyReader struct {
	fit.Options
	prefix string
}

func (r *historyReader) add(flags *pflag.FlagSet, prefix string) {
	r.prefix = prefix
	flags.Func(prefix+"column", "name a column of the history, as `ROLE=NAME`; may be repeated\n("+strings.Join(fit.Roles(), ", ")+")", r.nameColumn)
	flags.StringVar(&r.Sheet, prefix+"sheet", "", "the `NAME` of the history's sheet in a workbook")
	flags.StringVar(&r.Encoding, prefix+"encoding", "", "the `NAME` of the history's encoding, as windows-1251")
	parsed(flags, &r.Decimal, prefix+"decimal", func(text string) (byte, error) {
		if mark, ok := map[string]byte{"point": '.', "comma": ','}[strings.ToLower(text)]; ok {
			return mark, nil
		}
		return 0, errors.New("use point or comma")
	}, "the history's decimal `MARK`: point or comma")
	parsed(flags, &r.Unit, prefix+"unit", func(text string) (time.Duration, error) {
		if unit := unitOf(text); unit > 0 {
			return unit, nil
		}
		return 0, errors.New("use seconds, minutes, hours or days")
	}, "the `UNIT` into which past times such as 1:30 are turned")
}

func unitOf(text string) time.Duration {
	length, _ := time.ParseDuration(text) // 0 for a word
	return cmp.Or(sheet.Unit(text), length)
}

func (r *historyReader) nameColumn(text string) error {
	role, name, _ := strings.Cut(text, "=")
	column := fit.Column{Name: strings.TrimSpace(name), Role: strings.ToLower(strings.TrimSpace(role))}
	if column.Name == "" || !slices.Contains(fit.Roles(), column.Role) {
		return fmt.Errorf("use ROLE=NAME, as in actual=Istzeit, with one of the roles %s", strings.Join(fit.Roles(), ", "))
	}
	for _, other := range r.Columns {
		if strings.EqualFold(other.Name, column.Name) || other.Role == column.Role && column.Role != "ignore" {
			return fmt.Errorf("%s=%s is given already; keep one of the two", other.Role, other.Name)
		}
	}
	r.Columns = append(r.Columns, column)
	return nil
}

// read takes its unit from the shop, if there is one and the flags give none.
func (r *historyReader) read(c *console, arg string, s *shop.Shop) (*fit.History, error) {
	options := r.Options
	if s != nil {
		options.Unit = cmp.Or(options.Unit, unitOf(s.Split()[0].Clock.Unit))
	}
	in, err := c.open(arg)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	data, err := io.ReadAll(io.LimitReader(in, sheet.MaxBytes+1))
	switch {
	case err != nil:
		return nil, badInput("%s: %w; name a file that can be read", inputName(arg), cause(err))
	case len(data) > sheet.MaxBytes:
		return nil, badInput("%s: it is past the limit of %d MiB; keep the recent times", inputName(arg), sheet.MaxBytes>>20)
	}
	h, err := fit.Read(data, options)
	if err != nil {
		return nil, badInput("%s", r.about(arg, err.Error()))
	}
	return h, nil
}

// about puts the file before a message, and spells the flags in it as this command does.
func (r *historyReader) about(arg, message string) string {
	for _, flag := range []string{"column", "sheet", "encoding", "decimal", "unit"} {
		message = strings.ReplaceAll(message, " --"+flag, " --"+r.prefix+flag)
	}
	return inputName(arg) + ": " + message
}

func (r *historyReader) warn(c *console, arg string, warnings []string) {
	for _, w := range warnings {
		c.warn(r.about(arg, w))
	}
}

// historyFlags take a shop's laws from past times.
type historyFlags struct {
	file, law string
	keepMeans bool
	reader    historyReader
}

func (f *historyFlags) add(flags *pflag.FlagSet) {
	parsed(flags, &f.file, "history", func(name string) (string, error) {
		if name == "" {
			return "", errors.New("name a file of past times")
		}
		return name, nil
	}, "take the stages' laws from the past times in `FILE`, and correct the means;\n"+
		"--history-column, -sheet, -encoding, -decimal and -unit are as for fit")
	parsed(flags, &f.law, "history-law", func(text string) (string, error) {
		if text = strings.ToLower(text); text != "best" && text != "empirical" {
			return "", errors.New("use best for the law that fits best, or empirical to draw the past ratios")
		}
		return text, nil
	}, "the `KIND` of law from the history: best (default) or empirical")
	flags.BoolVar(&f.keepMeans, "keep-means", false, "do not correct the means by the history's bias")
	reading := pflag.NewFlagSet("", pflag.ContinueOnError)
	f.reader.add(reading, "history-")
	reading.VisitAll(func(flag *pflag.Flag) { flag.Hidden = true })
	flags.AddFlagSet(reading)
}

// applyLaws applies the flags' laws and any history, which wins at the stages that it covers.
func (f *shopFlags) applyLaws(c *console, source *shopfile.Source, args []string) error {
	changes, err := f.history.changes(c, source.Shop, args)
	if err != nil {
		return err
	}
	// The file's laws go first, so that --times does not warn of those that the history replaces.
	replaced, corrected := false, false
	for _, change := range changes {
		replaced = change.ClearLaws() || replaced
		corrected = corrected || change.Factor != 1
	}
	c.warn(f.laws.apply(source.Shop)...)
	if changes == nil {
		return nil
	}
	name, stages := inputName(f.history.file), 0
	for _, part := range source.Shop.Split() {
		stages += len(part.Stages)
	}
	if !f.laws.Times.IsZero() && len(changes) == stages {
		c.warn("--times has no effect, as the history gives every stage its law")
	}
	if replaced {
		c.note("From %s, in place of the file's own laws:", name)
	} else {
		c.note("From %s:", name)
	}
	for _, change := range changes {
		change.Apply()
		c.note("  %s", report.FitChange(change))
	}
	if corrected {
		c.note("The means are corrected by how past times compare with their plans; --keep-means turns that off.")
		source.Name += ", means corrected by " + name
	}
	return nil
}

func (f *historyFlags) changes(c *console, s *shop.Shop, args []string) ([]fit.Change, error) {
	r := &f.reader
	switch {
	case f.file == "" && (f.law != "" || f.keepMeans || r.Columns != nil || r.Sheet+r.Encoding != "" || r.Decimal != 0 || r.Unit != 0):
		return nil, badInput("--keep-means and the flags that begin with --history- need past times; add --history FILE")
	case f.file == "":
		return nil, nil
	case f.file == standardStream && slices.Contains(args, standardStream):
		return nil, errTwoStreams
	}
	h, err := r.read(c, f.file, s)
	if err != nil {
		return nil, err
	}
	changes, warnings, err := h.Changes(s, fit.Use{Empirical: f.law == "empirical", KeepMeans: f.keepMeans, Threads: runtime.GOMAXPROCS(0)})
	r.warn(c, f.file, warnings)
	if err != nil {
		return nil, badInput("%s", r.about(f.file, err.Error()))
	}
	return changes, nil
}

var errTwoStreams = badInput("standard input can be read only once; give the shop or the history as a file")
