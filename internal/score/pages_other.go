//go:build !linux

package score

func prepare([]float64) {}
