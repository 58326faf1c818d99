package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// mostSlots bounds the tasks in progress and the waiting pulls, over all workers.
	mostSlots = 1 << 16
	// resultRoom is what the bucket asks for beside the blobs, where a stream must state its size.
	resultRoom = 256 << 20
	// messageOverhead is a bound on what the server stores beside a message's data.
	messageOverhead = 192
)

// createQueue makes those parts of the queue that the server lacks.
func (co *coordinator) createQueue(ctx context.Context) (q *queue, err error) {
	q = &queue{Conn: co.Conn, id: co.queueID, lostAfter: co.LostAfter}
	account, err := co.js.AccountInfo(ctx)
	if err != nil {
		return nil, err
	}
	storage := jetstream.FileStorage
	if account.Limits.MaxStore == 0 && account.Limits.MaxMemory != 0 {
		storage = jetstream.MemoryStorage
	}
	taskBytes, bucketBytes := co.bytesNeeded()
	q.stream, err = co.createStream(ctx, taskBytes, 0, jetstream.StreamConfig{
		Name: storeName(q.id), Subjects: []string{q.subject("*")}, Storage: storage, Discard: jetstream.DiscardNew,
		Retention: jetstream.WorkQueuePolicy,
	})
	if err != nil {
		return nil, err
	}
	// The client's own way to make a bucket asks for a duplicate window that a server may forbid.
	q.bucketStream, err = co.createStream(ctx, bucketBytes, resultRoom, jetstream.StreamConfig{
		Name: bucketStreamName(q.id), Subjects: []string{q.keySubject(">")}, Storage: storage, Discard: jetstream.DiscardNew,
		MaxMsgsPerSubject: 1, AllowDirect: true,
	})
	if err != nil {
		return nil, err
	}
	if q.bucket, err = co.js.KeyValue(ctx, storeName(q.id)); err != nil {
		return nil, err
	}
	q.tasks, err = co.createConsumer(ctx, q.stream)
	return q, err
}

// bytesNeeded is the room in each stream for the tasks that are still to do, without their results.
func (co *coordinator) bytesNeeded() (tasks, bucket int64) {
	piece := co.pieceBytes()
	inPieces := func(size int) int64 { return int64(size + (size/piece+2)*messageOverhead) }
	counted := map[string]bool{}
	for _, task := range co.remaining() {
		size := len(`{"id":"","blob":"","payload":}`) + len(task.ID) + len(task.Blob) + len(task.Payload)
		tasks += int64(min(size, piece) + messageOverhead)
		if size > piece {
			bucket += inPieces(size)
		}
		if !counted[task.Blob] {
			counted[task.Blob] = true
			bucket += inPieces(len(co.Blobs[task.Blob]))
		}
	}
	return tasks, bucket
}

// createStream states a size only where the account demands one, as the server reserves it. That size is need, and as much
// of spare as the server grants.
func (co *coordinator) createStream(ctx context.Context, need, spare int64, config jetstream.StreamConfig) (jetstream.Stream, error) {
	old, err := co.js.Stream(ctx, config.Name)
	if err == nil {
		config = old.CachedInfo().Config
		if config.MaxBytes > 0 && config.MaxBytes < need+spare && !co.made[config.Name] {
			// The limits may have been raised since the stream was made. If they were not, it stays as it is.
			update := func(c jetstream.StreamConfig) (jetstream.Stream, error) { return co.js.UpdateStream(ctx, c) }
			_, _ = largestGranted(config.MaxBytes, need+spare-config.MaxBytes, config, update)
		}
		return old, nil
	}
	if !errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil, err
	}
	co.made[config.Name] = true // the server may make it though its answer is lost
	create := func(c jetstream.StreamConfig) (jetstream.Stream, error) { return co.js.CreateStream(ctx, c) }
	if stream, err := create(config); !hasCode(err, server.JSStreamMaxBytesRequired) {
		return stream, err
	}
	return largestGranted(need, spare, config, create)
}

// largestGranted halves spare until the server agrees, as a client cannot read all the limits that bear on it.
func largestGranted(need, spare int64, config jetstream.StreamConfig,
	ask func(jetstream.StreamConfig) (jetstream.Stream, error),
) (jetstream.Stream, error) {
	for ; ; spare /= 2 {
		config.MaxBytes = need + max(spare, 1)
		stream, err := ask(config)
		if tooLarge := isFull(err) || hasCode(err, server.JSClusterNoPeersErrF); !tooLarge || spare < 1<<10 {
			return stream, err
		}
	}
}

// createConsumer allows as many tasks in progress as the server and the account do.
func (co *coordinator) createConsumer(ctx context.Context, stream jetstream.Stream) (jetstream.Consumer, error) {
	for {
		// Workers cap the deliveries. Past MaxDeliver, a task would stay in the stream without a result.
		consumer, err := stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
			Durable: consumerName, AckPolicy: jetstream.AckExplicitPolicy, AckWait: co.LostAfter,
			MaxAckPending: co.mostInProgress, MaxWaiting: mostSlots,
		})
		code, text := apiError(err)
		if code != server.JSConsumerMaxPendingAckExcessErrF || co.mostInProgress == 1 {
			return consumer, err
		}
		// Only the last word of this answer tells the server's limit.
		limit, err := strconv.Atoi(text[strings.LastIndex(text, " ")+1:])
		if err != nil || limit < 1 || limit >= co.mostInProgress {
			limit = co.mostInProgress / 2
		}
		co.mostInProgress = limit
	}
}

// watchResults deletes old watchers if need be: that of a lost connection lingers, and counts against max_consumers.
func (q *queue) watchResults(ctx context.Context) (jetstream.KeyWatcher, error) {
	watcher, err := q.bucket.Watch(ctx, "*")
	if !hasCode(err, server.JSMaximumConsumersLimitErr) {
		return watcher, err
	}
	for name := range q.bucketStream.ConsumerNames(ctx).Name() {
		_ = q.bucketStream.DeleteConsumer(ctx, name) // it may have expired by now
	}
	return q.bucket.Watch(ctx, "*")
}

// removeQueue tells the workers of the end, and removes the streams that this coordinator made. Those of an earlier one go
// only if asked, as they may hold results.
func (co *coordinator) removeQueue(earlierToo bool) {
	ctx, cancel := context.WithTimeout(co.link.ctx, requestTimeout)
	defer cancel()
	if data, err := json.Marshal(end{co.queueID, len(co.waiting) == 0}); err == nil {
		_ = co.nats.Publish(endSubject, data) // the deletions show whether the link is there
	}
	names := slices.DeleteFunc([]string{storeName(co.queueID), bucketStreamName(co.queueID)}, func(name string) bool {
		return !earlierToo && !co.made[name]
	})
	// Side by side, both requests are on their way even if there is no time for an answer.
	var deleting sync.WaitGroup
	for _, name := range names {
		deleting.Go(func() {
			if err := co.deleteStream(ctx, name); err != nil {
				co.say("The stream %s may be left on %s: %v", name, co.name, err)
			}
		})
	}
	deleting.Wait()
}

func (c *Conn) deleteStream(ctx context.Context, name string) error {
	for wait := time.Duration(0); sleep(ctx, wait); wait = retryDelay {
		try, cancel := c.untilDisconnected(ctx)
		err := c.js.DeleteStream(try, name)
		cancel()
		if err == nil || errors.Is(err, jetstream.ErrStreamNotFound) {
			return nil
		}
		if !isDrop(err) && ctx.Err() == nil {
			return err
		}
	}
	return fmt.Errorf("%w in time", errUnreachable)
}
