package request

import (
	"encoding/json"
	"errors"
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/files/report"
	"github.com/flowcast/flowcast/internal/saved"
	"github.com/flowcast/flowcast/shop"
)

var parseDispatch = oneOf("use arrival, priority, strict or best",
	flowcast.DispatchArrival, flowcast.DispatchPriority, flowcast.DispatchStrict, flowcast.DispatchBest)

// givenPlan is the file of a saved result, or else the text of a sequence.
type givenPlan struct{ file, sequence string }

func (r *Request) addSequence(text string) error {
	r.plans = append(r.plans, givenPlan{sequence: text})
	return nil
}

func (r *Request) addSavedPlan(file string) error {
	if file == "" {
		return errors.New("name a saved result, or - for standard input")
	}
	r.plans = append(r.plans, givenPlan{file: file})
	return nil
}

// PlanFiles lists the saved results whose plans are to be evaluated.
func (r *Request) PlanFiles() (files []string) {
	for _, given := range r.plans {
		if given.file != "" {
			files = append(files, given.file)
		}
	}
	return files
}

func (r *Request) readsPlanTwice() bool {
	files := r.PlanFiles()
	i := slices.Index(files, StandardStream)
	return i >= 0 && slices.Contains(append(files[i+1:], r.Files...), StandardStream)
}

// readPlans returns the plans to evaluate.
func (r *Request) readPlans(s *shop.Shop) (plans []flowcast.Plan, err error) {
	for _, given := range r.plans {
		var plan chosenPlan
		if given.file == "" {
			sequences, err := parseJobLists("sequence", []string{given.sequence}, s)
			if err != nil {
				return nil, err
			}
			plan.Sequence = sequences[0]
		} else if err := r.decodeResult(given.file, &plan); err != nil {
			return nil, err
		}
		plans = append(plans, flowcast.Plan{Sequence: plan.Sequence, Lists: plan.Lists})
	}
	if r.given("dispatch") && len(plans) > 0 && !slices.ContainsFunc(plans, func(p flowcast.Plan) bool { return len(p.Lists) == 0 }) {
		r.warn("%v has no effect, as a saved plan keeps its own lists and rules; to try an order under that rule, give %v",
			named("dispatch"), named("sequence"))
	}
	return plans, nil
}

// chosenPlan is what a saved result says to do. It leaves the saved figures
// unread, so that lists which a planner has changed can be forecast.
type chosenPlan struct {
	Sequence []string
	Lists    []flowcast.List
}

func (p *chosenPlan) UnmarshalJSON(data []byte) error {
	var result struct {
		Format  string
		Chosen  int
		Plans   []json.RawMessage
		Options struct{ Dispatch flowcast.Dispatch }
	}
	err := json.Unmarshal(data, &result)
	if err := saved.CheckFormat(result.Format); err != nil {
		return err
	}
	if err == nil && (result.Chosen < 0 || result.Chosen >= len(result.Plans)) {
		return saved.Damaged("chosen: %d is not among the plans", result.Chosen)
	}
	if err == nil {
		type fields chosenPlan
		err = json.Unmarshal(result.Plans[result.Chosen], (*fields)(p))
	}
	if err != nil {
		return saved.Undecoded(err)
	}
	if d := result.Options.Dispatch; len(p.Lists) == 0 && d != "" && d != flowcast.DispatchArrival {
		return saved.Damaged("plans[%d].lists: they are missing", result.Chosen)
	}
	return nil
}

// readEarlierPlan puts the plan from which a search starts into the options, with its lists if the new plan of s has any.
func (r *Request) readEarlierPlan(s *shop.Shop, o *flowcast.Options) error {
	earlier, err := r.ReadResult(r.earlierResult)
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(earlier.Warnings, saved.IsZoneWarning); i >= 0 {
		r.warn("%s: %s", InputName(r.earlierResult), earlier.Warnings[i])
	}
	o.From = earlier.Best().Sequence
	if o.Dispatch != flowcast.DispatchArrival && (o.Dispatch != "" || model.PlansLists(s)) {
		o.FromLists = earlier.Best().Lists
	} else if report.NeedsLists(earlier.Shop, earlier.Best()) {
		r.warn("%s: %v takes only the order in which this plan starts its jobs, and not its lists; "+
			"so a machine's work may change even where no job is said to have moved; to keep the lists, add %v",
			InputName(r.earlierResult), named("from"), named("dispatch").To(string(flowcast.DispatchBest)))
	}
	return nil
}
