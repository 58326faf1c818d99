package web

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/files/report"
)

func (s *Server) evaluate(w http.ResponseWriter, r *http.Request) error {
	plans, err := readPlans(r)
	if err != nil {
		return err
	}
	return s.derive(w, r, func(ctx context.Context, from *flowcast.Result) (*flowcast.Result, error) {
		o := from.Options
		o.Threads = s.config.Threads
		result, err := flowcast.EvaluatePlans(ctx, from.Shop, plans, o)
		if err == nil {
			result.Warnings = append(result.Warnings, notTheKeptPlan(from, plans)...)
		}
		return result, err
	})
}

// readPlans returns the request's sequences, and then its plans.
func readPlans(r *http.Request) (plans []flowcast.Plan, err error) {
	var request struct {
		Sequences [][]string `json:"sequences"`
		// Each is decoded only when it is known to be within the limits.
		Plans []json.RawMessage `json:"plans"`
	}
	if err := readJSON(r, &request); err != nil {
		return nil, err
	}
	if err := cmp.Or(
		tooLarge(len(request.Sequences), mostSequences, "sequences"),
		tooLarge(len(request.Sequences)+len(request.Plans), mostSequences, "sequences and plans"),
	); err != nil {
		return nil, err
	}
	for _, sequence := range request.Sequences {
		plans = append(plans, flowcast.Plan{Sequence: sequence})
	}
	for _, text := range request.Plans {
		if err := checkJSON(string(text)); err != nil {
			return nil, err
		}
		var plan struct {
			Sequence []string        `json:"sequence"`
			Lists    []flowcast.List `json:"lists"`
		}
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(&plan); err != nil {
			return nil, wrongValue("plans", err)
		}
		plans = append(plans, flowcast.Plan{Sequence: plan.Sequence, Lists: plan.Lists})
	}
	return plans, nil
}

// notTheKeptPlan warns where a client may take the forecast for that of a plan in the kept result.
func notTheKeptPlan(kept *flowcast.Result, plans []flowcast.Plan) (warnings []string) {
	const withLists = "send its sequence and lists in plans"
	if len(plans) == 0 {
		mend := "send its sequence in sequences"
		if report.NeedsLists(kept.Shop, kept.Best()) {
			mend = withLists
		}
		return []string{"no sequences were given, so this forecasts the file's order, and not the saved plan; to forecast that, " + mend}
	}
	for i, plan := range plans {
		lost := func(p flowcast.Plan) bool {
			return slices.Equal(p.Sequence, plan.Sequence) && report.NeedsLists(kept.Shop, &p)
		}
		if len(plan.Lists) == 0 && slices.ContainsFunc(kept.Plans, lost) {
			warnings = append(warnings, fmt.Sprintf("sequence %d is the order of starts of a saved plan, "+
				"and is forecast without that plan's lists; to forecast the plan, %s", i+1, withLists))
		}
	}
	return warnings
}
