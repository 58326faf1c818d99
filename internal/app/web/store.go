package web

import (
	"context"
	"crypto/rand"
	"net/http"
	"sync"
	"time"
)

const (
	stateRunning = "running"
	stateDone    = "done"
	stateFailed  = "failed"

	// graceTime is how long a result that nobody has fetched is safe from newer ones.
	graceTime = time.Minute
)

// status is what a client is told of a search or a result.
type status struct {
	ID       string    `json:"id"`
	State    string    `json:"state"`
	Progress *progress `json:"progress,omitempty"`
	Error    *failure  `json:"error,omitempty"`
	// result is kept as JSON, whose size is known exactly. It never changes.
	result []byte
}

type progress struct {
	Done     float64  `json:"done"`
	Factory  string   `json:"factory,omitempty"`
	Sequence []string `json:"sequence"`
	Value    float64  `json:"value"`
}

type entry struct {
	status
	// work holds its search, and the choices and evaluations under way on its result.
	work    map[*work]bool
	used    time.Time
	fetched bool
}

type work struct {
	cancel context.CancelCauseFunc
	ended  chan struct{}
}

var (
	errGone = refuse(http.StatusNotFound,
		"the server does not hold this result: it keeps only the latest, and none after a restart; solve again")
	errStopped = refuse(http.StatusConflict, "the work on this result was stopped before it had an answer; ask again")
)

// store keeps searches and results under ids that cannot be guessed. It makes room
// by dropping the result that has gone unused for longest.
type store struct {
	most, mostBytes int

	mu      sync.Mutex
	entries map[string]*entry
	bytes   int
}

func newStore(most, mostBytes int) *store {
	return &store{most: most, mostBytes: mostBytes, entries: map[string]*entry{}}
}

// begin takes a place for a result. The bytes kept can pass their limit
// by the results of the work under way, so that no finished work is lost.
func (s *store) begin() (id string, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.entries) >= s.most || s.bytes >= s.mostBytes {
		var oldest *entry
		for _, e := range s.entries {
			spare := e.State != stateRunning && (e.fetched || time.Since(e.used) > graceTime)
			if spare && (oldest == nil || e.used.Before(oldest.used)) {
				oldest = e
			}
		}
		if oldest == nil {
			return "", busy("it holds all the results that it may, and they are still awaited")
		}
		s.drop(oldest)
	}
	id = rand.Text()
	s.entries[id] = &entry{status: status{ID: id, State: stateRunning}, work: map[*work]bool{}}
	return id, nil
}

func (s *store) drop(e *entry) {
	s.bytes -= len(e.result)
	delete(s.entries, e.ID)
}

// with calls f on an entry, under the lock.
func (s *store) with(id string, f func(*entry)) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	e, ok := s.entries[id]
	if !ok {
		return errGone
	}
	e.used = time.Now()
	f(e)
	return nil
}

// advance and finish do nothing for an entry that its client has deleted.
func (s *store) advance(id string, p *progress) {
	_ = s.with(id, func(e *entry) { e.Progress = p })
}

func (s *store) finish(id string, result []byte, err error) {
	_ = s.with(id, func(e *entry) {
		e.Progress = nil
		if err != nil {
			e.State, e.Error = stateFailed, failureOf(err, solveFields)
			return
		}
		e.State, e.result = stateDone, result
		s.bytes += len(result)
	})
}

func (s *store) get(id string) (now status, err error) {
	err = s.with(id, func(e *entry) { now, e.fetched = e.status, e.State != stateRunning })
	return now, err
}

// attach returns the context of work on an entry, which ends with its parent,
// or when the entry is stopped or removed. The work calls ended last.
func (s *store) attach(parent context.Context, id string) (_ context.Context, ended func()) {
	ctx, cancel := context.WithCancelCause(parent)
	w := &work{cancel, make(chan struct{})}
	if err := s.with(id, func(e *entry) { e.work[w] = true }); err != nil {
		cancel(err)
	}
	return ctx, func() {
		cancel(nil)
		_ = s.with(id, func(e *entry) { delete(e.work, w) })
		close(w.ended)
	}
}

func (s *store) stop(id string) error {
	return s.with(id, func(e *entry) {
		for w := range e.work {
			w.cancel(errStopped)
		}
	})
}

// remove returns a channel for each piece of work that it ends, which is closed once that has ended.
func (s *store) remove(id string) (ending []<-chan struct{}, err error) {
	err = s.with(id, func(e *entry) {
		for w := range e.work {
			w.cancel(errGone)
			ending = append(ending, w.ended)
		}
		s.drop(e)
	})
	return ending, err
}
