//go:build !linux

package kernel

func prepare[T any]([]T) {}
