//go:build long

package long

const wanted = true
