package experiment

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

const (
	usualScenarios = 10_000
	mostScenarios  = 10_000_000
	// fewestScenarios is for the forecast that Solve makes itself, which is not used.
	fewestScenarios = 2
)

// Job is all that a run needs but its shop. Its JSON form goes to workers.
type Job struct {
	ID string `json:"id"`
	// Attempt counts the run's failures so far.
	Attempt int `json:"attempt,omitempty"`
	// Shop is the SHA-256 of the shop's JSON, in hex.
	Shop    string           `json:"shop"`
	Options flowcast.Options `json:"options"`
	// Figures are forecast for each plan, besides its objectives.
	Figures []objective.Objective `json:"figures,omitempty"`
	// CommonSeed picks the scenarios of that forecast.
	CommonSeed uint64        `json:"common_seed"`
	Timeout    time.Duration `json:"timeout_ns"`
}

// Do carries out the run on one core. A failure is an outcome too: the error is
// only ever that of ctx, and the run is then still to do.
func (j *Job) Do(ctx context.Context, shopJSON []byte) (*Outcome, error) {
	limited, cancel := context.WithTimeout(ctx, j.Timeout)
	defer cancel()
	began := time.Now()
	o, err := j.attempt(limited, shopJSON)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case limited.Err() != nil:
		err = fmt.Errorf("it took longer than %v; raise the design's timeout", j.Timeout)
	}
	if err != nil {
		o = &Outcome{ID: j.ID, Error: problem.Word(err, Spell), Seconds: secondsSince(began)}
	}
	return o, nil
}

func secondsSince(t time.Time) float64 { return float64(time.Since(t).Microseconds()) / 1e6 }

func (j *Job) attempt(ctx context.Context, shopJSON []byte) (_ *Outcome, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal error: %v; please report it, with the design", fault)
		}
	}()
	s := new(shop.Shop)
	if err := json.Unmarshal(shopJSON, s); err != nil {
		return nil, err
	}
	options := j.Options
	options.Threads, options.Runs = 1, fewestScenarios
	began := time.Now()
	result, err := flowcast.Solve(ctx, s, options)
	if err != nil {
		return nil, err
	}
	o := &Outcome{
		ID: j.ID, Stopped: string(result.Stopped), Seconds: secondsSince(began), Chosen: result.Chosen,
		Objectives: names(result.Objectives), Values: map[string]float64{lowerBound: result.LowerBound},
	}
	if err := cmp.Or(ctx.Err(), j.forecast(ctx, result, o), j.meetDeadline(ctx, result, o)); err != nil {
		return nil, err
	}
	_, err = json.Marshal(o) // a figure that is not finite must fail this run, and not the record
	return o, err
}

func names(aims []objective.Objective) (names []string) {
	for _, aim := range aims {
		names = append(names, aim.String())
	}
	return names
}

func (j *Job) scenarios() int { return cmp.Or(j.Options.Runs, usualScenarios) }

// forecast takes the figures from the common seed's report stream, which no search reads.
func (j *Job) forecast(ctx context.Context, result *flowcast.Result, o *Outcome) error {
	others, found := []string{ofBaseline}, append(slices.Clone(result.Plans), *result.Baseline)
	if result.Bracket != nil {
		others, found = append(others, ofDeterministic), append(found, result.Bracket.Deterministic)
	}
	options := flowcast.Options{
		Objectives: appendNew(slices.Clone(result.Objectives), j.Figures...), Seed: j.CommonSeed, Runs: j.scenarios(), Threads: 1,
	}
	var plans []flowcast.Plan
	// Every scenario's values are held, so a large front goes in parts.
	for part := range slices.Chunk(found, max(mostScenarios/options.Runs, 1)) {
		judged, err := flowcast.EvaluatePlans(ctx, result.Shop, part, options)
		if err != nil {
			return err
		}
		plans = append(plans, judged.Plans...)
	}
	for i, plan := range plans {
		owner, values := "", map[string]float64{}
		if other := i - len(result.Plans); other >= 0 {
			owner, values = others[other], o.Values
		} else {
			o.Plans = append(o.Plans, Found{Sequence: found[i].Sequence, Selection: found[i].Selection, Values: values})
			if report.NeedsLists(result.Shop, &found[i]) {
				o.Plans[i].Lists = found[i].Lists
			}
		}
		for _, aim := range options.Objectives {
			values[owner+aim.String()] = plan.Values[aim].Value
		}
	}
	return nil
}

// meetDeadline sets the starts anew on the common seed's selection stream, so that
// equal plans get equal starts, and measures them on its report stream.
func (j *Job) meetDeadline(ctx context.Context, result *flowcast.Result, o *Outcome) error {
	if result.Best().Deadline == nil {
		return nil
	}
	options := j.Options
	options.Seed, options.Runs, options.Threads = j.CommonSeed, j.scenarios(), 1
	judged, err := flowcast.EvaluatePlans(ctx, result.Shop, []flowcast.Plan{*result.Best()}, options)
	if err != nil {
		return err
	}
	d := judged.Best().Deadline
	o.Values[probability], o.Values[earliest] = *judged.Best().Probability, d.Earliest.Value
	o.Values[leadTime], o.Values[cost] = d.LeadTime, d.Cost
	o.Values[equalLeadTime], o.Values[equalCost] = d.EqualLeadTime, d.EqualCost
	return nil
}
