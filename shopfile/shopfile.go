// Package shopfile reads and writes shops: CSV and XLSX tables, published benchmark
// files and flowcast's own JSON. The layout of a file is found from its
// content. Every shop that it returns is valid, and every fault of the input
// is an [*Error].
package shopfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile/internal/bench"
)

// Source is a shop, and how it was read.
type Source struct {
	Shop *shop.Shop
	// Name is the path or name that was given.
	Name string
	// Format is the format that was read, as in [Options].
	Format string
	// Columns gives the role of each column of a table that is not a stage.
	Columns []Column
	// Warnings tell of what was left unread, or could be read in another way. They name
	// settings as Go does, as in Options.Unit. [Source.Problems] tells their kinds and places.
	Warnings []string

	// problems holds the warnings by their text.
	problems map[string]error
}

// Column is a column of a table and what it was taken for.
type Column struct {
	// Name is the header as the file has it, or else the column's number from 1.
	Name string
	// Role is "job", "due", "release", "weight", "customer", "product", "family",
	// "factory", "holding cost", "running", "after", "wait", "per unit", "note" or "unused"; in the
	// long form also "stage name", "time", "step", "machine", "step label" or "stage order"; or
	// for a companion column its part and owner, as in "sd of Paint".
	Role string
}

// Read returns the shop at path, as [Load] does with zero options. It drops
// the warnings.
func Read(path string) (*shop.Shop, error) {
	src, err := Load(path, Options{})
	if err != nil {
		return nil, err
	}
	return src.Shop, nil
}

// Load reads the file at path. The paths taillard:1 to taillard:120 stand for
// Taillard's benchmark shops, which are made from their seeds.
func Load(path string, o Options) (*Source, error) {
	if number, ok := strings.CutPrefix(path, "taillard:"); ok {
		return generate(path, number, o)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, inFile(path, unreadable(err))
	}
	defer func() { _ = f.Close() }()
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return nil, inFile(path, problem.New(problem.Unreadable, "", "it is a folder: name a file in it"))
	} else if err == nil && info.Size() > sheet.MaxBytes {
		return nil, inFile(path, errTooLarge)
	}
	return Decode(f, path, o)
}

func generate(path, number string, o Options) (*Source, error) {
	n, err := strconv.Atoi(number)
	if err != nil || n < 1 || n > bench.TaillardCount {
		return nil, inFile(path, problem.New(problem.Unknown, "",
			"there is no such shop: give taillard:1 to taillard:%d", bench.TaillardCount))
	}
	if o.Format != "" && !strings.EqualFold(o.Format, bench.TaillardLayout) {
		return nil, inFile(path, problem.New(problem.Conflict, "format",
			"this is a built-in shop, not a %s file: leave the format out", o.Format))
	}
	src := &Source{Name: path, Format: bench.TaillardLayout}
	if err := src.pick([]*shop.Shop{bench.Taillard(n)}, o.Instance); err != nil {
		return nil, inFile(path, err)
	}
	if err := src.extend(o); err != nil {
		return nil, inFile(path, err)
	}
	return src, nil
}

// unreadable drops the path from the system's error, since Error gives it.
func unreadable(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	if errors.Is(err, fs.ErrNotExist) {
		return problem.New(problem.Unreadable, "", "%w: check the name and the folder", err)
	}
	return problem.New(problem.Unreadable, "", "it cannot be read: %w", err)
}

var instanceOption = problem.Setting{Field: "instance"}

// pick sets the source's shop to the one of a file's shops that instance names.
func (src *Source) pick(shops []*shop.Shop, instance string) error {
	instance = strings.TrimSpace(instance)
	if instance == "" {
		if len(shops) > 1 {
			src.warn(problem.New(problem.Ambiguous, "", "the file holds %d shops, and the first was read: pick another with %v, from %s",
				len(shops), instanceOption, choices(shops)))
		}
		src.Shop = shops[0]
		return nil
	}
	if n, err := strconv.Atoi(instance); err == nil && n >= 1 && n <= len(shops) {
		src.Shop = shops[n-1]
		return nil
	}
	for _, s := range shops {
		if strings.EqualFold(s.Name, instance) {
			src.Shop = s
			return nil
		}
	}
	if len(shops) == 1 {
		return problem.New(problem.Unknown, "", "it holds one shop, which is not %q: leave %v out", instance, instanceOption)
	}
	return problem.New(problem.Unknown, "", "it holds no shop %q: give %v one of %s", instance, instanceOption, choices(shops))
}

func choices(shops []*shop.Shop) string {
	text := fmt.Sprintf("1 to %d", len(shops))
	if first, last := shops[0].Name, shops[len(shops)-1].Name; first != "" && last != "" {
		text += fmt.Sprintf(" (%s to %s)", first, last)
	}
	return text
}
