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

// pullTime is short, as a pull that a restarted server forgot idles its slot for so long.
const pullTime = 2 * time.Second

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
	about, err := m.Metadata()
	if err != nil {
		return false
	}
	cr.handle(q, delivery{q.queue, m, strings.TrimPrefix(m.Subject(), q.subject("")), about.NumDelivered})
	return true
}

// handle keeps the task while it is in progress, and then answers the server. An answer that is lost only brings the
// task round again.
func (cr *crew) handle(q *joined, d delivery) {
	// After an outage, the server offers a task again that another slot still has.
	if _, running := q.running.LoadOrStore(d.taskID, true); running {
		return
	}
	// The task is handed back at once, however long it takes to stop.
	var working sync.WaitGroup
	defer working.Wait()
	done := make(chan error, 1)
	working.Go(func() {
		err := cr.complete(q.ctx, d)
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
			} else if q.ctx.Err() == nil {
				_ = d.message.Nak()
				return
			}
		}
	}
	d.handBack()
}

// complete returns nil when the server has the task's result.
func (cr *crew) complete(ctx context.Context, d delivery) error {
	if d.number > 1 {
		if _, err := d.read(ctx, d.taskID); !errors.Is(err, errGone) {
			return err
		}
	}
	r := Result{ID: d.taskID}
	output, err := cr.do(ctx, d)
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
	return d.insist(ctx, func(ctx context.Context) error {
		data, err := d.pack(ctx, r)
		if err != nil {
			return err
		}
		return d.create(ctx, r.ID, data)
	})
}

func (cr *crew) do(ctx context.Context, d delivery) ([]byte, error) {
	if lost, err := d.lostBefore(ctx); err != nil {
		return nil, err
	} else if lost >= mostLost {
		return nil, fmt.Errorf("%d workers were lost while they ran it; check that they have memory enough, and a steady link", lost)
	}
	if err := d.begin(ctx); err != nil {
		return nil, err
	}
	var task Task
	if err := d.unpack(ctx, d.message.Data(), &task); err != nil {
		return nil, err
	}
	blob, err := cr.blobs.get(task.Blob, func() ([]byte, error) { return d.get(ctx, task.Blob) })
	if err != nil {
		return nil, err
	}
	return cr.Do(ctx, task.Payload, blob)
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
