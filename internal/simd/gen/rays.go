package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of simd.Ray.
const rayStart, rayStep, rayFirst, rayEnd, rayBytes = 0, 8, 16, 20, 24

// A walk is the part of one ray that lies in a strip of lines.
type walk struct {
	table, position, step, count, shift reg.Register

	// fractions holds, for the next four crossings, 2³⁰ and (fraction − ½)·2³² in turn.
	fractions, stride vector
}

// next addresses the pair at the next crossing.
func (w walk) next() op.Mem {
	index := build.GP64()
	build.SHRXQ(w.shift, w.position, index)
	build.ADDQ(w.step, w.position)
	return indexed(w.table, index, 8)
}

// weights converts the fractions of four crossings, and moves on to the next four.
func (w walk) weights() vector {
	weights := avx2.apply(build.VCVTDQ2PS, w.fractions)
	build.VPADDD(w.stride, w.fractions, w.fractions)
	return weights
}

// tail calls body for each of the last three crossings or fewer, with its weights in the two low lanes.
func (w walk) tail(body func(pair op.Mem, weights vector)) {
	weights := w.weights()
	repeat(w.count, 1, func() {
		body(w.next(), weights)
		build.VPERMPD(op.U8(0b00_11_10_01), weights, weights)
	})
}

func alternating(even, odd func(crossing int) uint32) op.Mem {
	return table(func(lane int) uint32 {
		if lane%2 == 0 {
			return even(lane / 2)
		}
		return odd(lane / 2)
	})
}

func always(bits uint32) func(int) uint32 { return func(int) uint32 { return bits } }

// units undoes the scale of a walk's fractions.
func units() op.Mem {
	return alternating(always(math.Float32bits(0x1p-30)), always(math.Float32bits(0x1p-32)))
}

// eachWalk clips every ray to the lines from..to, and calls body on those that cross any.
func eachWalk(body func(w walk, value op.Mem)) {
	w := walk{table: argument("table"), shift: copyOf(op.U32(32))}
	rays, values, from, to := argument("rays"), argument("values"), argument("from"), argument("to")
	repeat(argument("n"), 1, func() {
		first, line, count, next := build.GP64(), copyOf(from), build.GP64(), newLabel()
		build.MOVLQSX(op.Mem{Base: rays, Disp: rayFirst}, first)
		build.MOVLQSX(op.Mem{Base: rays, Disp: rayEnd}, count)
		build.CMPQ(first, line)
		build.CMOVQGT(first, line)
		build.CMPQ(to, count)
		build.CMOVQLT(to, count)
		build.SUBQ(line, count)
		build.JLE(op.LabelRef(next))
		w.count, w.step, w.position = count, copyOf(op.Mem{Base: rays, Disp: rayStep}), line
		build.SUBQ(first, w.position)
		build.IMULQ(w.step, w.position)
		build.ADDQ(op.Mem{Base: rays, Disp: rayStart}, w.position)

		// Only the low 32 bits, the fraction, go into the odd lanes.
		oddLanes := func(r reg.Register) vector {
			low := build.XMM()
			build.VMOVQ(r, low)
			return avx2.apply(build.VPSLLQ, op.U8(32), avx2.apply(build.VPBROADCASTQ, low))
		}
		steps := oddLanes(w.step)
		w.stride = avx2.apply(build.VPSLLD, op.U8(2), steps)
		w.fractions = avx2.apply(build.VPMULLD, alternating(always(0), func(i int) uint32 { return uint32(i) }), steps)
		build.VPADDD(oddLanes(w.position), w.fractions, w.fractions)
		build.VPADDD(alternating(always(1<<30), always(1<<31)), w.fractions, w.fractions)
		body(w, at(values, 0))

		build.Label(next)
		build.ADDQ(op.U8(rayBytes), rays)
		skip(1, values)
	})
	leave()
}

func loadPairs(a, b op.Mem) vector {
	pairs := build.XMM()
	build.VMOVSD(a, pairs)
	build.VMOVHPS(b, pairs, pairs)
	return pairs
}

