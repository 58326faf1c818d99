package experiment

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/flowcast/flowcast"
	"github.com/flowcast/flowcast/internal/engine/budget"
	"github.com/flowcast/flowcast/internal/engine/kernel"
	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/objective"
	"github.com/flowcast/flowcast/shop"
)

// Request is what a design says of one cell.
type Request struct {
	// Files hold the shop. Without any, it is generated from Seed and the settings in Generate.
	Files    []string
	Seed     uint64
	Generate []Setting
	// Solve holds the settings for the shop and the search.
	Solve []Setting
	// Folder is where the paths in settings start from.
	Folder string
}

// Built is a request as the library takes it.
type Built struct {
	Shop     *shop.Shop
	Options  flowcast.Options
	Warnings []string
}

// Builder answers a request. It is called from several goroutines at once.
type Builder func(context.Context, Request) (Built, error)

// cell is one instance at one combination of levels. It has a run for each seed.
type cell struct {
	*instance
	levels   []string
	settings []Setting

	// variant holds the generator's options.
	variant  string
	shopHash string
	options  flowcast.Options
	warnings []string
	// dispatch is the one that its runs use, whether given or the default.
	dispatch flowcast.Dispatch
	// estimate is the time of one run.
	estimate time.Duration
	// objectives, deadline and bracket say what the results of its runs will hold.
	objectives        []string
	deadline, bracket bool
}

// cells lists them by instance, with the last factor changing fastest.
func (d *design) cells() (cells []*cell) {
	for i := range d.instances {
		in := &d.instances[i]
		crossed := []*cell{{instance: in, levels: []string{}, settings: overlay(d.options, in.options)}}
		for k, f := range d.factors {
			var next []*cell
			for _, c := range crossed {
				for l, name := range f.Levels {
					levels := append(slices.Clone(c.levels), name)
					next = append(next, &cell{instance: in, levels: levels, settings: overlay(c.settings, d.levels[k][l])})
				}
			}
			crossed = next
		}
		cells = append(cells, crossed...)
	}
	return cells
}

func overlay(below, above []Setting) []Setting {
	kept := slices.DeleteFunc(slices.Clone(below), func(s Setting) bool {
		return slices.ContainsFunc(above, func(other Setting) bool { return other.Name == s.Name })
	})
	return append(kept, above...)
}

// Describe names a run's instance and levels in a message.
func Describe(instance string, factors, levels []string) string {
	for i, level := range levels {
		instance += fmt.Sprintf(", %s %s", factors[i], level)
	}
	return instance
}

// prepare builds and checks the cell, and returns its shop as JSON.
func (d *design) prepare(ctx context.Context, build Builder, c *cell) ([]byte, error) {
	s, err := d.check(ctx, build, c)
	if err != nil {
		return nil, at(d.lineAtFault(ctx, build, c, err), "%w (for %s)", err, Describe(c.name, newTable(d.factors, nil).Factors, c.levels))
	}
	columns := d.responses
	if d.fronts != nil {
		columns = slices.Concat(columns, d.fronts.responses)
	}
	for _, col := range columns {
		if aims := figures(col.response); len(aims) > 0 {
			options := flowcast.Options{Objectives: aims, Runs: fewestScenarios, Threads: 1}
			if _, err := flowcast.Evaluate(ctx, s, nil, options); err != nil {
				return nil, at(col.line, "%w (for %s)", err, c.name)
			}
		}
	}
	return json.Marshal(s)
}

// figures lists the objectives that the responses need.
func figures(responses ...response) (aims []objective.Objective) {
	for _, r := range responses {
		for _, value := range r.values() {
			if _, aim, err := objectiveOf(value); err == nil {
				aims = appendNew(aims, aim)
			}
		}
	}
	return aims
}

