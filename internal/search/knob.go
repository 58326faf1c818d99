package search

var knobs map[string]float64

func knob(n string, d float64) float64 {
	if v, ok := knobs[n]; ok {
		return v
	}
	return d
}
