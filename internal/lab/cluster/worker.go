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

// greetEvery is how often a worker with a queue asks for one again. Coordinators
// that share a cluster answer in random turn, and so share its workers.
const greetEvery = 2 * time.Second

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

// crew is a worker's slots, and the queues that they know.
type crew struct {
	Worker
	blobs blobCache

	mu      sync.Mutex
	queues  map[string]*joined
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

func newCrew(w Worker) *crew {
	return &crew{Worker: w, queues: map[string]*joined{}, blobs: blobCache{most: 2 * w.Slots}}
}

var errFinished = errors.New("the batch is finished")

// Work serves coordinators until ctx ends. It fails if one is of another version,
// or the server no longer takes the login. The connection is of no use once ctx has ended.
func (c *Conn) Work(ctx context.Context, w Worker) error {
	parent, cr := ctx, newCrew(w)
	defer context.AfterFunc(ctx, c.link.cutSoon)()
	// Some of its slots may still work, so a worker only tells of a denial.
	defer context.AfterFunc(c.denied, func() { c.say("%v.", c.explainDenial(workerSubscriptions+w.Slots)) })()
	ctx, stop := c.whileOpen(ctx)
	defer stop(nil)
	ends, err := c.nats.Subscribe(endSubject, func(m *nats.Msg) {
		var e end
		if json.Unmarshal(m.Data, &e) != nil || !cr.leave(e.Queue) {
			return
		}
		if !e.Finished {
			c.say("The experiment was stopped.")
		} else if c.say("The experiment is finished."); w.UntilDone {
			stop(errFinished)
		}
	})
	if err != nil {
		return err
	}
	var working sync.WaitGroup
	working.Go(func() { cr.work(ctx) })
	stop(cr.greet(ctx, c))
	working.Wait()
	unsubscribe(ends)
	if err := context.Cause(ctx); parent.Err() == nil && !errors.Is(err, errFinished) {
		return err
	}
	return nil
}

// greet keeps the crew on a queue, until ctx ends, the crew is refused, or it finds that it has missed the end.
func (cr *crew) greet(ctx context.Context, c *Conn) error {
	host, _ := os.Hostname() // the name is only for messages
	request, err := json.Marshal(hello{cr.Version, fmt.Sprintf("%s/%d", host, os.Getpid()), platform, cr.Slots})
	if err != nil {
		return err
	}
	var lastSeen time.Time
	for wait := time.Duration(0); sleep(ctx, wait); {
		wait = min(2*wait+pause/25, pause) // a coordinator that is just starting answers soon
		w, answered := c.ask(ctx, request)
		// Word of the end is lost on a link that is down. A coordinator whose server lost the queue gets time to restore it.
		if q := cr.queue(); answered || !cr.UntilDone || q == nil || !q.nats.IsConnected() || !q.isGone(ctx) {
			lastSeen = time.Now()
		} else if time.Since(lastSeen) > q.lostAfter {
			c.say("The experiment has ended: its queue and its coordinator are gone from %s.", c.name)
			return errFinished
		}
		switch {
		case !answered && cr.queue() == nil && c.nats.IsConnected():
			c.say("Waiting for an experiment on %s.", c.name)
		case !answered:
		case w.Version != cr.Version:
			return fmt.Errorf("the coordinator refused this worker: it is flowcast %s, and this is %s; use the same version on both",
				w.Version, cr.Version)
		case cr.resume(w):
			wait = greetEvery
		default:
			if q, err := c.openQueue(ctx, w); err == nil {
				cr.join(ctx, q)
				c.say("Joined an experiment on %s (threads: %d).", c.name, cr.Slots)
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
	ctx, cancel := context.WithTimeout(ctx, greetEvery)
	defer cancel()
	reply, err := c.nats.RequestWithContext(ctx, helloSubject, request)
	answered = err == nil && json.Unmarshal(reply.Data, &w) == nil
	return w, answered
}

func (cr *crew) queue() *joined {
	cr.mu.Lock()
	defer cr.mu.Unlock()
	return cr.current
}

func (cr *crew) join(ctx context.Context, q *queue) {
	cr.mu.Lock()
	defer cr.mu.Unlock()
	j := &joined{queue: q}
	if old := cr.queues[q.id]; old != nil { // its tasks in progress go on
		j.ctx, j.cancel = old.ctx, old.cancel
	} else {
		j.ctx, j.cancel = context.WithCancel(ctx)
	}
	cr.queues[q.id], cr.current = j, j
}

// resume turns to the welcome's queue, if the crew knows it.
func (cr *crew) resume(w welcome) bool {
	cr.mu.Lock()
	defer cr.mu.Unlock()
	j := cr.queues[w.Queue]
	if j == nil || j.lostAfter != w.LostAfter {
		return false
	}
	cr.current = j
	return true
}

// leave drops a queue's tasks, and reports whether the crew knew it.
func (cr *crew) leave(id string) bool {
	cr.mu.Lock()
	defer cr.mu.Unlock()
	j := cr.queues[id]
	if j == nil {
		return false
	}
	j.cancel()
	if delete(cr.queues, id); cr.current == j {
		cr.current = nil
	}
	return true
}
