package shopfile

import (
	"io"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile/internal/table"
)

// Decode reads a shop from r, such as standard input. The name stands for the
// file in messages.
func Decode(r io.Reader, name string, o Options) (*Source, error) {
	src := &Source{Name: name}
	if err := src.decode(r, o); err != nil {
		return nil, inFile(name, err)
	}
	return src, nil
}

func (src *Source) decode(r io.Reader, o Options) error {
	if _, err := findFormat(Formats(), o.Format); o.Format != "" && err != nil {
		return err
	}
	if r == nil {
		return problem.New(problem.Missing, "", "the reader is nil: give one such as os.Stdin")
	}
	src.Format = strings.ToLower(o.Format)
	data, err := io.ReadAll(io.LimitReader(r, sheet.MaxBytes+1))
	if err != nil {
		return unreadable(err)
	}
	if len(data) > sheet.MaxBytes {
		return errTooLarge
	}
	var text string
	if sheet.IsWorkbook(data) && (o.Format == "" || src.Format == xlsxFormat) {
		src.Format, text = xlsxFormat, string(data)
	} else if text, err = src.text(data, o.Encoding); err != nil {
		return err
	} else if o.Format == "" {
		src.Format = detect(text)
	}
	shops, err := readerOf(src.Format)(src, text, o)
	if err != nil {
		return err
	}
	if err := src.pick(shops, o.Instance); err != nil {
		return err
	}
	if err := src.Shop.Validate(); err != nil || src.Format == csvFormat || src.Format == xlsxFormat {
		return err
	}
	return src.extend(o)
}

func (src *Source) text(data []byte, encoding string) (string, error) {
	text, warnings, err := sheet.Decode(data, encoding)
	src.warn(warnings...)
	if err == nil && strings.TrimSpace(text) == "" {
		err = problem.New(problem.Missing, "",
			"it is empty, so there are no jobs: give a header, such as job,Cut,Paint, and a row for each job")
	}
	return text, err
}

var errTooLarge = problem.New(problem.OverLimit, "", "it is larger than the limit of %d MiB: split the shop", sheet.MaxBytes>>20)

// extend adds the side tables to a valid shop that is no table itself.
func (src *Source) extend(o Options) error {
	t, err := o.forTables(src)
	if err != nil {
		return err
	}
	warnings, err := table.Extend(src.Shop, t)
	src.warn(warnings...)
	if err != nil || len(o.Tables) == 0 {
		return err
	}
	return src.Shop.Validate()
}

func readCSV(src *Source, text string, o Options) ([]*shop.Shop, error) {
	s, err := sheet.FromCSV(text)
	if err != nil {
		return nil, err
	}
	return src.readSheets([]*sheet.Sheet{s}, o)
}

func readXLSX(src *Source, data string, o Options) ([]*shop.Shop, error) {
	if !sheet.IsWorkbook([]byte(data[:min(len(data), 8)])) {
		return nil, problem.New(problem.Conflict, "format", "it is text, and no workbook: leave the format out")
	}
	sheets, err := sheet.FromXLSX([]byte(data))
	if err != nil {
		return nil, err
	}
	return src.readSheets(sheets, o)
}

func (src *Source) readSheets(sheets []*sheet.Sheet, o Options) ([]*shop.Shop, error) {
	t, err := o.forTables(src)
	if err != nil {
		return nil, err
	}
	reading, err := table.Read(sheets, t)
	if err != nil {
		return nil, err
	}
	for _, c := range reading.Columns {
		src.Columns = append(src.Columns, Column(c))
	}
	src.warn(reading.Warnings...)
	return []*shop.Shop{reading.Shop}, nil
}
