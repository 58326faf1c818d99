package web

import (
	"bytes"
	"cmp"
	"net/http"
	"slices"

	"github.com/flowcast/flowcast/internal/sheet"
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
	Sheet     string `json:"sheet"`
	Transpose bool   `json:"transpose"`
	PerUnit   string `json:"per_unit"`
	DateOrder string `json:"date_order"`
	// Roles gives a role by a column's heading.
	Roles map[string]string `json:"roles"`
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
	if err := firstError(checkFile(data), tooLarge(len(f.Name), mostNameBytes, "bytes in the file's name"), tooLarge(len(f.Roles), mostColumnsShown, "roles")); err != nil {
		return nil, nil, err
	}
	var sheets []*sheet.Sheet
	if !isJSON(data) {
		sheets, _, _ = sheet.Read(data, "") // Decode reports the fault, if it is one for the format
	}
	if err := checkCells(sheets); err != nil {
		return nil, nil, err
	}
	source, err := f.decode(data, sheets)
	if err != nil {
		return nil, sheets, err
	}
	if source.Format != "csv" && source.Format != "xlsx" {
		sheets = nil
	}
	return source, sheets, nil
}

func (f file) decode(data []byte, _ []*sheet.Sheet) (*shopfile.Source, error) {
	return shopfile.Decode(bytes.NewReader(data), cmp.Or(f.Name, "the file"), shopfile.Options{Format: f.Format, Instance: f.Instance})
}

func isJSON(data []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(data, "\ufeff \t\r\n"), []byte("{"))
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
