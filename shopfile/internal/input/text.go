package input

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// Text decodes a file to UTF-8 with \n for every line end. A warning tells of
// an encoding that had to be guessed.
func Text(data []byte) (text string, warnings []string, err error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return "", nil, errors.New("it is a workbook or an archive: save the sheet as CSV")
	}
	if wide := utf16(data); wide != nil {
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return "", nil, fmt.Errorf("it is not valid UTF-16 (%w): save it as UTF-8", err)
		}
	}
	data = bytes.TrimLeft(data, "\ufeff")
	if bytes.IndexByte(data, 0) >= 0 {
		return "", nil, errors.New("it is not text: give a CSV table, a JSON shop or a benchmark file, saved as UTF-8")
	}
	if !utf8.Valid(data) {
		if data, err = charmap.Windows1252.NewDecoder().Bytes(data); err != nil {
			return "", nil, fmt.Errorf("its encoding is unknown (%w): save it as UTF-8", err)
		}
		warnings = append(warnings, "the file is not UTF-8, and was read as Windows-1252: if names look wrong, save it as UTF-8")
	}
	// DOS programs end a file with Ctrl-Z.
	text = strings.TrimSuffix(string(data), "\x1a")
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), warnings, nil
}

// utf16 knows UTF-16 by its byte-order mark, or by the zero bytes of two ASCII letters.
func utf16(data []byte) encoding.Encoding {
	switch {
	case len(data) < 4:
		return nil
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && data[1] != 0 && data[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
