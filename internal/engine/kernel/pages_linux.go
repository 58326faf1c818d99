package kernel

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// prefault asks for the pages of a large new slice all at once, and for huge ones. One
// fault for each small page can cost more than the work that fills it, above all in a
// virtual machine. It is only advice, so a refusal does not matter.
func prefault[T any](values []T) {
	const hugePage = 2 << 20
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), int(unsafe.Sizeof(*new(T)))*len(values))
	if len(bytes) < 2*hugePage {
		return
	}
	bytes = bytes[-uintptr(unsafe.Pointer(&bytes[0]))%hugePage:]
	bytes = bytes[:len(bytes)/hugePage*hugePage]
	_ = unix.Madvise(bytes, unix.MADV_HUGEPAGE)
	_ = unix.Madvise(bytes, unix.MADV_POPULATE_WRITE)
}
