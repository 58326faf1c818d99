package history

import (
	"math"
	"slices"

	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
)

// place is one stage of one factory.
type place struct {
	// shop is entry factory of Shop.Split.
	shop           *shop.Shop
	factory, stage int
	label          string
}

func placesOf(s *shop.Shop) (places []place) {
	for f, part := range s.Split() {
		for k := range part.Stages {
			label := part.StageName(k)
			if len(s.Factories) > 0 {
				label = part.Name + "/" + label
			}
			places = append(places, place{part, f, k, label})
		}
	}
	return places
}

// match gives, for each stage of the history, the shop's stages that it stands for.
// Times without a factory serve every factory that has none of its own for that stage.
func (h *History) match(s *shop.Shop) (places [][]place, unmatched []string) {
	index, factories := map[[2]string]int{}, map[string]bool{}
	for i, past := range h.stages {
		index[[2]string{nameKey(past.Factory), stageKey(past.Stage)}] = i
		factories[nameKey(past.Factory)] = true
	}
	places = make([][]place, len(h.stages))
	for _, p := range placesOf(s) {
		factory, stage := nameKey(p.shop.Name), stageKey(p.shop.StageName(p.stage))
		if len(s.Factories) == 0 && len(factories) == 1 {
			factory = nameKey(h.stages[0].Factory)
		}
		i, ok := index[[2]string{factory, stage}]
		if !ok {
			i, ok = index[[2]string{"", stage}]
		}
		if ok {
			places[i] = append(places[i], p)
		} else {
			unmatched = append(unmatched, p.label)
		}
	}
	return places, unmatched
}

// checkShape refuses a shop that cannot be walked. It may have other faults, such as a law that the history will replace.
func checkShape(s *shop.Shop) error {
	if s == nil {
		return problem.New(problem.Missing, "shop", "there is no shop; give one")
	}
	ragged := func(part *shop.Shop) bool {
		return part == nil ||
			slices.ContainsFunc(part.Jobs, func(j shop.Job) bool { return len(j.Route) == 0 && len(j.Operations) != len(part.Stages) })
	}
	if len(s.Stages)+len(s.Factories) == 0 || ragged(s) || slices.ContainsFunc(s.Factories, ragged) {
		return problem.New(problem.Invalid, "shop", "%w", s.Validate())
	}
	return nil
}

// plannedBy returns the history's times, with the planned ones that it lacks taken from the shop's jobs of the same name.
// For each stage it also names the jobs that got none, as the shop has several.
func (h *History) plannedBy(s *shop.Shop) (stages []*stageTimes, filled int, unsettled [][]string) {
	places, _ := h.match(s)
	scale := h.scaleOf(s)
	unsettled = make([][]string, len(h.stages))
	for i, past := range h.stages {
		means, several := meansByJob(places[i])
		times := slices.Clone(past.Times)
		for j, t := range times {
			switch key := nameKey(t.Job); {
			case !math.IsNaN(t.Planned):
			case means[key] > 0:
				times[j].Planned = means[key] * scale
				filled++
			case several[key] != "":
				unsettled[i] = append(unsettled[i], several[key])
				delete(several, key)
			}
		}
		stages = append(stages, &stageTimes{past.Factory, past.Stage, times})
	}
	return stages, filled, unsettled
}

// stagesByMachine gives, by the key of a machine's name, the label of its stage.
func stagesByMachine(s *shop.Shop) map[string]string {
	stages := map[string]string{}
	for _, p := range placesOf(s) {
		for _, c := range p.shop.Stages[p.stage].Equipment {
			if c.Name != "" {
				stages[nameKey(c.Name)] = p.label
			}
		}
	}
	return stages
}

// scaleOf turns the shop's times into the unit of the history's. It is 1 unless the file and the shop each name their unit.
func (h *History) scaleOf(s *shop.Shop) float64 {
	if unit := sheet.UnitOrLength(s.Split()[0].Clock.Unit); unit > 0 && h.fileUnit > 0 {
		return unit.Seconds() / h.fileUnit.Seconds()
	}
	return 1
}