func sumWalk(w walk, value op.Mem) {
	four := func(sum vector) {
		low, high, pairs := loadPairs(w.next(), w.next()), loadPairs(w.next(), w.next()), build.YMM()
		build.VINSERTF128(op.U8(1), high, low.AsY(), pairs)
		plus(sum, pairs, w.weights())
	}
	sum, other := avx2.zero(), avx2.zero()
	repeat(w.count, 8, func() { four(sum); four(other) })
	repeat(w.count, 4, func() { four(sum) })
	w.tail(func(m op.Mem, weights vector) {
		pair := build.YMM()
		build.VMOVSD(m, pair.AsX())
		plus(other, weights, pair)
	})
	total := avx2.total(avx2.mul(avx2.add(sum, other), units()))
	build.VADDSS(value, total, total)
	build.VMOVSS(total, value)
}

func spreadWalk(w walk, value op.Mem) {
	amount := avx2.mul(avx2.broadcast(value), units())
	two := func(shares reg.Register) {
		a, b := w.next(), w.next()
		pairs := loadPairs(a, b)
		build.VADDPS(shares, pairs, pairs)
		build.VMOVLPS(pairs, a)
		build.VMOVHPS(pairs, b)
	}
	repeat(w.count, 4, func() {
		shares, upper := avx2.mul(w.weights(), amount), build.XMM()
		build.VEXTRACTF128(op.U8(1), shares, upper)
		two(shares.AsX())
		two(upper)
	})
	w.tail(func(m op.Mem, weights vector) {
		pair := build.XMM()
		build.VMOVSD(m, pair)
		build.VFMADD231PS(amount.AsX(), weights.AsX(), pair)
		build.VMOVLPS(pair, m)
	})
}

// smear reads neighbouring samples with a permutation where one vector's worth spans them, and gathers otherwise.
func smear(v isa) {
	dst, samples, one := argument("dst"), argument("samples"), v.load(constant(1))
	x := v.load(table(func(lane int) uint32 { return math.Float32bits(float32(lane)) }))
	start, slope, depth, tilt, last := v.scalar("start"), v.scalar("slope"), v.scalar("depth"), v.scalar("tilt"), v.scalar("last")
	zero, reverse := v.zero(), v.load(table(func(int) uint32 { return uint32(v.lanes - 1) }))
	v.each(func() {
		near := v.div(one, plus(v.load(depth), tilt, x))
		place, gain := v.mul(plus(v.load(start), slope, x), near), v.mul(near, near)
		place = v.less(v.most(place, zero), last)
		index := v.apply(build.VCVTTPS2DQ, place)
		fraction := v.sub(place, v.apply(build.VCVTDQ2PS, index))

		// The places run one way, so the end lanes bound them all.
		ends, low, high := v.apply(build.VPERMD, index, reverse), build.XMM(), build.XMM()
		build.VPMINSD(index.AsX(), ends.AsX(), low)
		build.VPMAXSD(index.AsX(), ends.AsX(), high)
		base, reach := build.GP64(), build.GP64()
		build.VMOVD(low, base.As32())
		build.VMOVD(high, reach.As32())
		build.SUBL(base.As32(), reach.As32())
		build.CMPL(reach.As32(), op.U8(v.lanes))
		taps := [2]vector{v.register(), v.register()}
		branch(build.JGE, func() {
			local := v.apply(build.VPSUBD, v.apply(build.VPBROADCASTD, low), index)
			local = v.apply(build.VPMINSD, reverse, v.apply(build.VPMAXSD, zero, local))
			for i, tap := range taps {
				build.VPERMPS(indexed(samples, base, 4).Offset(4*i), local, tap)
			}
		}, func() {
			for i, tap := range taps {
				v.gather(tap, indexed(samples, index, 4).Offset(4*i))
			}
		})
		value := plus(taps[0], fraction, v.sub(taps[1], taps[0]))
		v.store(at(dst, 0), plus(v.load(at(dst, 0)), gain, value))
		build.VADDPS(constant(float64(v.lanes)), x, x)
	}, dst)
}

func (v isa) gather(dst vector, from op.Mem) {
	build.VXORPS(dst, dst, dst)
	if v == avx512 {
		all := build.K()
		build.KXNORW(reg.K0, reg.K0, all)
		build.VGATHERDPS(from, all, dst)
		return
	}
	build.VGATHERDPS(v.load(table(always(math.MaxUint32))), from, dst)
}

func rayKernels() {
	const signature = "(values, table *float32, rays *int64, n, from, to int)"
	declare("sumCrossings", signature)
	eachWalk(sumWalk)
	declare("spreadCrossings", signature)
	eachWalk(spreadWalk)
	kernel("smear", "(dst, samples *float32, n int, start, slope, depth, tilt, last float32)", smear)
}
