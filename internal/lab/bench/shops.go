package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// instance is a shop to measure on.
type instance struct {
	name string
	// group names the shops that it is averaged with.
	group string
	shop  *shop.Shop
	// known holds the figures from elsewhere, by the name of their column.
	known map[string]float64
	// measure is what a corpus file's best-known value is of.
	measure objective.Measure
}

// newInstance groups a shop with those of its size.
func newInstance(name string, s *shop.Shop) instance {
	return instance{name: name, group: fmt.Sprintf("%dx%d", len(s.Jobs), len(s.Stages)), shop: s}
}

// law is a law of times, with the yardstick's words for it.
type law struct {
	dist.Law
	kind, spread string
}

var (
	fixedLaw       = law{}
	exponentialLaw = law{dist.MustParse("exponential"), "exp", "0"}
	lognormalLaw   = law{dist.MustParse("lognormal:cv=0.25"), "cv", "0.25"}
)

// over makes it the law of all of a shop's times, setups and releases.
func (l law) over(s *shop.Shop) *shop.Shop {
	s.Laws = shop.Laws{Times: l.Law, Setups: l.Law, Releases: l.Law}
	return s
}

// records reads the named columns of a CSV file, in the order given.
func records(file string, columns ...string) ([][]string, error) {
	f, err := os.Open(file)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	lines, err := csv.NewReader(f).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	if len(lines) < 2 {
		return nil, fmt.Errorf("%s has no rows", file)
	}
	rows := make([][]string, len(lines)-1)
	for _, name := range columns {
		at := slices.Index(lines[0], name)
		if at < 0 {
			return nil, fmt.Errorf("%s has no column %q", file, name)
		}
		for i, line := range lines[1:] {
			rows[i] = append(rows[i], line[at])
		}
	}
	return rows, nil
}

// must is for shops that are made from constants, which only a fault in this program can make fail.
func must(s *shop.Shop, err error) *shop.Shop {
	if err != nil {
		panic(err)
	}
	return s
}

// readTaillard returns the shop with a name such as ta001.
func readTaillard(name string) (*shop.Shop, error) {
	return shopfile.Read("taillard:" + strings.TrimLeft(strings.TrimPrefix(name, "ta"), "0"))
}

// taillardShops returns the shops with those names, which are constants.
func taillardShops(l law, names ...string) (shops []instance) {
	for _, name := range names {
		shops = append(shops, newInstance(name, l.over(must(readTaillard(name)))))
	}
	return shops
}

// lawOf returns a law that the yardstick is never given.
func lawOf(format string, args ...any) law {
	return law{Law: dist.MustParse(fmt.Sprintf(format, args...))}
}

// referenceShops returns the Taillard shops that a reference file lists, with its
// figures in the given columns.
func (b *bench) referenceShops(file string, l law, columns ...string) ([]instance, error) {
	file = filepath.Join(b.reference, file)
	rows, err := records(file, append([]string{"instance"}, columns...)...)
	if err != nil {
		return nil, err
	}
	var shops []instance
	for i, r := range rows {
		s, err := readTaillard(r[0])
		if err != nil {
			return nil, fmt.Errorf("%s, row %d: %w", file, i+2, err)
		}
		in := newInstance(r[0], l.over(s))
		in.known = map[string]float64{}
		for c, name := range columns {
			in.known[name], err = strconv.ParseFloat(r[c+1], 64)
			if err != nil {
				return nil, fmt.Errorf("%s, row %d, column %s: %w", file, i+2, name, err)
			}
		}
		shops = append(shops, in)
	}
	return shops, nil
}

const bestKnown = "best_known"

// corpusShops returns the wanted shops in some folders of the corpus. Each is named
// by its folder and file, as in setups/SDST50_ta001.
func (b *bench) corpusShops(l law, folders ...string) ([]instance, error) {
	index := filepath.Join(b.corpus, "index.csv")
	rows, err := records(index, "file", "measure", bestKnown)
	if err != nil {
		return nil, err
	}
	var shops []instance
	for i, r := range rows {
		name := strings.TrimSuffix(r[0], path.Ext(r[0]))
		if !slices.Contains(folders, path.Dir(name)) || !b.wants(name) {
			continue
		}
		s, err := shopfile.Read(filepath.Join(b.corpus, r[0]))
		if err != nil {
			return nil, err
		}
		in := newInstance(name, l.over(s))
		if r[2] != "" {
			best, err := strconv.ParseFloat(r[2], 64)
			if err != nil {
				return nil, fmt.Errorf("%s, row %d, column %s: %w", index, i+2, bestKnown, err)
			}
			in.measure, in.known = objective.Measure(r[1]), map[string]float64{bestKnown: best}
		}
		shops = append(shops, in)
	}
	return shops, nil
}
