package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// answer returns the code and the text of JetStream's refusal within err, if there is one.
func answer(err error) (server.ErrorIdentifier, string) {
	var usual *jetstream.APIError
	var ofWatcher *nats.APIError
	switch {
	case errors.As(err, &usual):
		return server.ErrorIdentifier(usual.ErrorCode), usual.Description
	case errors.As(err, &ofWatcher):
		return server.ErrorIdentifier(ofWatcher.ErrorCode), ofWatcher.Description
	}
	return 0, ""
}

func hasCode(err error, codes ...server.ErrorIdentifier) bool {
	code, _ := answer(err)
	return slices.Contains(codes, code)
}

// brief leaves out JetStream's codes.
func brief(err error) string {
	_, text := answer(err)
	return cmp.Or(text, err.Error())
}

// isFull reports whether the server, the account or a stream has no room for a message or for a reservation.
func isFull(err error) bool {
	if code, text := answer(err); code == server.JSStreamStoreFailedF {
		return strings.Contains(text, server.ErrMaxBytes.Error())
	}
	return hasCode(err, server.JSAccountResourcesExceededErr, server.JSInsufficientResourcesErr, server.JSStorageResourcesExceededErr,
		server.JSMemoryResourcesExceededErr, server.JSStreamMaxStreamBytesExceeded)
}

const orListen = ", or use --listen in place of --nats"

// explainLimit returns the cause and the mend where err comes from a limit that no retry will get round, and otherwise nil.
func (co *coordinator) explainLimit(err error) error {
	switch {
	case isFull(err):
		return co.noRoom(brief(err))
	case hasCode(err, server.JSMaximumStreamsLimitErr):
		return refuse("%s allows no more streams, and an experiment needs two; remove some, raise the account's max_streams"+orListen,
			co.name)
	case hasCode(err, server.JSMaximumConsumersLimitErr):
		return refuse("%s allows no more consumers, and an experiment needs two; raise the account's max_consumers"+orListen, co.name)
	case hasCode(err, server.JSNoLimitsErr):
		return refuse("the account on %s may have no stream with one replica; give it the tier R1"+orListen, co.name)
	case errors.Is(err, nats.ErrMaxPayload):
		return refuse("%s takes messages of only %d bytes; raise its max_payload to 4096 or more"+orListen, co.name, co.nats.MaxPayload())
	}
	return nil
}

// The subscriptions that each side needs, beside one for each slot. A worker's are for answers and for word of the end.
// A coordinator's are for answers, the acks of tasks, hellos, word of a full server, and results.
const (
	workerSubscriptions      = 2
	coordinatorSubscriptions = 5
)

// explainDenial is for when c.denied has ended.
func (c *Conn) explainDenial(subscriptions int) error {
	err := context.Cause(c.denied)
	if errors.Is(err, nats.ErrMaxSubscriptionsExceeded) {
		return refuse("%s allows fewer than the %d subscriptions that are needed; raise max_subscriptions, or lower --threads",
			c.name, subscriptions)
	}
	return refuse("%s: %w; let this login use flowcast.>, $JS.>, $KV.> and _INBOX.>", c.name, err)
}

func (co *coordinator) noRoom(cause string) error {
	tasks, bucket := co.bytesNeeded()
	return refuse("%s has too little storage (%s): the runs take about %d kB in one stream, and the shops %d kB in another, "+
		"where results need room too; free some, raise the limit (the account's max_file, max_mem or disk_max_stream_bytes, "+
		"or the server's max_file_store)"+orListen, co.name, cause, tasks/1000+1, bucket/1000+1)
}

// explainStart says why a server that has never held the queue will not do so.
func (co *coordinator) explainStart(err error) error {
	if limit := co.explainLimit(err); limit != nil {
		return limit
	} else if hasCode(err, server.JSNotEnabledErr, server.JSNotEnabledForAccountErr) {
		return refuse("%s has no JetStream for this account; turn JetStream on"+orListen, co.name)
	}
	return fmt.Errorf("%s cannot hold the queue: %w; check that its JetStream runs"+orListen, co.name, err)
}
