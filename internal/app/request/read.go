package request

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"os"
	"slices"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/maths/ahp"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shopfile"
)

// InputName is what messages call a file.
func InputName(file string) string {
	if file == StandardStream {
		return "standard input"
	}
	return file
}

// ReadShop reads the request's files, and leaves the shop as they have it.
func (r *Request) ReadShop() (_ *shopfile.Source, err error) {
	if i := slices.Index(r.Files, StandardStream); i >= 0 && slices.Contains(r.Files[i+1:], StandardStream) {
		return nil, readTwice("give the other factories as files")
	}
	o := r.Read
	// Durations such as 1:30 must be read in the unit that the clock will have.
	o.Unit = cmp.Or(r.edits.clock.Unit, o.Unit)
	for i, table := range o.Tables {
		if o.Tables[i].Data, err = readTable(table.Name); err != nil {
			return nil, err
		}
	}
	sources := make([]*shopfile.Source, len(r.Files))
	for i, file := range r.Files {
		switch {
		case r.Load != nil:
			sources[i], err = r.Load(file, o)
		case file == StandardStream:
			sources[i], err = shopfile.Decode(r.Stdin, InputName(file), o)
		default:
			sources[i], err = shopfile.Load(file, o)
		}
		if err != nil {
			return nil, err
		}
	}
	return shopfile.Join(sources...)
}

// readTable stops just past the limit, which shopfile then names.
func readTable(path string) (data []byte, err error) {
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(file, sheet.MaxBytes+1))
	}
	if err != nil {
		return nil, unreadable(path, err)
	}
	return data, nil
}

func unreadable(file string, err error) error {
	return refuse(problem.Unreadable, "%s: %w; name a file that can be read", InputName(file), cause(err))
}

// open opens a file or standard input.
func (r *Request) open(file string) (io.ReadCloser, error) {
	if file == StandardStream {
		return io.NopCloser(r.Stdin), nil
	}
	in, err := os.Open(file)
	if err != nil {
		return nil, refuse(problem.Unreadable, "%s: %w; check the name", file, cause(err))
	}
	return in, nil
}

// readText follows a byte-order mark, as spreadsheets and PowerShell write one.
func (r *Request) readText(file string, mostBytes int) ([]byte, error) {
	in, err := r.open(file)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	decoded := transform.NewReader(in, unicode.BOMOverride(encoding.Nop.NewDecoder()))
	text, err := io.ReadAll(io.LimitReader(decoded, int64(mostBytes)+1))
	switch {
	case err != nil:
		return nil, unreadable(file, err)
	case len(text) > mostBytes:
		return nil, refuse(problem.OverLimit, "%s: it is larger than %d MiB; check that it is the right file",
			InputName(file), mostBytes>>20)
	}
	return text, nil
}

// ReadResult reads a saved result.
func (r *Request) ReadResult(file string) (*flowcast.Result, error) {
	var result flowcast.Result
	if err := r.decodeResult(file, &result); err != nil {
		return nil, err
	}
	return &result, nil
}

// decodeResult reads as much of a saved result as the target holds.
func (r *Request) decodeResult(file string, target json.Unmarshaler) error {
	const mostBytes = 1 << 30
	text, err := r.readText(file, mostBytes)
	if err != nil {
		return err
	}
	err = json.Unmarshal(text, target)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(text[:max(syntax.Offset-1, 0)], []byte("\n"))
		return refuse(problem.Damaged, "%s, line %d: it is not whole JSON (%w); give a result that solve saved with %v or %v",
			InputName(file), line, err, named("out"), named("json"))
	}
	if err != nil {
		return refuse("", "%s: %w", InputName(file), err)
	}
	return nil
}

// Comparisons reads the file of pairwise comparisons, if the request names one.
func (r *Request) Comparisons(objectives []objective.Objective) ([][]float64, error) {
	const mostBytes = 1 << 20
	if r.comparisonsFile == "" {
		return nil, nil
	}
	text, err := r.readText(r.comparisonsFile, mostBytes)
	if err != nil {
		return nil, err
	}
	names := make([]string, len(objectives))
	for i, o := range objectives {
		names[i] = o.String()
	}
	matrix, err := ahp.Parse(string(text), names)
	if err != nil {
		return nil, problem.New("", "comparisons", "%s: %w", InputName(r.comparisonsFile), err)
	}
	return matrix, nil
}
