package experiment

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/flowcast/flowcast"
)

// Outcome is what a run gave. It is one line of the journal.
type Outcome struct {
	ID string `json:"id"`
	// Error says why the run failed. It then has no plans.
	Error      string   `json:"error,omitempty"`
	Stopped    string   `json:"stopped,omitempty"`
	Seconds    float64  `json:"seconds"`
	Objectives []string `json:"objectives,omitempty"`
	// Values holds the figures that belong to no one plan.
	Values map[string]float64 `json:"values,omitempty"`
	Chosen int                `json:"chosen"`
	Plans  []Found            `json:"plans,omitempty"`
}

// Found is a plan that a run found.
type Found struct {
	Sequence []string `json:"sequence"`
	// Lists are there where they say more than the sequence.
	Lists []flowcast.List `json:"lists,omitempty"`
	// Selection holds the objectives on the run's own selection scenarios. Picks go by it.
	Selection []float64 `json:"selection,omitempty"`
	// Values come from the common scenarios.
	Values map[string]float64 `json:"values"`
}

func (o *Outcome) isFront() bool { return len(o.Objectives) > 1 }

// whole reports whether the outcome's parts fit together.
func (o *Outcome) whole() bool {
	if o.ID == "" || o.Error != "" {
		return o.ID != ""
	}
	return o.Chosen >= 0 && o.Chosen < len(o.Plans) &&
		!slices.ContainsFunc(o.Plans, func(p Found) bool { return o.isFront() && len(p.Selection) != len(o.Objectives) })
}

// journal is the content of a folder's file of outcomes.
type journal struct {
	outcomes map[string]*Outcome
	failures map[string]int
	// size ends at the last line break. What follows was cut short by a crash.
	size int64
	// damaged lists the lines that hold no outcome.
	damaged []int
}

// add keeps a run's first success, or else its last failure.
func (j *journal) add(o *Outcome) {
	if had := j.outcomes[o.ID]; had == nil || had.Error != "" {
		j.outcomes[o.ID] = o
	}
	if o.Error != "" {
		j.failures[o.ID]++
	}
}

func readJournal(r io.Reader) (*journal, error) {
	j, lines := &journal{outcomes: map[string]*Outcome{}, failures: map[string]int{}}, bufio.NewReader(r)
	for number := 1; ; number++ {
		line, err := lines.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return j, nil
		} else if err != nil {
			return nil, err
		}
		j.size += int64(len(line))
		var o Outcome
		switch {
		case len(bytes.TrimSpace(line)) == 0:
		case json.Unmarshal(line, &o) != nil || !o.whole():
			j.damaged = append(j.damaged, number)
		default:
			j.add(&o)
		}
	}
}
