package worktime

import (
	"slices"
	"time"

	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// withoutDates returns the shop with its due dates, releases and busy machines in the plans' numbers, and with no hours.
func (h *Hours) withoutDates() (*shop.Shop, error) {
	out := *h.shop
	out.Clock, out.Calendar, out.Jobs, out.Stages = shop.Clock{}, shop.Calendar{}, slices.Clone(out.Jobs), slices.Clone(out.Stages)
	for j := range out.Jobs {
		job := &out.Jobs[j]
		if job.DueDate != "" {
			job.Due = new(h.Calendar.Working(h.Own.End(Read(job.DueDate))))
		} else if job.Due != nil {
			job.Due = new(h.convert(*job.Due, h.Own.Finish))
		}
		if err := h.placeRelease(job, j); err != nil {
			return nil, err
		}
		job.DueDate, job.ReleaseDate = "", ""
	}
	for k := range out.Stages {
		stage := &out.Stages[k]
		stage.BusyUntil, stage.BusyUntilDates = h.BusyUntil(k), nil
		stage.Hours, stage.Equipment = shop.Hours{}, slices.Clone(stage.Equipment)
		for i := range stage.Equipment {
			stage.Equipment[i].Hours = shop.Hours{}
		}
	}
	// Only now can a law be checked against its release.
	return &out, out.Validate()
}

// Converts says that the plans' numbers count other hours than those in the shop do.
func (h *Hours) Converts() bool { return h.Calendar != nil && !h.Calendar.SameHours(h.Own) }

// convert turns working time of the shop's own calendar into the plans' numbers, through the
// moment that it stands for. Time 0 stays, and so does a time too far off to have a date.
func (h *Hours) convert(t float64, moment func(float64) (time.Time, bool)) float64 {
	if t == 0 || !h.Converts() {
		return t
	}
	if at, ok := moment(t); ok {
		return h.Calendar.Working(at)
	}
	return t
}

func (h *Hours) placeRelease(job *shop.Job, j int) error {
	if job.ReleaseDate != "" {
		job.Release = max(h.Calendar.Working(h.Own.Begin(Read(job.ReleaseDate))), 0)
		return nil
	}
	if _, own := job.ReleaseLaw.Mean(); own && job.Release > 0 && h.Converts() {
		return problem.New(problem.Unsupported, "job.release",
			"job %q: its release %v is in the shop's working time, and this plan counts other hours, as machines have hours of their own "+
				"or waits run through closed ones: give the release as a date or one number, with a spread such as a cv",
			h.shop.JobName(j), job.ReleaseLaw)
	}
	job.Release = h.convert(job.Release, h.Own.Start)
	return nil
}

// BusyUntil returns when the machines of stage k are first free, from the first machine on, in the plans' numbers.
func (h *Hours) BusyUntil(k int) []float64 {
	stage := &h.shop.Stages[k]
	busy := make([]float64, max(len(stage.BusyUntil), len(stage.BusyUntilDates)))
	for i, t := range stage.BusyUntil {
		busy[i] = h.convert(t, h.Own.Finish)
	}
	for i, d := range stage.BusyUntilDates {
		if d != "" {
			busy[i] = max(h.Calendar.Working(h.machines[k][i].End(Read(d))), 0)
		}
	}
	return busy
}

// Warnings says what in the shop's hours may not do what was meant.
func (h *Hours) Warnings() (warnings []string) {
	s := h.shop
	if h.Calendar == nil && anyHours(s, func(hours shop.Hours) bool { return len(hours.Open) > 0 }) {
		warnings = append(warnings, "the open periods change nothing: without a start and shifts a machine is open whenever "+
			"it is not closed, and closed wins over open; to open it for a while, shorten the closed period")
	}
	if s.Calendar.Shifts == "" && anyHours(s, func(hours shop.Hours) bool { return hours.Shifts != "" }) && hasNumbers(s) {
		warnings = append(warnings, "the shop has no shifts of its own, so due dates, releases and busy times that are numbers count "+
			"all hours of the day, whatever the machines' shifts; if they are working time, give the shop shifts, or write them as dates")
	}
	return warnings
}

// hasNumbers says that some moment is given as a number.
func hasNumbers(s *shop.Shop) bool {
	return slices.ContainsFunc(s.Jobs, func(job shop.Job) bool { return job.Release > 0 || job.Due != nil && *job.Due != 0 }) ||
		slices.ContainsFunc(s.Stages, func(stage shop.Stage) bool {
			return slices.ContainsFunc(stage.BusyUntil, func(t float64) bool { return t > 0 })
		})
}
