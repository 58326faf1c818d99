package report

import (
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/flowcast/flowcast"
)

// Writer writes a result in one file format.
type Writer func(io.Writer, *flowcast.Result) error

var writers = map[string]Writer{
	".csv":  CSV,
	".html": HTML,
	".json": JSON,
	".svg":  SVG,
	".xlsx": XLSX,
}

// Extensions lists the endings of the files that a result can be saved as.
func Extensions() []string { return slices.Sorted(maps.Keys(writers)) }

// WriterFor picks the format by the extension of path.
func WriterFor(path string) (Writer, error) {
	if write, ok := writers[strings.ToLower(filepath.Ext(path))]; ok {
		return write, nil
	}
	return nil, fmt.Errorf("the name does not tell the format; end it with one of %s", strings.Join(Extensions(), ", "))
}
