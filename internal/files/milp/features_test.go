package milp

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/internal/shoptest"
)

func TestAnUnknownFeatureIsRefusedByName(t *testing.T) {
	s := shoptest.Random(rand.New(rand.NewPCG(1, 1)), 3, 2, shoptest.Features{Due: true, Parallel: true})
	_, _, err := build([]part{{model: shoptest.WithUnknown(model.New(s)), jobName: s.JobName, stageName: s.StageName}})
	if !errors.Is(err, problem.ErrInput) || !strings.Contains(err.Error(), "the shop has feature 31, which") {
		t.Errorf("the error is %v", err)
	}
}
