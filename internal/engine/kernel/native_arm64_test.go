//go:build arm64 && !purego

package kernel

import "testing"

// Without the tier, the other tests would compare the portable loops with themselves.
func TestBestIsNEON(t *testing.T) {
	if name := Best().Name; name != "neon" {
		t.Errorf("the best tier is %s", name)
	}
}
