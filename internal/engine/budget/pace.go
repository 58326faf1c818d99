package budget

import (
	"context"
	"time"
)

// Pace tells one stream of a search how much of its budget is spent.
type Pace struct {
	// Work is where the stream's scorers count.
	Work float64
	// Tick, if set, is told the share spent about every 20 ms.
	Tick func(spent float64)

	ctx    context.Context
	budget Budget
	began  time.Time
	// The clock is read only once some work has been done since it last was.
	checked, ticked, spent float64
}

// NewPace starts a budget at the given time.
func NewPace(ctx context.Context, budget Budget, began time.Time) *Pace {
	return &Pace{ctx: ctx, budget: budget, began: began, checked: -checkEvery}
}

const checkEvery, tickEvery = 5e3, 2e7

// Spent returns the share of the budget that is gone. It is 1 once the context ends.
func (p *Pace) Spent() float64 {
	// Asking is work too, so that no loop can go round for nothing.
	if p.Work += 10; p.Work-p.checked < checkEvery {
		return p.spent
	}
	switch p.checked = p.Work; {
	case p.ctx.Err() != nil:
		p.spent = 1
	case p.budget.Time > 0:
		p.spent = min(1, float64(time.Since(p.began))/float64(p.budget.Time))
	default:
		p.spent = min(1, p.Work/p.budget.Work)
	}
	if p.Tick != nil && p.Work-p.ticked >= tickEvery {
		p.ticked = p.Work
		p.Tick(p.spent)
	}
	return p.spent
}

// Grace returns a context that ends so long after the given one. It lets a search that
// is stopped finish its answer, within a bound. The function releases it.
func Grace(ctx context.Context, wait time.Duration) (context.Context, func()) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(wait, cancel) })
	return later, func() { stop(); cancel() }
}
