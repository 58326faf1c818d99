package shopfile

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/flowcast/flowcast/internal/sheet"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile/internal/bench"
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
	f, err := formatNamed(formats, o.Format)
	if o.Format != "" && err != nil {
		return err
	}
	data, err := io.ReadAll(io.LimitReader(r, sheet.MaxBytes+1))
	if err != nil {
		return unreadable(err)
	}
	if len(data) > sheet.MaxBytes {
		return fmt.Errorf("it is larger than the limit of %d MB: split the shop", sheet.MaxBytes>>20)
	}
	text, warnings, err := sheet.Text(data, "")
	if err != nil {
		return err
	}
	if strings.TrimSpace(text) == "" {
		return errors.New("it is empty, so there are no jobs: give a header, such as job,Cut,Paint, and a row for each job")
	}
	if o.Format == "" {
		f = detect(text)
	}
	src.Format, src.Warnings = f.name, warnings
	shops, err := f.read(src, text, o)
	if err != nil {
		return err
	}
	if err := src.pick(shops, o.Instance); err != nil {
		return err
	}
	return src.Shop.Validate()
}

func readTable(src *Source, text string, _ Options) ([]*shop.Shop, error) {
	g, err := sheet.FromCSV(text)
	if err != nil {
		return nil, err
	}
	reading, err := table.Read(g)
	if err != nil {
		return nil, err
	}
	for _, c := range reading.Columns {
		src.Columns = append(src.Columns, Column(c))
	}
	src.Warnings = append(src.Warnings, reading.Warnings...)
	return []*shop.Shop{reading.Shop}, nil
}

// readBenchmark reads the layout that the source names, or else the one that fits.
func readBenchmark(src *Source, text string, _ Options) ([]*shop.Shop, error) {
	var reading bench.Reading
	var err error
	if src.Format == "" {
		reading, err = bench.Detect(text)
	} else {
		reading, err = bench.Read(text, src.Format)
	}
	src.Format = reading.Layout
	src.Warnings = append(src.Warnings, reading.Warnings...)
	return reading.Shops, err
}
