package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// The time without a heartbeat after which a task goes to another worker.
const (
	UsualLostAfter = 30 * time.Second
	LeastLostAfter = time.Second
)

// Batch is some tasks, and what to do with their results.
type Batch struct {
	// Key names the queue. After a crash the same key finds its tasks and results again.
	Key, Version string
	Tasks        []Task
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
	waiting map[string]bool
	// greeted is for the handler of hellos alone.
	greeted map[string]bool
}

// Coordinate returns when every task's result is stored, or ctx has ended. It then
// removes the queue: the caller's store is the record.
func (c *Conn) Coordinate(ctx context.Context, b Batch) error {
	co := &coordinator{Conn: c, Batch: b, queueID: hash([]byte(b.Key + b.Version))[:24], waiting: map[string]bool{}, greeted: map[string]bool{}}
	for _, task := range b.Tasks {
		co.waiting[task.ID] = true
	}
	ctx, stop := c.whileOpen(ctx)
	defer stop(nil)
	q, err := c.createQueue(ctx, co.queueID, b.LostAfter)
	if err != nil {
		return fmt.Errorf("%s cannot hold the queue: %w; it needs JetStream, with room for three streams on disk", c.name, err)
	}
	hellos, err := c.nats.QueueSubscribe(helloSubject, "coordinators", co.greet)
	if err != nil {
		return err
	}
	local := newCrew(b.Local)
	local.join(ctx, q)
	var working sync.WaitGroup
	working.Go(func() { local.work(ctx) })

	for err = co.round(ctx, stop); len(co.waiting) > 0 && sleep(ctx, pause); err = co.round(ctx, stop) {
		if err != nil && c.nats.IsConnected() {
			c.say("%s: %v; trying again.", c.name, err)
		}
	}
	if err = nil; len(co.waiting) > 0 {
		err = context.Cause(ctx)
	}
	_ = hellos.Unsubscribe() // it fails only on a closed connection
	stop(nil)
	working.Wait()
	co.clear(context.WithoutCancel(ctx))
	return err
}

func (co *coordinator) greet(m *nats.Msg) {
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
		co.say("The worker %s joined (threads: %d). It is on %s and this is %s, so its results may differ from those here.", h.Worker, h.Slots, h.Platform, platform)
	default:
		co.say("The worker %s joined (threads: %d).", h.Worker, h.Slots)
	}
	co.greeted[h.Worker] = true
	if data, err := json.Marshal(w); err == nil {
		_ = m.Respond(data) // the worker asks again
	}
}

func (co *coordinator) clear(ctx context.Context) {
	data, err := json.Marshal(end{co.queueID, len(co.waiting) == 0})
	if err == nil && !co.nats.IsConnected() {
		err = nats.ErrDisconnected
	}
	if err == nil {
		err = errors.Join(co.nats.Publish(endSubject, data), co.deleteQueue(ctx, co.queueID))
	}
	if err != nil {
		co.say("The stream and buckets %s may be left on %s: %v", storeName(co.queueID), co.name, err)
	}
}

// round makes the server's state fit what is still to do, and collects results until
// all are in or that state is in doubt. So whatever a server loses, the next round restores.
func (co *coordinator) round(ctx context.Context, abort context.CancelCauseFunc) error {
	var feeding sync.WaitGroup
	defer feeding.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	q, err := co.createQueue(ctx, co.queueID, co.LostAfter)
	if err != nil {
		return err
	}
	watcher, err := q.results.WatchAll(ctx)
	if err != nil {
		return err
	}
	defer release(watcher)
	audits := time.NewTicker(2 * time.Second)
	defer audits.Stop()
	fed, isFed, quiet := make(chan error, 1), false, false
	for len(co.waiting) > 0 {
		select {
		case <-ctx.Done():
			return nil
		case <-co.reconnected:
			return nil
		case err := <-fed:
			if isFed = true; err != nil {
				return err
			}
		case <-audits.C:
			if isFed && quiet {
				if info, err := q.stream.Info(ctx); err != nil || info.State.Msgs < uint64(len(co.waiting)) {
					return err
				}
			}
			quiet = true
		case entry, open := <-watcher.Updates():
			if !open {
				return nil
			}
			// Results that arrive together share one write to the disk.
			entries := []jetstream.KeyValueEntry{entry}
			for range len(watcher.Updates()) {
				entries = append(entries, <-watcher.Updates())
			}
			if err := co.collect(ctx, q, entries, abort); err != nil {
				return err
			}
			// nil follows the results that the server had before this round.
			if quiet = false; slices.Contains(entries, nil) {
				tasks := slices.DeleteFunc(slices.Clone(co.Tasks), func(t Task) bool { return !co.waiting[t.ID] })
				feeding.Go(func() { fed <- q.feed(ctx, tasks, co.Blobs) })
			}
		}
	}
	return nil
}

// release drains the watcher, whose goroutine would otherwise block for ever on a full channel.
func release(watcher jetstream.KeyWatcher) {
	go func() {
		_ = watcher.Stop() // its context has stopped it, or soon will
		for range watcher.Updates() {
			continue
		}
	}()
}

func (co *coordinator) collect(ctx context.Context, q *queue, entries []jetstream.KeyValueEntry, abort context.CancelCauseFunc) error {
	var results []Result
	for _, entry := range entries {
		if entry == nil || !co.waiting[entry.Key()] || entry.Operation() != jetstream.KeyValuePut {
			continue
		}
		var r Result
		if err := q.unpack(ctx, entry.Value(), &r); errors.Is(err, errGarbled) {
			r.Error = err.Error()
		} else if err != nil {
			return err
		}
		r.ID = entry.Key()
		results = append(results, r)
	}
	if len(results) == 0 {
		return nil
	}
	if err := co.Store(results); err != nil {
		abort(err)
		return err
	}
	for _, r := range results {
		delete(co.waiting, r.ID)
	}
	return nil
}

// feed publishes the tasks that the stream lacks, each after its blob. They have no
// message id, for which the server would drop a task that it has lost and is sent again.
func (q *queue) feed(ctx context.Context, tasks []Task, blobs map[string][]byte) error {
	info, err := q.stream.Info(ctx, jetstream.WithSubjectFilter(q.subject("*")))
	if err != nil {
		return err
	}
	const inFlight = 64
	sent := map[string]bool{}
	for part := range slices.Chunk(tasks, inFlight) {
		var acks []jetstream.PubAckFuture
		for _, task := range part {
			if info.State.Subjects[q.subject(task.ID)] > 0 {
				continue
			}
			if !sent[task.Blob] {
				if err := q.put(ctx, task.Blob, blobs[task.Blob]); err != nil {
					return err
				}
				sent[task.Blob] = true
			}
			data, err := q.pack(ctx, task)
			if err != nil {
				return err
			}
			ack, err := q.js.PublishAsync(q.subject(task.ID), data)
			if err != nil {
				return err
			}
			acks = append(acks, ack)
		}
		for _, ack := range acks {
			select {
			case <-ack.Ok():
			case err := <-ack.Err():
				return err
			case <-ctx.Done():
				return ctx.Err()
			}
		}
	}
	return nil
}
