// Package web serves the local page and the JSON API that it uses.
//
// A request brings its own shop as bytes, and nothing here opens a file. All that
// a request can cost is bounded in limits.go.
package web

import (
	"cmp"
	"context"
	"errors"
	"net"
	"net/http"
	"sync"
	"time"

	"golang.org/x/net/netutil"
)

// Config holds what the person who starts the server may set. Zero means the default.
type Config struct {
	// Token, if set, must come with every request to the API.
	Token string
	// Hosts are the names that the server answers to, beside localhost.
	Hosts []string
	// Solves is the most searches at once, and Threads the cores for each.
	Solves, Threads int
	// SolveTime ends a search, which then gives its best plan so far.
	SolveTime time.Duration
	// Results is the most results kept.
	Results int
}

// Server is the handler of the page and the API.
type Server struct {
	config  Config
	routes  *http.ServeMux
	results *store
	// solves and chores hold a value for each search, and each other costly request, under way.
	solves, chores chan struct{}
	searches       sync.WaitGroup
	// life ends when the server is closed.
	life context.Context
	end  context.CancelFunc
}

// New returns a server, which must be closed.
func New(c Config) *Server {
	c.Solves, c.Results = cmp.Or(c.Solves, DefaultSolves), cmp.Or(c.Results, DefaultResults)
	c.SolveTime = cmp.Or(c.SolveTime, DefaultSolveTime)
	s := &Server{
		config: c, routes: http.NewServeMux(), results: newStore(c.Results, mostKeptBytes),
		solves: make(chan struct{}, c.Solves), chores: make(chan struct{}, mostChores),
	}
	s.life, s.end = context.WithCancel(context.Background())
	for pattern, h := range map[string]handler{
		"GET /api/v1":                        s.about,
		"GET /api/v1/examples/{name}":        example,
		"POST /api/v1/read":                  s.chore(read),
		"POST /api/v1/solve":                 s.chore(s.solve),
		"GET /api/v1/results/{id}":           s.status,
		"DELETE /api/v1/results/{id}":        s.forget,
		"POST /api/v1/results/{id}/stop":     s.stop,
		"POST /api/v1/results/{id}/choose":   s.chore(s.choose),
		"POST /api/v1/results/{id}/evaluate": s.chore(s.evaluate),
		"GET /api/v1/results/{id}/{report}":  s.chore(s.download),
		"GET /{$}":                           pageFile,
		"GET /page/{name}":                   pageFile,
		"GET /frame":                         frame,
		"/":                                  noRoute,
	} {
		s.routes.Handle(pattern, h)
	}
	return s
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	setSafeHeaders(w.Header())
	r.Body = http.MaxBytesReader(w, r.Body, mostRequestBytes)
	if err := s.admit(r); err != nil {
		writeProblem(w, r, err)
		return
	}
	s.routes.ServeHTTP(w, r)
}

// Serve answers on l until ctx ends, and then closes the server.
func (s *Server) Serve(ctx context.Context, l net.Listener) error {
	defer s.Close()
	server := &http.Server{
		Handler:           s,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       transferTime,
		WriteTimeout:      queueTime + choreTime + transferTime,
		IdleTimeout:       transferTime,
		MaxHeaderBytes:    64 << 10,
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(netutil.LimitListener(l, mostConnections)); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// Close ends the searches, and waits for them.
func (s *Server) Close() {
	s.end()
	// With every turn taken, no request is about to begin a search.
	for range mostChores {
		s.chores <- struct{}{}
	}
	s.searches.Wait()
	for range mostChores {
		<-s.chores
	}
}

// chore makes a costly request wait for its turn. Its body is read only then, so
// a request that waits holds next to no memory.
func (s *Server) chore(h handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		select {
		case s.chores <- struct{}{}:
			defer func() { <-s.chores }()
		case <-time.After(queueTime):
			return busy("it has too many requests to answer")
		case <-r.Context().Done():
			return r.Context().Err()
		}
		ctx, cancel := context.WithTimeout(r.Context(), choreTime)
		defer cancel()
		return h(w, r.WithContext(ctx))
	}
}

func noRoute(_ http.ResponseWriter, r *http.Request) error {
	return refuse(http.StatusNotFound, "there is no %s at this address; the page is at / and the API at /api/v1", r.Method)
}
