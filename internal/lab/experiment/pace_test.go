package experiment

import (
	"testing"
	"time"
)

func TestTimeLeftFollowsEachCombination(t *testing.T) {
	var began time.Time
	p := newPace(2, began)
	for range 5 {
		p.expect(0, 10)
		p.expect(1, 10)
	}
	p.observe(0, 10, 20)
	p.observe(0, 10, 20)
	p.observe(1, 10, 2)
	// Two cores did 42 s of work in 21 s, and 3 × 20 s + 4 × 2 s are left.
	if got := p.left(began.Add(21 * time.Second)).Round(time.Millisecond); got != 34*time.Second {
		t.Errorf("got %v", got)
	}
}
