package budget

import (
	"context"
	"time"
)

// Pace tells one stream of a search how much of its budget is spent.
type Pace struct {
	// Work is the stream's work so far. Its scorers add to it.
	Work float64
	// Tick, if set, is told the share spent about every 20 ms.
	Tick func(spent float64)

	ctx    context.Context
	budget Budget
	began  time.Time
	// spent is the share of the budget that was gone at the last check.
	spent float64
	// checked is the work at that check. The clock is read only once some more has been done.
	checked float64
	// ticked is the work at the last call of Tick.
	ticked float64
}

// NewPace starts a budget at the given time.
func NewPace(ctx context.Context, budget Budget, began time.Time) *Pace {
	return &Pace{ctx: ctx, budget: budget, began: began, checked: -checkEvery}
}

// So much work lies between two checks, and between two calls of Tick.
const checkEvery, tickEvery = 5e3, 2e7

// Spent returns the share of the budget that is gone. It is 1 once the context ends.
func (p *Pace) Spent() float64 {
	// A call counts as work, so that a loop which does nothing else still ends.
	p.Work += 10
	if p.Work-p.checked < checkEvery {
		return p.spent
	}
	p.checked = p.Work
	switch {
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
