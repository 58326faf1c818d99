package milp

import "github.com/flowcast/flowcast/shop"

// Warnings returns those of Build.
func Warnings(s *shop.Shop) []string {
	_, warnings, _ := Build(s)
	return warnings
}
