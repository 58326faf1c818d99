package cli

import (
	"encoding/csv"
	"errors"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/shop"
)

// jobNames lists every way to name a job of the shop.
func jobNames(s *shop.Shop) (names []string) {
	for _, f := range s.Split() {
		for j := range f.Jobs {
			if names = append(names, f.JobName(j)); len(s.Factories) > 0 {
				names = append(names, f.Name+"/"+f.JobName(j))
			}
		}
	}
	return names
}

// parseJobList reads names with commas between, quoted as in CSV. It takes an
// order as solve prints it, over several lines, and as papers print it, with
// only spaces between. jobs settles which spaces belong to a name.
func parseJobList(text string, jobs []string) ([]string, error) {
	known := make(map[string]bool, len(jobs))
	for _, name := range jobs {
		known[name] = true
	}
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
