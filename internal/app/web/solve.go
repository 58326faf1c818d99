package web

import (
	"context"
	"encoding/json"
	"net/http"
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/app/request"
)

func (s *Server) solve(w http.ResponseWriter, r *http.Request) error {
	c := newCall(request.Solve)
	c.Find("time").Most = s.config.SolveTime.Seconds()
	if err := c.decode(r); err != nil {
		return err
	}
	built, err := c.Build(r.Context())
	if err != nil {
		return err
	}
	if err := r.Context().Err(); err != nil { // nobody would learn the search's id
		return err
	}
	id, err := s.search(func(ctx context.Context, update func(flowcast.Progress)) (*flowcast.Result, error) {
		built.Options.Threads, built.Options.Progress = s.config.Threads, update
		result, err := flowcast.Solve(ctx, built.Shop, built.Options)
		if err == nil {
			// A client that only solves would never see the warnings of reading the file.
			result.Warnings = append(c.warnings, result.Warnings...)
		}
		return result, err
	})
	if err != nil {
		return err
	}
	w.Header().Set("Location", "/api/v1/results/"+id)
	return writeJSON(w, http.StatusAccepted, status{ID: id, State: stateRunning})
}

// search begins a search, if there is room for one.
func (s *Server) search(solve func(context.Context, func(flowcast.Progress)) (*flowcast.Result, error)) (id string, err error) {
	s.closing.Lock()
	defer s.closing.Unlock()
	if err := s.lifetime.Err(); err != nil {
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
	update := func(p flowcast.Progress) {
		s.results.advance(id, &progress{p.Done, p.Factory, slices.Clone(p.Sequence), p.Value})
	}
	ctx, ended := s.results.attach(s.lifetime, id)
	s.searches.Go(func() {
		defer ended()
		ctx, cancel := context.WithTimeout(ctx, s.config.SolveTime)
		defer cancel()
		result, err := s.encoded(func() (*flowcast.Result, error) { return solve(ctx, update) })
		<-s.solves // first, so that a client that sees the result finds room for its next search
		s.results.finish(id, result, err)
	})
	return id, nil
}

// encoded returns the work's result as JSON.
func (s *Server) encoded(work func() (*flowcast.Result, error)) (text []byte, err error) {
	err = s.catchPanic(func() error {
		result, err := work()
		if err == nil {
			text, err = json.Marshal(result)
		}
		return err
	})
	return text, err
}
