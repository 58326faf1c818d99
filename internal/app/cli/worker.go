package cli

import (
	"context"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/app/request"
	"github.com/flowcast/flowcast/internal/files/report/prose"
	"github.com/flowcast/flowcast/internal/lab/cluster"
)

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
