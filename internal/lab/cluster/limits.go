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

	"github.com/flowcast/flowcast/internal/problem"
)

// apiError returns the code and the text of JetStream's refusal within err, if there is one.
func apiError(err error) (server.ErrorIdentifier, string) {
	var usual *jetstream.APIError
	var fromWatcher *nats.APIError
	switch {
	case errors.As(err, &usual):
		return server.ErrorIdentifier(usual.ErrorCode), usual.Description
	case errors.As(err, &fromWatcher):
		return server.ErrorIdentifier(fromWatcher.ErrorCode), fromWatcher.Description
	}
	return 0, ""
}

func hasCode(err error, codes ...server.ErrorIdentifier) bool {
	code, _ := apiError(err)
	return slices.Contains(codes, code)
}

// withoutCodes returns an error's text without JetStream's codes.
func withoutCodes(err error) string {
	_, text := apiError(err)
	return cmp.Or(text, err.Error())
}

// isFull reports whether the server, the account or a stream has no room for a message or for a reservation.
func isFull(err error) bool {
	if code, text := apiError(err); code == server.JSStreamStoreFailedF {
		return strings.Contains(text, server.ErrMaxBytes.Error())
	}
	return hasCode(err, server.JSAccountResourcesExceededErr, server.JSInsufficientResourcesErr, server.JSStorageResourcesExceededErr,
		server.JSMemoryResourcesExceededErr, server.JSStreamMaxStreamBytesExceeded)
}

// serverLimit reports a setting of someone else's server that keeps the work from being done.
func serverLimit(format string, args ...any) error {
	return problem.New(problem.Unsupported, "nats", format, args...)
}

// coordinatorLimit is serverLimit for a coordinator, which could run a server of its own.
func coordinatorLimit(format string, args ...any) error {
	return serverLimit(format+", or use %s in place of %s", append(args, listenSetting, natsSetting)...)
}

// explainLimit returns the cause and the mend where err comes from a limit that no retry will get round, and otherwise nil.
func (co *coordinator) explainLimit(err error) error {
	switch {
	case isFull(err):
		return co.noRoom(withoutCodes(err))
	case hasCode(err, server.JSMaximumStreamsLimitErr):
		return coordinatorLimit("%s allows no more streams, and an experiment needs two; remove some, raise the account's max_streams",
			co.name)
	case hasCode(err, server.JSMaximumConsumersLimitErr):
		return coordinatorLimit("%s allows no more consumers, and an experiment needs two; raise the account's max_consumers", co.name)
	case hasCode(err, server.JSNoLimitsErr):
		return coordinatorLimit("the account on %s may have no stream with one replica; give it the tier R1", co.name)
	case errors.Is(err, nats.ErrMaxPayload):
		return coordinatorLimit("%s takes messages of only %d bytes; raise its max_payload to 4096 or more", co.name, co.nats.MaxPayload())
	}
	return nil
}

// The subscriptions that each side needs, beside one for each slot. A worker's are for replies and for the end of a batch.
// A coordinator's are for replies, the acks of tasks, hellos, reports of a full server, and results.
const (
	workerSubscriptions      = 2
	coordinatorSubscriptions = 5
)

// explainDenial gives the cause and the mend once c.denied has ended.
func (c *Conn) explainDenial(subscriptions int) error {
	err := context.Cause(c.denied)
	if errors.Is(err, nats.ErrMaxSubscriptionsExceeded) {
		return serverLimit("%s allows fewer than the %d subscriptions that are needed; raise max_subscriptions, or lower %s",
			c.name, subscriptions, threadsSetting)
	}
	return serverLimit("%s: %w; let this login use flowcast.>, $JS.>, $KV.> and _INBOX.>", c.name, err)
}

func (co *coordinator) noRoom(cause string) error {
	tasks, bucket := co.bytesNeeded()
	return coordinatorLimit("%s has too little storage (%s): the runs take about %d kB in one stream, and the shops %d kB in another, "+
		"where results need room too; free some, raise the limit (the account's max_file, max_mem or disk_max_stream_bytes, "+
		"or the server's max_file_store)", co.name, cause, tasks/1000+1, bucket/1000+1)
}

// explainStart says why a server that has never held the queue will not do so.
func (co *coordinator) explainStart(err error) error {
	if limit := co.explainLimit(err); limit != nil {
		return limit
	}
	if hasCode(err, server.JSNotEnabledErr, server.JSNotEnabledForAccountErr) {
		return coordinatorLimit("%s has no JetStream for this account; turn JetStream on", co.name)
	}
	// This is no fault of the input, so it is not a problem.Problem.
	return fmt.Errorf("%s cannot hold the queue: %w; check that its JetStream runs, or use %s in place of %s",
		co.name, err, listenSetting.Flag(), natsSetting.Flag())
}
