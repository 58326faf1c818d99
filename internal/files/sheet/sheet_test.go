package sheet

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
)

// pack makes a workbook of one sheet from its parts. claimed overstates the sheet's size.
func pack(t testing.TB, book, styles, shared, cells string, claimed uint64) []byte {
	t.Helper()
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, part := range [][2]string{
		{"_rels/.rels", `<R><Relationship Type="x/officeDocument" Target="/xl/book.xml"/></R>`},
		{"xl/_rels/book.xml.rels", `<R><Relationship Id="a" Target="one.xml"/>` +
			`<Relationship Id="b" Type="x/styles" Target="st.xml"/><Relationship Id="c" Type="x/sharedStrings" ` +
			`Target="../xl/ss.xml"/></R>`},
		{"xl/book.xml", `<w>` + book + `<sheet name="One" r:id="a"/></w>`},
		{"xl/st.xml", styles}, {"xl/ss.xml", shared}, {"xl/one.xml", cells},
	} {
		header, create := &zip.FileHeader{Name: part[0]}, w.CreateHeader
		if part[0] == "xl/one.xml" && claimed > 0 {
			header.UncompressedSize64, create = claimed, w.CreateRaw
		}
		f, err := create(header)
		if err == nil {
			_, err = io.WriteString(f, part[1])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

const (
	someStyles = `<s><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/><numFmt numFmtId="165" formatCode="0.0 ` +
		`&quot;days&quot;"/></numFmts>` +
		`<cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="14"/><xf numFmtId="165"/><xf numFmtId="9"/></cellXfs></s>`
	someStrings = `<sst><si><r><t>J</t></r><r><t>1_x0021_</t></r><rPh><t>reading</t></rPh></si></sst>`
	someCells   = `<w><sheetData><row r="2"><c r="B2" t="s"><v>0</v></c><c s="1"><v>1.0625</v></c><c s="2"><v>46447</v></c><c ` +
		`s="2"><v>46447.5</v></c>` +
		`<c s="3"><f>A1</f><v>1234.56</v></c><c s="4"><v>0.07</v></c></row>` +
		`<row hidden="1"><c t="inlineStr"><is><t> x </t></is></c><c/><c><f>A1</f></c><c t="e"><v>#REF!</v></c><c t="b"><v>1</v></c><c ` +
		`t="str"><f>""</f><v/></c></row>` +
		`</sheetData><mergeCells><mergeCell ref="B2:B3"/></mergeCells></w>`
)

func TestCellsOfAWorkbook(t *testing.T) {
	for book, day := range map[string]string{"": "2027-03-01", `<workbookPr date1904="1"/>`: "2031-03-02"} {
		sheets, _, err := Parse(pack(t, book, someStyles, someStrings, someCells, 0), "")
		if err != nil {
			t.Fatal(err)
		}
		s := sheets[0]
		got := fmt.Sprint(strings.Join(s.Rows[0].Cells, "|"), " ", s.Rows[1].Number, " ", strings.Join(s.Rows[1].Cells, "|"), s.HiddenRows)
		if want := "|J1!|25:30:00|" + day + "|" + day + " 12:00:00|1234.56|7% 3 x|J1!|=A1 (no result)|#REF!|TRUE[3]"; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFormats(t *testing.T) {
	for want, codes := range map[cellFormat][]string{
		asNumber:      {"General", "#,##0.00", `0.0\h`, `[Red]0;[Blue]-0`, "0.00E+00", "@", `#,##0 [$€-407]`},
		asDuration:    {"h:mm", "[mm]:ss", "mm:ss.000", `[$-F400]h:mm:ss\ AM/PM`, `d "days" hh:mm`},
		asDate:        {`dd\.mm\.yyyy`, "[$-407]d-mmm;@", `yyyy"年"m"月"`},
		asDateAndTime: {"yyyy-mm-dd hh:mm", "dd/mm hh:mm"},
	} {
		for _, code := range codes {
			if got := formatOf(code); got != want {
				t.Errorf("%s: got %d, want %d", code, got, want)
			}
		}
	}
}

func TestLimitsOfAWorkbook(t *testing.T) {
	for want, data := range map[string][]byte{
		"limit of 256 MiB":    pack(t, "", "", "", "<w/>", 1<<40),
		"limit of 100 levels": pack(t, "", "", "", strings.Repeat("<a>", 200), 0),
		"limit of 1 MiB":      pack(t, "", "", "", "<a>"+strings.Repeat("x", 2<<20), 0),
		"16384 columns":       pack(t, "", "", "", `<sheetData><row><c r="ZZZ1"><v>1</v></c></row></sheetData>`, 0),
		"old .xls":            []byte(oldOffice),
	} {
		if _, _, err := Parse(data, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// minutes reads the second column as the readers of tables do: it learns the decimal mark, and then takes numbers and durations.
func minutes(s *Sheet, rows []Row) (times []float64, warning, err error) {
	var n Numbers
	for _, row := range rows {
		if n.Learn(row, 1) {
			warning = s.CheckPoint(row.Cell(1))
		}
	}
	if n.Mark != 0 {
		warning = nil
	}
	for _, row := range rows {
		x, err := n.Cell(row, 1)
		if IsDuration(row.Cell(1)) {
			x, err = n.Seconds(row.Cell(1))
			x /= 60
		}
		if err != nil {
			return times, warning, s.Fault(s.Rows[0], row, 1, err)
		}
		times = append(times, x)
	}
	return times, warning, nil
}

func TestNumbersAndDurations(t *testing.T) {
	for text, want := range map[string]string{
		"a;t\n;1.234\n;2,5":                   "[1234 2.5] false <nil>",
		"a;t\n;1.234":                         "[1.234] true <nil>",
		"a;t\n;1:30\n;1,5 h\n;1 day, 0:00:30": "[90 90 1440.5] false <nil>",
		"a;t\n;1:30\n;2":                      "[90 2] false <nil>",
		"a;t\n;1,234":                         `[] false row 2, column "t": "1,234" may have`,
	} {
		s, err := FromCSV(text)
		if err != nil {
			t.Fatal(err)
		}
		times, warning, err := minutes(s, s.Rows[1:])
		if got := fmt.Sprint(times, warning != nil, err); !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func FuzzXLSX(f *testing.F) {
	f.Add(`<workbookPr date1904="1"/>`, someStyles, someStrings, someCells)
	f.Fuzz(func(t *testing.T, book, styles, shared, cells string) {
		sheets, _ := FromXLSX(pack(t, book, styles, shared, cells, 0))
		checkRows(t, sheets)
	})
}

func FuzzRead(f *testing.F) {
	f.Add([]byte("a;t\n\"x\";1:30\n;1.234,5 min"))
	f.Add(pack(f, "", someStyles, someStrings, someCells, 0))
	f.Fuzz(func(t *testing.T, data []byte) {
		sheets, _, _ := Parse(data, "")
		checkRows(t, sheets)
	})
}

func checkRows(t *testing.T, sheets []*Sheet) {
	t.Helper()
	for _, s := range sheets {
		for i, row := range s.Rows {
			if row.Width() == 0 || i > 0 && row.Number <= s.Rows[i-1].Number {
				t.Fatalf("row %d is empty or out of order: %v", i, s.Rows)
			}
		}
		times, _, _ := minutes(s, s.Rows)
		for _, x := range times {
			if math.IsNaN(x) {
				t.Fatalf("got the time %v", x)
			}
		}
	}
}
