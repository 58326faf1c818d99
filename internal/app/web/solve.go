package web

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"net/http"
	"slices"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/saved"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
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
	warnings := request.warnings(source)
	plant, err := request.Shop.apply(source.Shop)
	if err != nil {
		return err
	}
	if err := r.Context().Err(); err != nil { // nobody would learn the search's id
		return err
	}
	id, err := s.search(func(ctx context.Context, tell func(flowcast.Progress)) (*flowcast.Result, error) {
		o.Progress = tell
		result, err := flowcast.Solve(ctx, plant, o)
		if err == nil {
			result.Warnings = append(warnings, result.Warnings...)
		}
		return result, err
	})
	if err != nil {
		return err
	}
	w.Header().Set("Location", "/api/v1/results/"+id)
	return writeJSON(w, http.StatusAccepted, status{ID: id, State: stateRunning})
}

// warnings gives those of reading the file, which a client that only solves would never see.
func (r *solveRequest) warnings(source *shopfile.Source) []string {
	o := r.Options
	given := map[string]bool{
		"objective": len(o.Objectives) > 0, "weights": len(o.Weights) > 0, "ahp": len(o.Comparisons) > 0, "front-size": o.FrontSize != 0,
		"freeze": len(o.Freeze) > 0, "from": len(o.From) > 0, "effort": o.Effort != 0, "time": o.Seconds != 0,
		"seed": o.Seed != 0, "runs": o.Runs != 0, "confidence": o.Confidence != 0,
		"deadline": o.Deadline != nil || o.DeadlineDate != "", "allocation": o.Allocation != "",
	}
	takes := func(flag string) bool { _, ok := given[flag]; return ok }
	warnings := saved.WithoutAnswered(source.Warnings, takes, func(flag string) bool { return given[flag] })
	for i, warning := range warnings {
		warnings[i] = source.Name + ": " + warning
	}
	return warnings
}

// search begins a search, if there is room for one.
func (s *Server) search(solve func(context.Context, func(flowcast.Progress)) (*flowcast.Result, error)) (id string, err error) {
	s.closing.Lock()
	defer s.closing.Unlock()
	if err := s.life.Err(); err != nil {
		return "", err
	}
	select {
	case s.solves <- struct{}{}:
	default:
		return "", busy("it is running as many searches as it may")
	}
	if id, err = s.results.begin(); err != nil {
		<-s.solves
		return "", err
	}
	tell := func(p flowcast.Progress) {
		s.results.advance(id, &progress{p.Done, p.Factory, slices.Clone(p.Sequence), p.Value})
	}
	ctx, ended := s.results.attach(s.life, id)
	s.searches.Go(func() {
		defer ended()
		ctx, cancel := context.WithTimeout(ctx, s.config.SolveTime)
		defer cancel()
		result, err := s.encoded(func() (*flowcast.Result, error) { return solve(ctx, tell) })
		<-s.solves // first, so that a client that sees the result finds room for its next search
		s.results.finish(id, result, err)
	})
	return id, nil
}

// encoded returns the work's result as JSON.
func (s *Server) encoded(work func() (*flowcast.Result, error)) (text []byte, err error) {
	err = s.contain(func() error {
		result, err := work()
		if err == nil {
			text, err = json.Marshal(result)
		}
		return err
	})
	return text, err
}
