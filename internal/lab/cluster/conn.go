package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"net"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowcast/flowcast/internal/problem"
)

const (
	// retryDelay is the wait before another try at what failed.
	retryDelay = 250 * time.Millisecond
	// requestTimeout bounds one request to the server.
	requestTimeout = 10 * time.Second
)

// Conn is a connection that reconnects for as long as the server takes its login.
type Conn struct {
	nats *nats.Conn
	js   jetstream.JetStream
	// name is the server's, for messages.
	name string
	// note shows a line to the user.
	note func(string)
	link *link
	// closed ends when the connection is closed for good.
	closed context.Context
	// denied ends, with the cause, when the server first denies a subscription or a subject that the work needs.
	denied context.Context

	mu       sync.Mutex
	lastNote string
	// connected ends at the next loss of the connection, and is then replaced.
	connected    context.Context
	disconnected context.CancelFunc
}

// errUnreachable marks a failure that may pass by itself.
var errUnreachable = errors.New("no NATS server answers")

// Connect joins one of a list of servers. If none answers, it waits for one or
// fails, as asked. note gets messages for the user, one call at a time.
func Connect(ctx context.Context, urls string, a Access, wait bool, note func(string)) (*Conn, error) {
	if _, err := a.CheckURLs(urls); err != nil {
		return nil, err
	}
	l := newLink(grace)
	defer context.AfterFunc(ctx, l.cut)()
	// The link looks names up itself, so that cutting it ends that too.
	options := []nats.Option{nats.Token(a.Token), nats.SetCustomDialer(l), nats.SkipHostLookup()}
	if a.Credentials != "" {
		options = append(options, nats.UserCredentials(a.Credentials))
	}
	if config, _ := a.tlsConfig(); config != nil { // it has just been checked
		options = append(options, nats.Secure(config))
	}
	for first := true; ; first = false {
		c, err := dial(urls, hosts(urls), l, note, options...)
		switch {
		case err != nil && ctx.Err() != nil:
			return nil, ctx.Err()
		case !wait || !errors.Is(err, errUnreachable):
			return c, err
		case first:
			note(fmt.Sprintf("Waiting for a server at %s.", hosts(urls)))
		}
		if !sleep(ctx, retryDelay) {
			return nil, ctx.Err()
		}
	}
}

func dial(urls, name string, l *link, note func(string), options ...nats.Option) (_ *Conn, err error) {
	c := &Conn{name: name, note: note, link: l}
	var onClose context.CancelFunc
	var onDenial context.CancelCauseFunc
	c.closed, onClose = context.WithCancel(context.Background())
	c.denied, onDenial = context.WithCancelCause(context.Background())
	c.connected, c.disconnected = context.WithCancel(context.Background())
	// The link notices silence. Unanswered pings are for a link that is dead one way only, and may wait behind a slow upload.
	const mostPings = 20
	c.nats, err = nats.Connect(urls, append(options,
		nats.Name("flowcast"), nats.Timeout(requestTimeout), nats.MaxReconnects(-1), nats.ReconnectWait(retryDelay),
		nats.PingInterval(pingEvery), nats.MaxPingsOutstanding(mostPings),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			c.endRequests()
			if err != nil && l.ctx.Err() == nil {
				c.say("The connection to %s is lost; waiting for it.", name)
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) { c.say("The connection to %s is back.", name) }),
		nats.ClosedHandler(func(*nats.Conn) { onClose() }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			forbidden := errors.Is(err, nats.ErrPermissionViolation)
			switch { // other errors show as failed requests
			case forbidden && (strings.Contains(err.Error(), ".DELETE.") || strings.Contains(err.Error(), ".UPDATE.")):
				c.say("%s: %v", name, err) // the work can go on without these
			case forbidden || errors.Is(err, nats.ErrMaxSubscriptionsExceeded):
				onDenial(err)
			}
		}),
	)...)
	if err != nil {
		return nil, explainConnect(name, err)
	}
	c.js, err = jetstream.New(c.nats, jetstream.WithDefaultTimeout(requestTimeout), jetstream.WithPublishAsyncTimeout(6*requestTimeout))
	if err != nil {
		c.nats.Close()
		return nil, err
	}
	return c, nil
}

