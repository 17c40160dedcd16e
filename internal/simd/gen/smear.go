package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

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
