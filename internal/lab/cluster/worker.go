package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

// helloEvery is how often a worker with a queue asks for one again. Coordinators
// that share a cluster answer in random turn, and so share its workers.
const helloEvery = 2 * time.Second

// Worker does tasks, one in each slot.
type Worker struct {
	Version string
	Slots   int
	// Do returns a task's output as JSON. Its error becomes the task's result,
	// unless ctx has ended: the task then goes to another worker.
	Do func(ctx context.Context, payload, blob []byte) ([]byte, error)
	// UntilDone ends the work when a batch that the worker has joined is finished.
	UntilDone bool
}

// pool is a worker's slots, and the queues that they know.
type pool struct {
	Worker
	blobs blobCache

	mu sync.Mutex
	// queues holds the joined queues by their ids.
	queues map[string]*joined
	// current is where free slots get their next tasks.
	current *joined
}

// joined is a queue with a context that ends when the queue does.
type joined struct {
	*queue
	ctx    context.Context
	cancel context.CancelFunc
	// running holds the ids of the tasks in progress here.
	running sync.Map
}

func newPool(w Worker) *pool {
	return &pool{Worker: w, queues: map[string]*joined{}, blobs: blobCache{most: 2 * w.Slots}}
}

var errFinished = errors.New("the batch is finished")

// Work serves coordinators until ctx ends. It fails if one is of another version,
// or the server no longer takes the login. The connection is of no use once ctx has ended.
func (c *Conn) Work(ctx context.Context, w Worker) error {
	parent, p := ctx, newPool(w)
	defer context.AfterFunc(ctx, c.link.cutSoon)()
	// Some of its slots may still work, so a worker only tells of a denial.
	defer context.AfterFunc(c.denied, func() { c.say("%s.", asNote(c.explainDenial(workerSubscriptions+w.Slots))) })()
	ctx, stop := c.whileOpen(ctx)
	defer stop(nil)
	ends, err := c.nats.Subscribe(endSubject, func(m *nats.Msg) {
		var e end
		if json.Unmarshal(m.Data, &e) != nil || !p.leave(e.Queue) {
			return
		}
		if !e.Finished {
			c.say("The experiment was stopped.")
			return
		}
		c.say("The experiment is finished.")
		if w.UntilDone {
			stop(errFinished)
		}
	})
	if err != nil {
		return err
	}
	var working sync.WaitGroup
	working.Go(func() { p.work(ctx) })
	stop(p.findWork(ctx, c))
	working.Wait()
	unsubscribe(ends)
	if err := context.Cause(ctx); parent.Err() == nil && !errors.Is(err, errFinished) {
		return err
	}
	return nil
}

// findWork says hello to the coordinators, and joins the queue that they name. It goes on until ctx ends, the worker is
// refused, or it finds that it has missed the end of the batch.
func (p *pool) findWork(ctx context.Context, c *Conn) error {
	host, _ := os.Hostname() // the name is only for messages
	request, err := json.Marshal(hello{p.Version, fmt.Sprintf("%s/%d", host, os.Getpid()), platform, p.Slots})
	if err != nil {
		return err
	}
	var lastSeen time.Time
	for wait := time.Duration(0); sleep(ctx, wait); {
		wait = min(2*wait+retryDelay/25, retryDelay) // a coordinator that is just starting answers soon
		w, answered := c.ask(ctx, request)
		// The message of the end is lost if the link is down. A coordinator whose server lost the queue gets time to restore it.
		if q := p.queue(); answered || !p.UntilDone || q == nil || !q.nats.IsConnected() || !q.isGone(ctx) {
			lastSeen = time.Now()
		} else if time.Since(lastSeen) > q.lostAfter {
			c.say("The experiment has ended: its queue and its coordinator are gone from %s.", c.name)
			return errFinished
		}
		switch {
		case !answered && p.queue() == nil && c.nats.IsConnected():
			c.say("Waiting for an experiment on %s.", c.name)
		case !answered:
		case w.Version != p.Version:
			return fmt.Errorf("the coordinator refused this worker: it is flowcast %s, and this is %s; use the same version on both",
				w.Version, p.Version)
		case p.resume(w):
			wait = helloEvery
		default:
			if q, err := c.openQueue(ctx, w); err == nil {
				p.join(ctx, q)
				c.say("Joined an experiment on %s (threads: %d).", c.name, p.Slots)
			} else {
				c.sayRetry(err)
			}
		}
	}
	return nil
}

func (c *Conn) ask(ctx context.Context, request []byte) (w welcome, answered bool) {
	if !c.nats.IsConnected() {
		return w, false
	}
	ctx, cancel := context.WithTimeout(ctx, helloEvery)
	defer cancel()
	reply, err := c.nats.RequestWithContext(ctx, helloSubject, request)
	answered = err == nil && json.Unmarshal(reply.Data, &w) == nil
	return w, answered
}

func (p *pool) queue() *joined {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.current
}

func (p *pool) join(ctx context.Context, q *queue) {
	p.mu.Lock()
	defer p.mu.Unlock()
	j := &joined{queue: q}
	if old := p.queues[q.id]; old != nil { // its tasks in progress go on
		j.ctx, j.cancel = old.ctx, old.cancel
	} else {
		j.ctx, j.cancel = context.WithCancel(ctx)
	}
	p.queues[q.id], p.current = j, j
}

// resume switches to the queue that a welcome names, and reports whether it was joined before.
func (p *pool) resume(w welcome) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	j := p.queues[w.Queue]
	if j == nil || j.lostAfter != w.LostAfter {
		return false
	}
	p.current = j
	return true
}

// leave stops a queue's tasks, and reports whether the queue was joined.
func (p *pool) leave(id string) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	j := p.queues[id]
	if j == nil {
		return false
	}
	j.cancel()
	delete(p.queues, id)
	if p.current == j {
		p.current = nil
	}
	return true
}
