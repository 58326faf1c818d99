package model

// Grid is a view of a model for code that works stage by stage. Each job passes the stages in their
// order, its operation at a stage is number job·Stages + stage, and any machine of the stage may do it.
type Grid struct {
	*Model
	// Free gives, for each stage, when each of its machines is first free.
	Free [][]float64

	// skips is indexed by operation. It is nil where no job skips a stage.
	skips []bool
}

// Grid returns the view for code that supports those features, or nil if the model uses any other.
func (m *Model) Grid(supported Features) *Grid {
	if !m.Uses.Within(supported & TextbookShop) {
		return nil
	}
	g := &Grid{Model: m, Free: make([][]float64, m.Stages)}
	for _, c := range m.Machines {
		g.Free[c.Stage] = append(g.Free[c.Stage], c.Free)
	}
	if m.Uses.Has(SkippedStages) {
		g.skips = make([]bool, len(m.Operations))
		for i := range g.skips {
			g.skips[i] = m.Operations[i].Skipped()
		}
	}
	return g
}

// Skipped says whether the job passes the stage by.
func (g *Grid) Skipped(job, stage int) bool { return g.skips != nil && g.skips[job*g.Stages+stage] }

// Times returns a job's mean time at each stage, which is 0 where it skips one.
func (g *Grid) Times(job int) []float64 { return g.Means.Times[job*g.Stages:][:g.Stages] }
