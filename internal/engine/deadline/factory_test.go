package deadline

import "testing"

func TestAStartIsAsExactHoweverFarOffTimeZeroIs(t *testing.T) {
	for _, deadline := range []float64{100, 1e6, 2e9} {
		// A release near the deadline lets another job overtake, which costs 15 more.
		finish := func(start float64) float64 {
			if start >= deadline {
				return start + 20
			}
			return start + 35
		}
		// A finish within 1e-11 of the deadline counts as a tie.
		if early := deadline - 35 - latestStart(finish, deadline, true); early < -2e-11*deadline || early > 1e-4 {
			t.Errorf("for the deadline %v the start is %v too early", deadline, early)
		}
	}
}
