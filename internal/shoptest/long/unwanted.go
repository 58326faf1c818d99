//go:build !long

package long

const wanted = false
