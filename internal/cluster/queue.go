package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	consumerName = "workers"
	// mostSlots bounds the tasks in progress and the waiting pulls, over all workers.
	mostSlots = 1 << 16
)

// queue is one batch's place on the server: a stream of tasks, and two buckets of the same name.
type queue struct {
	*Conn
	id        string
	lostAfter time.Duration
	// stream is nil for a worker.
	stream  jetstream.Stream
	tasks   jetstream.Consumer
	results jetstream.KeyValue
	objects jetstream.ObjectStore
}

func storeName(queueID string) string { return "flowcast-" + queueID }

func (q *queue) subject(taskID string) string { return "flowcast.task." + q.id + "." + taskID }

// createQueue keeps what the server has of it.
func (c *Conn) createQueue(ctx context.Context, id string, lostAfter time.Duration) (q *queue, err error) {
	q = &queue{Conn: c, id: id, lostAfter: lostAfter}
	name := storeName(id)
	if q.results, err = c.js.CreateOrUpdateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: name}); err != nil {
		return nil, err
	}
	if q.objects, err = c.js.CreateOrUpdateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: name}); err != nil {
		return nil, err
	}
	q.stream, err = c.js.CreateOrUpdateStream(ctx, jetstream.StreamConfig{
		Name: name, Subjects: []string{q.subject("*")}, Retention: jetstream.WorkQueuePolicy,
	})
	if err != nil {
		return nil, err
	}
	// Workers cap the deliveries. Past MaxDeliver, a task would stay in the stream without a result.
	q.tasks, err = q.stream.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: consumerName, AckPolicy: jetstream.AckExplicitPolicy, AckWait: lostAfter,
		MaxAckPending: mostSlots, MaxWaiting: mostSlots,
	})
	return q, err
}

func (c *Conn) openQueue(ctx context.Context, w welcome) (q *queue, err error) {
	q = &queue{Conn: c, id: w.Queue, lostAfter: max(w.LostAfter, LeastLostAfter)}
	name := storeName(q.id)
	if q.results, err = c.js.KeyValue(ctx, name); err != nil {
		return nil, err
	}
	if q.objects, err = c.js.ObjectStore(ctx, name); err != nil {
		return nil, err
	}
	q.tasks, err = c.js.Consumer(ctx, name, consumerName)
	return q, err
}

func (c *Conn) deleteQueue(ctx context.Context, id string) error {
	name := storeName(id)
	return errors.Join(c.js.DeleteStream(ctx, name), c.js.DeleteKeyValue(ctx, name), c.js.DeleteObjectStore(ctx, name))
}

// isGone reports whether the server says that it has no such queue.
func (q *queue) isGone(ctx context.Context) bool {
	_, err := q.js.KeyValue(ctx, storeName(q.id))
	return errors.Is(err, jetstream.ErrBucketNotFound)
}

// transferTime bounds moving one object. The client's own 5 s would not do for a large shop.
const transferTime = 10 * time.Minute

func (q *queue) put(ctx context.Context, name string, data []byte) error {
	if _, err := q.objects.GetInfo(ctx, name); !errors.Is(err, jetstream.ErrObjectNotFound) {
		return err
	}
	ctx, cancel := q.untilDisconnected(ctx)
	defer cancel()
	_, err := q.objects.PutBytes(ctx, name, data)
	return err
}

func (q *queue) get(ctx context.Context, name string) ([]byte, error) {
	ctx, cancel := q.untilDisconnected(ctx)
	defer cancel()
	return q.objects.GetBytes(ctx, name)
}

// untilDisconnected ends a transfer that would otherwise wait for a lost answer.
func (q *queue) untilDisconnected(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithTimeout(ctx, transferTime)
	reconnects := q.nats.Stats().Reconnects
	go func() {
		for sleep(ctx, pause) {
			if !q.nats.IsConnected() || q.nats.Stats().Reconnects != reconnects {
				cancel()
			}
		}
	}()
	return ctx, cancel
}

// pack returns v as JSON. Where a message cannot hold that, it goes to the object
// store, and the message is its hash as a JSON string.
func (q *queue) pack(ctx context.Context, v any) ([]byte, error) {
	data, err := json.Marshal(v)
	if err != nil || int64(len(data)) <= q.nats.MaxPayload()/2 {
		return data, err
	}
	name := hash(data)
	if err := q.put(ctx, name, data); err != nil {
		return nil, err
	}
	return json.Marshal(name)
}

// errGarbled marks a message that no retry will make readable.
var errGarbled = errors.New("its message could not be read")

func (q *queue) unpack(ctx context.Context, data []byte, v any) (err error) {
	var name string
	if json.Unmarshal(data, &name) == nil {
		if data, err = q.get(ctx, name); err != nil {
			return err
		}
	}
	if json.Unmarshal(data, v) != nil {
		return errGarbled
	}
	return nil
}
