package cluster

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// recountEvery is how often an idle coordinator checks that the server still has every unfinished task.
const recountEvery = 2 * time.Second

// round is a coordinator's work on a queue, until the connection drops or the server seems to have lost something.
type round struct {
	*coordinator
	q *queue
	// storedUpTo is the bucket's revision up to which results are stored, and so may be removed; 0 if there are none.
	storedUpTo uint64
	// storedData has the hashes of the large ones among those results.
	storedData []string
}

// run gives the server what it lacks of the unfinished tasks, and collects results until all are in or the round
// ends. So whatever a server loses, the next round restores.
func (r *round) run(batch context.Context) (err error) {
	var publishing sync.WaitGroup
	defer publishing.Wait()
	ctx, cancel := r.untilDisconnected(batch)
	defer cancel()
	if r.q, err = r.createQueue(ctx); err != nil {
		return err
	}
	watcher, err := r.q.watchResults(ctx)
	if err != nil {
		return err
	}
	defer stopWatcher(watcher)
	recounts := time.NewTicker(recountEvery)
	defer recounts.Stop()
	published := make(chan error, 1)
	// idle says that no result has come since the last recount.
	isPublished, idle := false, false
	// refusals counts the workers' reports of a full server since the last progress. A worker sends one at each try.
	refusals, firstRefusal := 0, time.Time{}
	for len(r.waiting) > 0 {
		select {
		case <-ctx.Done():
			return nil
		case err := <-published:
			isPublished = true
			if isFull(err) && r.storedUpTo > 0 {
				return r.makeRoom(ctx)
			}
			if err != nil {
				return err
			}
		case cause := <-r.full:
			if r.storedUpTo > 0 {
				if err := r.makeRoom(ctx); err != nil {
					return err
				}
				continue
			}
			refusals++
			if refusals == 1 {
				firstRefusal = time.Now()
			} else if refusals > int(recountEvery/retryDelay) && time.Since(firstRefusal) > recountEvery {
				return r.noRoom(cause)
			}
		case <-recounts.C:
			if isPublished && idle {
				if info, err := r.q.stream.Info(ctx); err != nil || info.State.Msgs < uint64(len(r.waiting)) {
					return err
				}
			}
			idle = true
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
			idle, refusals = false, 0
			// nil follows the results that the server had before this round.
			if slices.Contains(entries, nil) {
				r.caughtUp = true
				tasks := r.remaining()
				publishing.Go(func() { published <- r.q.publish(ctx, tasks, r.Blobs) })
			}
		}
	}
	return nil
}

// stopWatcher also drains the watcher, whose goroutine would otherwise block for ever on a full channel.
func stopWatcher(watcher jetstream.KeyWatcher) {
	go func() {
		_ = watcher.Stop() // its context has stopped it, or soon will
		for range watcher.Updates() {
			continue
		}
	}()
}

// collect stores the new results among the entries. After an error, it still stores those that it has read.
func (r *round) collect(ctx context.Context, entries []jetstream.KeyValueEntry) (err error) {
	var results []Result
	for _, entry := range entries {
		if entry == nil || entry.Operation() != jetstream.KeyValuePut {
			continue
		}
		if r.waiting[entry.Key()] {
			var result Result
			result, err = r.q.result(ctx, entry)
			if err != nil {
				break
			}
			results = append(results, result)
		}
		r.storedUpTo = entry.Revision()
		if name, ok := packedName(entry.Value()); ok {
			r.storedData = append(r.storedData, name)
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
	err = q.unpack(ctx, entry.Value(), &r)
	switch {
	case errors.Is(err, errGarbled):
		r.Error, err = err.Error(), nil
	case errors.Is(err, errGone):
		// The server has lost a piece of it. Without its key, the task is done again.
		err = errors.Join(err, q.bucketStream.Purge(ctx, jetstream.WithPurgeSubject(q.keySubject(entry.Key()))))
	}
	r.ID = entry.Key()
	return r, err
}

// makeRoom removes from the server the results that the coordinator has stored.
func (r *round) makeRoom(ctx context.Context) error {
	for _, name := range r.storedData {
		if err := r.q.bucketStream.Purge(ctx, jetstream.WithPurgeSubject(r.q.keySubject(dataKey(name, ">")))); err != nil {
			return err
		}
	}
	upTo := jetstream.WithPurgeSequence(r.storedUpTo + 1)
	r.storedUpTo, r.storedData = 0, nil
	return r.q.bucketStream.Purge(ctx, jetstream.WithPurgeSubject(r.q.keySubject("*")), upTo)
}

// publish sends the tasks that the stream lacks, each after its blob. They have no
// message id, for which the server would drop a task that it has lost and is sent again.
func (q *queue) publish(ctx context.Context, tasks []Task, blobs map[string][]byte) error {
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
