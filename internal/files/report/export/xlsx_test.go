package export

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"regexp"
	"testing"
)

func TestSheetIsLaidOutAsExcelWantsIt(t *testing.T) {
	var b bytes.Buffer
	if err := XLSX(&b, []Table{{Name: "Order", Header: []string{"a", "b", "c"}, Rows: [][]any{{"x", 1, 2.5}}}}); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(b.Bytes()), int64(b.Len()))
	if err != nil {
		t.Fatal(err)
	}
	sheet, err := fs.ReadFile(archive, "xl/worksheets/sheet1.xml")
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`<col min="1".*<col min="2".*<col min="3"`, `fitToPage="(true|1)"`, `<dimension ref="A1:C2"`, `<autoFilter `,
	} {
		if !regexp.MustCompile(want).Match(sheet) {
			t.Errorf("no %s in %s", want, sheet)
		}
	}
}

func TestWorkbookIsTheSameEachTime(t *testing.T) {
	var tables []Table
	for _, name := range []string{"Order", "Risks", "Timetable"} {
		tables = append(tables, Table{Name: name, Header: []string{"a", "b"}, Rows: [][]any{{"x", Formatted{0.5, "0.0%"}}}})
	}
	files := map[string]bool{}
	for range 20 {
		var b bytes.Buffer
		if err := XLSX(&b, tables); err != nil {
			t.Fatal(err)
		}
		files[b.String()] = true
	}
	if len(files) != 1 {
		t.Errorf("got %d different files", len(files))
	}
}
