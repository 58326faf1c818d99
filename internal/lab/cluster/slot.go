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

// pullTime bounds the wait for a task. It is short, since a slot idles that long if a restarted server forgets its request.
const pullTime = 2 * time.Second

// work runs the slots until ctx ends, and waits for them.
func (p *pool) work(ctx context.Context) {
	var slots sync.WaitGroup
	for range p.Slots {
		slots.Go(func() {
			for ctx.Err() == nil {
				if q := p.queue(); q == nil || !q.nats.IsConnected() || !p.pull(q) {
					sleep(ctx, retryDelay/5)
				}
			}
		})
	}
	slots.Wait()
}

// pull takes one task and no more, so that none waits behind a long one. It
// reports whether the queue answered.
func (p *pool) pull(q *joined) bool {
	ctx, cancel := context.WithTimeout(q.ctx, pullTime)
	defer cancel()
	m, err := q.tasks.Next(jetstream.FetchContext(ctx))
	if err != nil {
		return errors.Is(err, nats.ErrTimeout)
	}
	about, err := m.Metadata()
	if err != nil {
		return false
	}
	p.handle(q, delivery{q.queue, m, strings.TrimPrefix(m.Subject(), q.subject("")), about.NumDelivered})
	return true
}

// handle does a task, sends heartbeats meanwhile, and then acknowledges it. If that message is lost, the task is only
// delivered again.
func (p *pool) handle(q *joined, d delivery) {
	// After an outage, the server offers a task again that another slot still has.
	if _, running := q.running.LoadOrStore(d.taskID, true); running {
		return
	}
	// The task is handed back at once, however long it takes to stop.
	var working sync.WaitGroup
	defer working.Wait()
	done := make(chan error, 1)
	working.Go(func() {
		err := p.complete(q.ctx, d)
		q.running.Delete(d.taskID)
		done <- err
	})
	heartbeats := time.NewTicker(q.lostAfter / 5)
	defer heartbeats.Stop()
	for q.ctx.Err() == nil {
		select {
		case <-q.ctx.Done():
		case <-heartbeats.C:
			_ = d.message.InProgress()
		case err := <-done:
			if err == nil {
				_ = d.message.Ack()
				return
			}
			if q.ctx.Err() == nil {
				_ = d.message.Nak()
				return
			}
		}
	}
	d.handBack()
}

// complete returns nil when the server has the task's result.
func (p *pool) complete(ctx context.Context, d delivery) error {
	if d.number > 1 {
		if _, err := d.read(ctx, d.taskID); !errors.Is(err, errGone) {
			return err
		}
	}
	r := Result{ID: d.taskID}
	output, err := p.do(ctx, d)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, errGone):
		return err
	case err != nil:
		r.Error = err.Error()
	default:
		r.Output = output
	}
	return d.retry(ctx, func(ctx context.Context) error {
		data, err := d.pack(ctx, r)
		if err != nil {
			return err
		}
		return d.create(ctx, r.ID, data)
	})
}

func (p *pool) do(ctx context.Context, d delivery) ([]byte, error) {
	lost, err := d.lostBefore(ctx)
	if err != nil {
		return nil, err
	}
	if lost >= mostLost {
		return nil, fmt.Errorf("%d workers were lost while they ran it; check that they have memory enough, and a steady link", lost)
	}
	if err := d.begin(ctx); err != nil {
		return nil, err
	}
	var task Task
	if err := d.unpack(ctx, d.message.Data(), &task); err != nil {
		return nil, err
	}
	blob, err := p.blobs.get(task.Blob, func() ([]byte, error) { return d.get(ctx, task.Blob) })
	if err != nil {
		return nil, err
	}
	return p.Do(ctx, task.Payload, blob)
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
	c.names, c.data = append(c.names, name), append(c.data, data)
	if len(c.names) > c.most {
		c.names, c.data = slices.Delete(c.names, 0, 1), slices.Delete(c.data, 0, 1)
	}
	return data, nil
}
