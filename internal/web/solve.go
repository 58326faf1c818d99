package web

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"slices"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

type solveRequest struct {
	File    file    `json:"file"`
	Shop    changes `json:"shop"`
	Options options `json:"options"`
}

// options lists the fields of flowcast.Options whose cost is bounded here, so that
// one that is added there is not open to requests by accident.
type options struct {
	Objectives []objective.Objective `json:"objectives"`
	preference
	FrontSize    int                 `json:"front_size"`
	Freeze       []string            `json:"freeze"`
	From         []string            `json:"from"`
	Effort       float64             `json:"effort"`
	Seconds      float64             `json:"seconds"`
	Seed         uint64              `json:"seed"`
	Runs         int                 `json:"runs"`
	Confidence   float64             `json:"confidence"`
	Deadline     *float64            `json:"deadline"`
	Allocation   flowcast.Allocation `json:"allocation"`
	DeadlineDate shop.Date           `json:"deadline_date"`
}

type preference struct {
	Weights     []float64   `json:"weights"`
	Comparisons [][]float64 `json:"comparisons"`
}

func (o options) bounded(c Config) (flowcast.Options, error) {
	within := func(name string, value, most float64) error {
		if value < 0 || value > most {
			return badInput("options.%s is %.10g; give a number from 0 to %.10g, where 0 means the default", name, value, most)
		}
		return nil
	}
	return flowcast.Options{
			Objectives: o.Objectives, Weights: o.Weights, Comparisons: o.Comparisons, FrontSize: o.FrontSize,
			Freeze: o.Freeze, From: o.From, Seed: o.Seed, Runs: o.Runs, Threads: c.Threads,
			Effort: o.Effort, Time: time.Duration(math.Ceil(o.Seconds * float64(time.Second))),
			Confidence: o.Confidence, Deadline: o.Deadline, DeadlineDate: o.DeadlineDate, Allocation: o.Allocation,
		}, firstError(
			within("seconds", o.Seconds, c.SolveTime.Seconds()),
			within("effort", o.Effort, mostEffort),
			within("runs", float64(o.Runs), mostRuns),
			within("front_size", float64(o.FrontSize), mostFrontSize),
			tooLarge(len(o.From), 2*mostJobs, "jobs in options.from"),
		)
}

func (s *Server) solve(w http.ResponseWriter, r *http.Request) error {
	var request solveRequest
	if err := readJSON(r, &request); err != nil {
		return err
	}
	o, err := request.Options.bounded(s.config)
	if err != nil {
		return err
	}
	// Durations such as 1:30 must be read in the unit that the clock will have.
	request.File.Unit = cmp.Or(request.Shop.Unit, request.File.Unit)
	source, _, err := request.File.read()
	if err != nil {
		return err
	}
	plant, err := request.Shop.apply(source.Shop)
	if err != nil {
		return err
	}
	id, err := s.search(plant, o)
	if err != nil {
		return err
	}
	w.Header().Set("Location", "/api/v1/results/"+id)
	return writeJSON(w, http.StatusAccepted, status{ID: id, State: stateRunning})
}

// search begins a search, if there is room for one.
func (s *Server) search(plant *shop.Shop, o flowcast.Options) (id string, err error) {
	select {
	case s.solves <- struct{}{}:
	default:
		return "", busy("it is running as many searches as it may")
	}
	ctx, stop := context.WithTimeout(s.life, s.config.SolveTime)
	if id, err = s.results.begin(stop); err != nil {
		stop()
		<-s.solves
		return "", err
	}
	o.Progress = func(p flowcast.Progress) {
		s.results.advance(id, &progress{p.Done, p.Factory, slices.Clone(p.Sequence), p.Value})
	}
	s.searches.Go(func() {
		defer stop()
		result, err := encoded(func() (*flowcast.Result, error) { return flowcast.Solve(ctx, plant, o) })
		<-s.solves // first, so that a client that sees the result finds room for its next search
		s.results.finish(id, result, err)
	})
	return id, nil
}

// encoded returns the work's result as JSON. A panic fails that work alone.
func encoded(work func() (*flowcast.Result, error)) (text []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("flowcast failed (%v); please report it, with the file", cause)
		}
	}()
	result, err := work()
	if err != nil {
		return nil, err
	}
	return json.Marshal(result)
}
