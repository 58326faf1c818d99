package kernel

// This file has no build constraint, so that any processor writes the NEON loops.

//go:generate go run ./_neon
