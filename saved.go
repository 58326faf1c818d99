package flowcast

import (
	"encoding/json"
	"slices"

	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/internal/saved"
	"github.com/flowcast/flowcast/internal/saved/outline"
)

// UnmarshalJSON reads the format flowcast-result/1, and passes over fields that it
// does not know. It refuses other versions and a result whose parts do not fit
// together, and then leaves r as it was. Where the saved dates are not those that
// this computer's time zone data give, it keeps them and adds a warning.
func (r *Result) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	// The format comes first, so that a later version is not reported as damage.
	var head struct {
		Format string `json:"format"`
	}
	if err := json.Unmarshal(data, &head); err != nil {
		head.Format = ""
	}
	if err := saved.CheckFormat(head.Format); err != nil {
		return err
	}
	type fields Result
	var read Result
	if err := json.Unmarshal(data, (*fields)(&read)); err != nil {
		return saved.Undecoded(err)
	}
	if err := read.Validate(); err != nil {
		return err
	}
	read.Warnings = append(slices.DeleteFunc(read.Warnings, saved.IsZoneWarning), saved.CheckZone(data, read.Shop)...)
	*r = read
	return nil
}

// Validate finds whatever would keep a result from being shown or chosen from. A result
// that this package made or read passes, unless it has been changed since.
func (r *Result) Validate() error {
	if r == nil {
		return problem.New(problem.Missing, "", "there is no result; give one from Solve")
	}
	o := outline.Result{
		Format: r.Format, Shop: r.Shop, Objectives: r.Objectives, Options: r.Options.forEngine(), Chosen: r.Chosen, Runs: r.Runs,
		Others: map[string]outline.Plan{},
	}
	for i := range r.Plans {
		o.Plans = append(o.Plans, r.Plans[i].outline())
	}
	if r.Front != nil {
		o.Front = &outline.Front{Weights: len(r.Front.Weights), NPS: r.Front.NPS}
	}
	if r.Baseline != nil {
		o.Others["baseline"] = r.Baseline.outline()
	}
	if b := r.Bracket; b != nil {
		o.Others["bracket.deterministic"], o.Others["bracket.stochastic"] = b.Deterministic.outline(), b.Stochastic.outline()
	}
	return o.Check()
}

func (p *Plan) outline() outline.Plan {
	o := outline.Plan{
		Sequence: p.Sequence, Values: convert[stats.Interval](p.Values), Selection: p.Selection,
		HasDeadline: p.Deadline != nil, HasChance: p.whole(),
	}
	if p.Deadline != nil {
		o.DeadlineValues = convert[stats.Interval](p.Deadline.Values)
	}
	for _, f := range p.Factories {
		o.Factories = append(o.Factories, outline.Factory{Sequence: f.Sequence, Dated: [3]bool{f.Start != nil, f.Safety != nil, f.whole()}})
	}
	for _, j := range p.Jobs {
		o.Jobs = append(o.Jobs, outline.Name{Factory: j.Factory, Name: j.Job})
	}
	for _, s := range p.Stages {
		o.Stages = append(o.Stages, outline.Name{Factory: s.Factory, Name: s.Stage})
	}
	for _, s := range p.Timetable {
		slot := outline.Slot{Factory: s.Factory, Job: s.Job, Stage: s.Stage, Step: s.Step, Machine: s.Machine, Wait: s.Wait}
		o.Slots = append(o.Slots, slot)
	}
	return o
}

func (c Chance) whole() bool {
	return c.Probability != nil && c.ProbabilityLow != nil && c.ProbabilityHigh != nil
}
