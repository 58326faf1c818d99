package reduce

import (
	"maps"
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/engine/model"
)

// setupFeatures holds those that shortenSetups supports.
const setupFeatures = model.TextbookShop | model.RealShop | model.LateOrigin

func distinctSetups(m *model.Model) []float64 {
	seen, last := map[float64]bool{}, 0.0
	for _, setups := range m.Setups {
		for _, row := range setups.Rows() {
			for _, setup := range row {
				if setup != last && setup > 0 {
					seen[setup], last = true, setup
				}
			}
		}
	}
	return slices.Sorted(maps.Keys(seen))
}

// shortenSetups scales the prohibitive setups down to what ticks can hold beside the
// ordinary times, and returns the least of them. They stay longer than a whole plan without them.
func shortenSetups(m *model.Model, z sizes) (*model.Model, float64) {
	if math.IsInf(z.prohibitive, 1) || !m.Uses.Within(setupFeatures) {
		return m, z.prohibitive
	}
	// A lane must hold such a setup at every step, and a typical operation should keep many ticks.
	const laneTicks, typicalTicks = 1 << 24, 512
	least := max(tooLongToTake(m, z), min(laneTicks/typicalTicks*z.typical/z.steps, float64(m.Jobs)*z.span(z.ordinary)), z.typical)
	// Lengths that are near each other keep their ratios. A wide step between two is narrowed.
	const wideStep, narrowStep = 64, 8
	shorter, factor, before := map[float64]float64{}, min(least/z.prohibitive, 1), z.prohibitive
	for _, setup := range z.setups[slices.Index(z.setups, z.prohibitive):] {
		if setup > wideStep*before && setup*factor > least {
			factor = max(narrowStep*before*factor, least) / setup
		}
		before = setup
		if factor < 1 {
			// A multiple of a time that the shop has leaves the times a common unit.
			shorter[setup] = math.Ceil(setup*factor/z.typical) * z.typical
		}
	}
	if len(shorter) == 0 {
		return m, z.prohibitive
	}
	shorten := func(row []float64) []float64 {
		row = slices.Clone(row)
		for i, setup := range row {
			if setup >= z.prohibitive && shorter[setup] > 0 {
				row[i] = shorter[setup]
			}
		}
		return row
	}
	out := m.Edit(func(out *model.Model) {
		// A due date that only such a setup can miss must be missed by the shortened one too.
		farthest := dueSpans * latestEnd(m, z)
		for j, due := range m.Due {
			if due > farthest && !math.IsInf(due, 1) {
				out.Due[j] = farthest * (1 + (1-farthest/due)/(4*dueSpans))
			}
		}
		for k, given := range m.Setups {
			if given == nil {
				continue
			}
			setups := *given
			setups.Times, setups.First = nil, shorten(given.First)
			for _, row := range given.Times {
				setups.Times = append(setups.Times, shorten(row))
			}
			out.Setups[k] = &setups
		}
	})
	return out, shorten([]float64{z.prohibitive})[0]
}

// A due date beyond so many times the latestEnd is met by every plan without a prohibitive setup.
const dueSpans = 4

// latestEnd returns about the latest that a plan without prohibitive setups ends.
func latestEnd(m *model.Model, z sizes) (end float64) {
	from := max(slices.Max(m.Means.Releases), m.LastFree(), m.Origin)
	for _, c := range m.Machines {
		end = max(end, c.Hours.Add(from, z.span(z.ordinary)))
	}
	return end - m.Origin
}

// tooLongToTake returns a setup that is not worth taking: it outlasts any wait and all
// the work, and makes even a light job with a distant due date costly.
func tooLongToTake(m *model.Model, z sizes) float64 {
	const mostWeight = 16
	end, due, lightest := latestEnd(m, z), 0.0, math.Inf(1)
	for j, date := range m.Due {
		if !math.IsInf(date, 1) && m.Weight[j] > 0 {
			due, lightest = max(due, date), min(lightest, m.Weight[j])
		}
	}
	return min(due, dueSpans*end) + end*min(max(slices.Max(m.Weight)/lightest, 1), mostWeight)
}
