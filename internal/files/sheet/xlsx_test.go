package sheet

import (
	"fmt"
	"html"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// grid spells the first sheet with | between its cells and / between its rows.
func grid(t *testing.T, data []byte) string {
	t.Helper()
	sheets, err := FromXLSX(data)
	if err != nil {
		return err.Error()
	}
	var rows []string
	for _, row := range sheets[0].Rows {
		rows = append(rows, strings.Join(row.Cells, "|"))
	}
	return strings.Join(rows, " / ")
}

func oneRow(cells string) string { return "<w><sheetData><row>" + cells + "</row></sheetData></w>" }

func spelt(t *testing.T, id int, code string, x float64) string {
	t.Helper()
	styles := fmt.Sprintf(`<s><numFmts><numFmt numFmtId="164" formatCode="%s"/></numFmts><cellXfs><xf numFmtId="%d"/></cellXfs></s>`,
		html.EscapeString(code), id)
	return grid(t, pack(t, "", styles, "", oneRow(fmt.Sprintf("<c><v>%v</v></c>", x)), 0))
}

func TestEveryBuiltInFormat(t *testing.T) {
	want := map[int]string{}
	for text, ids := range map[string][]int{
		"6.25% 4644700%":                          {9, 10, 67, 68},
		"1:30:00 2027-03-01 00:00:00":             {18, 19, 20, 21, 32, 33, 45, 46, 47, 75, 76, 78, 79, 80},
		"1:30:00 2027-03-01":                      {34, 35, 52, 53, 55, 56},
		"1899-12-31 01:30:00 2027-03-01 00:00:00": {22, 77},
		"1899-12-31 01:30:00 2027-03-01":          {14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58, 71, 72, 73, 74, 81},
	} {
		for _, id := range ids {
			want[id] = text
		}
	}
	for id := range 164 {
		if want[id] == "" {
			want[id] = "0.0625 46447"
		}
		if got := spelt(t, id, "", 0.0625) + " " + spelt(t, id, "", 46447); got != want[id] {
			t.Errorf("format %d: got %s, want %s", id, got, want[id])
		}
	}
}

func TestNumberMeansWhatItsSectionShows(t *testing.T) {
	for _, c := range []struct {
		x     float64
		want  string
		codes []string
	}{
		{0.0625, "1:30:00", []string{
			`[=0]"";[h]:mm`, `[=0]"–";h:mm;@`, `[<=0]0;[h]:mm`, `[>=1]0.0;h:mm`, `[Red][>1]0;[Color 10][<0.01]0.0;[hh]:mm`,
			`"a;b" h:mm`, `\;h:mm`,
			`[$-x-systime]h:mm:ss AM/PM`, `[$-804]上午/下午h"时"mm"分"`, `[DBNum1][$-804]h"时"`, `[ช]:นน`, `[Schwarz][m]`,
			`[h].00`, `dd:hh:mm`,
			`;[h]:mm`, `[>1]"long";[<0.01]"short";h:mm`, `h:mm;0`,
		}},
		{0.0625, "0.0625", []string{
			`[>1]h:mm;0.00`, `[=0]h:mm;General`, `0.0 "hrs"`, `0"%"`, `[Magenta]General`, `[Schwarz]General`, `Estándar`, `;;;`, ``,
		}},
		{1.5, "36:00:00", []string{`[<1]h:mm;0.0 "days"`, `[<1]h:mm;[h]:mm`, `d "d" hh:mm`}},
		{90, "90", []string{`[<1]h:mm;0`, `0;h:mm`, `[<>90]0%;0`, `0.0 "days"`}},
		{0.25, "25%", []string{`[=0]"-";0%`, `[>1]0.0;0%`}},
		{0, "0:00:00", []string{`[=0]"";[h]:mm`, `[h]:mm;;`, `h:mm;-h:mm;"-"`}},
		{0, "", []string{`yyyy-mm-dd;;`, `dd.mm.yyyy`}},
		{-0.5, "-12:00:00", []string{`[h]:mm`, `[h]:mm;[Red]-[h]:mm`, `0;[h]:mm`}},
		{46447.5, "2027-03-01 12:00:00", []string{
			`ddd hh:mm`, `dddd h AM/PM`, `dd hh:mm`, `hh:mm`, `aaa h:mm`, `[$-407]ddd\ hh:mm;@`, `mmm hh:mm`,
		}},
		{46447, "2027-03-01", []string{
			`ddd`, `aaaa`, `[$-411]ggge"年"`, `ว/ด/ปปปป`, `bbbb`, `[=0]"";d mmm`, `[$-x-sysdate]dddd, mmmm dd`,
		}},
	} {
		for _, code := range c.codes {
			if got := spelt(t, 164, code, c.x); got != c.want {
				t.Errorf("%v as %s: got %s, want %s", c.x, code, got, c.want)
			}
		}
	}
}

func TestTextOfACell(t *testing.T) {
	const shared = `<sst><si><t>_xD83D__xDE00_ _x005F_x0041_</t></si><si><r><t>a_xD83D_</t></r><r><t>_xDE00_</t></r></si>` +
		`<si><t>東京</t><rPh><r><t>トウキョウ</t></r></rPh></si></sst>`
	for cell, want := range map[string]string{
		`<c t="inlineStr"><v>12</v><is><t>12</t></is></c>`:                        "12",
		`<c t="inlineStr"><is><r><t>1</t></r><r><t>2</t></r></is><v>0</v></c>`:    "12",
		`<c t="inlineStr"><v>12</v></c>`:                                          "12",
		`<c><v>12</v><is><t>12.0</t></is></c>`:                                    "12",
		`<c t="s"><v>2</v><is><t>1</t></is></c>`:                                  "東京",
		`<c t="s"><v>0</v></c><c t="s"><v>1</v></c>`:                              "😀 _x0041_|a😀",
		`<c t="inlineStr"><is><t>A</t><rPh><x><r><t>b</t></r></x></rPh></is></c>`: "A",
		`<c t="str"><v>_xd83d__xde00_</v></c>`:                                    "😀",
	} {
		if got := grid(t, pack(t, "", "", shared, oneRow(cell), 0)); got != want {
			t.Errorf("%s: got %s, want %s", cell, got, want)
		}
	}
}

func TestPlaceholderResults(t *testing.T) {
	const asks, zero, seven = `<calcPr fullCalcOnLoad="1"/>`, `<c><f>A1</f><v>0</v></c>`, `<c><f>B1</f><v>7</v></c>`
	for _, c := range []struct{ book, cells, want string }{
		{asks, zero + `<c><v>0</v></c><c><f t="shared"/><v>0.0</v></c>`, "=A1 (no result)|0|=… (no result)"},
		{asks, `<c><v>1</v></c><c t="str"><f>A1</f><v/></c><c t="b"><f>A1</f><v>0</v></c>`, "1|=A1 (no result)|=A1 (no result)"},
		{`<calcPr calcCompleted="0"/>`, zero, "=A1 (no result)"},
		{"", `<c><f>A1</f><v/></c><c t="str"><f>A1</f></c>`, "=A1 (no result)|=A1 (no result)"},
		{asks, zero + seven, "0|7"},
		{`<calcPr calcId="191029" fullCalcOnLoad="0"/>`, zero + zero, "0|0"},
	} {
		if got := grid(t, pack(t, c.book, "", "", oneRow(c.cells), 0)); got != c.want {
			t.Errorf("%s %s: got %s, want %s", c.book, c.cells, got, c.want)
		}
	}
	bySheet := strings.Replace(oneRow(zero), "</w>", `<sheetCalcPr fullCalcOnLoad="true"/></w>`, 1)
	if got := grid(t, pack(t, "", "", "", bySheet, 0)); got != "=A1 (no result)" {
		t.Errorf("got %s where the sheet asks for a calculation", got)
	}
}

func TestEncodingsOfAPart(t *testing.T) {
	const cells = `<c t="inlineStr"><is><t>Tür</t></is></c><c t="s"><v>0</v></c>`
	for _, c := range []struct {
		declared string
		as       encoding.Encoding
	}{
		{"UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"utf-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		{"UTF-16LE", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
		{"UTF-8", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		{"utf-16", unicode.UTF8BOM},
		{"ISO-8859-1", charmap.ISO8859_1},
	} {
		part := func(text string) string {
			text, err := c.as.NewEncoder().String(`<?xml version="1.0" encoding="` + c.declared + `"?>` + text)
			if err != nil {
				t.Fatal(err)
			}
			return text
		}
		data := pack(t, "", part("<s/>"), part("<sst><si><t>Säge</t></si></sst>"), part(oneRow(cells)), 0)
		if got := grid(t, data); got != "Tür|Säge" {
			t.Errorf("%s as %v: got %s", c.declared, c.as, got)
		}
	}
}

func TestTabWithoutAPart(t *testing.T) {
	sheets, err := FromXLSX(pack(t, `<sheet name="Module1" state="veryHidden" r:id=""/>`, "", "", oneRow("<c><v>1</v></c>"), 0))
	if err != nil || len(sheets) != 2 || len(sheets[0].Rows) != 0 || len(sheets[1].Rows) != 1 {
		t.Errorf("got %v, %v", sheets, err)
	}
	if got := grid(t, pack(t, `<sheet name="Setups" r:id="lost"/>`, "", "", "<w/>", 0)); !strings.Contains(got, "damaged") {
		t.Errorf("got %s for a sheet that is lost", got)
	}
}

func TestMergedBlock(t *testing.T) {
	const cells = `<w><sheetData><row><c><v>1</v></c><c><v>5</v></c></row><row><c><v>2</v></c></row><row><c><v>3</v></c></row>` +
		`<row><c><v>4</v></c></row></sheetData><mergeCell ref="B1:D3"/></w>`
	if got := grid(t, pack(t, "", "", "", cells, 0)); got != "1|5 / 2|5 / 3|5 / 4" {
		t.Errorf("got %s", got)
	}
}
