package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/lab/cluster"
	"github.com/flowcast/flowcast/internal/lab/experiment"
)

// natsFlags say which server to join, and how.
type natsFlags struct {
	urls   string
	access cluster.Access
}

func (f *natsFlags) add(flags *pflag.FlagSet, urlUsage string) {
	parsed(flags, &f.urls, "nats", request.NotEmpty("give a URL, as in nats://127.0.0.1:4222"), urlUsage)
	flags.StringVar(&f.access.Token, "token", "", "the server's `TOKEN`; $"+cluster.TokenVariable+" hides it from other users")
	flags.StringVar(&f.access.Credentials, "creds", "", "log in to an existing cluster with the NATS credentials in `FILE`")
	flags.StringVar(&f.access.Cert, "tls-cert", "", "use TLS, with this machine's certificate in `FILE`")
	flags.StringVar(&f.access.Key, "tls-key", "", "the `FILE` of that certificate's key")
	flags.StringVar(&f.access.CA, "tls-ca", "", "use TLS, and accept only certificates signed by the one in `FILE`")
}

// checkAddress settles the token, and checks where to listen, if anywhere, or else the URLs.
func (f *natsFlags) checkAddress(c *console, listen string) (err error) {
	f.access.Token = strings.TrimSpace(cmp.Or(f.access.Token, os.Getenv(cluster.TokenVariable)))
	var warning string
	if listen != "" {
		warning, err = f.access.CheckListen(listen)
	} else {
		warning, err = f.access.CheckURLs(f.urls)
	}
	if err == nil && warning != "" {
		c.warn(warning)
	}
	return err
}

// coordinatorFlags spread an experiment over machines.
type coordinatorFlags struct {
	natsFlags
	listen    string
	noLocal   bool
	lostAfter time.Duration
}

func (f *coordinatorFlags) add(flags *pflag.FlagSet) {
	parsed(flags, &f.listen, "listen", request.NotEmpty("give HOST:PORT, as in 127.0.0.1:4222"),
		"let workers join at `ADDRESS`, as 127.0.0.1:4222 or :4222")
	f.natsFlags.add(flags, "find workers through the existing NATS server at `URL`")
	flags.BoolVar(&f.noLocal, "no-local", false, "leave all runs to the workers")
	parsed(flags, &f.lostAfter, "lost-after", func(text string) (time.Duration, error) {
		if d, err := request.ParseTime(text); err == nil && d >= cluster.LeastLostAfter {
			return d, nil
		}
		return 0, fmt.Errorf("use a time from %v up, such as 2m", cluster.LeastLostAfter)
	}, "give a run to another worker after this `TIME` of silence (default 30s)")
}

func (f *coordinatorFlags) wanted() bool { return f.listen != "" || f.urls != "" }

func (f *coordinatorFlags) check(c *console) error {
	switch {
	case f.listen != "" && f.urls != "":
		return badInput("--listen starts a server and --nats uses an existing one; keep one")
	case f.wanted():
		return f.checkAddress(c, f.listen)
	case *f != coordinatorFlags{}:
		return badInput("--token, --creds, --no-local, --lost-after and the TLS flags are for workers on other machines; " +
			"add --listen ADDRESS or --nats URL")
	}
	return nil
}

func (f *coordinatorFlags) runner(dir, key string, threads int, note func(string)) experiment.Runner {
	return func(ctx context.Context, b experiment.Batch) error {
		batch, err := asTasks(b)
		if err != nil {
			return err
		}
		batch.Key, batch.Version, batch.LostAfter = key, cluster.Build(flowcast.Version()), cmp.Or(f.lostAfter, cluster.UsualLostAfter)
		if !f.noLocal {
			batch.Local = cluster.Worker{Slots: threads, Do: doTask}
		}
		connect := func() (*cluster.Conn, error) { return cluster.Connect(ctx, f.urls, f.access, false, note) }
		if f.listen != "" {
			// The store is needed only after a crash, and the folder's lock guards it.
			store := filepath.Join(dir, ".flowcast-nats")
			defer os.RemoveAll(store)
			server, err := cluster.Listen(f.listen, store, f.access)
			if err != nil {
				return err
			}
			defer server.Close()
			note("Listening for workers on " + server.URL())
			connect = func() (*cluster.Conn, error) { return server.Connect(note) }
		}
		conn, err := connect()
		if err != nil {
			return err
		}
		defer conn.Close()
		if f.noLocal {
			note("Waiting for workers; start each with flowcast worker --nats URL.")
		}
		return conn.Coordinate(ctx, batch)
	}
}

