package cluster

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/flowcast/flowcast/internal/shoptest/long"
)

func ignore(string) {}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func serve(t *testing.T, a Access) *Server {
	s := must(Listen("127.0.0.1:0", t.TempDir(), a))
	t.Cleanup(s.Close)
	return s
}

func join(t *testing.T, s *Server) *Conn {
	c := must(Connect(t.Context(), s.URL(), Access{}, false, ignore))
	t.Cleanup(c.Close)
	return c
}

func echo(_ context.Context, payload, _ []byte) ([]byte, error) { return payload, nil }

// coordinate returns a function that waits for the results, in the order of the payloads.
func coordinate(t *testing.T, c *Conn, key string, payloads ...string) func() []Result {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	blob, got := []byte("shared"), map[string]Result{}
	b := Batch{Key: key, Version: "v1", Blobs: map[string][]byte{hash(blob): blob}, LostAfter: LeastLostAfter}
	for i, payload := range payloads {
		b.Tasks = append(b.Tasks, Task{fmt.Sprint(i), hash(blob), must(json.Marshal(payload))})
	}
	b.Store = func(results []Result) error {
		for _, r := range results {
			if _, twice := got[r.ID]; twice {
				return fmt.Errorf("task %s is stored twice", r.ID)
			}
			got[r.ID] = r
		}
		return nil
	}
	done := make(chan error, 1)
	go func() { done <- c.Coordinate(ctx, b) }()
	return func() (results []Result) {
		defer cancel()
		if err := <-done; err != nil {
			t.Fatal(err)
		}
		for i := range payloads {
			results = append(results, got[fmt.Sprint(i)])
		}
		return results
	}
}

func work(t *testing.T, s *Server, w Worker) {
	c, done := join(t, s), make(chan error)
	go func() { done <- c.Work(t.Context(), w) }()
	t.Cleanup(func() {
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
}

func TestLargeTasksAndFailures(t *testing.T) {
	t.Parallel()
	s, large := serve(t, Access{}), strings.Repeat("x", 3<<20)
	work(t, s, Worker{Version: "v1", Slots: 2, Do: func(_ context.Context, payload, blob []byte) ([]byte, error) {
		if string(payload) == `"bad"` {
			return nil, fmt.Errorf("no good, with %s", blob)
		}
		return payload, nil
	}})
	c := join(t, s)
	got := coordinate(t, c, "key", "bad", large, "small")()
	if got[0].Error != "no good, with shared" || len(got[1].Output) != len(large)+2 || string(got[2].Output) != `"small"` {
		t.Errorf("got %.50q", got)
	}
	for name := range c.js.StreamNames(t.Context()).Name() {
		t.Errorf("the stream %s is left", name)
	}
}

func TestBatchesShareAServerAndAWorker(t *testing.T) {
	t.Parallel()
	s := serve(t, Access{})
	first, second := coordinate(t, join(t, s), "first", "a"), coordinate(t, join(t, s), "second", "b")
	work(t, s, Worker{Version: "v1", Slots: 1, Do: echo})
	if a, b := first()[0].Output, second()[0].Output; string(a) != `"a"` || string(b) != `"b"` {
		t.Errorf("got %s and %s", a, b)
	}
}

func TestHeartbeatsKeepALongTask(t *testing.T) {
	t.Parallel()
	s := serve(t, Access{})
	var begun atomic.Int64
	work(t, s, Worker{Version: "v1", Slots: 2, Do: func(ctx context.Context, payload, _ []byte) ([]byte, error) {
		begun.Add(1)
		sleep(ctx, long.Or(3*LeastLostAfter, 3*LeastLostAfter/2))
		return payload, nil
	}})
	coordinate(t, join(t, s), "key", "long")()
	if begun.Load() != 1 {
		t.Errorf("it was begun %d times", begun.Load())
	}
}

func TestAnotherVersionIsRefused(t *testing.T) {
	t.Parallel()
	s := serve(t, Access{})
	wait := coordinate(t, join(t, s), "key", "a")
	fail := func(context.Context, []byte, []byte) ([]byte, error) {
		return nil, errors.New("done by the wrong version")
	}
	err := join(t, s).Work(t.Context(), Worker{Version: "v2", Slots: 1, UntilDone: true, Do: fail})
	if err == nil || !strings.Contains(err.Error(), "flowcast v1, and this is v2") {
		t.Errorf("got %v", err)
	}
	work(t, s, Worker{Version: "v1", Slots: 1, Do: echo})
	if got := wait()[0]; got.Error != "" {
		t.Error(got.Error)
	}
}

func TestAPortInUseIsReported(t *testing.T) {
	_, err := Listen(serve(t, Access{}).URL(), t.TempDir(), Access{})
	if err == nil || !strings.Contains(err.Error(), "choose a free port") {
		t.Errorf("got %v", err)
	}
}

// certificate returns a file with a self-signed certificate for 127.0.0.1, and its key.
func certificate(t *testing.T) string {
	key := ed25519.NewKeyFromSeed([]byte(rand.Text() + rand.Text())[:ed25519.SeedSize])
	c := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{{127, 0, 0, 1}}, IsCA: true, BasicConstraintsValid: true,
	}
	text := bytes.Join([][]byte{
		pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, c, c, key.Public(), key))}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))}),
	}, nil)
	path := filepath.Join(t.TempDir(), "both.pem")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestLogins(t *testing.T) {
	ours, other := certificate(t), certificate(t)
	plain, secure := serve(t, Access{Token: "right"}), serve(t, Access{Token: "right", Cert: ours, Key: ours})
	mutual := serve(t, Access{Cert: ours, Key: ours, CA: other})
	for i, c := range []struct {
		server *Server
		access Access
		want   string
	}{
		{plain, Access{Token: "right"}, ""},
		{plain, Access{Token: "wrong"}, "refused the token"},
		{plain, Access{}, "refused the token"},
		{plain, Access{Token: "right", CA: ours}, "no TLS"},
		{secure, Access{Token: "right", CA: ours}, ""},
		{secure, Access{Token: "wrong", CA: ours}, "refused the token"},
		{secure, Access{Token: "right", CA: other}, "no TLS"},
		{mutual, Access{CA: ours, Cert: other, Key: other}, ""},
		{mutual, Access{CA: ours}, "no TLS"},
	} {
		must(c.server.Connect(ignore)).Close()
		conn, err := Connect(t.Context(), c.server.URL(), c.access, false, ignore)
		if err == nil {
			conn.Close()
		}
		if (err == nil) != (c.want == "") || !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		}
	}
}