// check fills in the cell. It has Solve check the options, by a search that is
// interrupted before it begins.
func (d *design) check(ctx context.Context, build Builder, c *cell) (*shop.Shop, error) {
	r := Request{Files: c.files, Seed: c.seed, Folder: filepath.Dir(d.path)}
	var variant []string
	for _, setting := range c.settings {
		name, forGenerator := strings.CutPrefix(setting.Name, GeneratePrefix)
		switch {
		case !forGenerator:
			r.Solve = append(r.Solve, setting)
		case c.files != nil:
			return nil, fmt.Errorf("%s is for generated instances, and this one is read; "+
				"set it in their entries, or give them a design of their own", setting.Name)
		default:
			r.Generate = append(r.Generate, Setting{Name: name, Values: setting.Values})
			variant = append(variant, name+"="+strings.Join(setting.Values, ","))
		}
	}
	slices.Sort(variant)
	c.variant = strings.Join(variant, " ")
	built, err := build(ctx, r)
	if err != nil {
		return nil, err
	}
	s := built.Shop
	c.options, c.warnings = built.Options, built.Warnings
	if c.options.Runs > mostScenarios {
		return nil, fmt.Errorf("%d scenarios are too many; give runs up to %d", c.options.Runs, mostScenarios)
	}
	ended, cancel := context.WithCancel(ctx)
	cancel()
	brief := c.options
	brief.Effort, brief.Time, brief.Runs, brief.Threads = 1e-9, 0, fewestScenarios, 1
	result, err := flowcast.Solve(ended, s, brief)
	if err != nil {
		return nil, err
	}
	c.objectives, c.deadline, c.bracket = names(result.Objectives), result.Best().Deadline != nil, result.Bracket != nil
	c.dispatch = cmp.Or(result.Options.Dispatch, flowcast.DispatchArrival)
	c.estimate = estimate(s, c.options, result.Options.FrontSize)
	return s, nil
}

// checkDispatch refuses one instance's cells if their default dispatches differ. What
// lists gain over one order would be taken for the effect of a factor, such as the method.
func (d *design) checkDispatch(cells []*cell) error {
	cells = slices.DeleteFunc(slices.Clone(cells), func(c *cell) bool { return c.options.Dispatch != "" })
	other := slices.IndexFunc(cells, func(c *cell) bool { return c.dispatch != cells[0].dispatch })
	if other < 0 {
		return nil
	}
	a, b, factors := cells[0], cells[other], newTable(d.factors, nil).Factors
	return at(a.line, "the default dispatch is %s for %s, but %s for %s, so their plans are not of one kind; "+
		"set dispatch in the options (the published methods take only arrival), or in each level",
		a.dispatch, Describe(a.name, factors, a.levels), b.dispatch, Describe(b.name, factors, b.levels))
}

// lineAtFault returns the line of the last setting without which the error goes away,
// or else changes. If there is none, the instance is at fault.
func (d *design) lineAtFault(ctx context.Context, build Builder, c *cell, fault error) int {
	changes := 0
	for i, setting := range slices.Backward(c.settings) {
		without := cell{instance: c.instance, settings: slices.Delete(slices.Clone(c.settings), i, i+1)}
		if _, err := d.check(ctx, build, &without); err == nil {
			return setting.line
		} else if changes == 0 && err.Error() != fault.Error() {
			changes = setting.line
		}
	}
	return cmp.Or(changes, c.line)
}

// estimate is about how long a run takes on one core, if its search uses the whole budget.
func estimate(s *shop.Shop, o flowcast.Options, frontSize int) time.Duration {
	// Nanoseconds for one operation in one scenario: to draw it, and to time it for one order.
	const toDraw, toTime = 25, 5
	const longest = 1000 * 24 * time.Hour
	workInNanosecond := budget.Budget{Time: time.Second}.Estimate(kernel.Best(), 1) / 1e9
	total := float64(o.Time)
	for _, factory := range s.Split() {
		m := model.New(factory)
		if o.Time == 0 && !slices.Contains([]string{"neh", "neh-edd", "edd", "erd"}, o.Method) { // these build one order
			total += cmp.Or(o.Effort, 1) * budget.DefaultWork(m) / workInNanosecond
		}
		total += float64(len(m.Operations)) * float64(cmp.Or(o.Runs, usualScenarios)) * (toDraw + toTime*float64(2+min(frontSize, 50)))
	}
	return time.Duration(min(total, float64(longest)))
}
