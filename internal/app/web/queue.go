package web

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

// queued makes a costly request wait for its turn. The turn begins when the whole
// request is here, and ends before the answer is sent, so a slow client holds none.
func (s *Server) queued(h handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		upload := transfer{all: &s.transferBytes}
		defer upload.end()
		body, err := upload.receive(r.Body)
		if err != nil {
			return err
		}
		select {
		case s.turns <- struct{}{}:
		case <-time.After(queueTime):
			return busy("it has too many requests to answer")
		case <-r.Context().Done():
			return r.Context().Err()
		}
		endTurn := sync.OnceFunc(func() { <-s.turns })
		defer endTurn()
		ctx, cancel := context.WithTimeout(r.Context(), turnTime)
		defer cancel()
		defer context.AfterFunc(s.lifetime, cancel)()
		received := r.WithContext(ctx)
		received.Body = io.NopCloser(body)
		return h(turnWriter{w, endTurn}, received)
	}
}

// turnWriter ends a request's turn as its answer begins.
type turnWriter struct {
	http.ResponseWriter
	endTurn func()
}

func (w turnWriter) WriteHeader(status int) {
	w.endTurn()
	w.ResponseWriter.WriteHeader(status)
}

// transfer counts the memory of one upload or download against mostTransferBytes.
type transfer struct {
	all     *atomic.Int64
	counted int64
}

// grow sets the transfer's size, if there is room.
func (t *transfer) grow(size int) error {
	more := int64(size-smallBytes) - t.counted
	if more <= 0 {
		return nil
	}
	t.counted += more
	// One transfer alone may pass the limit, or a large report could never be fetched.
	if all := t.all.Add(more); all > mostTransferBytes && all > t.counted {
		return busy("too many large files are on their way")
	}
	return nil
}

func (t *transfer) end() { t.all.Add(-t.counted) }

// receive counts the bytes that have come, and not those that the client has announced.
func (t *transfer) receive(body io.Reader) (*bytes.Buffer, error) {
	const piece = 32 << 10
	var whole bytes.Buffer
	for {
		n, err := whole.ReadFrom(io.LimitReader(body, piece))
		switch {
		case errors.As(err, new(*http.MaxBytesError)):
			return nil, refuse(http.StatusRequestEntityTooLarge,
				"the request is too large; send a file of up to %d MiB, or use the command line", mostFileBytes>>20)
		case err != nil:
			return nil, refuse(http.StatusBadRequest, "the request did not arrive whole (%v); send it again", err)
		case n < piece:
			return &whole, nil
		}
		if err := t.grow(whole.Cap()); err != nil {
			return nil, err
		}
	}
}
