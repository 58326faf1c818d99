package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// mostDeliveries keeps a task that kills its workers from killing them all.
	mostDeliveries = 5
	// pullTime is short, as a pull that a restarted server forgot idles its slot for so long.
	pullTime = 2 * time.Second
)

// work returns when ctx has ended, and all slots with it.
func (cr *crew) work(ctx context.Context) {
	var slots sync.WaitGroup
	for range cr.Slots {
		slots.Go(func() {
			for ctx.Err() == nil {
				if q := cr.queue(); q == nil || !q.nats.IsConnected() || !cr.pull(q) {
					sleep(ctx, pause/5)
				}
			}
		})
	}
	slots.Wait()
}

// pull takes one task and no more, so that none waits behind a long one. It
// reports whether the queue answered.
func (cr *crew) pull(q *joined) bool {
	ctx, cancel := context.WithTimeout(q.ctx, pullTime)
	defer cancel()
	m, err := q.tasks.Next(jetstream.FetchContext(ctx))
	if err != nil {
		return errors.Is(err, nats.ErrTimeout)
	}
	// An answer that is lost only brings the task round again.
	if cr.handle(q, m) {
		_ = m.Ack()
	} else {
		_ = m.Nak()
	}
	return true
}

// handle reports whether the server has the task's result.
func (cr *crew) handle(q *joined, m jetstream.Msg) bool {
	ctx, cancel := context.WithCancel(q.ctx)
	defer cancel()
	go func() {
		for sleep(ctx, q.lostAfter/5) {
			_ = m.InProgress() // the next may get through
		}
	}()
	about, err := m.Metadata()
	if err != nil {
		return false
	}
	r := Result{ID: strings.TrimPrefix(m.Subject(), q.subject(""))}
	if about.NumDelivered > 1 {
		if _, err := q.results.Get(ctx, r.ID); err == nil {
			return true
		}
	}
	if about.NumDelivered > mostDeliveries {
		err = fmt.Errorf("%d workers were lost while they ran it; check that they have memory enough", mostDeliveries)
	} else {
		r.Output, err = cr.do(ctx, q.queue, m.Data())
	}
	if ctx.Err() != nil || errors.Is(err, errGone) {
		return false
	} else if err != nil {
		r.Output, r.Error = nil, err.Error()
	}
	return q.insist(ctx, func() error { return q.store(ctx, r) }) == nil
}

func (cr *crew) do(ctx context.Context, q *queue, message []byte) ([]byte, error) {
	var task Task
	var blob []byte
	err := q.insist(ctx, func() (err error) {
		if err = q.unpack(ctx, message, &task); err == nil {
			blob, err = cr.blobs.get(task.Blob, func() ([]byte, error) { return q.get(ctx, task.Blob) })
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return cr.Do(ctx, task.Payload, blob)
}

// store leaves an earlier result in place.
func (q *queue) store(ctx context.Context, r Result) error {
	data, err := q.pack(ctx, r)
	if err == nil {
		_, err = q.results.Create(ctx, r.ID, data)
	}
	if errors.Is(err, jetstream.ErrKeyExists) {
		return nil
	}
	return err
}

var errGone = errors.New("the server no longer has the task")

// insist tries until it succeeds, so that hours of work outlast a server that is down.
func (q *queue) insist(ctx context.Context, try func() error) error {
	for wait := time.Duration(0); sleep(ctx, wait); wait = pause {
		if !q.nats.IsConnected() {
			continue
		}
		switch err := try(); {
		case err == nil || errors.Is(err, errGarbled):
			return err
		case errors.Is(err, jetstream.ErrObjectNotFound) || q.isGone(ctx):
			return errGone
		case ctx.Err() == nil && q.nats.IsConnected():
			q.say("%s: %v; trying again.", q.name, err)
		}
	}
	return ctx.Err()
}

// blobCache keeps the latest blobs, as neighbouring tasks share theirs.
type blobCache struct {
	mu    sync.Mutex
	most  int
	names []string
	data  [][]byte
}

// get holds the lock while it fetches, so that slots do not fetch one blob side by side.
func (c *blobCache) get(name string, fetch func() ([]byte, error)) ([]byte, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if i := slices.Index(c.names, name); i >= 0 {
		return c.data[i], nil
	}
	data, err := fetch()
	if err != nil {
		return nil, err
	}
	if c.names, c.data = append(c.names, name), append(c.data, data); len(c.names) > c.most {
		c.names, c.data = slices.Delete(c.names, 0, 1), slices.Delete(c.data, 0, 1)
	}
	return data, nil
}
