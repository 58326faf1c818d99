package kernel

import "unsafe"

const cacheLine = 64

// Make returns count zero vectors that start on a cache line, where they load fastest.
func Make[T Tick](count int) []Vec[T] {
	ticks := make([]T, (count+1)*Lanes)
	prefault(ticks)
	skip := -uintptr(unsafe.Pointer(&ticks[0])) % cacheLine / unsafe.Sizeof(ticks[0])
	return unsafe.Slice((*Vec[T])(ticks[skip:]), count)
}

// Flat returns the same memory as one lane after another.
func Flat[V ~[Lanes]T, T any](vecs []V) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(vecs))), len(vecs)*Lanes)
}

// Same returns a vector with the time in every lane.
func Same[T Tick](time T) (v Vec[T]) {
	for l := range v {
		v[l] = time
	}
	return v
}

// MakeFloats is Make for float64 values.
func MakeFloats(count int) []float64 {
	const size = 8
	values := make([]float64, count+cacheLine/size)
	prefault(values)
	return values[-uintptr(unsafe.Pointer(&values[0]))%cacheLine/size:][:count:count]
}

// MakeRows is Make for any type without pointers that is whole cache lines long.
func MakeRows[V any](count int) []V {
	floats := MakeFloats((count + 1) * int(unsafe.Sizeof(*new(V))) / 8)
	return unsafe.Slice((*V)(unsafe.Pointer(&floats[0])), count)
}
