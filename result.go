package flowcast

import (
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

const resultFormat = "flowcast-result/1"

// Result holds the plans with their forecasts, and all that is needed to show
// or repeat them. Its JSON form is the format flowcast-result/1.
type Result struct {
	Format     string                `json:"format"`
	Objectives []objective.Objective `json:"objectives"`
	// Chosen indexes Plans.
	Chosen int `json:"chosen"`
	// Plans is one plan, or a front in the order of its first selection value.
	// From Evaluate it is the sequences given.
	Plans []Plan `json:"plans"`
	// Front is there after a search for several objectives.
	Front *Front `json:"front,omitempty"`
	// Baseline is the shop's own order of jobs. Evaluate leaves it out.
	Baseline *Plan `json:"baseline,omitempty"`
	// LowerBound is a makespan that no order beats at mean times. On a shop
	// with one machine a stage it bounds the expected makespan too.
	LowerBound float64 `json:"lower_bound"`
	// Runs is the number of fresh scenarios behind the figures; 1 at fixed times.
	Runs int `json:"runs"`
	// Stopped says why the search ended. Evaluate leaves it empty.
	Stopped Stop `json:"stopped,omitempty"`
	// Warnings are for the user to read.
	Warnings []string `json:"warnings,omitempty"`
	// Options are those in force, with the defaults filled in.
	Options Options    `json:"options"`
	Shop    *shop.Shop `json:"shop"`
	// Version is the version of flowcast that made the result.
	Version string `json:"version"`
}

// Best returns the chosen plan.
func (r *Result) Best() *Plan { return &r.Plans[r.Chosen] }

// Front says how the plan was picked, and gives the indicators of the front.
// These describe the selection values before thinning, and are no forecast.
type Front struct {
	// Weights are those that picked the plan, with a sum of 1.
	Weights []float64 `json:"weights"`
	// ConsistencyRatio is there where comparisons gave the weights. Above 0.1
	// they contradict each other.
	ConsistencyRatio *float64 `json:"consistency_ratio,omitempty"`
	// NPS is the number of plans.
	NPS int `json:"nps"`
	// MID and SNS are the mean and the standard deviation of the plans' distances
	// from the origin.
	MID float64 `json:"mid"`
	SNS float64 `json:"sns"`
	// RAS is the mean of |f₁ − f₂| / min(f₁, f₂). It is there for two objectives
	// whose values are all above 0.
	RAS *float64 `json:"ras,omitempty"`
	// Hypervolume is the volume that the front dominates, with each objective
	// scaled to 0–1 over this front and the reference point at 1.1.
	Hypervolume float64 `json:"hypervolume"`
}

// Stop is the reason why a search ended.
type Stop string

// The reasons why a search ends.
const (
	StopEffort      Stop = "effort"      // the work was done
	StopTime        Stop = "time"        // the time was up
	StopOptimal     Stop = "optimal"     // no order can be better
	StopEnumerated  Stop = "enumerated"  // every order was tried, on a sample of scenarios
	StopInterrupted Stop = "interrupted" // the context ended
)

// Plan is an order of the jobs with its forecast.
type Plan struct {
	Sequence []string `json:"sequence"`
	// Values holds each objective asked for, and always the nominal, mean, sd,
	// p50, p90 and p95 of the makespan. Where the shop has due dates it also
	// holds the mean tardiness and the mean number of tardy jobs.
	Values map[objective.Objective]Estimate `json:"values"`
	// Gains holds, for each value, that of the baseline less this plan's, on the
	// same scenarios. From Evaluate the first plan is the baseline, and has none.
	Gains map[objective.Objective]Estimate `json:"gains,omitempty"`
	// Selection holds the objectives on the scenarios that chose among the
	// finalists. They are no forecast.
	Selection []float64 `json:"selection,omitempty"`

	// Jobs, Stages and Timetable are given for the chosen plan only.
	Jobs      []JobForecast `json:"jobs,omitempty"`
	Stages    []StageLoad   `json:"stages,omitempty"`
	Timetable []Slot        `json:"timetable,omitempty"`
}

// Estimate is a figure with its 95 % interval. An exact figure has Low = High.
type Estimate struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// JobForecast says when a job will be done.
type JobForecast struct {
	Job string `json:"job"`
	// Finish is the expected finish.
	Finish Estimate `json:"finish"`
	// Promise is the finish that holds with the probability Options.Confidence.
	Promise Estimate `json:"promise"`
	// OnTime is the chance of meeting the due date, for a job that has one.
	OnTime *Estimate `json:"on_time,omitempty"`
}

// StageLoad says how busy a stage is.
type StageLoad struct {
	Stage string `json:"stage"`
	// Utilisation is the expected share of the makespan that a machine spends
	// on the plan's processing and setups.
	Utilisation Estimate `json:"utilisation"`
	// Bottleneck marks the busiest stage.
	Bottleneck bool `json:"bottleneck,omitempty"`
}

// Slot is one operation in the timetable at mean times.
type Slot struct {
	Job   string `json:"job"`
	Stage string `json:"stage"`
	// Machine counts from 1 within the stage.
	Machine int `json:"machine"`
	// Setup is the length of the setup, which ends at Start.
	Setup float64 `json:"setup,omitempty"`
	Start float64 `json:"start"`
	End   float64 `json:"end"`
}
