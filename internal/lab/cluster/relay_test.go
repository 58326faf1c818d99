package cluster

import (
	"net"
	"strings"
	"sync"
	"testing"
)

type direction int

const (
	up   direction = iota // from the client
	down                  // to the client
)

// relay stands for the network between a client and a server.
type relay struct {
	url string
	// failed gets a signal at each failure.
	failed chan struct{}

	mu      sync.Mutex
	fault   fault
	sockets []net.Conn
	isDown  bool
}

// fault strikes each connection that has carried so many bytes one way.
type fault struct {
	way   direction
	after int
	// silent leaves the sockets open, and lasting lets no later connection through.
	silent, lasting bool
}

func newRelay(t *testing.T, serverURL string, f fault) *relay {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	r := &relay{url: "nats://" + listener.Addr().String(), failed: make(chan struct{}, 100), fault: f}
	t.Cleanup(func() {
		_ = listener.Close()
		r.cut()
	})
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			if !r.keep(client) {
				continue
			}
			if server, err := net.Dial("tcp", strings.TrimPrefix(serverURL, "nats://")); err == nil && r.keep(server) {
				dead := make(chan struct{})
				go r.carry(up, client, server, dead)
				go r.carry(down, server, client, dead)
			}
		}
	}()
	return r
}

// keep reports whether the relay still lets connections through.
func (r *relay) keep(socket net.Conn) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.sockets = append(r.sockets, socket)
	return !r.isDown
}

// cut closes all connections, and leaves later ones without an answer.
func (r *relay) cut() { r.closeAll(true) }

// restore lets new connections through again.
func (r *relay) restore() { r.closeAll(false) }

func (r *relay) closeAll(stayDown bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, socket := range r.sockets {
		_ = socket.Close()
	}
	r.isDown = stayDown
}

func (r *relay) carry(way direction, from, to net.Conn, dead chan struct{}) {
	buffer := make([]byte, 4096)
	for carried := 0; ; {
		n, err := from.Read(buffer)
		select {
		case <-dead:
			return
		default:
		}
		carried += n
		if way == r.fault.way && r.fault.after > 0 && carried > r.fault.after {
			close(dead)
			r.fail(from, to)
			return
		}
		if _, writeErr := to.Write(buffer[:n]); err != nil || writeErr != nil {
			_ = to.Close()
			return
		}
	}
}

func (r *relay) fail(a, b net.Conn) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.isDown = r.isDown || r.fault.lasting
	if !r.fault.silent {
		_, _ = a.Close(), b.Close()
	}
	select {
	case r.failed <- struct{}{}:
	default:
	}
}
