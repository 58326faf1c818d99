package request

import (
	"github.com/flowcast/flowcast/internal/lab/generate"
	"github.com/flowcast/flowcast/shop"
)

// Generator describes a random shop.
func Generator(r *Request) []*Setting {
	g, orNone := &r.generator, WholeFrom(0, "with 0 for none")
	return []*Setting{
		{Name: "jobs", Value: Parsed(&g.Jobs, WholeFrom(1, "such as 20")), Help: "`N` jobs, in each factory (default 20)"},
		{Name: "stages", Value: Parsed(&g.Stages, WholeFrom(1, "such as 5")), Help: "`N` stages (default 5)"},
		{Name: "seed", Value: Parsed(&g.Seed, parseSeed), Help: "the `N` that picks the random numbers (default 1)"},
		{Name: "time-range", Value: Parsed(&g.TimeRange, generate.ParseRange), Help: "the `RANGE` of mean times (default 1-99)"},
		{Name: "machines", Value: Parsed(&g.Machines, generate.ParseMachines),
			Help: "machines at each stage: a number, a `LIST` as 3,2,3 or a range as 2-4"},
		{Name: "tardiness-factor", Value: Parsed(&g.TardinessFactor, optional(parseShare)),
			Help: "add due dates of tightness `T`, from 0 to 1 (0.4 with --due-range alone)"},
		{Name: "due-range", Value: Parsed(&g.DueRange, optional(parseShare)),
			Help: "add due dates of spread `R` (0.6 with --tardiness-factor alone)"},
		{Name: "release-range", Value: Parsed(&g.ReleaseRange, parseShare),
			Help: "add releases, up to this `SHARE` of the estimated makespan"},
		{Name: "max-setup", Value: Parsed(&g.MaxSetup, orNone), Help: "add setups from 1 to `N` at each stage"},
		{Name: "families", Value: Parsed(&g.Families, orNone), Help: "put the jobs in `N` families, with setups only between those"},
		{Name: "max-weight", Value: Parsed(&g.MaxWeight, orNone), Help: "add weights from 1 to `N`"},
		{Name: "levels", Value: Parsed(&g.Levels, orNone), Help: "add customer and product levels from 1 to `N`"},
		{Name: "factories", Value: Parsed(&g.Factories, WholeFrom(1, "such as 3")), Help: "make `N` factories (default 1)"},
		{Name: "times", Value: Parsed(&g.Times, parseLaw), Help: "the `LAW` of processing times, as lognormal:cv=0.25"},
		{Name: "setups", Value: Parsed(&g.Setups, parseLaw), Help: "the `LAW` of the setups that --max-setup adds"},
		{Name: "releases", Value: Parsed(&g.Releases, parseLaw), Help: "the `LAW` of the releases that --release-range adds"},
	}
}

// parseShare leaves the upper limits to the generator.
var parseShare = number("use a number from 0 up, such as 0.4", notNegative)

// Generate makes the shop that the settings of [Generator] describe.
func (r *Request) Generate() (*shop.Shop, error) {
	g := r.generator
	s, err := generate.Shop(g)
	if err != nil {
		return nil, refuse("", "%w", err)
	}
	if g.Seed == 0 {
		r.warn("seeds count from 1, so %v gives the shop of %v", named("seed").To("0"), named("seed").To("1"))
	}
	if g.MaxSetup == 0 && (g.Families > 0 || !g.Setups.IsZero()) {
		r.warn("the shop has no setups; add them with %v, as in %v", named("max-setup"), named("max-setup").To("49"))
	}
	if g.ReleaseRange == 0 && !g.Releases.IsZero() {
		r.warn("the shop has no releases; add them with %v, as in %v", named("release-range"), named("release-range").To("0.3"))
	}
	return s, nil
}
