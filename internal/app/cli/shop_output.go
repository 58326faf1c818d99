package cli

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/flowcast/flowcast/internal/files/milp"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/files/safefile"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// writeShop writes a shop to a file or to standard output. For a file the format may be
// empty, and is then that of its extension.
func (c *console) writeShop(s *shop.Shop, out, format string) (err error) {
	switch {
	case out == standardStream:
		err = c.printShop(s, format)
	case format == "":
		err = shopfile.Write(out, s)
		format = strings.TrimPrefix(filepath.Ext(out), ".")
	default:
		err = safefile.Write(out, func(w io.Writer) error { return shopfile.Encode(w, s, format) })
	}
	if err == nil && strings.EqualFold(format, "lp") {
		c.warn(milp.Warnings(s)...)
	}
	return err
}

// printShop spells out control codes for a terminal. It keeps a table's byte-order mark only where
// standard output is a file, since a program that reads a pipe would take it for a part of the first heading.
func (c *console) printShop(s *shop.Shop, format string) error {
	var b bytes.Buffer
	if err := shopfile.Encode(&b, s, format); err != nil {
		return err
	}
	text := b.String()
	if !isRegularFile(c.stdout) {
		text = strings.TrimPrefix(text, sheet.ByteOrderMark)
	}
	if isTerminal(c.stdout) {
		if strings.EqualFold(format, "xlsx") {
			return badInput("a workbook cannot be shown on a terminal; name a file, as in shop.xlsx")
		}
		text = prose.PlainLines(text)
	}
	_, err := io.WriteString(c.stdout, text)
	return safefile.CannotWrite("standard output", err)
}

func isRegularFile(w io.Writer) bool {
	if s, ok := w.(resultStream); ok {
		w = s.out
	}
	f, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := f.Stat()
	return err == nil && info.Mode().IsRegular()
}
