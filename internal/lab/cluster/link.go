package cluster

import (
	"context"
	"net"
	"time"
)

const (
	pingEvery = time.Second
	// deadAfter is the time without incoming data after which a socket is closed. A live one gets answers to its pings.
	deadAfter = 5 * time.Second
	// grace is how long the last messages may take after Ctrl-C.
	grace = 700 * time.Millisecond
)

// link opens the client's sockets, so that it can close them. The NATS client holds its lock while it dials, greets
// or writes, and until the socket is closed no call to it returns, whatever that call's context says.
type link struct {
	// ctx ends when the link is cut, which is for good.
	ctx   context.Context
	cut   context.CancelFunc
	grace time.Duration
}

func newLink(grace time.Duration) *link {
	ctx, cut := context.WithCancel(context.Background())
	return &link{ctx, cut, grace}
}

// cutSoon cuts the link once the last messages have had time to leave.
func (l *link) cutSoon() { time.AfterFunc(l.grace, l.cut) }

// Dial implements nats.CustomDialer.
func (l *link) Dial(network, address string) (net.Conn, error) {
	conn, err := (&net.Dialer{Timeout: requestTimeout}).DialContext(l.ctx, network, address)
	if err != nil {
		return nil, err
	}
	ctx, end := context.WithCancel(l.ctx)
	context.AfterFunc(ctx, func() { _ = conn.Close() }) // it may be closed already
	return &socket{conn, time.AfterFunc(deadAfter, end), end}, nil
}

// socket closes itself when nothing arrives for too long. It counts bytes and not whole answers, so that a slow link
// is not taken for a dead one.
type socket struct {
	net.Conn
	silence *time.Timer
	end     context.CancelFunc
}

func (s *socket) Read(p []byte) (int, error) {
	n, err := s.Conn.Read(p)
	if n > 0 {
		s.silence.Reset(deadAfter)
	}
	return n, err
}

func (s *socket) Close() error {
	defer s.end()
	s.silence.Stop()
	return s.Conn.Close()
}
