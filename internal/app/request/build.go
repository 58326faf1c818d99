package request

import (
	"cmp"
	"context"
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/unread"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shopfile"
)

// Built is a request as the library takes it.
type Built struct {
	// Source holds the shop with the edits applied, and says where it came from.
	*shopfile.Source
	Options flowcast.Options
	// Plans are those to evaluate.
	Plans []flowcast.Plan
}

// Check refuses options that contradict each other, before any file is read. A door
// that leaves it out gets the library's answer to them, when the search begins.
func (r *Request) Check() error {
	o, effort, time, weights, ahp := &r.Options, named("effort"), named("time"), named("weights"), named("ahp")
	picks := r.given("weights") || r.given("ahp") || r.given("front-size")
	switch {
	case r.given("effort") && r.given("time"):
		return refuse(problem.Conflict, "%v and %v both set the budget; "+
			"keep %[1]v for a repeatable result, or %[2]v for a bound by the clock", effort, time)
	case r.earlierResult == StandardStream && slices.Contains(append([]string{r.comparisonsFile}, r.Files...), StandardStream):
		return readTwice("give %v a file", named("from"))
	case r.readsPlanTwice():
		return readTwice("give %v a file, or the shop as a file", named("plan"))
	case r.given("weights") && r.given("ahp"):
		return refuse(problem.Conflict, "%v and %v both set the weights; keep one", weights, ahp)
	case r.comparisonsFile == StandardStream && slices.Contains(r.Files, StandardStream):
		return readTwice("give %v a file", ahp)
	case picks && r.takes("objective") && len(objectivesOf(o)) < 2:
		return refuse(problem.Missing, "%v, %v and %v need a front; name two to four objectives, as in %v",
			weights, ahp, named("front-size"), named("objective").To("makespan,tardiness"))
	}
	return nil
}

func readTwice(mend string, args ...any) error {
	return refuse(problem.Conflict, "standard input can be read only once; "+mend, args...)
}

// objectivesOf returns the objectives that a search will have: those given, or else the method's own.
func objectivesOf(o *flowcast.Options) []objective.Objective {
	if m, err := findMethod(o.Method); err == nil && len(o.Objectives) == 0 && o.Deadline == nil && o.DeadlineDate == "" {
		return m.Objectives
	}
	return o.Objectives
}

// Build reads the shop, applies the edits and completes the options. Warnings go to the door.
func (r *Request) Build(ctx context.Context) (b Built, err error) {
	if b.Options, err = r.completeOptions(); err != nil {
		return b, err
	}
	if b.Source, err = r.editedShop(ctx); err != nil {
		return b, err
	}
	if b.Plans, err = r.readPlans(b.Shop); err != nil {
		return b, err
	}
	frozen, err := parseJobLists("freeze", r.freeze, b.Shop)
	if err != nil {
		return b, err
	}
	b.Options.Freeze = append(b.Options.Freeze, slices.Concat(frozen...)...)
	if r.earlierResult != "" {
		err = r.readEarlierPlan(b.Shop, &b.Options)
	}
	return b, err
}

func (r *Request) completeOptions() (o flowcast.Options, err error) {
	o = r.Options
	if r.given("holding-cost") && r.takes("deadline") && !r.given("deadline") {
		r.warn("%v has no effect without %v", named("holding-cost"), named("deadline"))
	}
	if r.given("seed") && o.Seed == 0 {
		r.warn("%v is the same as %v; count seeds from 1 to get different runs", named("seed").To("0"), named("seed").To("1"))
	}
	if r.deadlineDate != "" {
		if o.DeadlineDate, err = r.date("deadline", r.deadlineDate); err != nil {
			return o, err
		}
	}
	if r.comparisonsFile != "" {
		o.Comparisons, err = r.Comparisons(objectivesOf(&o))
	}
	return o, err
}

func (r *Request) editedShop(ctx context.Context) (*shopfile.Source, error) {
	if r.edits.override && !r.given("times") && !r.given("setups") && !r.given("releases") && !r.given("waits") {
		return nil, refuse(problem.Missing, "%v has no law to apply; add %v, %v, %v or %v",
			named("override"), named("times"), named("setups"), named("releases"), named("waits"))
	}
	source, err := r.ReadShop()
	// An interrupt also ends the program that feeds a pipe, so the shop may be cut short.
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	takes := func(s problem.Setting) bool { return r.takes(s.FlagName()) }
	given := func(s problem.Setting) bool { return r.given(s.FlagName()) }
	for _, warning := range unread.WithoutAnswered(source.Problems(), takes, given) {
		r.warn("%v", warning)
	}
	// The steps up to keepFactory see all the factories, so that an edit may name one that is left out.
	for _, step := range []func(*shopfile.Source) error{
		r.clearSettings, r.findCalendarFactories, r.setHoldingCosts, r.keepFactory, r.setMachines, r.checkLimit,
		r.setClock, r.editCalendars, r.warnOfOwnShifts, r.addPeriods, r.setDisturbances, r.reserveMachines, r.setLaws,
	} {
		if err := step(source); err != nil {
			return nil, err
		}
	}
	return source, r.validate(source)
}

func (r *Request) validate(source *shopfile.Source) error {
	if err := source.Shop.Validate(); err != nil {
		return refuse("", "%s, with the %ss given: %w", source.Name, r.Noun, err)
	}
	return nil
}

// checkLimit calls a shop invalid rather than too large if it is both, as no other door would take it either.
func (r *Request) checkLimit(source *shopfile.Source) error {
	if r.Limit == nil {
		return nil
	}
	if err := r.Limit(source.Shop); err != nil {
		return cmp.Or(r.validate(source), err)
	}
	return nil
}