// asTasks gives each attempt at a run an id of its own, or the server would answer a retry with the old failure.
func asTasks(b experiment.Batch) (cluster.Batch, error) {
	batch := cluster.Batch{Blobs: b.Shops}
	for _, job := range b.Jobs {
		payload, err := json.Marshal(job)
		if err != nil {
			return batch, err
		}
		batch.Tasks = append(batch.Tasks, cluster.Task{ID: fmt.Sprintf("%s-%d", job.ID, job.Attempt), Blob: job.Shop, Payload: payload})
	}
	batch.Store = func(results []cluster.Result) error {
		outcomes := make([]*experiment.Outcome, len(results))
		for i, r := range results {
			var o experiment.Outcome
			if r.Error != "" || json.Unmarshal(r.Output, &o) != nil {
				o = experiment.Outcome{Error: cmp.Or(r.Error, "its outcome could not be read")}
			}
			o.ID, _, _ = strings.Cut(r.ID, "-")
			outcomes[i] = &o
		}
		return b.Store(outcomes...)
	}
	return batch, nil
}

func doTask(ctx context.Context, payload, shop []byte) ([]byte, error) {
	var job experiment.Job
	if err := json.Unmarshal(payload, &job); err != nil {
		return nil, err
	}
	outcome, err := job.Do(ctx, shop)
	if err != nil {
		return nil, err
	}
	return json.Marshal(outcome)
}

type worker struct {
	natsFlags
	threads   int
	untilDone bool
}

func workerCommand(c *console) *cobra.Command {
	var w worker
	cmd := &cobra.Command{
		Use:   "worker --nats URL",
		Short: "Do the runs of an experiment on another machine",
		Long: `Do the runs of an experiment that was started with --listen or --nats, one on each
core. The worker needs no files, and must be the same version as the coordinator.
It waits for the server and for experiments, until Ctrl-C hands its runs back.`,
		Example: `  flowcast worker --nats nats://127.0.0.1:4222
  FLOWCAST_NATS_TOKEN=SECRET flowcast worker --nats tls://lab:4222 --tls-ca ca.pem`,
		Args: arguments(),
		RunE: func(cmd *cobra.Command, _ []string) error { return w.run(cmd.Context(), c) },
	}
	w.add(cmd.Flags(), "the `URL` of the coordinator's --listen or --nats")
	addFlags(cmd.Flags(), request.Threads(&w.threads))
	cmd.Flags().BoolVar(&w.untilDone, "until-done", false, "exit when an experiment is finished, and do not wait for the next")
	return cmd
}

func (w *worker) run(ctx context.Context, c *console) error {
	if w.urls == "" {
		return badInput("a worker needs a server; add --nats URL, as in --nats nats://127.0.0.1:4222")
	}
	if err := w.checkAddress(c, ""); err != nil {
		return err
	}
	var done atomic.Int64
	local := cluster.Worker{Version: cluster.Build(flowcast.Version()), Slots: slots(c, w.threads), UntilDone: w.untilDone}
	local.Do = func(ctx context.Context, payload, shop []byte) ([]byte, error) {
		output, err := doTask(ctx, payload, shop)
		if err == nil {
			done.Add(1)
		}
		return output, err
	}
	conn, err := cluster.Connect(ctx, w.urls, w.access, true, func(text string) { c.note("%s", text) })
	if err == nil {
		err = conn.Work(ctx, local)
		conn.Close()
	}
	if err != nil && ctx.Err() == nil {
		return err
	}
	c.note("This worker did %s.", prose.Count(int(done.Load()), "run"))
	return nil
}
