package budget

import (
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/flowcast/flowcast/internal/engine/kernel"
)

func TestEstimate(t *testing.T) {
	for _, tier := range kernel.Tiers() {
		if got := (Budget{Work: 7}).Estimate(tier, 2); got != 7 {
			t.Errorf("%s: a budget of 7 in work is taken for %v", tier.Name, got)
		}
		one := Budget{Time: time.Second}.Estimate(tier, 1)
		if !(one > 0) || math.IsInf(one, 1) {
			t.Errorf("%s: a second is taken for %v", tier.Name, one)
		}
		if two := (Budget{Time: 2 * time.Second}).Estimate(tier, 1); two != 2*one {
			t.Errorf("%s: two seconds are taken for %v, and one for %v", tier.Name, two, one)
		}
		cores, second := runtime.GOMAXPROCS(0), Budget{Time: time.Second}
		if all, more := second.Estimate(tier, cores), second.Estimate(tier, 2*cores); more != all {
			t.Errorf("%s: threads beyond the cores make %v of %v", tier.Name, more, all)
		}
	}
}