// explainConnect gives the cause and the mend of a failure to connect to the servers with that name.
func explainConnect(name string, err error) error {
	text := strings.ToLower(fmt.Sprint(err))
	aboutTLS := strings.Contains(text, "tls") || strings.Contains(text, "x509") || strings.Contains(text, "secure connection")
	var network *net.OpError
	isNetwork := errors.As(err, &network)
	switch {
	case strings.Contains(text, "connections exceeded"):
		return fmt.Errorf("%w at %s, which takes no more connections; close some, or raise its max_connections", errUnreachable, name)
	case strings.Contains(text, "maximum control line"):
		return serverLimit("%s takes only short subjects and logins; raise its max_control_line to the usual 4096", name)
	case strings.Contains(text, "maximum payload"):
		return serverLimit("%s refused a message as too large; raise its max_payload to 4096 or more", name)
	case strings.Contains(text, "authorization") || strings.Contains(text, "authentication"):
		return problem.New(problem.Invalid, "token", "%s refused the token or credentials (%w); set %s or %s to the server's, or check %s",
			name, err, TokenVariable, tokenSetting, credsSetting)
	case aboutTLS && !errors.Is(err, net.ErrClosed): // the link closes a handshake that falls silent
		return problem.New(problem.Invalid, "tls_ca", "no TLS connection to %s: %w; check %s, that the certificate names this host, "+
			"and whether the server wants %s", name, err, caSetting, certSetting)
	case errors.Is(err, io.EOF) || isNetwork && network.Op != "dial" && !network.Timeout() && !errors.Is(err, net.ErrClosed):
		// A server that is full hangs up before the client has read why.
		return fmt.Errorf("%w at %s, which hung up; check the address, and that the server is not at its max_connections",
			errUnreachable, name)
	case errors.Is(err, nats.ErrNoServers) || isNetwork:
		return fmt.Errorf("%w at %s; check the address, and that the server runs", errUnreachable, name)
	}
	return fmt.Errorf("cannot connect to %s: %w", name, err)
}

// Close sends what is still buffered, and disconnects.
func (c *Conn) Close() {
	defer c.link.cut()
	c.link.cutSoon()
	if c.nats.IsConnected() {
		ctx, cancel := context.WithTimeout(c.link.ctx, time.Second)
		defer cancel()
		_ = c.nats.FlushWithContext(ctx) // whatever is lost is sent again
	}
	c.nats.Close()
	<-c.closed.Done()
}

// whileOpen returns a context that also ends, with the cause, if the connection is closed for good.
func (c *Conn) whileOpen(ctx context.Context) (context.Context, context.CancelCauseFunc) {
	ctx, stop := context.WithCancelCause(ctx)
	go func() {
		select {
		case <-c.closed.Done():
			stop(explainConnect(c.name, c.nats.LastError()))
		case <-ctx.Done():
		}
	}()
	return ctx, stop
}

// untilDisconnected returns a context that also ends when the connection drops, so that a request does not wait for a lost answer.
func (c *Conn) untilDisconnected(ctx context.Context) (context.Context, context.CancelFunc) {
	c.mu.Lock()
	defer c.mu.Unlock()
	ctx, cancel := context.WithCancel(ctx)
	forget := context.AfterFunc(c.connected, cancel)
	return ctx, func() {
		forget()
		cancel()
	}
}

func (c *Conn) endRequests() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.disconnected()
	c.connected, c.disconnected = context.WithCancel(context.Background())
}

// sayRetry tells the user of a failure that will be tried again, unless a lost connection explains it.
func (c *Conn) sayRetry(err error) {
	if !isDrop(err) && c.nats.IsConnected() {
		c.say("%s: %v; trying again.", c.name, err)
	}
}

// isDrop reports whether a request failed because its connection was lost, or its context ended.
func isDrop(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, nats.ErrDisconnected) || errors.As(err, new(*net.OpError))
}

// say gives the user a note, unless it is the same as the last.
func (c *Conn) say(format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if text := fmt.Sprintf(format, args...); text != c.lastNote {
		c.lastNote = text
		c.note(text)
	}
}

// tries yields at once and then after each delay, but only while the connection is up. It stops when ctx ends.
func (c *Conn) tries(ctx context.Context) iter.Seq[struct{}] {
	return func(yield func(struct{}) bool) {
		for wait := time.Duration(0); sleep(ctx, wait); wait = retryDelay {
			if c.nats.IsConnected() && !yield(struct{}{}) {
				return
			}
		}
	}
}

// sleep waits for d, and returns false if ctx ends first.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
