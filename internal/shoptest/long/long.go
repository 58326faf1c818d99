// Package long keeps the long tests out of a plain go test. The flag -tags long brings them in.
package long

import "testing"

// Test skips the test unless the long tests are asked for.
func Test(t testing.TB) {
	t.Helper()
	if !wanted {
		t.Skip("this test is long; run it with go test -tags long")
	}
}

// Or returns full where the long tests are asked for, and otherwise quick.
func Or[T any](full, quick T) T {
	if wanted {
		return full
	}
	return quick
}
