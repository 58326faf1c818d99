package flowcast

import (
	"time"

	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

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
	// Bracket is there after the method sim-gneh.
	Bracket *Bracket `json:"bracket,omitempty"`
	// StartDate is the moment of time 0, where the shop has a start. Every moment
	// of a plan then has a date beside its number. Dates are whole seconds, starts
	// rounded down and finishes up; one outside the years 1900 to 9999 is left out.
	StartDate time.Time `json:"start_date,omitzero"`
	// CalendarTime says that the whole shop's makespan, its bound and its deadline count calendar time
	// from StartDate, closed hours and all. So do all numbers of a factory whose machines differ in their hours,
	// whose waits can run through closed hours, or which has closed periods and no start. Any other factory's
	// numbers are its working time, but for lead times, which are always calendar time.
	CalendarTime bool `json:"calendar_time,omitempty"`
	// LowerBound is a makespan that no order beats at mean times, and no lists either where the result may
	// have those. On a shop with one machine a stage, and for plans that are one order, it bounds the
	// expected makespan too, unless in CalendarTime.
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

// Best returns the chosen plan, or nil for a result that has none.
func (r *Result) Best() *Plan {
	if r == nil || r.Chosen < 0 || r.Chosen >= len(r.Plans) {
		return nil
	}
	return &r.Plans[r.Chosen]
}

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

// Bracket holds the two finalists of sim-gneh, of which the plan is one.
type Bracket struct {
	// Deterministic is its best order at mean times, and Stochastic its best in simulation.
	Deterministic Plan `json:"deterministic"`
	Stochastic    Plan `json:"stochastic"`
	// Low and High are the nominal and the expected makespan of Deterministic. If that
	// order is optimal at mean times, the least expected makespan lies between them.
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// Stop is the reason why a search ended.
type Stop string

// The reasons why a search ends.
const (
	StopEffort      Stop = "effort"      // the work was done
	StopTime        Stop = "time"        // the time was up
	StopOptimal     Stop = "optimal"     // no plan that Options.Dispatch allows can be better; with a deadline, none can start later
	StopEnumerated  Stop = "enumerated"  // every order was tried, on a sample of scenarios or in rounded times
	StopFinished    Stop = "finished"    // the method ended by its own rule
	StopInterrupted Stop = "interrupted" // the context ended
)
