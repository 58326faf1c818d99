package flowcast

import (
	"time"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/scenario"
	"github.com/flowcast/flowcast/internal/engine/score"
	"github.com/flowcast/flowcast/internal/engine/worktime"
	"github.com/flowcast/flowcast/internal/maths/calendar"
	"github.com/flowcast/flowcast/internal/maths/stats"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// factory is one factory of a task, or the whole of a shop that has none.
type factory struct {
	// name is "" for a shop without factories.
	name string
	shop *shop.Shop
	// numbers is the shop with working times in place of its dates.
	numbers *shop.Shop
	source  *scenario.Source
	model   *model.Model
	seed    uint64
	// frozen and earlier are its parts of Options.Freeze and Options.From.
	frozen, earlier []int32
	// calendar is nil for a shop without a start.
	calendar *calendar.Calendar
	// deadline is in its own working time.
	deadline     float64
	deadlineDate time.Time
}

func newFactories(r *roster, seed uint64) (factories []*factory, err error) {
	for i, s := range r.shops {
		numbers, hours, err := worktime.Resolve(s)
		if err != nil && len(r.shops) > 1 {
			return nil, refuse("factory %q: %w", r.names[i], err)
		} else if err != nil {
			return nil, inputError{err}
		}
		f := &factory{name: r.names[i], shop: s, numbers: numbers, source: scenario.NewSource(numbers), calendar: hours, seed: seed}
		// Factories are independent, even where they are alike.
		if f.model = f.source.Model; i > 0 {
			f.seed = uint64(scenario.Seed(seed).Child(i))
		}
		factories = append(factories, f)
	}
	return factories, nil
}

// listed returns the shop's own order.
func (t *task) listed() (l lineup) {
	for _, f := range t.factories {
		l = append(l, f.model.Listed())
	}
	return l
}

func jobNames(s *shop.Shop, order []int32) []string {
	names := make([]string, len(order))
	for i, job := range order {
		names[i] = s.JobName(int(job))
	}
	return names
}

// factoryPlans describes one lineup of the samples.
func (t *task) factoryPlans(samples score.Samples, lineup int) (plans []FactoryPlan) {
	for i, f := range t.factories {
		sample := samples[i]
		finish := stats.Mean(sample.Values(lineup, objective.Makespan))
		plans = append(plans, FactoryPlan{
			Name: f.shop.FactoryName(0), Sequence: jobNames(f.shop, sample.Orders[lineup]), FinishDate: finishDate(f.calendar, finish.Value),
			Makespan: estimate(stats.Interval{Value: finish.Value - sample.Start, Low: finish.Low - sample.Start, High: finish.High - sample.Start}),
		})
	}
	return plans
}
