package shoptest

import (
	"math"
	"math/rand/v2"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/shop"
)

// Hard returns, by name, shops that strain whole ticks in narrow lanes.
func Hard(r *rand.Rand) map[string]*shop.Shop {
	shops := map[string]*shop.Shop{}
	for _, kind := range []string{"line", "hybrid"} {
		add := func(name string, jobs, stages int, law string) *shop.Shop {
			s := Random(r, jobs, stages, Features{Due: true, Parallel: kind == "hybrid"})
			s.Laws.Times, shops[kind+" with "+name] = dist.MustParse(law), s
			return s
		}
		add("heavy tails", 30, 5, "lognormal:cv=10")
		add("a tiny spread", 200, 20, "lognormal:cv=0.002")
		add("2,000 jobs", 2000, 5, "lognormal:cv=0.25")
		add("2,000 jobs and exponential times", 2000, 3, "exponential")
		add("500 jobs on 20 stages", 500, 20, "lognormal:vmr=1")
		for _, job := range add("times from 0.001 to 1,000,000", 40, 6, "lognormal:cv=0.5").Jobs {
			for k := range job.Operations {
				job.Operations[k].Mean = math.Pow(10, -3+9*r.Float64())
			}
		}
		add("one huge job", 300, 4, "gamma:cv=0.3").Jobs[7].Operations[1].Mean = 1e6
	}
	return shops
}
