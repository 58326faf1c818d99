package cluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowcast/flowcast/internal/problem"
)

// limits are parts of a server's configuration file.
type limits struct {
	top, jetStream string
	// account is the account's jetstream block, and client its limits block.
	account, client string
	permissions     string
}

// serveWithin starts someone else's server, with its store in dir.
func serveWithin(t *testing.T, dir string, l limits) *Server {
	path := filepath.Join(dir, "server.conf")
	config := fmt.Sprintf(`listen: "127.0.0.1:-1"
		%s
		jetstream { store_dir: %q, %s }
		accounts { A { jetstream { %s }, limits { %s }, users: [{user: a, password: a, permissions { %s }}] } }
		no_auth_user: a`, l.top, dir, l.jetStream, l.account, l.client, l.permissions)
	if err := os.WriteFile(path, []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	options := must(server.ProcessConfigFile(path))
	options.NoSigs = true
	return serveWith(t, options)
}

func serveWith(t *testing.T, options *server.Options) *Server {
	s := &Server{nats: must(server.NewServer(options))}
	s.nats.Start()
	t.Cleanup(s.Close)
	if !s.nats.ReadyForConnections(hang) {
		t.Fatal("the server did not start")
	}
	return s
}

func streams(s *Server) (names []string) {
	info := must(s.nats.Jsz(&server.JSzOptions{Accounts: true, Streams: true}))
	for _, account := range info.AccountDetails {
		for _, stream := range account.Streams {
			names = append(names, stream.Name)
		}
	}
	slices.Sort(names)
	return names
}

// The shop takes 200 kB, and the results 1.6 MB in all.
func TestWorkingWithinLimits(t *testing.T) {
	sideBySide(t, []string{"and a small account"}, map[string]limits{
		"server's max_ack_pending":  {jetStream: "limits { max_ack_pending: 1000 }"},
		"account's max_ack_pending": {jetStream: "limits { max_ack_pending: 1000 }", account: "max_ack_pending: 1"},
		"max_bytes_required":        {account: "max_bytes_required: true"},
		"and a small account":       {account: "max_bytes_required: true, max_file: 1MB"},
		"and a small server":        {account: "max_bytes_required: true", jetStream: "max_file_store: 1MB"},
		"and small streams":         {account: "max_bytes_required: true, disk_max_stream_bytes: 1MB"},
		"small account":             {account: "max_file: 1MB"},
		"small server":              {jetStream: "max_file_store: 1MB"},
		"memory alone":              {account: "max_file: 0, max_mem: 10MB"},
		"server's max_payload":      {top: "max_payload: 64KB"},
		"account's max_payload":     {client: "max_payload: 4096"},
		"max_streams":               {account: "max_streams: 2"},
		"max_consumers":             {account: "max_consumers: 1"},
		"duplicate_window":          {jetStream: `limits { duplicate_window: "10s" }`},
		"max_request_batch":         {jetStream: "limits { max_request_batch: 1 }"},
	}, func(t *testing.T, l limits) {
		s := serveWithin(t, t.TempDir(), l)
		b, stored := copying(8, text(200_000))
		launchWorker(t, s.URL(), copier)
		err := await(t, "the results", hang, launchCoordinator(t, s.URL(), b).ended)
		if left := streams(s); err != nil || *stored != 8 || left != nil {
			t.Errorf("got %d results, the streams %v and %v", *stored, left, err)
		}
	})
}

func TestLimitsThatAreTooTight(t *testing.T) {
	type refusal struct {
		limits
		want string
	}
	sideBySide(t, []string{"max_streams", "account's storage", "no right to streams"}, map[string]refusal{
		"max_streams":           {limits{account: "max_streams: 1"}, "max_streams"},
		"account's storage":     {limits{account: "max_file: 100KB"}, "max_file"},
		"server's storage":      {limits{jetStream: "max_file_store: 100KB"}, "max_file_store"},
		"storage to reserve":    {limits{account: "max_bytes_required: true, max_file: 100KB"}, "max_file"},
		"bytes for each stream": {limits{account: "max_bytes_required: true, disk_max_stream_bytes: 100KB"}, "disk_max_stream_bytes"},
		"no room for a result":  {limits{account: "max_file: 300KB"}, "max_file"},
		"none in its stream":    {limits{account: "max_bytes_required: true, disk_max_stream_bytes: 300KB"}, "disk_max_stream_bytes"},
		"max_payload":           {limits{top: "max_payload: 200"}, "max_payload"},
		"no right to streams":   {limits{permissions: `publish { deny: "$JS.>" }`}, "let this login use"},
		"no right to buckets":   {limits{permissions: `publish { deny: "$KV.>" }`}, "let this login use"},
		"max_subscriptions":     {limits{top: "max_subscriptions: 2"}, "max_subscriptions"},
	}, func(t *testing.T, c refusal) {
		s := serveWithin(t, t.TempDir(), c.limits)
		b, _ := copying(2, text(200_000))
		b.Local = copier
		err := await(t, "the refusal", hang, launchCoordinator(t, s.URL(), b).ended)
		if left := streams(s); !errors.Is(err, problem.ErrInput) || !strings.Contains(err.Error(), c.want) || left != nil {
			t.Errorf("got the streams %v and %v, want a word of %s", left, err, c.want)
		}
	})
}

func TestAServerWithoutJetStreamIsRefused(t *testing.T) {
	s := serveWith(t, &server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true})
	b, _ := copying(1, text(10))
	err := join(t, s).Coordinate(t.Context(), b)
	if !errors.Is(err, problem.ErrInput) || !strings.Contains(err.Error(), "turn JetStream on") {
		t.Errorf("got %v", err)
	}
}

