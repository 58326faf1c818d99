package scenario

import "testing"

func TestLevelsKeepTheirNumbersWhenTheyShareASlot(t *testing.T) {
	n := numbering{list: []level{{}}, index: map[level]int32{}}
	for range 2 {
		for i := range 4 * len(n.recent) {
			if got := n.number(level{i % 2, float64(1 + i/2)}); int(got) != i+1 {
				t.Fatalf("level %d has the number %d", i+1, got)
			}
		}
	}
}
