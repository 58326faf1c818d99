// Package experiment runs factorial designs. It reads a design, plans its runs,
// keeps their outcomes in a folder, and turns those into tables.
package experiment

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/flowcast/flowcast/internal/problem"
)

const (
	folderFormat = "flowcast-experiment/1"
	manifestFile = "experiment.json"
	journalFile  = "runs.jsonl"
)

// manifest is what a folder says of its experiment. With the outcomes it gives
// the tables, so a report needs neither the design nor the shops.
type manifest struct {
	Format    string     `json:"format"`
	Name      string     `json:"name"`
	Version   string     `json:"version"`
	Factors   []factor   `json:"factors"`
	Responses []response `json:"responses"`
	// Picks and FrontResponses are those of the second table.
	Picks          []pick     `json:"picks,omitempty"`
	FrontResponses []response `json:"front_responses,omitempty"`
	Runs           []entry    `json:"runs"`
}

type factor struct {
	Name   string   `json:"name"`
	Levels []string `json:"levels"`
}

// pick takes one plan from a front: the best at an objective, or that of some weights.
type pick struct {
	Name    string    `json:"name"`
	Extreme string    `json:"extreme,omitempty"`
	Weights []float64 `json:"weights,omitempty"`
}

// entry is a run's place in the design.
type entry struct {
	// ID is a hash of all the run's inputs.
	ID       string `json:"id"`
	Instance string `json:"instance"`
	// Variant holds the generator's options, which tell an instance's shops apart.
	Variant string   `json:"variant,omitempty"`
	Seed    uint64   `json:"seed"`
	Levels  []string `json:"levels"`
}

func readManifest(dir string) (*manifest, error) {
	path := filepath.Join(dir, manifestFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, problem.New(problem.Missing, "", "%s holds no experiment (%s: %w); name the %v of an experiment run",
			dir, manifestFile, fs.ErrNotExist, problem.Setting{Field: "dir"})
	} else if err != nil {
		return nil, problem.New(problem.Unreadable, "", "%w", err)
	}
	var m manifest
	err = json.Unmarshal(text, &m)
	if m.Format != "" && m.Format != folderFormat {
		return nil, problem.New(problem.Unsupported, "",
			"%s has the format %q, and this flowcast reads %s; use the flowcast that wrote it", path, m.Format, folderFormat)
	}
	if err == nil {
		err = m.check()
	}
	if err != nil {
		return nil, problem.New(problem.Damaged, "",
			"%s is damaged (%w); delete it and run the experiment again, which keeps the stored runs", path, err)
	}
	return &m, nil
}

func (m *manifest) describe(run entry) string {
	return Describe(run.Instance, newTable(m.Factors, nil).Factors, run.Levels)
}

func (m *manifest) check() error {
	if m.Format == "" || len(m.Runs) == 0 {
		return errors.New("it names no format or no runs")
	}
	for _, run := range m.Runs {
		fits := len(run.Levels) == len(m.Factors)
		for i := 0; fits && i < len(run.Levels); i++ {
			fits = slices.Contains(m.Factors[i].Levels, run.Levels[i])
		}
		if !fits {
			return fmt.Errorf("the levels of run %s are not those of the factors", run.ID)
		}
	}
	return nil
}
