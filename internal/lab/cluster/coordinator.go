package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowcast/flowcast/internal/problem"
)

// The time without a heartbeat after which a task goes to another worker.
const (
	UsualLostAfter = 30 * time.Second
	LeastLostAfter = time.Second
)

// Batch is some tasks, and what to do with their results.
type Batch struct {
	// Key names the queue. After a crash the same key finds its tasks and results again.
	Key string
	// Version is what Build returns. Workers of another version are refused.
	Version string
	Tasks   []Task
	// Blobs holds each Task.Blob.
	Blobs     map[string][]byte
	LostAfter time.Duration
	// Store gets each task's result once. Its error ends the batch.
	Store func([]Result) error
	// Local, if it has slots, works on this batch beside the other workers.
	Local Worker
}

type coordinator struct {
	*Conn
	Batch
	queueID string
	// waiting holds the ids of the tasks without a stored result.
	waiting map[string]bool
	// greeted holds the workers that have said hello. Only answerHello uses it, so it needs no lock.
	greeted map[string]bool
	// abort ends the batch with an error.
	abort context.CancelCauseFunc
	// full gets the server's message when it has no room for what a worker sends.
	full chan string
	// mostInProgress is how many tasks the server lets workers have at once.
	mostInProgress int
	// made holds the names of the streams that were not there before.
	made map[string]bool
	// caughtUp is set when the results that an earlier coordinator left on the server are stored.
	caughtUp bool
}

// Coordinate returns when every task's result is stored, or ctx has ended. It then removes the queue, as the caller's
// store is the record, but a failure leaves the streams of an earlier coordinator. The connection is of no use once ctx
// has ended.
func (c *Conn) Coordinate(ctx context.Context, b Batch) error {
	co := &coordinator{
		Conn: c, Batch: b, queueID: hash([]byte(b.Key + b.Version))[:24], mostInProgress: mostSlots,
		waiting: map[string]bool{}, greeted: map[string]bool{}, made: map[string]bool{}, full: make(chan string, 1),
	}
	for _, task := range b.Tasks {
		co.waiting[task.ID] = true
	}
	parent := ctx
	defer context.AfterFunc(ctx, c.link.cutSoon)()
	ctx, co.abort = c.whileOpen(ctx)
	defer context.AfterFunc(c.denied, func() { co.abort(c.explainDenial(coordinatorSubscriptions + b.Local.Slots)) })()
	var working sync.WaitGroup
	defer working.Wait() // after removeQueue, as a run may be slow to stop
	q, err := co.start(ctx)
	if err == nil {
		local := newPool(b.Local)
		local.join(ctx, q)
		working.Go(func() { local.work(ctx) })
		err = co.serve(ctx)
	}
	co.abort(err)
	interrupted := parent.Err() != nil && errors.Is(err, context.Cause(parent))
	co.removeQueue(err == nil || interrupted && co.caughtUp)
	return err
}

// start makes the queue. It tries again only after a lost connection, as anything else is a server that will not do.
func (co *coordinator) start(ctx context.Context) (*queue, error) {
	for range co.tries(ctx) {
		try, cancel := co.untilDisconnected(ctx)
		q, err := co.createQueue(try)
		cancel()
		if err == nil {
			if co.mostInProgress < min(len(co.Tasks), mostSlots) {
				co.say("The max_ack_pending of %s limits the runs in progress to %d.", co.name, co.mostInProgress)
			}
			return q, nil
		}
		if !isDrop(err) && !co.nats.IsClosed() && ctx.Err() == nil {
			return nil, co.explainStart(err)
		}
	}
	return nil, context.Cause(ctx)
}

// serve goes through rounds until every result is stored.
func (co *coordinator) serve(ctx context.Context) error {
	hellos, err := co.nats.QueueSubscribe(helloSubject, "coordinators", co.answerHello)
	if err != nil {
		return err
	}
	defer unsubscribe(hellos)
	reports, err := co.nats.Subscribe(fullSubject(co.queueID), func(m *nats.Msg) {
		select {
		case co.full <- string(m.Data):
		default:
		}
	})
	if err != nil {
		return err
	}
	defer unsubscribe(reports)
	for range co.tries(ctx) {
		err := (&round{coordinator: co}).run(ctx)
		limit := co.explainLimit(err)
		switch {
		case len(co.waiting) == 0:
			return nil
		case err == nil || ctx.Err() != nil:
		case limit != nil:
			return limit
		case errors.Is(err, problem.ErrInput):
			return err
		default:
			co.sayRetry(err)
		}
	}
	return context.Cause(ctx)
}

func unsubscribe(s *nats.Subscription) {
	_ = s.Unsubscribe() // it fails only on a closed connection
}

// answerHello gives a worker of the same version the name of the queue.
func (co *coordinator) answerHello(m *nats.Msg) {
	var h hello
	if json.Unmarshal(m.Data, &h) != nil {
		return
	}
	w := welcome{Version: co.Version}
	if h.Version == co.Version {
		w.Queue, w.LostAfter = co.queueID, co.LostAfter
	}
	switch {
	case co.greeted[h.Worker]:
	case w.Queue == "":
		co.say("Refused the worker %s: it is flowcast %s, and this is %s.", h.Worker, h.Version, co.Version)
	case h.Platform != platform:
		co.say("The worker %s joined (threads: %d). It is on %s and this is %s, so its results may differ from those here.",
			h.Worker, h.Slots, h.Platform, platform)
	default:
		co.say("The worker %s joined (threads: %d).", h.Worker, h.Slots)
	}
	co.greeted[h.Worker] = true
	if data, err := json.Marshal(w); err == nil {
		_ = m.Respond(data) // the worker asks again
	}
}

// remaining returns the tasks without a stored result.
func (co *coordinator) remaining() []Task {
	return slices.DeleteFunc(slices.Clone(co.Tasks), func(t Task) bool { return !co.waiting[t.ID] })
}
