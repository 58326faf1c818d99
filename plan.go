package flowcast

import (
	"time"

	"github.com/flowcast/flowcast/objective"
)

// Plan says what each machine is to do, and forecasts it.
type Plan struct {
	// Sequence names the jobs, one factory after another. A job whose name another
	// factory has too is written as factory/job. Under DispatchArrival it says the whole plan.
	// Otherwise it is the order in which the jobs start at mean times.
	Sequence []string `json:"sequence"`
	// Lists says what each machine does. Every operation stands in exactly one. Under
	// DispatchArrival they say no more than Sequence, and only the chosen plan has them.
	Lists []List `json:"lists,omitempty"`
	// Values holds each objective asked for, and always the nominal, mean, sd,
	// p50, p90 and p95 of the makespan, and its percentile at the confidence. Where the shop has due dates it also
	// holds the mean tardiness and the mean number of tardy jobs. They are for the
	// whole shop, with every factory starting at time 0. With a deadline, the figures
	// that go with the advised starts are in Deadline.Values.
	Values map[objective.Objective]Estimate `json:"values"`
	// Dates holds the moment of each value of the makespan but its sd.
	Dates map[objective.Objective]time.Time `json:"dates,omitempty"`
	// Gains holds, for each value, that of the baseline less this plan's, on the
	// same scenarios. From Evaluate the first plan is the baseline, and has none.
	Gains map[objective.Objective]Estimate `json:"gains,omitempty"`
	// Selection holds the objectives on the scenarios that chose among the
	// finalists. They are no forecast.
	Selection []float64 `json:"selection,omitempty"`

	// Changes is there with Options.From.
	Changes *Changes `json:"changes,omitempty"`

	// Chance is the joint one of meeting the deadline from the factories' starts.
	Chance
	// Factories is there when the shop has factories or a deadline.
	Factories []FactoryPlan     `json:"factories,omitempty"`
	Deadline  *DeadlineForecast `json:"deadline,omitempty"`

	// Jobs, Stages and Timetable are given for the chosen plan only. With a deadline
	// they follow from the starts, or from time 0 where a start is before that.
	Jobs      []JobForecast `json:"jobs,omitempty"`
	Stages    []StageLoad   `json:"stages,omitempty"`
	Timetable []Slot        `json:"timetable,omitempty"`
	// Distribution is that of the shop's finish. It is given as Jobs is.
	Distribution *Distribution `json:"distribution,omitempty"`
}

// Value returns a figure of the plan, or false if [Plan.Values] does not hold it. To get another
// figure, give the plan and that objective to [EvaluatePlans].
func (p *Plan) Value(o objective.Objective) (Estimate, bool) {
	if p == nil {
		return Estimate{}, false
	}
	value, ok := p.Values[o]
	return value, ok
}

// Changes says how a plan differs from an earlier one.
type Changes struct {
	// Moved is the fewest jobs that must be taken out and put back to turn the
	// earlier order into this one. Added and Removed jobs move no others. With Options.FromLists
	// it is those jobs for each list, and the jobs that have left their machines.
	Moved   []string `json:"moved"`
	Added   []string `json:"added"`
	Removed []string `json:"removed"`
	// Stages is there with Options.FromLists. It names those at which a list has another rule
	// or other machines, or holds a job back until another time.
	Stages []string `json:"stages,omitempty"`
}

// Chance is a probability of meeting a deadline, with its 95 % interval. Without a
// deadline its fields are nil.
type Chance struct {
	Probability     *float64 `json:"probability,omitempty"`
	ProbabilityLow  *float64 `json:"probability_low,omitempty"`
	ProbabilityHigh *float64 `json:"probability_high,omitempty"`
}

// FactoryPlan is one factory's part of a plan.
type FactoryPlan struct {
	Name     string   `json:"name"`
	Sequence []string `json:"sequence"`
	// Makespan is the expected time from the factory's start to its finish.
	Makespan Estimate `json:"makespan"`
	// FinishDate is the moment of that finish, from time 0 where the start is before that.
	FinishDate time.Time `json:"finish_date,omitzero"`

	// The rest is there with a deadline. Start is the latest start. One before 0
	// says by how much the factory is too late.
	Start *float64 `json:"start,omitempty"`
	// StartDate falls in working hours.
	StartDate time.Time `json:"start_date,omitzero"`
	Chance
	// Share is the probability that the start was set for. It is 0 where the nominal
	// or the mean makespan set it.
	Share float64 `json:"share,omitempty"`
	// Safety is the time from the expected finish to the deadline.
	Safety *Estimate `json:"safety,omitempty"`
}

