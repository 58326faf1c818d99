package shop

import (
	"cmp"
	"encoding/json"
	"math"
	"reflect"

	"github.com/flowcast/flowcast/internal/problem"
)

// A time that is left out must not pass for 0. So it starts as nil or NaN, which no number in JSON can give.

func (d *strictDecoder) time(token json.Token, op *Operation) error {
	switch token.(type) {
	case nil:
		op.Skip = true
		return nil
	case json.Number:
		return number(token, &op.Mean)
	}
	if token != json.Delim('{') {
		return mismatch(token, `a number, null for none, or an object such as {"mean": 4, "law": "exponential"}`)
	}
	var t storedTime
	if err := d.fields(token, reflect.ValueOf(&t).Elem()); err != nil {
		return err
	}
	own, hasMean := t.Law.Mean()
	if t.Mean == nil && !hasMean {
		return problem.New(problem.Missing, "", `the time has no mean: add "mean"`)
	}
	op.Mean, op.Law = *cmp.Or(t.Mean, &own), t.Law
	return nil
}

func (d *strictDecoder) step(token json.Token, step *Step) error {
	step.Mean = math.NaN()
	if err := d.fields(token, reflect.ValueOf(step).Elem()); err != nil || !math.IsNaN(step.Mean) {
		return err
	}
	own, hasMean := step.Law.Mean()
	if !hasMean && step.Machines == nil {
		return problem.New(problem.Missing, "", `the step has no time: add "mean", or "machines" with a time for each`)
	}
	step.Mean = own
	return nil
}

func (d *strictDecoder) machineTime(token json.Token, on *MachineTime) error {
	const example = `{"machine": 1, "mean": 60}`
	if token != json.Delim('{') {
		return mismatch(token, "a machine with its time, such as "+example)
	}
	on.Mean = math.NaN()
	switch err := d.fields(token, reflect.ValueOf(on).Elem()); {
	case err != nil:
		return err
	case on.Machine == 0:
		return problem.New(problem.Missing, "", "the time has no machine: give its number within the stage, from 1, as in %s", example)
	case math.IsNaN(on.Mean):
		return problem.New(problem.Missing, "", `the machine has no time: add "mean", as in %s`, example)
	}
	return nil
}
