package sheet

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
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
	formats  []cellFormat // by style
	from1904 bool
	// What has been used of the limits.
	unpacked    uint64
	cells, text int
}

// FromXLSX returns a workbook's sheets in the order of their tabs.
func FromXLSX(data []byte) ([]*Sheet, error) {
	if bytes.HasPrefix(data, []byte(oldOffice)) {
		return nil, errors.New("it is an old .xls workbook, or has a password: save it as .xlsx with no password, or as CSV")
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

var errNoWorkbook = errors.New("it is an archive, but no XLSX workbook: save the sheet as .xlsx or CSV")

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged (%w): save it again, or save the sheet as CSV", err)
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
		case "sheet":
			sheets = append(sheets, &Sheet{Name: e.attr("name"), Hidden: strings.HasSuffix(e.attr("state"), "idden")})
			if parts = append(parts, byID[e.attr("id")]); len(parts) > maxSheets {
				return fmt.Errorf("the workbook is past the limit of %d sheets: split it", maxSheets)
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
	if err == nil && byKind["sharedStrings"] != "" {
		err = w.readStrings(byKind["sharedStrings"])
	}
	for i := 0; i < len(sheets) && err == nil; i++ {
		err = sheets[i].Place(w.readSheet(sheets[i], parts[i]))
	}
	if err != nil {
		return nil, err
	}
	return sheets, nil
}

const (
	maxSheets = 10_000
	maxDepth  = 100
)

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
		}
		return nil
	})
}

// element is an XML element that has ended, with the text directly in it.
type element struct {
	name, parent string
	attrs        []xml.Attr
	text         []byte
}

func (e element) attr(name string) string {
	for _, a := range e.attrs {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (e element) is(name string) bool { return e.attr(name) == "1" || e.attr(name) == "true" }

// walk visits each element of a part as it ends, so children come before their parent.
func (w *workbook) walk(part string, visit func(element) error) error {
	f := w.parts[part]
	if f == nil {
		return damaged(fmt.Errorf("the part %s is missing", Quote(part)))
	}
	// archive/zip refuses a part that is longer than it claims.
	if w.unpacked += min(f.UncompressedSize64, MaxUnpacked+1); w.unpacked > MaxUnpacked {
		return errUnpacked
	}
	r, err := f.Open()
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = r.Close() }()
	decoder := xml.NewDecoder(&shortTags{r: r})
	open := []element{{}}
	var text []byte
	for {
		token, err := decoder.RawToken()
		switch {
		case errors.Is(err, io.EOF) && len(open) == 1:
			return nil
		case err != nil:
			return damaged(err)
		}
		last := len(open) - 1
		switch t := token.(type) {
		case xml.StartElement:
			if open, text = append(open, element{name: t.Name.Local, parent: open[last].name, attrs: t.Attr}), text[:0]; last == maxDepth {
				return damaged(fmt.Errorf("its XML is nested past the limit of %d levels", maxDepth))
			}
		case xml.CharData:
			text = append(text, t...)
		case xml.EndElement:
			if open[last].name != t.Name.Local {
				return damaged(errors.New("its XML tags do not match"))
			}
			open[last].text = text
			if err := visit(open[last]); err != nil {
				return err
			}
			open, text = open[:last], text[:0]
		}
	}
}

var errUnpacked = fmt.Errorf("the workbook unpacks to more than the limit of %d MiB: remove sheets, or save the table as CSV", MaxUnpacked>>20)

// shortTags ends a part with a huge tag or text, which encoding/xml would keep whole.
type shortTags struct {
	r   io.Reader
	run int // bytes since the last read that held a <
}

func (s *shortTags) Read(p []byte) (int, error) {
	const most = 1 << 20
	n, err := s.r.Read(p)
	if s.run += n; bytes.IndexByte(p[:n], '<') >= 0 {
		s.run = 0
	}
	if s.run > most {
		return 0, errors.New("one tag or text is past the limit of 1 MiB")
	}
	return n, err
}
