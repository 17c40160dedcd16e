package main

import (
	"github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
)

// matMul keeps a tile of 16 columns in eight registers: 8 rows with AVX-512, and 4 with AVX2.
func matMul(v isa) {
	rows := v.lanes / 2
	dst, a, width, aStride := argument("dst"), argument("a"), byteCount("n"), byteCount("k")
	triple := address(indexed(aStride, aStride, 2))
	repeat(argument("m"), rows, func() {
		b, to := argument("b"), copyOf(dst)
		repeat(argument("n"), 16, func() {
			var sums [8]vector
			for i := range sums {
				sums[i] = v.zero()
			}
			upper, lower, from := copyOf(a), address(indexed(a, aStride, 4)), copyOf(b)
			repeat(argument("k"), 1, func() {
				var factors []vector
				v.parts(16, func(o int) { factors = append(factors, v.load(at(from, o))) })
				for row := range rows {
					base := upper
					if row >= 4 {
						base = lower
					}
					entry := v.broadcast([]op.Mem{at(base, 0), indexed(base, aStride, 1), indexed(base, aStride, 2), indexed(base, triple, 1)}[row%4])
					for i, factor := range factors {
						plus(sums[row*len(factors)+i], entry, factor)
					}
				}
				skip(1, upper, lower)
				build.ADDQ(width, from)
			})
			out := copyOf(to)
			for row := range rows {
				v.parts(16, func(o int) { v.store(at(out, o), sums[(row*16+o)/v.lanes]) })
				build.ADDQ(width, out)
			}
			skip(16, b, to)
		})
		build.LEAQ(indexed(dst, width, uint8(rows)), dst)
		build.LEAQ(indexed(a, aStride, uint8(rows)), a)
	})
}

func matrixKernels() {
	kernel("matMul", "(dst, a, b *float32, m, k, n int)", matMul)
}
