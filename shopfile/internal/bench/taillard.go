// Package bench reads and writes the layouts of published benchmark files.
package bench

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile/internal/input"
)

const (
	sizeLabel  = "number of jobs"
	timesLabel = "processing times"
)

// lines hands out the lines of a text that hold something, as words.
type lines struct {
	rest   string
	number int
	text   string // of the current line; empty at the end
}

func scan(text string) *lines {
	l := &lines{rest: strings.ReplaceAll(text, "\u00a0", " ")}
	l.next()
	return l
}

func (l *lines) next() {
	for l.text = ""; l.text == "" && l.rest != ""; l.number++ {
		l.text, l.rest, _ = strings.Cut(l.rest, "\n")
		l.text = strings.TrimSpace(l.text)
	}
}

// skip passes the current line if it begins with the label.
func (l *lines) skip(label string) bool {
	found := len(l.text) >= len(label) && strings.EqualFold(l.text[:len(label)], label)
	if found {
		l.next()
	}
	return found
}

// size reads "jobs stages", perhaps with a seed and two bounds after them.
func (l *lines) size() (numbers []int, ok bool) {
	for word := range strings.FieldsSeq(l.text) {
		n, err := strconv.Atoi(word)
		if err != nil && !errors.Is(err, strconv.ErrRange) || len(numbers) == 5 {
			return nil, false
		}
		numbers = append(numbers, n)
	}
	return numbers, len(numbers) == 2 || len(numbers) == 5
}

// IsTaillard reports whether text begins as one of Taillard's files does.
func IsTaillard(text string) bool {
	l := scan(text)
	l.skip(sizeLabel)
	_, ok := l.size()
	return ok
}

// ReadTaillard reads every shop of a file in which stages are rows. A shop that
// is one of Taillard's own gets its name. Unless the layout is certain, it
// warns of a file that might as well have jobs as rows.
func ReadTaillard(text string, certain bool) (shops []*shop.Shop, warnings []string, err error) {
	l := scan(text)
	for cells := 0; l.text != "" || shops == nil; {
		labelled := l.skip(sizeLabel)
		size, ok := l.size()
		bare := !labelled && len(size) == 2
		switch {
		case shops != nil && (!ok || bare):
			return nil, nil, input.At(l.number, "", "there is more after the last stage's row: correct the number of stages, or check that the file has Taillard's layout, with a row for each stage")
		case !ok:
			return nil, nil, input.At(l.number, "", "the size is missing: begin with the numbers of jobs and of stages, and perhaps a seed and two bounds")
		}
		s, err := l.matrix(size[0], size[1])
		if err != nil {
			return nil, nil, err
		}
		if cells += size[0] * size[1]; cells > input.MaxCells || len(shops) == maxShops {
			return nil, nil, input.At(l.number, "", "the file is past the limits of %d shops and %d operations: split it", maxShops, input.MaxCells)
		}
		s.Name = recognise(s)
		if bare && !certain && s.Name == "" && size[0] == size[1] && size[0] > 1 {
			warnings = append(warnings, "there are as many jobs as stages, and the rows were read as stages: confirm that with --format taillard, or give a CSV table if they are jobs")
		}
		shops = append(shops, s)
	}
	return shops, warnings, nil
}

const maxShops = 10_000

func (l *lines) matrix(jobs, stages int) (*shop.Shop, error) {
	if jobs < 1 || stages < 1 {
		return nil, input.At(l.number, "", "the header gives %d jobs and %d stages: give at least one of each", jobs, stages)
	}
	if err := input.CheckSize(jobs, stages); err != nil {
		return nil, &input.Fault{Row: l.number, Err: err}
	}
	header := l.number
	l.next()
	l.skip(timesLabel)
	// The shop is made only when the file has proved to hold it.
	var times []float64
	for k := range stages {
		if l.text == "" {
			return nil, input.At(header, "", "the header gives %d stages, but the file ends after %d: add a row for each, or correct the header", stages, k)
		}
		count := 0
		for word := range strings.FieldsSeq(l.text) {
			if count++; count > jobs {
				continue
			}
			t, ok := input.Number(word)
			if !ok {
				return nil, input.At(l.number, strconv.Itoa(count), "%s is not a time: write a number, with a point for decimals", input.Quote(word))
			}
			if err := input.CheckRange(t, false); err != nil {
				return nil, input.At(l.number, strconv.Itoa(count), "the time %w", err)
			}
			times = append(times, t)
		}
		if count != jobs {
			return nil, input.At(l.number, "", "the row has %d times, but the header gives %d jobs: Taillard's layout has a row for each stage, with a time for each job", count, jobs)
		}
		l.next()
	}
	s := blank(jobs, stages)
	for i, t := range times {
		s.Jobs[i%jobs].Operations[i/jobs].Mean = t
	}
	return s, nil
}

// recognise returns the name of the Taillard shop that has the same times, if any.
func recognise(s *shop.Shop) string {
	sameTime := func(a, b shop.Operation) bool { return a.Mean == b.Mean }
	sameJob := func(a, b shop.Job) bool { return slices.EqualFunc(a.Operations, b.Operations, sameTime) }
	for n := 1; n <= TaillardCount; n++ {
		set := taillardSets[(n-1)/10]
		if set.jobs == len(s.Jobs) && set.stages == len(s.Stages) && slices.EqualFunc(s.Jobs, Taillard(n).Jobs, sameJob) {
			return taillardName(n)
		}
	}
	return ""
}

// WriteTaillard writes the mean times under Taillard's header, with 0 for the
// seed and the bounds.
func WriteTaillard(s *shop.Shop) []byte {
	var b bytes.Buffer
	fmt.Fprintf(&b, "%s, number of machines, initial seed, upper bound and lower bound :\n", sizeLabel)
	fmt.Fprintf(&b, "%12d%12d%12d%12d%12d\n%s :\n", len(s.Jobs), len(s.Stages), 0, 0, 0, timesLabel)
	for k := range s.Stages {
		for j := range s.Jobs {
			fmt.Fprintf(&b, " %2s", input.Format(s.Jobs[j].Operations[k].Mean))
		}
		b.WriteByte('\n')
	}
	return b.Bytes()
}
