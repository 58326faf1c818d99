package shopfile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile/internal/bench"
	"github.com/flowcast/flowcast/shopfile/internal/input"
)

const formatTaillard = "taillard"

// format is one way to store shops.
type format struct {
	name, extension string
	// fits reports whether a text looks like the format.
	fits func(text string) bool
	// read returns at least one shop, and adds its columns and warnings to src.
	read func(src *Source, text string, o Options) ([]*shop.Shop, error)
	// write is given a valid shop.
	write func(s *shop.Shop) ([]byte, error)
}

// formats are tried in order, and the last fits any text.
var formats = []format{
	{"json", ".json", isJSON, readJSON, writeJSON},
	{formatTaillard, ".txt", bench.IsTaillard, readTaillard, writeTaillard},
	{"csv", ".csv", func(string) bool { return true }, readTable, writeTable},
}

func detect(text string) format {
	return formats[slices.IndexFunc(formats, func(f format) bool { return f.fits(text) })]
}

func formatNamed(name string) (format, error) {
	return findFormat(name, "unknown format "+input.Quote(name), func(f format) string { return f.name })
}

func formatOfPath(path string) (format, error) {
	return findFormat(filepath.Ext(path), "the name's ending tells no format", func(f format) string { return f.extension })
}

func findFormat(want, problem string, key func(format) string) (format, error) {
	var known []string
	for _, f := range formats {
		if strings.EqualFold(key(f), want) {
			return f, nil
		}
		known = append(known, key(f))
	}
	slices.Sort(known)
	return format{}, fmt.Errorf("%s: use one of %s", problem, strings.Join(known, ", "))
}
