package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/nats-io/nats.go/jetstream"
)

// Large data cross as pieces, each under a key of its own. The client's object store does not serve here: its download
// heeds no context and takes up a consumer, and a broken transfer starts again from the first byte.
const (
	// mostPieceBytes and piecesInFlight bound what a heartbeat may have to wait behind on a slow link.
	mostPieceBytes = 64 << 10
	piecesInFlight = 4
	// pieceTime bounds the wait for one piece on a link that is alive.
	pieceTime = 3 * requestTimeout
)

// pieceBytes leaves room for a message's headers.
func (c *Conn) pieceBytes() int { return int(max(1, min(mostPieceBytes, c.nats.MaxPayload()/2))) }

// index is stored after the pieces, and so shows that all are there.
type index struct {
	Bytes      int `json:"bytes"`
	PieceBytes int `json:"piece_bytes"`
}

func (x index) pieces() int { return (x.Bytes + x.PieceBytes - 1) / x.PieceBytes }

// key names the size of the pieces too, as two senders may differ in it.
func (x index) key(name string, piece int) string {
	return dataKey(name, fmt.Sprintf("%d.%d", x.PieceBytes, piece))
}

func dataKey(name, part string) string { return "data." + name + "." + part }

// put sends the pieces that the server lacks, so that a second try goes on where the first one stopped.
func (q *queue) put(ctx context.Context, name string, data []byte) error {
	info, err := q.bucketStream.Info(ctx, jetstream.WithSubjectFilter(q.keySubject(dataKey(name, ">"))))
	if err != nil {
		return err
	}
	send := func(ctx context.Context, key string, value []byte) error {
		if info.State.Subjects[q.keySubject(key)] > 0 {
			return nil
		}
		ctx, cancel := context.WithTimeout(ctx, pieceTime)
		defer cancel()
		_, err := q.bucket.Put(ctx, key, value)
		return err
	}
	x := index{len(data), q.pieceBytes()}
	pieces := slices.Collect(slices.Chunk(data, x.PieceBytes))
	err = eachPiece(ctx, len(pieces), func(ctx context.Context, i int) error { return send(ctx, x.key(name, i), pieces[i]) })
	if err != nil {
		return err
	}
	text, err := json.Marshal(x)
	if err != nil {
		return err
	}
	return send(ctx, dataKey(name, "index"), text)
}

// errGarbled marks a message that no retry will make readable.
var errGarbled = errors.New("its message could not be read")

// get retries each piece by itself, so that it keeps those that it has when the link drops.
func (q *queue) get(ctx context.Context, name string) ([]byte, error) {
	text, err := q.read(ctx, dataKey(name, "index"))
	if err != nil {
		return nil, err
	}
	const mostPieces = 1 << 24
	var x index
	if json.Unmarshal(text, &x) != nil || x.PieceBytes <= 0 || x.pieces() < 0 || x.pieces() > mostPieces {
		return nil, errGarbled
	}
	pieces := make([][]byte, x.pieces())
	err = eachPiece(ctx, len(pieces), func(ctx context.Context, i int) (err error) {
		pieces[i], err = q.read(ctx, x.key(name, i))
		return err
	})
	if err != nil {
		return nil, err
	}
	data := slices.Concat(pieces...)
	if hash(data) != name {
		return nil, errGarbled
	}
	return data, nil
}

// read returns errGone for a key that is not there.
func (q *queue) read(ctx context.Context, key string) (value []byte, err error) {
	err = q.retry(ctx, func(ctx context.Context) error {
		ctx, cancel := context.WithTimeout(ctx, pieceTime)
		defer cancel()
		entry, err := q.bucket.Get(ctx, key)
		if err == nil {
			value = entry.Value()
		}
		return err
	})
	return value, err
}

// eachPiece moves a few pieces at a time, and stops at the first error.
func eachPiece(ctx context.Context, pieces int, move func(context.Context, int) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var moving sync.WaitGroup
	for first := range min(pieces, piecesInFlight) {
		moving.Go(func() {
			for i := first; i < pieces && ctx.Err() == nil; i += piecesInFlight {
				if err := move(ctx, i); err != nil {
					stop(err)
				}
			}
		})
	}
	moving.Wait()
	return context.Cause(ctx)
}

// pack returns v as JSON. Where that is larger than a piece, it goes to the bucket,
// and the message is its hash as a JSON string.
func (q *queue) pack(ctx context.Context, v any) ([]byte, error) {
	data, err := json.Marshal(v)
	if err != nil || len(data) <= q.pieceBytes() {
		return data, err
	}
	name := hash(data)
	if err := q.put(ctx, name, data); err != nil {
		return nil, err
	}
	return json.Marshal(name)
}

// packedName returns the hash for which a message stands, if it does.
func packedName(message []byte) (name string, ok bool) {
	ok = json.Unmarshal(message, &name) == nil
	return name, ok
}

func (q *queue) unpack(ctx context.Context, data []byte, v any) (err error) {
	if name, ok := packedName(data); ok {
		if data, err = q.get(ctx, name); err != nil {
			return err
		}
	}
	if json.Unmarshal(data, v) != nil {
		return errGarbled
	}
	return nil
}