func TestAServerWithNoConnectionLeftIsRefused(t *testing.T) {
	for _, l := range []limits{{top: "max_connections: 1"}, {client: "max_connections: 1"}} {
		s := serveWithin(t, t.TempDir(), l)
		join(t, s)
		if _, err := Connect(t.Context(), s.URL(), Access{}, false, ignore); !strings.Contains(fmt.Sprint(err), "max_connections") {
			t.Errorf("got %v", err)
		}
	}
}

func TestAFailedAttemptKeepsEarlierWork(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	s := serveWithin(t, dir, limits{account: "max_consumers: 1"})
	b, stored := copying(1, text(100))

	// The first coordinator is lost as it gets the result, which stays on the server.
	first, r := b, newRelay(t, s.URL(), fault{})
	got := make(chan bool, 1)
	first.Local, first.Store = copier, func([]Result) error {
		r.cut()
		got <- true
		return errors.New("killed")
	}
	p := launchCoordinator(t, r.url, first)
	await(t, "the result", hang, got)
	p.interrupt()
	_ = await(t, "the coordinator's end", hang, p.ended)
	before := streams(s)

	// The second cannot write to its disk.
	second, diskFull := b, errors.New("the disk is full")
	second.Store = func([]Result) error { return diskFull }
	if err := await(t, "the failure", hang, launchCoordinator(t, s.URL(), second).ended); !errors.Is(err, diskFull) {
		t.Fatalf("got %v", err)
	}
	if after := streams(s); len(before) == 0 || !slices.Equal(before, after) {
		t.Fatalf("the streams %v became %v", before, after)
	}

	// The third is refused, as another stream has taken the place of the tasks.
	s.Close()
	s = serveWithin(t, dir, limits{account: fmt.Sprint("max_streams: ", len(before))})
	js := join(t, s).js
	if err := js.DeleteStream(t.Context(), before[len(before)-1]); err != nil {
		t.Fatal(err)
	}
	must(js.CreateStream(t.Context(), jetstream.StreamConfig{Name: "other"}))
	before = streams(s)
	if err := join(t, s).Coordinate(t.Context(), b); !errors.Is(err, problem.ErrInput) || !slices.Equal(before, streams(s)) {
		t.Fatalf("got %v, and the streams %v became %v", err, before, streams(s))
	}

	// The fourth finds the result, with no worker.
	if err := js.DeleteStream(t.Context(), "other"); err != nil {
		t.Fatal(err)
	}
	if err := await(t, "the result", hang, launchCoordinator(t, s.URL(), b).ended); err != nil || *stored != 1 || streams(s) != nil {
		t.Errorf("got %d results, the streams %v and %v", *stored, streams(s), err)
	}
}

func TestCtrlCOnTheCoordinatorRemovesItsStreams(t *testing.T) {
	t.Parallel()
	s, begun := serveWithin(t, t.TempDir(), limits{}), make(chan bool, 1)
	b, _ := copying(1, text(100))
	b.Local = Worker{Slots: 1, Do: func(ctx context.Context, _, _ []byte) ([]byte, error) {
		begun <- true
		<-ctx.Done()
		sleep(t.Context(), 4*retryDelay) // a run that is slow to stop must not delay the removal
		return nil, ctx.Err()
	}}
	p := launchCoordinator(t, s.URL(), b)
	await(t, "the run", hang, begun)
	p.interrupt()
	if err := await(t, "Ctrl-C", hang, p.ended); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	// A busy server may still be at it.
	for end := time.Now().Add(hang); streams(s) != nil; time.Sleep(retryDelay) {
		if time.Now().After(end) {
			t.Fatalf("the streams %v are left", streams(s))
		}
	}
}
