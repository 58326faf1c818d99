package sheet

import (
	"archive/zip"
	"bytes"
	"fmt"
	"path"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
)

const oldOffice = "\xd0\xcf\x11\xe0"

// IsWorkbook reports whether data begins as a workbook of any kind does.
func IsWorkbook(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte(oldOffice))
}

// workbook streams the parts of an XLSX file (ECMA-376). excelize gives a
// cell's format, which tells a time from a number, only with the whole sheet's tree in memory.
type workbook struct {
	parts    map[string]*zip.File
	strings  []string
	formats  [][]section // by style
	from1904 bool
	results  results
	// What has been used of the limits.
	unpacked    uint64
	cells, text int
}

// FromXLSX returns a workbook's sheets in the order of their tabs.
func FromXLSX(data []byte) ([]*Sheet, error) {
	if bytes.HasPrefix(data, []byte(oldOffice)) {
		return nil, problem.New(problem.Unreadable, "",
			"it is an old .xls workbook, or has a password: save it as .xlsx with no password, or as CSV")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	w := &workbook{parts: map[string]*zip.File{}}
	for _, f := range archive.File {
		w.parts[partName("", f.Name)] = f
	}
	_, roots, err := w.links("")
	if err != nil {
		return nil, err
	}
	main := roots["officeDocument"]
	if !strings.HasSuffix(main, ".xml") {
		return nil, errNoWorkbook
	}
	return w.sheets(main)
}

var errNoWorkbook = problem.New(problem.Unreadable, "", "it is an archive, but no XLSX workbook: save the sheet as .xlsx or CSV")

func damaged(err error) error {
	return problem.New(problem.Damaged, "", "the workbook is damaged (%w): save it again, or save the sheet as CSV", err)
}

func partName(folder, target string) string {
	if target = strings.ReplaceAll(target, `\`, "/"); strings.HasPrefix(target, "/") {
		folder = ""
	}
	return strings.ToLower(strings.TrimPrefix(path.Join(folder, target), "/"))
}

func (w *workbook) sheets(main string) (sheets []*Sheet, err error) {
	byID, byKind, err := w.links(main)
	if err != nil {
		return nil, err
	}
	var parts []string
	err = w.walk(main, func(e element) error {
		switch e.name {
		case "workbookPr":
			w.from1904 = e.is("date1904")
		case "calcPr":
			w.noteCalculation(e)
		case "sheet":
			id := e.attr("id")
			if id != "" && byID[id] == "" {
				return damaged(fmt.Errorf("the sheet %s is missing", Quote(e.attr("name"))))
			}
			sheets = append(sheets, &Sheet{Name: e.attr("name"), Hidden: strings.HasSuffix(e.attr("state"), "idden")})
			parts = append(parts, byID[id])
			if len(parts) > maxSheets {
				return problem.New(problem.OverLimit, "", "the workbook is past the limit of %d sheets: split it", maxSheets)
			}
		}
		return nil
	})
	if err == nil && len(sheets) == 0 {
		err = errNoWorkbook
	}
	if err == nil && byKind["styles"] != "" {
		err = w.readStyles(byKind["styles"])
	}
	if err == nil && w.parts[byKind["sharedStrings"]] != nil {
		err = w.readStrings(byKind["sharedStrings"])
	}
	for i := 0; i < len(sheets) && err == nil; i++ {
		// A module of macros from an old workbook has a tab, but no part.
		if parts[i] != "" {
			err = sheets[i].Place(w.readSheet(sheets[i], parts[i]))
		}
	}
	if err == nil {
		err = w.checkBlanks(sheets)
	}
	for i := 0; i < len(sheets) && err == nil; i++ {
		err = sheets[i].Place(w.fillMerges(sheets[i]))
	}
	if err != nil {
		return nil, err
	}
	return sheets, nil
}

const maxSheets = 10_000

// links returns the parts to which a part refers.
func (w *workbook) links(part string) (byID, byKind map[string]string, err error) {
	folder, file := path.Split(part)
	name := folder + "_rels/" + file + ".rels"
	if w.parts[name] == nil {
		return nil, nil, errNoWorkbook
	}
	byID, byKind = map[string]string{}, map[string]string{}
	return byID, byKind, w.walk(name, func(e element) error {
		if e.name == "Relationship" {
			target := partName(folder, e.attr("Target"))
			byID[e.attr("Id")], byKind[path.Base(e.attr("Type"))] = target, target
			delete(byID, "")
		}
		return nil
	})
}
