package web

import (
	"bytes"
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/shopfile"
)

// file is a shop's file, and how to read it. Name only stands for it in messages.
type file struct {
	Name string `json:"name"`
	// Text or Data holds the content.
	Text string `json:"text"`
	Data []byte `json:"data"`

	Format    string `json:"format"`
	Instance  string `json:"instance"`
	Encoding  string `json:"encoding"`
	Sheet     string `json:"sheet"`
	Transpose *bool  `json:"transpose"`
	Header    *bool  `json:"header"`
	Decimal   string `json:"decimal"`
	Dates     string `json:"dates"`
	Unit      string `json:"unit"`
	// Roles gives a role by a column's heading or number.
	Roles  map[string]string `json:"roles"`
	Stages []string          `json:"stages"`
}

func (f file) options() shopfile.Options {
	o := shopfile.Options{
		Format: f.Format, Instance: f.Instance, Encoding: f.Encoding, Sheet: f.Sheet, Transpose: f.Transpose,
		Header: f.Header, Decimal: f.Decimal, Dates: f.Dates, Stages: f.Stages, Unit: f.Unit,
	}
	for _, name := range slices.Sorted(maps.Keys(f.Roles)) {
		o.Columns = append(o.Columns, shopfile.Column{Name: name, Role: f.Roles[name]})
	}
	return o
}

// read returns the shop, and the cells of a table even where they hold no shop.
func (f file) read() (*shopfile.Source, []*sheet.Sheet, error) {
	data := f.Data
	if f.Text != "" {
		if len(data) > 0 {
			return nil, nil, refuse(http.StatusBadRequest, "the file has both text and data; send one")
		}
		data = []byte(f.Text)
	}
	err := firstError(
		checkFile(data),
		tooLarge(len(f.Name), mostNameBytes, "bytes in the file's name"),
		tooLarge(len(f.Roles)+len(f.Stages), mostColumnsShown, "roles"),
	)
	if err != nil {
		return nil, nil, err
	}
	sheets, err := f.cells(data)
	if err != nil {
		return nil, nil, err
	}
	source, err := shopfile.Decode(bytes.NewReader(data), cmp.Or(f.Name, "the file"), f.options())
	if err != nil {
		return nil, sheets, err
	}
	if source.Format != "csv" && source.Format != "xlsx" {
		sheets = nil
	}
	return source, sheets, nil
}

// cells returns a table's sheets, and refuses content that is too large to decode.
// Any other fault is left for the decoding to report.
func (f file) cells(data []byte) ([]*sheet.Sheet, error) {
	if !sheet.IsWorkbook(data) {
		text, _, _ := sheet.Text(data, f.Encoding)
		if strings.HasPrefix(strings.TrimSpace(text), "{") {
			return nil, checkJSON(text)
		}
	}
	sheets, _, _ := sheet.Read(data, f.Encoding)
	return sheets, checkCells(sheets)
}

// reading says how a file was understood. A fault of the file is part of it, and no
// failure of the request, since the cells are most needed then.
type reading struct {
	Format   string   `json:"format,omitempty"`
	Sheets   []string `json:"sheets,omitempty"`
	Table    *table   `json:"table,omitempty"`
	Shop     *summary `json:"shop,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	Error    *problem `json:"error,omitempty"`
}

func read(w http.ResponseWriter, r *http.Request) error {
	var request struct {
		File file `json:"file"`
	}
	if err := readJSON(r, &request); err != nil {
		return err
	}
	var answer reading
	source, sheets, err := request.File.read()
	if err == nil {
		answer.Format, answer.Warnings = source.Format, source.Warnings
		if err = checkShop(source.Shop); err == nil {
			answer.Shop = summarise(source.Shop)
		}
	}
	if err != nil {
		if answer.Error = asProblem(err); answer.Error.status == http.StatusBadRequest {
			return err
		}
	}
	sheets = slices.DeleteFunc(sheets, func(s *sheet.Sheet) bool { return len(s.Rows) == 0 })
	for _, s := range sheets {
		if s.Name != "" {
			answer.Sheets = append(answer.Sheets, s.Name)
		}
	}
	if len(sheets) > 0 {
		answer.Table = preview(sheets, request.File, source, answer.Error)
	}
	return writeJSON(w, http.StatusOK, answer)
}
