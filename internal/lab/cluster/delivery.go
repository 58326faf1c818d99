package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// mostLost is how many workers may be lost to one task before it is given up, so that it cannot crash them all.
const mostLost = 5

// The server's count of a task's deliveries includes those that were handed back, and those that reached nobody. So
// workers record what became of each, and one that stays begun has lost its worker. A first delivery without a record
// counts as begun, which spares most tasks a write.
const (
	begun      = "begun"
	handedBack = "handed back"
)

// delivery is one turn of a worker at a task.
type delivery struct {
	*queue
	message jetstream.Msg
	taskID  string
	// number counts from 1.
	number uint64
}

func (d delivery) key(number uint64) string { return fmt.Sprintf("delivery.%s.%d", d.taskID, number) }

// lostBefore counts the workers that began the task and did not hand it back.
func (d delivery) lostBefore(ctx context.Context) (lost int, err error) {
	for number := uint64(1); number < d.number; number++ {
		state, err := d.read(ctx, d.key(number))
		unrecorded := errors.Is(err, errGone)
		switch {
		case err != nil && !unrecorded:
			return 0, err
		case string(state) == begun || unrecorded && number == 1:
			lost++
		}
	}
	return lost, nil
}

func (d delivery) begin(ctx context.Context) error {
	if d.number == 1 {
		return nil
	}
	return d.retry(ctx, func(ctx context.Context) error { return d.create(ctx, d.key(d.number), []byte(begun)) })
}

// handBack gives the task to the next worker. The record goes first, so that this worker is not taken for lost.
// It is a bare request, as the bucket's Put would go on trying where the queue has been removed.
func (d delivery) handBack() {
	const recordTime = grace - 300*time.Millisecond
	ctx, cancel := context.WithTimeout(d.link.ctx, recordTime)
	defer cancel()
	// On a dead link both fail, and the worker is lost indeed.
	_, _ = d.nats.RequestWithContext(ctx, d.keySubject(d.key(d.number)), []byte(handedBack))
	_ = d.message.Nak()
}

// create sets a key of the bucket, unless it has a value already.
func (q *queue) create(ctx context.Context, key string, value []byte) error {
	ctx, cancel := context.WithTimeout(ctx, pieceTime)
	defer cancel()
	if _, err := q.bucket.Create(ctx, key, value); !errors.Is(err, jetstream.ErrKeyExists) {
		return err
	}
	return nil
}
