package cli

import (
	"io"
	"os"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

func inputName(arg string) string {
	if arg == standardStream {
		return "standard input"
	}
	return arg
}

// open opens a file or standard input.
func (c *console) open(arg string) (io.ReadCloser, error) {
	if arg == standardStream {
		return io.NopCloser(c.stdin), nil
	}
	file, err := os.Open(arg)
	if err != nil {
		return nil, badInput("%s: %w; check the name", arg, cause(err))
	}
	return file, nil
}

// readText reads a file or standard input. It follows a byte-order mark, as
// spreadsheets and PowerShell write one.
func (c *console) readText(arg string, mostBytes int) ([]byte, error) {
	in, err := c.open(arg)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	decoded := transform.NewReader(in, unicode.BOMOverride(encoding.Nop.NewDecoder()))
	text, err := io.ReadAll(io.LimitReader(decoded, int64(mostBytes)+1))
	switch {
	case err != nil:
		return nil, badInput("%s: %w; name a file that can be read", inputName(arg), cause(err))
	case len(text) > mostBytes:
		return nil, badInput("%s: it is larger than %d MiB; check that it is the right file", inputName(arg), mostBytes>>20)
	}
	return text, nil
}
