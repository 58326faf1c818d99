package kernel

// Kind is a way to turn a job's finish C into a cost. To charge a job is to add that cost.
type Kind int

// The kinds.
const (
	Late  Kind = iota // add Weight·max(0, C − Due)
	Early             // add Weight·max(0, Due − C)
	Miss              // add Weight where C > Due
	Worst             // raise the cost to C − Due
)

// Term charges the finish in ends[Row], in the lanes of Mask. Due is in ticks.
type Term struct {
	Row         int32
	Mask        uint32
	Due, Weight float32
}

// charge applies the terms in order. Finishes are below 2²⁴, so they convert
// exactly; the product is rounded before it is added, as the vector code does.
func charge[T Tick](kind Kind, costs *Costs, ends []Vec[T], terms []Term) {
	for _, term := range terms {
		end := &ends[term.Row]
		for l := range Lanes {
			if term.Mask>>l&1 == 0 {
				continue
			}
			over := float32(end[l]) - term.Due
			switch {
			case kind == Late && over > 0:
				costs[l] += float32(term.Weight * over)
			case kind == Early && over < 0:
				costs[l] += float32(term.Weight * -over)
			case kind == Miss && over > 0:
				costs[l] += term.Weight
			case kind == Worst && over > costs[l]:
				costs[l] = over
			}
		}
	}
}

// totals adds to sums[i] the lanes of rows[i], each held between low and high.
// Wide lanes are below 2²⁴, so one row's sum fits 32 bits.
func totals[T Tick](sums []uint64, rows []Vec[T], low, high T) {
	for i := range rows {
		var sum uint64
		for _, v := range &rows[i] {
			sum += uint64(min(max(v, low), high))
		}
		sums[i] += sum
	}
}
