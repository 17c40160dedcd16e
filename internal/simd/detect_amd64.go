//go:build !purego

package simd

import "golang.org/x/sys/cpu"

func detect() (vectors, wide bool) {
	x := &cpu.X86
	return x.HasAVX2 && x.HasFMA && x.HasBMI2, x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL
}
