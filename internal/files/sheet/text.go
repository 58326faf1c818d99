package sheet

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/flowcast/flowcast/internal/problem"
)

// Decode converts a file to UTF-8 with \n for every line end. The encoding, such
// as windows-1251 or shift_jis, may be empty, and a byte-order mark overrules
// it. A warning tells of one that had to be guessed.
func Decode(data []byte, encodingName string) (text string, warnings []error, err error) {
	if IsWorkbook(data) {
		return "", nil, problem.New(problem.Conflict, "format",
			"it is a workbook or an archive, not text: leave the format out, or save the sheet as CSV")
	}
	from, err := named(encodingName)
	if err != nil {
		return "", nil, err
	}
	if wide := wideEncoding(data); wide != nil || bytes.HasPrefix(data, []byte("\ufeff")) {
		from = wide
	}
	if from != nil {
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return "", nil, problem.New(problem.Unreadable, "", "it cannot be decoded (%w): save it as UTF-8", err)
		}
	}
	data = bytes.TrimLeft(data, "\ufeff")
	if bytes.IndexByte(data, 0) >= 0 {
		return "", nil, problem.New(problem.Unreadable, "", "it is not text: give a table as CSV or XLSX, a JSON shop or a benchmark file")
	}
	if !utf8.Valid(data) {
		data = fromWindows(data)
		warnings = append(warnings, problem.New(problem.Ambiguous, "",
			"the file is not UTF-8, and was read as Windows-1252: if names look wrong, give %v, as in %v",
			encodingOption, encodingOption.To("windows-1251")))
	}
	// DOS programs end a file with Ctrl-Z.
	text = strings.TrimSuffix(string(data), "\x1a")
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), warnings, nil
}

// fromWindows decodes Windows-1252. In a file that is mostly UTF-8 it decodes only the stray bytes.
func fromWindows(data []byte) []byte {
	lead := 0 // of whole UTF-8 characters over stray bytes
	for _, r := range string(data) {
		if r == utf8.RuneError {
			lead--
		} else if r >= utf8.RuneSelf {
			lead++
		}
	}
	out := make([]byte, 0, len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 || lead < 0 {
			r, size = charmap.Windows1252.DecodeByte(data[0]), 1
		}
		out, data = utf8.AppendRune(out, r), data[size:]
	}
	return out
}

// dosPages are the code pages of "CSV (MS-DOS)", which the web's list lacks.
var dosPages = map[string]encoding.Encoding{"cp437": charmap.CodePage437, "cp850": charmap.CodePage850, "cp852": charmap.CodePage852}

func named(name string) (encoding.Encoding, error) {
	if e, ok := dosPages[strings.ToLower(name)]; ok || name == "" {
		return e, nil
	}
	e, err := htmlindex.Get(name)
	if err != nil {
		return nil, problem.New(problem.Unknown, encodingOption.Field,
			"the encoding %s is unknown: give one such as utf-8, windows-1252, windows-1251, cp850, shift_jis or gbk", Quote(name))
	}
	if e == unicode.UTF8 {
		return nil, nil // so that broken UTF-8 gets its warning
	}
	return e, nil
}

// wideEncoding knows UTF-32 by its byte-order mark, and UTF-16 by its byte-order mark, or by the zero bytes of two ASCII letters.
func wideEncoding(data []byte) encoding.Encoding {
	switch {
	case len(data) < 4:
		return nil
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && data[1] != 0 && data[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
