package search

import (
	"context"

	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/measure"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
)

// Sizing says how large a bank of scenarios may be.
type Sizing struct {
	// Bytes is the most memory that the bank may take.
	Bytes float64
	// WorkPerTime is what the drawing of one time is counted as.
	WorkPerTime float64
}

// UsualSizing is that of our own search and of the selection.
var UsualSizing = Sizing{Bytes: 128 << 20, WorkPerTime: 4}

// Fit halves a number of blocks until the bank fits the memory, and its drawing fits the work. One block always does.
func (s Sizing) Fit(m *model.Model, blocks int, work float64) int {
	const bytesPerTime = 4
	most := min(s.Bytes/bytesPerTime, work/s.WorkPerTime) / TimesPerBlock(m)
	for blocks > 1 && float64(blocks) > most {
		blocks /= 2
	}
	return blocks
}

// TimesPerBlock returns the number of times in a block of scenarios: one for each operation and release, in each lane.
func TimesPerBlock(m *model.Model) float64 {
	return float64((len(m.Operations) + m.Jobs) * kernel.Lanes)
}

// DrawBank draws the scenarios to search on. The number of blocks is a power of two.
func (r *Run) DrawBank(blocks int) (err error) {
	r.Banks.Sampled, err = r.Draw(blocks, scenario.NewSeed(r.Seed, scenario.Search))
	if err == nil {
		r.Blocks = r.Banks.Sampled.Blocks
	}
	return err
}

// Draw returns a bank of so many blocks, or of one if the context ends. 0 blocks gives the mean times.
func (r *Run) Draw(blocks int, seed scenario.Seed) (*scenario.Bank, error) {
	return r.draw(r.ctx, r.Source, blocks, seed)
}

func (p *Problem) draw(ctx context.Context, src *scenario.Source, blocks int, seed scenario.Seed) (*scenario.Bank, error) {
	return src.Draw(scenario.Spec{
		Blocks: blocks, Seed: seed, Threads: p.Threads, Stopped: func() bool { return ctx.Err() != nil },
		SetupTotal: measure.AnySumsSetups(p.Objectives), ListsUntil: p.ListsUntil,
	})
}
