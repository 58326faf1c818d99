package cluster

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/flowcast/flowcast/internal/shoptest/long"
)

// sideBySide runs subtests that mostly wait, all at once, however few the cores. Those not named in quick are long tests.
func sideBySide[T any](t *testing.T, quick []string, cases map[string]T, test func(*testing.T, T)) {
	t.Parallel()
	var all sync.WaitGroup
	for _, name := range long.Or(slices.Collect(maps.Keys(cases)), quick) {
		c, ok := cases[name]
		if !ok {
			t.Errorf("there is no case %q", name)
			continue
		}
		all.Go(func() { t.Run(name, func(t *testing.T) { test(t, c) }) })
	}
	all.Wait()
}

// await fails the test if something hangs.
func await[T any](t *testing.T, what string, limit time.Duration, c <-chan T) (v T) {
	t.Helper()
	select {
	case v = <-c:
	case <-time.After(limit):
		t.Fatalf("waited in vain for %s", what)
	}
	return v
}

const (
	// hang is far longer than any wait that these tests should need.
	hang = 45 * time.Second
	// promptly is below the timeouts that would end a call that ignores Ctrl-C.
	promptly = 4 * time.Second
)

// text returns a JSON string in which no two parts are alike.
func text(size int) []byte {
	random, data := rand.New(rand.NewPCG(1, uint64(size))), make([]byte, size)
	for i := range data {
		data[i] = 'a' + byte(random.IntN(26))
	}
	data[0], data[size-1] = '"', '"'
	return data
}

// copying is a batch whose tasks each return the blob. It checks the results, and counts them.
func copying(tasks int, blob []byte) (b Batch, stored *int) {
	stored = new(int)
	b = Batch{Key: "key", Version: "v1", Blobs: map[string][]byte{hash(blob): blob}, LostAfter: LeastLostAfter}
	for i := range tasks {
		b.Tasks = append(b.Tasks, Task{fmt.Sprint(i), hash(blob), json.RawMessage("0")})
	}
	b.Store = func(results []Result) error {
		for _, r := range results {
			*stored++
			if !bytes.Equal(r.Output, blob) {
				return fmt.Errorf("task %s gave %d other bytes, and the error %q", r.ID, len(r.Output), r.Error)
			}
		}
		return nil
	}
	return b, stored
}

var copier = Worker{Version: "v1", Slots: 2, Do: func(_ context.Context, _, blob []byte) ([]byte, error) { return blob, nil }}

// endless returns a task that tells when it has begun, and runs until it is stopped.
func endless(begun chan<- bool) func(context.Context, []byte, []byte) ([]byte, error) {
	return func(ctx context.Context, _, _ []byte) ([]byte, error) {
		begun <- true
		<-ctx.Done()
		return nil, ctx.Err()
	}
}

// program is a coordinator or a worker, from connecting to closing.
type program struct {
	interrupt context.CancelFunc
	ended     chan error
}

func launch(t *testing.T, url string, run func(context.Context, *Conn) error) program {
	ctx, cancel := context.WithCancel(t.Context())
	p := program{cancel, make(chan error, 1)}
	go func() {
		c, err := Connect(ctx, url, Access{}, false, ignore)
		if err == nil {
			err = run(ctx, c)
			c.Close()
		}
		p.ended <- err
	}()
	return p
}

func launchWorker(t *testing.T, url string, w Worker) program {
	return launch(t, url, func(ctx context.Context, c *Conn) error { return c.Work(ctx, w) })
}

func launchCoordinator(t *testing.T, url string, b Batch) program {
	return launch(t, url, func(ctx context.Context, c *Conn) error { return c.Coordinate(ctx, b) })
}

type transfer struct {
	byWorker bool
	fault
}

// transfers has each way of each side, with a link that closes and one that falls silent.
func transfers(after int, lasting bool) map[string]transfer {
	cases := map[string]transfer{}
	for side, byWorker := range map[string]bool{"worker": true, "coordinator": false} {
		for name, way := range map[string]direction{"upload": up, "download": down} {
			cases[side+" "+name+" closed"] = transfer{byWorker, fault{way, after, false, lasting}}
			cases[side+" "+name+" silent"] = transfer{byWorker, fault{way, after, true, lasting}}
		}
	}
	return cases
}

// begin returns when the link has failed.
func (c transfer) begin(t *testing.T, b Batch) (coordinator, worker program) {
	s := serve(t, Access{})
	r := newRelay(t, s.URL(), c.fault)
	coordinatorURL, workerURL := r.url, s.URL()
	if c.byWorker {
		coordinatorURL, workerURL = workerURL, coordinatorURL
	}
	coordinator, worker = launchCoordinator(t, coordinatorURL, b), launchWorker(t, workerURL, copier)
	await(t, "the link to fail", hang, r.failed)
	return coordinator, worker
}

