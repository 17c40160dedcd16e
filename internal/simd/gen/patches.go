package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These are simd.Span and simd.Classes.
const span, classes = 48, 64

func distances(v isa) {
	dst, own, others := argument("dst"), argument("own"), argument("others")
	dstStride, stride := byteCount("dstStride"), byteCount("stride")
	repeat(argument("rows"), 1, func() {
		var sums []vector
		v.parts(span, func(int) { sums = append(sums, v.zero()) })
		ownRow, otherRow := copyOf(own), copyOf(others)
		repeat(argument("side"), 1, func() {
			mine, theirs := copyOf(ownRow), copyOf(otherRow)
			repeat(argument("side"), 4, func() {
				for x := range 4 {
					value := v.broadcast(at(mine, x))
					for i, sum := range sums {
						gap := v.sub(value, at(theirs, x+i*v.lanes))
						plus(sum, gap, gap)
					}
				}
				skip(4, mine, theirs)
			})
			build.ADDQ(stride, ownRow)
			build.ADDQ(stride, otherRow)
		})
		for i, sum := range sums {
			v.store(at(dst, i*v.lanes), sum)
		}
		build.ADDQ(dstStride, dst)
		build.ADDQ(stride, others)
	})
}

func minima(v isa) {
	dst, values := argument("dst"), argument("values")
	var least []vector
	v.parts(classes, func(o int) { least = append(least, v.load(at(values, o))) })
	repeat(argument("n"), classes, func() {
		for i, r := range least {
			build.VMINPS(at(values, i*v.lanes), r, r)
		}
		skip(classes, values)
	})
	for i, r := range least {
		v.store(at(dst, i*v.lanes), r)
	}
}

func atMost(v isa) {
	dst, values, bound, first, count := argument("dst"), argument("values"), v.scalar("bound"), copyOf(op.U32(0)), copyOf(op.U32(0))
	repeat(argument("n"), classes, func() {
		hits := copyOf(op.U32(0))
		v.parts(classes, func(o int) {
			const greaterOrEqual = 13
			bits := build.GP64()
			if v == avx512 {
				mask := build.K()
				build.VCMPPS(op.U8(greaterOrEqual), at(values, o), bound, mask)
				build.KMOVW(mask, bits.As32())
			} else {
				build.VMOVMSKPS(v.apply(build.VCMPPS, op.U8(greaterOrEqual), at(values, o), bound), bits.As32())
			}
			build.SHLQ(op.U8(o), bits)
			build.ORQ(bits, hits)
		})
		left, index := build.GP64(), build.GP64()
		build.POPCNTQ(hits, left)
		repeat(left, 1, func() {
			build.TZCNTQ(hits, index)
			build.BLSRQ(hits, hits)
			build.ADDQ(first, index)
			build.MOVL(index.As32(), indexed(dst, count, 4))
			build.INCQ(count)
		})
		skip(classes, values)
		build.ADDQ(op.U8(classes), first)
	})
	build.Store(count, build.ReturnIndex(0))
}

// eachPatchRow walks the rows of patches, with a vector of one row's width for body to use.
func eachPatchRow(side int, body func(packed op.Mem, offset reg.Register, row func() vector)) {
	patches, places, stride := argument("patches"), argument("places"), argument("stride")
	row := func() vector {
		if side == 4 {
			return build.XMM()
		}
		return build.YMM()
	}
	repeat(argument("n"), 1, func() {
		offset := build.GP64()
		build.MOVLQSX(at(places, 0), offset)
		for y := range side {
			body(at(patches, y*side), offset, row)
			build.ADDQ(stride, offset)
		}
		skip(side*side, patches)
		skip(1, places)
	})
	leave()
}

func gatherAndScatter(side int) {
	declare(fmt.Sprint("gather", side), "(patches, picture *float32, places *int32, n, stride int)")
	picture := argument("picture")
	eachPatchRow(side, func(packed op.Mem, offset reg.Register, row func() vector) {
		r := row()
		build.VMOVUPS(indexed(picture, offset, 4), r)
		build.VMOVUPS(r, packed)
	})

	declare(fmt.Sprint("scatter", side), "(sums, weights, patches *float32, places *int32, n, stride int, weight, shift float32)")
	sums, weights := argument("sums"), argument("weights")
	weight, shift := avx2.scalar("weight").AsY(), avx2.scalar("shift").AsY()
	if side == 4 {
		weight, shift = weight.(reg.Vec).AsX(), shift.(reg.Vec).AsX()
	}
	eachPatchRow(side, func(packed op.Mem, offset reg.Register, row func() vector) {
		sum, total := row(), row()
		build.VADDPS(packed, shift, sum)
		build.VFMADD213PS(indexed(sums, offset, 4), weight, sum)
		build.VMOVUPS(sum, indexed(sums, offset, 4))
		build.VADDPS(indexed(weights, offset, 4), weight, total)
		build.VMOVUPS(total, indexed(weights, offset, 4))
	})
}

// invert is Gauss–Jordan elimination. keep is a row of ones with a zero in the pivot's column.
func invert(v isa, n int) {
	a, keep, least, one := argument("a"), argument("keep"), v.scalar("least"), v.load(table(always(math.Float32bits(1))))
	pivotRow, column := copyOf(a), copyOf(op.U32(0))
	repeat(copyOf(op.U32(n)), 1, func() {
		reciprocal := v.div(one, v.most(v.broadcast(indexed(pivotRow, column, 4)), least))
		var keeps, pivots []vector
		v.parts(n, func(o int) {
			mask := v.load(at(keep, o))
			keeps, pivots = append(keeps, mask), append(pivots, v.mul(plus(v.sub(one, mask), mask, at(pivotRow, o)), reciprocal))
		})
		row := copyOf(a)
		repeat(copyOf(op.U32(n)), 1, func() {
			factor := v.broadcast(indexed(row, column, 4))
			for i, pivot := range pivots {
				v.store(at(row, i*v.lanes), minus(v.mul(keeps[i], at(row, i*v.lanes)), factor, pivot))
			}
			skip(n, row)
		})
		for i, pivot := range pivots {
			v.store(at(pivotRow, i*v.lanes), pivot)
		}
		skip(n, pivotRow)
		build.SUBQ(op.U8(4), keep)
		build.INCQ(column)
	})
}

func patchKernels() {
	kernel("distances", "(dst, own, others *float32, dstStride, stride, side, rows int)", distances)
	kernel("minima", "(dst, values *float32, n int)", minima)
	kernel("atMost", "(dst *int32, values *float32, n int, bound float32) int", atMost)
	gatherAndScatter(4)
	gatherAndScatter(8)
	for _, n := range []int{16, 32} {
		kernel(fmt.Sprint("invert", n), "(a, keep *float32, least float32)", func(v isa) { invert(v, n) })
	}
}
