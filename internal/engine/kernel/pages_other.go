//go:build !linux

package kernel

func prefault[T any]([]T) {}
