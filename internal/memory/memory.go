// Package memory allocates the large arrays of numeric code.
package memory

import "unsafe"

const (
	cacheLine = 64
	hugePage  = 2 << 20
)

// Make returns n zeroed elements that start on a cache line where their size allows.
// Large arrays ask for huge pages, which spare most page faults and TLB misses.
// E must hold no pointers.
func Make[E comparable](n int) []E {
	var element E
	size := int(unsafe.Sizeof(element))
	all := make([]E, n+cacheLine/size)
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(all)))%cacheLine) / size
	if n*size >= hugePage {
		adviseHugePages(Bytes(all))
	}
	return all[skip : skip+n : skip+n]
}

// Bytes returns the memory of s, in the machine's byte order.
func Bytes[E comparable](s []E) []byte {
	var element E
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(element)))
}

// Planes returns count arrays of n elements each.
func Planes[E comparable](count, n int) [][]E {
	planes := make([][]E, count)
	for i := range planes {
		planes[i] = Make[E](n)
	}
	return planes
}
