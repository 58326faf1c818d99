package request

import (
	"encoding/csv"
	"errors"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// parseJobLists reads each value of a setting that lists jobs.
func parseJobLists(setting string, texts []string, s *shop.Shop) (lists [][]string, err error) {
	known := map[string]bool{}
	for _, p := range jobsOf(s) {
		known[p.name] = true
		if len(s.Factories) > 0 {
			known[p.fullName] = true
		}
	}
	for _, text := range texts {
		names, err := parseJobList(text, known)
		if err != nil {
			return nil, refuse(problem.Invalid, "%v %q: %w", named(setting), text, err)
		}
		lists = append(lists, names)
	}
	return lists, nil
}

// parseJobList reads names with commas between, quoted as in CSV. It takes an
// order as solve prints it, over several lines, and as papers print it, with
// only spaces between. The known names settle which spaces belong to one.
func parseJobList(text string, known map[string]bool) ([]string, error) {
	items, err := splitList(text)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, name := range items {
		if !known[name] {
			name = strings.TrimSpace(name)
		}
		words := strings.Fields(name)
		if known[name] || slices.ContainsFunc(words, func(w string) bool { return !known[w] }) {
			words = []string{name}
		}
		names = append(names, words...)
	}
	if len(names) == 0 {
		return nil, errors.New("it names no job; list the jobs with commas between")
	}
	return names, nil
}

// splitList cuts text at commas and line ends, outside quotes as in CSV.
func splitList(text string) ([]string, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.TrimLeadingSpace, reader.LazyQuotes, reader.FieldsPerRecord = true, true, -1
	lines, err := reader.ReadAll()
	return slices.Concat(lines...), err
}
