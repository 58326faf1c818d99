package method

import "strings"

// Names lists the published methods and their baselines.
func Names() (names []string) {
	for _, m := range catalogue[1:] {
		names = append(names, m.Name)
	}
	return names
}

// Find returns a published method or a baseline, with its paper in the summary.
func Find(name string) (*Method, error) {
	found, err := Choose(name, nil)
	if err != nil {
		return nil, err
	}
	m := *found
	m.Summary = strings.TrimSuffix(m.Summary+" ("+m.Paper+")", " ()")
	return &m, nil
}