// DeadlineForecast says what meeting a deadline takes. A lead time runs from a
// factory's start to the deadline, in calendar time.
type DeadlineForecast struct {
	// Date is the moment of the deadline; the latest, where it is a day that ends at different times.
	Date time.Time `json:"date,omitzero"`
	// Met says that no start is before time 0.
	Met bool `json:"met"`
	// LeadTime is the sum over the factories, and Cost the same by holding cost.
	LeadTime float64 `json:"lead_time"`
	Cost     float64 `json:"cost"`
	// EqualLeadTime and EqualCost are the same under AllocateEqual.
	EqualLeadTime float64 `json:"equal_lead_time"`
	EqualCost     float64 `json:"equal_cost"`
	// Curve gives the summed lead time for joint probabilities from 0.5 to 0.99.
	Curve []CurvePoint `json:"curve"`
	// ProbabilityNow is the chance of meeting the deadline if all start at time 0, and
	// Earliest the deadline that they then meet at the confidence asked for.
	ProbabilityNow Estimate `json:"probability_now"`
	Earliest       Estimate `json:"earliest"`
	// EarliestDate is the moment of Earliest.High, which is safe to promise.
	EarliestDate time.Time `json:"earliest_date,omitzero"`
	// Values, Dates and Gains are as those of [Plan], but for the advised starts, so they
	// agree with the plan's Jobs, Timetable and Distribution. A makespan is the finish on
	// the deadline's clock, and the baseline of Gains has the same starts. A start before 0
	// counts as 0. A result that was saved without them leaves them nil.
	Values map[objective.Objective]Estimate  `json:"values,omitempty"`
	Dates  map[objective.Objective]time.Time `json:"dates,omitempty"`
	Gains  map[objective.Objective]Estimate  `json:"gains,omitempty"`
}

// CurvePoint is the summed lead time that a joint probability needs.
type CurvePoint struct {
	Probability float64 `json:"probability"`
	LeadTime    float64 `json:"lead_time"`
}

// Estimate is a figure with its 95 % interval. An exact figure has Low = High.
type Estimate struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// JobForecast says when a job will be done.
type JobForecast struct {
	// Factory is there when the shop has factories.
	Factory string `json:"factory,omitempty"`
	Job     string `json:"job"`
	// Finish is the expected finish.
	Finish     Estimate  `json:"finish"`
	FinishDate time.Time `json:"finish_date,omitzero"`
	// Promise is the finish that holds with the probability Options.Confidence.
	Promise     Estimate  `json:"promise"`
	PromiseDate time.Time `json:"promise_date,omitzero"`
	// Due is there for a job that has a due date, whether given as a time or as a date.
	Due     *float64  `json:"due,omitempty"`
	DueDate time.Time `json:"due_date,omitzero"`
	// Band is where the finish is likely to fall.
	Band *Band `json:"band,omitempty"`
	// OnTime is the chance of meeting the due date, for a job that has one.
	OnTime *Estimate `json:"on_time,omitempty"`
}

// StageLoad says how busy a stage is. One that has no machine has none.
type StageLoad struct {
	// Factory is there when the shop has factories.
	Factory string `json:"factory,omitempty"`
	Stage   string `json:"stage"`
	// Utilisation is the expected share of their open hours, up to the makespan, that
	// its machines spend on the plan's processing and setups.
	Utilisation Estimate `json:"utilisation"`
	// Bottleneck marks the busiest stage.
	Bottleneck bool `json:"bottleneck,omitempty"`
}

// Slot is one operation in the timetable at mean times.
type Slot struct {
	// Factory is there when the shop has factories.
	Factory string `json:"factory,omitempty"`
	Job     string `json:"job"`
	Stage   string `json:"stage"`
	// Step counts the job's operations from 1. It is there where the job has a route of its own, as is the step's Label.
	Step  int    `json:"step,omitempty"`
	Label string `json:"label,omitempty"`
	// Machine counts from 1 within the stage. It is 0 at a stage that has no machine.
	Machine     int    `json:"machine"`
	MachineName string `json:"machine_name,omitempty"`
	// Setup is the working time of the setup, which ends at Start.
	Setup float64 `json:"setup,omitempty"`
	Start float64 `json:"start"`
	End   float64 `json:"end"`
	// Wait is the length of the wait that follows End.
	Wait float64 `json:"wait,omitempty"`
	// Work pauses between StartDate and EndDate while the machine is closed.
	StartDate time.Time `json:"start_date,omitzero"`
	EndDate   time.Time `json:"end_date,omitzero"`
}

// Distribution describes the finish of the whole shop over the report runs.
type Distribution struct {
	// Percentiles has 101 entries, from the earliest run to the latest. Entry k is
	// the finish that holds in k per cent of the runs.
	Percentiles []float64 `json:"percentiles"`
	// Histogram has bins of one width, from the earliest run to the 99.9th percentile.
	// It is empty where those two are the same.
	Histogram []Bin `json:"histogram,omitempty"`
}

// Bin holds the share of the runs that finish after From and by To. The first
// bin also holds those at From.
type Bin struct {
	From  float64 `json:"from"`
	To    float64 `json:"to"`
	Share float64 `json:"share"`
}

// Band is the range in which a job finishes in 8 runs of 10.
type Band struct {
	P10 float64 `json:"p10"`
	P90 float64 `json:"p90"`
}
