package cluster

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const consumerName = "workers"

// queue is one batch's place on the server: a stream of tasks, and a key-value bucket of the same name, with the keys
//
//	TASK                   the task's result
//	delivery.TASK.NUMBER   what became of one delivery of the task
//	data.HASH.>            a blob, or a task or result that is too large for a message
type queue struct {
	*Conn
	id        string
	lostAfter time.Duration
	// stream is nil for a worker.
	stream jetstream.Stream
	tasks  jetstream.Consumer
	bucket jetstream.KeyValue
	// bucketStream is the stream that holds the bucket.
	bucketStream jetstream.Stream
}

func storeName(queueID string) string        { return "flowcast-" + queueID }
func bucketStreamName(queueID string) string { return "KV_" + storeName(queueID) }

func (q *queue) subject(taskID string) string { return "flowcast.task." + q.id + "." + taskID }
func (q *queue) keySubject(key string) string { return "$KV." + storeName(q.id) + "." + key }

// fullSubject is where workers tell the coordinator that the server has no room for what they send.
func fullSubject(queueID string) string { return "flowcast.full." + queueID }

func (c *Conn) openQueue(ctx context.Context, w welcome) (q *queue, err error) {
	ctx, cancel := c.untilDisconnected(ctx)
	defer cancel()
	q = &queue{Conn: c, id: w.Queue, lostAfter: max(w.LostAfter, LeastLostAfter)}
	if q.bucket, err = c.js.KeyValue(ctx, storeName(q.id)); err != nil {
		return nil, err
	}
	if q.bucketStream, err = c.js.Stream(ctx, bucketStreamName(q.id)); err != nil {
		return nil, err
	}
	q.tasks, err = c.js.Consumer(ctx, storeName(q.id), consumerName)
	return q, err
}

// isGone reports whether the server says that it has no such queue.
func (q *queue) isGone(ctx context.Context) bool {
	_, err := q.js.KeyValue(ctx, storeName(q.id))
	return errors.Is(err, jetstream.ErrBucketNotFound)
}

var errGone = errors.New("the server no longer has the task")

// retry calls try until it succeeds or the queue is gone, so that hours of work outlast a server that is down.
func (q *queue) retry(ctx context.Context, try func(context.Context) error) error {
	for range q.tries(ctx) {
		if again, err := q.tryOnce(ctx, try); !again {
			return err
		}
	}
	return ctx.Err()
}

func (q *queue) tryOnce(ctx context.Context, try func(context.Context) error) (again bool, err error) {
	ctx, cancel := q.untilDisconnected(ctx)
	defer cancel()
	err = try(ctx)
	switch {
	case err == nil:
		return false, nil
	case isFull(err):
		_ = q.nats.Publish(fullSubject(q.id), []byte(withoutCodes(err))) // the next try sends it again
	case errors.Is(err, jetstream.ErrKeyNotFound) || q.isGone(ctx):
		return false, errGone
	default:
		q.sayRetry(err)
	}
	return true, err
}
