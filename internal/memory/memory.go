// Package memory allocates the large arrays of numeric code.
package memory

import (
	"runtime"
	"runtime/debug"
	"unsafe"
)

const (
	cacheLine = 64
	large     = 128 << 10
)

// Make returns n zeroed elements that start on a cache line where their size allows.
// Large arrays ask for huge pages, which spare most page faults and TLB misses.
// E must hold no pointers.
func Make[E comparable](n int) []E {
	var element E
	size := int(unsafe.Sizeof(element))
	all := make([]E, n+cacheLine/size)
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(all)))%cacheLine) / size
	if n*size >= large {
		adviseHugePages(Bytes(all))
	}
	return all[skip : skip+n : skip+n]
}

// PrepareHeap readies the heap of a program that is about to start work. The program must keep what it returns alive.
//
// The ballast is never touched and so takes no memory, but it spares small jobs a garbage collection for every
// few files. The space after it is marked for huge pages before anything lands there, which Make alone cannot do.
func PrepareHeap() (ballast []byte) {
	ballast = make([]byte, 48<<20)
	debug.SetGCPercent(30) // the arrays hold no pointers, so collecting often costs little
	adviseHugePages(make([]byte, 96<<20))
	runtime.GC()
	return ballast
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
