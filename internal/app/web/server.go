// Package web serves the local page and the JSON API that it uses.
//
// A request brings its own shop as bytes, and nothing here opens a file. All that
// a request can cost is bounded in limits.go.
package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/net/netutil"

	"github.com/flowcast/flowcast/internal/maths/parallel"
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
	// Log, if set, is given each fault of the server with its stack. It must not block.
	Log func(error)
}

// Server is the handler of the page and the API.
type Server struct {
	config  Config
	routes  *http.ServeMux
	results *store
	// solves holds a value for each search under way.
	solves chan struct{}
	// turns holds one for each other costly request that is being served.
	turns    chan struct{}
	searches sync.WaitGroup
	// transferBytes is the memory that uploads and downloads hold.
	transferBytes atomic.Int64
	// closing keeps a search from beginning while Close waits for the others.
	closing sync.Mutex
	// lifetime ends when the server is closed.
	lifetime context.Context
	end      context.CancelFunc
}

// New returns a server, which must be closed.
func New(c Config) *Server {
	c.Solves, c.Results = cmp.Or(c.Solves, DefaultSolves), cmp.Or(c.Results, DefaultResults)
	c.SolveTime = cmp.Or(c.SolveTime, DefaultSolveTime)
	s := &Server{
		config: c, routes: http.NewServeMux(), results: newStore(c.Results, mostKeptBytes),
		solves: make(chan struct{}, c.Solves), turns: make(chan struct{}, mostTurns),
	}
	s.lifetime, s.end = context.WithCancel(context.Background())
	for pattern, h := range map[string]handler{
		"GET /api/v1":                        s.about,
		"GET /api/v1/examples/{name}":        example,
		"POST /api/v1/read":                  s.queued(read),
		"POST /api/v1/solve":                 s.queued(s.solve),
		"GET /api/v1/results/{id}":           s.status,
		"DELETE /api/v1/results/{id}":        s.forget,
		"POST /api/v1/results/{id}/stop":     s.stop,
		"POST /api/v1/results/{id}/choose":   s.queued(s.choose),
		"POST /api/v1/results/{id}/evaluate": s.queued(s.evaluate),
		"GET /api/v1/results/{id}/{report}":  s.queued(s.download),
		"GET /{$}":                           pageFile,
		"GET /page/{name}":                   pageFile,
		"GET /frame":                         frame,
		"/":                                  noRoute,
	} {
		s.handle(pattern, h)
	}
	return s
}

func (s *Server) handle(pattern string, h handler) {
	s.routes.Handle(pattern, handler(func(w http.ResponseWriter, r *http.Request) error {
		return s.catchPanic(func() error { return h(w, r) })
	}))
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	setSafeHeaders(w.Header())
	r.Body = http.MaxBytesReader(w, r.Body, mostRequestBytes)
	if err := s.admit(r); err != nil {
		writeFailure(w, r, err)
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
		WriteTimeout:      transferTime + queueTime + turnTime + transferTime,
		IdleTimeout:       transferTime,
		MaxHeaderBytes:    64 << 10,
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(netutil.LimitListener(l, mostConnections)); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// Close ends all work, and waits for the searches.
func (s *Server) Close() {
	s.closing.Lock()
	defer s.closing.Unlock()
	s.end()
	s.searches.Wait()
}

// catchPanic makes a panic fail its own work alone. The stack is for the log, and not for the client.
func (s *Server) catchPanic(work func() error) error {
	err := parallel.Catch(work)
	p, ok := errors.AsType[*parallel.Panic](err)
	if !ok {
		return err
	}
	if s.config.Log != nil {
		s.config.Log(p)
	}
	return fmt.Errorf("flowcast failed (%v); please report it, with the file", p.Value)
}

func noRoute(_ http.ResponseWriter, r *http.Request) error {
	return refuse(http.StatusNotFound, "there is no %s at this address; the page is at / and the API at /api/v1", r.Method)
}
