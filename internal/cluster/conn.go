package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// pause comes before another try at what failed.
	pause = 250 * time.Millisecond
	// patience bounds one request to the server.
	patience = 10 * time.Second
)

// Conn is a connection that reconnects for as long as the server takes its login.
type Conn struct {
	nats *nats.Conn
	js   jetstream.JetStream
	// name is the server's, for messages.
	name string
	note func(string)
	// reconnected gets a signal each time that the connection is back.
	reconnected chan struct{}
	closed      chan struct{}

	mu       sync.Mutex
	lastNote string
}

// errUnreachable marks a failure that may pass by itself.
var errUnreachable = errors.New("no NATS server answers")

// Connect joins one of a list of servers. If none answers, it waits for one or
// fails, as asked. note gets news for the user, one call at a time.
func Connect(ctx context.Context, urls string, a Access, wait bool, note func(string)) (*Conn, error) {
	if _, err := a.CheckURLs(urls); err != nil {
		return nil, err
	}
	options := []nats.Option{nats.Token(a.Token)}
	if a.Credentials != "" {
		options = append(options, nats.UserCredentials(a.Credentials))
	}
	if config, _ := a.tlsConfig(); config != nil { // it has just been checked
		options = append(options, nats.Secure(config))
	}
	for first := true; ; first = false {
		c, err := dial(urls, hosts(urls), note, options...)
		if !wait || !errors.Is(err, errUnreachable) {
			return c, err
		} else if first {
			note(fmt.Sprintf("Waiting for a server at %s.", hosts(urls)))
		}
		if !sleep(ctx, pause) {
			return nil, ctx.Err()
		}
	}
}

func dial(urls, name string, note func(string), options ...nats.Option) (_ *Conn, err error) {
	c := &Conn{name: name, note: note, reconnected: make(chan struct{}, 1), closed: make(chan struct{})}
	c.nats, err = nats.Connect(urls, append(options,
		nats.Name("flowcast"), nats.Timeout(patience), nats.MaxReconnects(-1), nats.ReconnectWait(pause), nats.PingInterval(patience),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				c.say("The connection to %s is lost; waiting for it.", name)
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) {
			c.say("The connection to %s is back.", name)
			select {
			case c.reconnected <- struct{}{}:
			default:
			}
		}),
		nats.ClosedHandler(func(*nats.Conn) { close(c.closed) }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			if errors.Is(err, nats.ErrPermissionViolation) { // the rest show as failed requests
				c.say("%s: %v", name, err)
			}
		}),
	)...)
	if err != nil {
		return nil, explain(name, err)
	}
	if c.js, err = jetstream.New(c.nats, jetstream.WithDefaultTimeout(patience), jetstream.WithPublishAsyncTimeout(6*patience)); err != nil {
		c.nats.Close()
		return nil, err
	}
	return c, nil
}

func explain(name string, err error) error {
	switch text := strings.ToLower(fmt.Sprint(err)); {
	case strings.Contains(text, "authorization") || strings.Contains(text, "authentication"):
		return refuse("%s refused the token or credentials (%w); set %s or --token to the server's, or check --creds", name, err, TokenVariable)
	case strings.Contains(text, "tls") || strings.Contains(text, "x509") || strings.Contains(text, "secure connection"):
		return refuse("no TLS connection to %s: %w; check --tls-ca, that the certificate names this host, and whether the server wants --tls-cert", name, err)
	case errors.Is(err, nats.ErrNoServers) || errors.Is(err, io.EOF) || errors.As(err, new(*net.OpError)):
		return fmt.Errorf("%w at %s; check the address, and that the server runs", errUnreachable, name)
	}
	return fmt.Errorf("cannot connect to %s: %w", name, err)
}

// Close sends what is still buffered, and disconnects.
func (c *Conn) Close() {
	if c.nats.IsConnected() {
		_ = c.nats.FlushTimeout(time.Second) // whatever is lost is sent again
	}
	c.nats.Close()
	<-c.closed
}

// whileOpen returns a context that also ends, with the cause, if the server shuts us out.
func (c *Conn) whileOpen(ctx context.Context) (context.Context, context.CancelCauseFunc) {
	ctx, stop := context.WithCancelCause(ctx)
	go func() {
		select {
		case <-c.closed:
			stop(explain(c.name, c.nats.LastError()))
		case <-ctx.Done():
		}
	}()
	return ctx, stop
}

// say does not repeat itself.
func (c *Conn) say(format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if text := fmt.Sprintf(format, args...); text != c.lastNote {
		c.lastNote = text
		c.note(text)
	}
}

// sleep reports whether ctx is still alive.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
