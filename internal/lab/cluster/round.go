package cluster

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const auditEvery = 2 * time.Second

// round is a coordinator's work on a queue for as long as the server's state is not in doubt.
type round struct {
	*coordinator
	q *queue
	// spent is the bucket's revision up to which results may be removed, or 0 if there are none.
	spent uint64
	// spentData has the hashes of the large ones among those results.
	spentData []string
}

// run makes the server's state fit what is still to do, and collects results until all are
// in or that state is in doubt. So whatever a server loses, the next round restores.
func (r *round) run(batch context.Context) (err error) {
	var feeding sync.WaitGroup
	defer feeding.Wait()
	ctx, cancel := r.untilDisconnected(batch)
	defer cancel()
	if r.q, err = r.createQueue(ctx); err != nil {
		return err
	}
	watcher, err := r.q.watchResults(ctx)
	if err != nil {
		return err
	}
	defer release(watcher)
	audits := time.NewTicker(auditEvery)
	defer audits.Stop()
	fed, isFed, quiet := make(chan error, 1), false, false
	// refusals counts the workers' reports of a full server since the last progress. Each worker sends one after each pause.
	refusals, firstRefusal := 0, time.Time{}
	for len(r.waiting) > 0 {
		select {
		case <-ctx.Done():
			return nil
		case err := <-fed:
			if isFed = true; isFull(err) && r.spent > 0 {
				return r.makeRoom(ctx)
			} else if err != nil {
				return err
			}
		case cause := <-r.full:
			if r.spent > 0 {
				if err := r.makeRoom(ctx); err != nil {
					return err
				}
			} else if refusals++; refusals == 1 {
				firstRefusal = time.Now()
			} else if refusals > int(auditEvery/pause) && time.Since(firstRefusal) > auditEvery {
				return r.noRoom(cause)
			}
		case <-audits.C:
			if isFed && quiet {
				if info, err := r.q.stream.Info(ctx); err != nil || info.State.Msgs < uint64(len(r.waiting)) {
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
			// A download outlasts the connection, and so the round.
			if err := r.collect(batch, entries); err != nil {
				return err
			}
			quiet, refusals = false, 0
			// nil follows the results that the server had before this round.
			if slices.Contains(entries, nil) {
				r.caughtUp = true
				tasks := r.remaining()
				feeding.Go(func() { fed <- r.q.feed(ctx, tasks, r.Blobs) })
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

// collect also stores the results that it has read before an error.
func (r *round) collect(ctx context.Context, entries []jetstream.KeyValueEntry) (err error) {
	var results []Result
	for _, entry := range entries {
		if entry == nil || entry.Operation() != jetstream.KeyValuePut {
			continue
		}
		if r.waiting[entry.Key()] {
			var result Result
			if result, err = r.q.result(ctx, entry); err != nil {
				break
			}
			results = append(results, result)
		}
		r.spent = entry.Revision()
		if name, ok := packedName(entry.Value()); ok {
			r.spentData = append(r.spentData, name)
		}
	}
	if len(results) == 0 {
		return err
	}
	if err := r.Store(results); err != nil {
		r.abort(err)
		return err
	}
	for _, result := range results {
		delete(r.waiting, result.ID)
	}
	return err
}

func (q *queue) result(ctx context.Context, entry jetstream.KeyValueEntry) (r Result, err error) {
	switch err = q.unpack(ctx, entry.Value(), &r); {
	case errors.Is(err, errGarbled):
		r.Error, err = err.Error(), nil
	case errors.Is(err, errGone):
		// The server has lost a piece of it. Without its key, the task is done again.
		err = errors.Join(err, q.bucketStream.Purge(ctx, jetstream.WithPurgeSubject(q.keySubject(entry.Key()))))
	}
	r.ID = entry.Key()
	return r, err
}

// makeRoom removes the results that are stored from the server.
func (r *round) makeRoom(ctx context.Context) error {
	for _, name := range r.spentData {
		if err := r.q.bucketStream.Purge(ctx, jetstream.WithPurgeSubject(r.q.keySubject(dataKey(name, ">")))); err != nil {
			return err
		}
	}
	upTo := jetstream.WithPurgeSequence(r.spent + 1)
	r.spent, r.spentData = 0, nil
	return r.q.bucketStream.Purge(ctx, jetstream.WithPurgeSubject(r.q.keySubject("*")), upTo)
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
			if !sent[task.Blob] {
				if err := q.put(ctx, task.Blob, blobs[task.Blob]); err != nil {
					return err
				}
				sent[task.Blob] = true
			}
			if info.State.Subjects[q.subject(task.ID)] > 0 {
				continue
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
