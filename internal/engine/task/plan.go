package task

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/engine/roster"
	"github.com/flowcast/flowcast/internal/engine/timetable"
)

// Plan is a plan of the whole shop: one for each factory.
type Plan []model.Plan

// Orders returns each factory's order of jobs.
func (p Plan) Orders() (orders roster.Orders) {
	for _, part := range p {
		orders = append(orders, part.Order)
	}
	return orders
}

// HasLists says that the plan is more than its orders.
func (p Plan) HasLists() bool { return slices.ContainsFunc(p, model.Plan.HasLists) }

// DispatchBest lets the search choose each list's rule. The other values of Options.Dispatch name a rule.
const DispatchBest = "best"

// ruleNames is indexed by model.Rule.
var ruleNames = []string{model.Arrival: "arrival", model.Strict: "strict", model.Priority: "priority"}

// Rules returns those that the lists of a plan may have.
func (o *Options) Rules() []model.Rule {
	if o.Dispatch == DispatchBest {
		return []model.Rule{model.Arrival, model.Strict, model.Priority}
	}
	return []model.Rule{model.Rule(max(slices.Index(ruleNames, o.Dispatch), 0))}
}

// WithLists says that a plan may be more than one order.
func (o *Options) WithLists() bool { return !slices.Equal(o.Rules(), []model.Rule{model.Arrival}) }

// InOrder returns the factory's plan with one order in every list, and that rule.
func (f *Factory) InOrder(order []int32, rule model.Rule) model.Plan {
	if rule == model.Arrival {
		return model.Plan{Order: order}
	}
	return timetable.WithSequence(f.Model, model.Plan{Order: order, Lists: f.Model.ListsOf(order, rule)})
}

// Baseline returns the order in which the shop lists its jobs, under the simplest rule that
// the task allows or, where the shop's default is best, as that order would be forecast.
func (t *Task) Baseline() (plan Plan) {
	rules := t.Rules()
	if len(rules) > 1 && model.PlansLists(t.Roster.Shops...) {
		rules = []model.Rule{model.Priority}
	}
	for _, f := range t.Factories {
		plan = append(plan, f.InOrder(f.Model.Possible(f.Model.Listed()), rules[0]))
	}
	return plan
}

// Named is a plan as a result holds it.
type Named struct {
	// Sequence holds the jobs' labels. Without Lists it is the whole plan.
	Sequence []string
	Lists    []List
}

// Plans reads the plans given to New. None means the shop's own order.
func (t *Task) Plans() ([]Plan, error) {
	plans := make([]Plan, max(len(t.given), 1))
	for i := range plans {
		var err error
		if plans[i], err = t.Plan(i); err != nil {
			return nil, err
		}
	}
	return plans, nil
}

// Plan reads one of them. A sequence alone gets the task's rule in every list, which is priority where the search would choose.
func (t *Task) Plan(i int) (Plan, error) {
	named := Named{Sequence: slices.Concat(t.Roster.Labels...)}
	if len(t.given) > 0 {
		named = t.given[i]
	}
	which := func(noun string) string {
		if len(t.given) <= 1 {
			return "the " + noun
		}
		return noun + " " + strconv.Itoa(i+1)
	}
	orders, err := t.Roster.Orders(named.Sequence)
	if err != nil {
		return nil, fmt.Errorf("%s %w", which("sequence"), err)
	}
	plan, rules := make(Plan, len(orders)), t.Rules()
	for k, f := range t.Factories {
		rule := rules[len(rules)-1]
		if len(named.Lists) > 0 {
			plan[k], err = t.readLists(f, orders[k], named.Lists)
		} else if err = f.checkCircle(model.Plan{Lists: f.Model.ListsOf(orders[k], rule)}, "sequence"); err == nil {
			plan[k] = f.InOrder(orders[k], rule)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", which("plan"), err)
		}
	}
	return plan, nil
}
