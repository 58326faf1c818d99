package model

import (
	"slices"

	"github.com/flowcast/flowcast/shop"
)

const defaultLevels = 5

// Penalty is the cost of a late job by its level of importance and its place.
type Penalty struct {
	// Level is each job's level, from 1 (most important).
	Level []int

	levels int
	// ideal is the level at each position when the jobs are sorted by level.
	ideal []int
	// table holds the user's own penalties by level and position, if any.
	table [][]float64
}

func newPenalty(s *shop.Shop, given shop.Importance, level func(*shop.Job) int) Penalty {
	p := Penalty{Level: make([]int, len(s.Jobs)), levels: given.Levels, table: given.Penalties}
	for j := range s.Jobs {
		p.Level[j] = level(&s.Jobs[j])
	}
	if len(p.table) > 0 {
		p.levels = len(p.table)
	} else if p.levels == 0 {
		p.levels = max(defaultLevels, slices.Max(p.Level))
	}
	for j, l := range p.Level {
		if l == 0 {
			p.Level[j] = p.levels
		}
	}
	p.ideal = slices.Sorted(slices.Values(p.Level))
	return p
}

// Usual says that the penalties are the default ones, which are small whole numbers.
func (p *Penalty) Usual() bool { return len(p.table) == 0 && p.levels <= 1000 }

// Late returns the cost of the job if it is late at that position of the plan.
func (p *Penalty) Late(job int32, position int) float64 {
	level := p.Level[job]
	if len(p.table) > 0 {
		return p.table[level-1][position]
	}
	return 2*float64(p.levels+1-level) + p.Surcharge(job, position)
}

// Surcharge is the part of Late that is paid for standing in the place of a more
// important job. It is 0 under a table of the user's own.
func (p *Penalty) Surcharge(job int32, position int) float64 {
	if len(p.table) > 0 {
		return 0
	}
	return float64(max(0, p.Level[job]-p.ideal[position]))
}
