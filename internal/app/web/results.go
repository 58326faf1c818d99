package web

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"path"
	"strings"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/report"
)

func (s *Server) status(w http.ResponseWriter, r *http.Request) error {
	return s.writeStatus(w, http.StatusOK, r.PathValue("id"))
}

// writeStatus splices the result in, so that many clients at once cost no copies of it.
func (s *Server) writeStatus(w http.ResponseWriter, code int, id string) error {
	now, err := s.results.get(id)
	if err != nil {
		return err
	}
	if now.result == nil {
		return writeJSON(w, code, now)
	}
	head, err := json.Marshal(now)
	if err != nil {
		return err
	}
	send(w, code, "application/json", head[:len(head)-1], []byte(`,"result":`), now.result, []byte("}\n"))
	return nil
}

func (s *Server) stop(w http.ResponseWriter, r *http.Request) error {
	if err := s.results.stop(r.PathValue("id")); err != nil {
		return err
	}
	return s.status(w, r)
}

// forget answers once the work has ended, so that the client finds room for its next search.
func (s *Server) forget(w http.ResponseWriter, r *http.Request) error {
	ending, err := s.results.remove(r.PathValue("id"))
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(r.Context(), queueTime)
	defer cancel()
	for _, ended := range ending {
		select {
		case <-ended:
		case <-ctx.Done():
		}
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

// result returns a copy of the result that the request's path names.
func (s *Server) result(r *http.Request) (*flowcast.Result, error) {
	now, err := s.results.get(r.PathValue("id"))
	switch {
	case err != nil:
		return nil, err
	case now.Error != nil:
		return nil, now.Error
	case now.result == nil:
		return nil, refuse(http.StatusConflict, "the search is still running; wait for it, or stop it")
	}
	result := new(flowcast.Result)
	return result, result.UnmarshalJSON(now.result)
}

func (s *Server) choose(w http.ResponseWriter, r *http.Request) error {
	var request struct {
		Weights     []float64   `json:"weights"`
		Comparisons [][]float64 `json:"comparisons"`
	}
	if err := readJSON(r, &request); err != nil {
		return err
	}
	return s.derive(w, r, func(ctx context.Context, from *flowcast.Result) (*flowcast.Result, error) {
		return flowcast.Choose(ctx, from, flowcast.ChooseOptions{
			Weights: request.Weights, Comparisons: request.Comparisons, Threads: s.config.Threads,
		})
	})
}

type derivation func(ctx context.Context, from *flowcast.Result) (*flowcast.Result, error)

// derive makes a new result from a kept one, which stays as it is.
func (s *Server) derive(w http.ResponseWriter, r *http.Request, work derivation) error {
	ctx, ended := s.results.attach(r.Context(), r.PathValue("id"))
	defer ended()
	from, err := s.result(r)
	if err != nil {
		return err
	}
	result, err := s.encoded(func() (*flowcast.Result, error) { return work(ctx, from) })
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	if err := r.Context().Err(); err != nil { // nobody would learn the result's id
		return err
	}
	id, err := s.results.begin()
	if err != nil {
		return err
	}
	s.results.finish(id, result, nil)
	w.Header().Set("Location", "/api/v1/results/"+id)
	return s.writeStatus(w, http.StatusCreated, id)
}

// contentTypes does not ask the system, whose table may be missing or wrong.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".csv":  "text/csv; charset=utf-8",
	".json": "application/json",
	".svg":  "image/svg+xml",
	".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

func contentType(name string) string {
	return cmp.Or(contentTypes[path.Ext(name)], "application/octet-stream")
}

func reportNames() (names []string) {
	for _, extension := range report.Extensions() {
		names = append(names, "plan"+extension)
	}
	return names
}

var reportOptions = report.Options{
	Spell: func(field, value string) string {
		return solveFields.spell(problem.Setting{Field: field, Value: value})
	},
}

func (s *Server) download(w http.ResponseWriter, r *http.Request) error {
	name := r.PathValue("report")
	format, err := report.FormatOf(name)
	if err != nil || name != "plan"+strings.ToLower(path.Ext(name)) {
		return refuse(http.StatusNotFound, "there is no such report; ask for one of %s", strings.Join(reportNames(), ", "))
	}
	result, err := s.result(r)
	if err != nil {
		return err
	}
	if err := r.Context().Err(); err != nil {
		return err
	}
	var whole bytes.Buffer
	if err := report.Write(&whole, result, format, reportOptions); err != nil {
		return err
	}
	answer := transfer{all: &s.transferBytes}
	defer answer.end()
	if err := answer.grow(whole.Cap()); err != nil {
		return err
	}
	w.Header().Set("Content-Security-Policy", reportPolicy)
	w.Header().Set("Content-Disposition", "attachment; filename="+name)
	send(w, http.StatusOK, contentType(name), whole.Bytes())
	return nil
}