// No connection lasts for a whole transfer, so each must go on from where it was.
func TestTransfersOutlastADroppedLink(t *testing.T) {
	quick := []string{"worker download closed", "coordinator upload closed"}
	sideBySide(t, quick, transfers(900<<10, false), func(t *testing.T, c transfer) {
		b, stored := copying(1, text(1<<20))
		coordinator, _ := c.begin(t, b)
		if err := await(t, "the result", hang, coordinator.ended); err != nil || *stored != 1 {
			t.Errorf("got %d results and %v", *stored, err)
		}
	})
}

func TestCtrlCIsHeededOnADeadLink(t *testing.T) {
	cases := transfers(300<<10, true)
	cases["coordinator making the queue"] = transfer{fault: fault{up, 500, true, true}}
	sideBySide(t, []string{"worker download silent", "coordinator making the queue"}, cases, func(t *testing.T, c transfer) {
		b, _ := copying(1, text(1<<20))
		p, worker := c.begin(t, b)
		if c.byWorker {
			p = worker
		}
		time.Sleep(2 * retryDelay) // by then a closed link is being dialled again
		p.interrupt()
		if err := await(t, "Ctrl-C", promptly, p.ended); c.byWorker && err != nil || !c.byWorker && !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}

func TestCtrlCIsHeededWhileAServerDoesNotAnswer(t *testing.T) {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	p := launchWorker(t, listener.Addr().String(), copier)
	defer must(listener.Accept()).Close()
	p.interrupt()
	if err := await(t, "Ctrl-C", promptly, p.ended); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestWhichEndsOfWorkersCount(t *testing.T) {
	// Each letter is a worker that takes the task: c gets Ctrl-C, and k is killed.
	sideBySide(t, []string{"Ctrl-C alone", "five deaths"}, map[string]struct{ ends, want string }{
		"Ctrl-C alone":            {"cccccccc", ""},
		"four deaths among those": {"ckckckckc", ""},
		"five deaths":             {"kkkkk", "5 workers were lost"},
		"five deaths among those": {"ckckkckk", "5 workers were lost"},
	}, func(t *testing.T, c struct{ ends, want string }) {
		s := serve(t, Access{})
		wait := coordinate(t, join(t, s), "key", "task")
		for i, end := range c.ends {
			r, begun := newRelay(t, s.URL(), fault{}), make(chan bool, 2)
			p := launchWorker(t, r.url, Worker{Version: "v1", Slots: 2, Do: endless(begun)})
			await(t, fmt.Sprint("worker ", i+1, " to get the task"), hang, begun)
			if end == 'k' {
				r.cut()
			}
			p.interrupt()
			if err := await(t, "the worker's end", hang, p.ended); err != nil {
				t.Fatal(err)
			}
		}
		work(t, s, Worker{Version: "v1", Slots: 1, Do: echo})
		if got := wait()[0]; (got.Error == "") != (c.want == "") || !strings.Contains(got.Error, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	})
}

// The worker's other slot is offered the task after each outage.
func TestAWorkerThatOutlastsOutagesIsNotLost(t *testing.T) {
	t.Parallel()
	s, begun, finish := serve(t, Access{}), make(chan bool, 10), make(chan bool)
	c := join(t, s)
	wait := coordinate(t, c, "key", "task")
	work(t, s, Worker{Version: "v1", Slots: 2, Do: func(ctx context.Context, payload, _ []byte) ([]byte, error) {
		begun <- true
		select {
		case <-finish:
		case <-ctx.Done():
		}
		return payload, nil
	}})
	await(t, "the task", hang, begun)
	// A Nak by another has the effect of heartbeats that do not arrive.
	name := must(c.js.StreamNameBySubject(t.Context(), "flowcast.task.>"))
	consumer := must(c.js.Consumer(t.Context(), name, consumerName))
	for end := time.Now().Add(hang); must(consumer.Info(t.Context())).Delivered.Consumer < 8; time.Sleep(retryDelay / 10) {
		last := consumer.CachedInfo().Delivered.Consumer
		err := c.nats.Publish(fmt.Sprintf("$JS.ACK.%s.%s.%d.1.%[3]d.0.0", name, consumerName, last), []byte("-NAK"))
		if err != nil || len(begun) > 0 || time.Now().After(end) {
			t.Fatalf("after %d deliveries it was begun %d more times: %v", last, len(begun), err)
		}
	}
	close(finish)
	if got := wait()[0]; got.Error != "" {
		t.Error(got.Error)
	}
}

func TestAWorkerThatMissedTheEndLeaves(t *testing.T) {
	t.Parallel()
	s, begun := serve(t, Access{}), make(chan bool, 1)
	wait, r := coordinate(t, join(t, s), "key", "task"), newRelay(t, s.URL(), fault{})
	p := launchWorker(t, r.url, Worker{Version: "v1", Slots: 1, UntilDone: true, Do: endless(begun)})
	await(t, "the task", hang, begun)
	r.cut()
	work(t, s, Worker{Version: "v1", Slots: 1, Do: echo})
	wait()
	r.restore()
	if err := await(t, "the worker's end", hang, p.ended); err != nil {
		t.Error(err)
	}
}
