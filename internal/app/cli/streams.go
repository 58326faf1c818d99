package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"runtime"
	"sync"
	"syscall"
	"time"

	"golang.org/x/term"
)

const (
	// stallTime is how long standard error may hold up anything else.
	stallTime = time.Second
	// mostQueuedBytes bounds the messages that wait for a reader. Later ones are dropped.
	mostQueuedBytes = 16 << 20
)

// messageQueue stands before standard error, so that a full pipe or a paused
// terminal never holds up a search or a save.
type messageQueue struct {
	out io.Writer

	mu      sync.Mutex
	waiting []byte
	// emptied is closed once all that waits has been written. It is nil while nothing does.
	emptied chan struct{}
	// stalled says that a wait was in vain, and that no write has ended since.
	stalled bool
}

// Write neither blocks nor fails.
func (q *messageQueue) Write(p []byte) (int, error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.waiting) < mostQueuedBytes {
		q.waiting = append(q.waiting, p...)
	}
	if q.emptied == nil {
		q.emptied = make(chan struct{})
		go q.drain()
	}
	return len(p), nil
}

func (q *messageQueue) drain() {
	for text := q.take(); len(text) > 0; text = q.take() {
		_, _ = q.out.Write(text) // there is nowhere to report a failure
	}
}

func (q *messageQueue) take() (text []byte) {
	q.mu.Lock()
	defer q.mu.Unlock()
	text, q.waiting, q.stalled = q.waiting, nil, false
	if len(text) == 0 {
		close(q.emptied)
		q.emptied = nil
	}
	return text
}

// flush waits for the messages so far: without limit until ctx ends, and then for stallTime.
func (q *messageQueue) flush(ctx context.Context) {
	q.mu.Lock()
	emptied := q.emptied
	q.mu.Unlock()
	if emptied == nil {
		return
	}
	select {
	case <-emptied:
	case <-ctx.Done():
		q.catchUp()
	}
}

// catchUp waits up to stallTime for the messages so far, unless that was in vain before.
func (q *messageQueue) catchUp() {
	q.mu.Lock()
	emptied, stalled := q.emptied, q.stalled
	q.mu.Unlock()
	if emptied == nil || stalled {
		return
	}
	select {
	case <-emptied:
	case <-time.After(stallTime):
		q.mu.Lock()
		defer q.mu.Unlock()
		q.stalled = q.emptied != nil
	}
}

// errReaderGone needs no message, as a reader such as head leaves on purpose.
var errReaderGone = errors.New("standard output is closed")

// resultStream is standard output. It lets earlier messages go first, as both often reach one terminal.
type resultStream struct {
	out      io.Writer
	messages *messageQueue
}

func (s resultStream) Write(p []byte) (int, error) {
	s.messages.catchUp()
	n, err := s.out.Write(p)
	if isBrokenPipe(err) {
		err = errReaderGone
	}
	return n, err
}

func isBrokenPipe(err error) bool {
	if runtime.GOOS == "windows" {
		const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // ERROR_BROKEN_PIPE and ERROR_NO_DATA
		return errors.Is(err, brokenPipe) || errors.Is(err, noData)
	}
	return errors.Is(err, syscall.EPIPE)
}

// terminal returns the terminal that w writes to, or nil.
func terminal(w io.Writer) *os.File {
	switch w := w.(type) {
	case *messageQueue:
		return terminal(w.out)
	case resultStream:
		return terminal(w.out)
	case *os.File:
		if term.IsTerminal(int(w.Fd())) {
			return w
		}
	}
	return nil
}

func isTerminal(w io.Writer) bool { return terminal(w) != nil }
