package flowcast

import (
	"slices"

	"github.com/flowcast/flowcast/internal/engine/method"
	"github.com/flowcast/flowcast/objective"
)

// Method describes an algorithm that [Options.Method] can name.
type Method struct {
	Name, Summary string
	// Paper names the authors. It may be empty.
	Paper string
	// Objectives are those that it takes where none are given.
	Objectives []objective.Objective
	Params     []Param
}

// Param describes a number in [Options.Params] that sets how a method works.
type Param struct {
	Name, Summary string
	// Default is the paper's value.
	Default float64
	// Min and Max bound the value.
	Min, Max float64
	// Whole forbids a fraction.
	Whole bool
}

// Methods lists our own search, the published methods, and their baselines.
func Methods() (methods []Method) {
	for _, m := range method.All() {
		var params []Param
		for _, p := range m.Params {
			params = append(params, Param{Name: p.Name, Summary: p.Doc, Default: p.Default, Min: p.Min, Max: p.Max, Whole: p.Whole})
		}
		methods = append(methods, Method{
			Name: m.Name, Summary: m.Summary, Paper: m.Paper, Objectives: slices.Clone(m.Objectives), Params: params,
		})
	}
	return methods
}
