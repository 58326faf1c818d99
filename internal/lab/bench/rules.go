package main

import (
	"context"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// baseline returns the order of a method that needs no budget. No objective means its own.
func baseline(method string, s *shop.Shop, aims ...objective.Objective) ([]string, error) {
	result, err := flowcast.Solve(context.Background(), s, flowcast.Options{Method: method, Objectives: aims, Runs: searchRuns})
	if err != nil {
		return nil, err
	}
	return result.Best().Sequence, nil
}
