package cluster

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// Server is a NATS server inside this process.
type Server struct {
	nats  *server.Server
	token string
}

// Listen starts a server that stores its queues in dir. The server does not lock
// dir, so the caller must. The port 0 stands for any free one.
func Listen(address, dir string, a Access) (*Server, error) {
	if _, err := a.CheckListen(address); err != nil {
		return nil, err
	}
	host, port, _ := splitAddress(address) // these two have just been checked
	config, _ := a.tlsConfig()
	if strings.EqualFold(host, "localhost") {
		host = "127.0.0.1"
	}
	const handshakeSeconds = 10 // the usual 2 are too few for a worker whose cores are all busy
	s, err := server.NewServer(&server.Options{
		Host: cmp.Or(host, "0.0.0.0"), Port: cmp.Or(port, server.RANDOM_PORT), NoSigs: true,
		JetStream: true, StoreDir: dir, SyncAlways: true,
		Authorization: a.Token, AuthTimeout: handshakeSeconds,
		TLSConfig: config, TLSVerify: a.CA != "", TLSTimeout: handshakeSeconds,
	})
	if err != nil {
		return nil, fmt.Errorf("cannot start the server: %w", err)
	}
	fatal := make(fatalLog, 1)
	s.SetLogger(fatal, false, false)
	s.Start()
	for deadline := time.Now().Add(time.Minute); len(fatal) == 0 && !s.ReadyForConnections(100*time.Millisecond); {
		if time.Now().After(deadline) {
			fatal.Fatalf("it was not ready within a minute")
		}
	}
	if len(fatal) > 0 {
		s.Shutdown()
		return nil, fmt.Errorf("cannot listen on %s: %s; choose a free port on an address of this machine", address, <-fatal)
	}
	return &Server{s, a.Token}, nil
}

// URL is where workers can join.
func (s *Server) URL() string { return s.nats.ClientURL() }

// Connect joins the server without a socket.
func (s *Server) Connect(note func(string)) (*Conn, error) {
	return dial("", "the embedded server", newLink(requestTimeout), note, nats.InProcessServer(s.nats), nats.Token(s.token))
}

// Close returns when the server has stopped.
func (s *Server) Close() {
	s.nats.Shutdown()
	s.nats.WaitForShutdown()
}

// fatalLog keeps the first reason why the server cannot run, which it gives only to its log.
type fatalLog chan string

func (l fatalLog) Fatalf(format string, args ...any) {
	select {
	case l <- fmt.Sprintf(format, args...):
	default:
	}
}

func (fatalLog) Noticef(string, ...any) {}
func (fatalLog) Warnf(string, ...any)   {}
func (fatalLog) Errorf(string, ...any)  {}
func (fatalLog) Debugf(string, ...any)  {}
func (fatalLog) Tracef(string, ...any)  {}
