package main

import (
	"github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
)

func pointwiseKernels() {
	kernel("axpby", "(dst, x, y *float32, n int, a, b float32)", func(v isa) {
		dst, x, y, a, b := argument("dst"), argument("x"), argument("y"), v.scalar("a"), v.scalar("b")
		v.each(func() { v.store(at(dst, 0), plus(v.mul(a, at(x, 0)), b, at(y, 0))) }, dst, x, y)
	})
	kernel("multiply", "(dst, x, y *float32, n int)", func(v isa) {
		dst, x, y := argument("dst"), argument("x"), argument("y")
		v.each(func() { v.store(at(dst, 0), v.mul(v.load(at(x, 0)), at(y, 0))) }, dst, x, y)
	})
	kernel("divide", "(dst, x, y *float32, n int, tiny float32)", func(v isa) {
		dst, x, y, tiny := argument("dst"), argument("x"), argument("y"), v.scalar("tiny")
		v.each(func() { v.store(at(dst, 0), v.div(v.load(at(x, 0)), v.add(tiny, at(y, 0)))) }, dst, x, y)
	})
	kernel("threshold", "(x, y *float32, n int, limit float32)", func(v isa) {
		x, y, limit := argument("x"), argument("y"), v.scalar("limit")
		v.each(func() {
			a, b := v.load(at(x, 0)), v.load(at(y, 0))
			under := v.apply(build.VPSRAD, op.U8(31), v.sub(plus(v.mul(a, a), b, b), limit)) // the sign, in every bit
			v.store(at(x, 0), v.apply(build.VANDNPS, a, under))
			v.store(at(y, 0), v.apply(build.VANDNPS, b, under))
		}, x, y)
	})
	kernel("dot", "(x, y *float32, n int) float32", func(v isa) {
		x, y, sum := argument("x"), argument("y"), v.zero()
		v.each(func() { plus(sum, v.load(at(x, 0)), at(y, 0)) }, x, y)
		build.Store(v.total(sum), build.ReturnIndex(0))
	})
	kernel("advance", "(z, p, x *float32, n int, c float32) (gap, size float32)", func(v isa) {
		z, p, x, c, gap, size := argument("z"), argument("p"), argument("x"), v.scalar("c"), v.zero(), v.zero()
		v.each(func() {
			point := v.load(at(x, 0))
			step := v.sub(v.load(at(p, 0)), point)
			v.store(at(z, 0), plus(v.load(at(z, 0)), c, step))
			plus(gap, step, step)
			plus(size, point, point)
		}, z, p, x)
		build.Store(v.total(gap), build.Return("gap"))
		build.Store(v.total(size), build.Return("size"))
	})
	kernel("differences", "(dst, a, b, c, d *float32, n int)", func(v isa) {
		dst, a, b, c, d := argument("dst"), argument("a"), argument("b"), argument("c"), argument("d")
		v.each(func() {
			v.store(at(dst, 0), v.add(v.sub(v.load(at(a, 0)), at(b, 0)), v.sub(v.load(at(c, 0)), at(d, 0))))
		}, dst, a, b, c, d)
	})
	kernel("pull", "(dst, x, low, high *float32, n int, share float32)", func(v isa) {
		dst, x, low, high, share := argument("dst"), argument("x"), argument("low"), argument("high"), v.scalar("share")
		v.each(func() {
			value := v.load(at(x, 0))
			v.store(at(dst, 0), plus(value, share, v.sub(v.less(v.most(value, at(low, 0)), at(high, 0)), value)))
		}, dst, x, low, high)
	})
	kernel("shrink", "(dst, x *float32, n, stride, parts int, scale, cut, floor, fade float32)", shrink)
}

func shrink(v isa) {
	dst, x, stride, parts := argument("dst"), argument("x"), byteCount("stride"), argument("parts")
	scale, cut, floor, fade := v.scalar("scale"), v.scalar("cut"), v.scalar("floor"), v.scalar("fade")
	v.each(func() {
		squares, from := v.zero(), copyOf(x)
		repeat(copyOf(parts), 1, func() {
			value := v.load(at(from, 0))
			plus(squares, value, value)
			build.ADDQ(stride, from)
		})
		factor := v.sub(scale, v.div(cut, v.most(v.apply(build.VSQRTPS, squares), v.most(v.mul(squares, fade), floor))))
		from, to := copyOf(x), copyOf(dst)
		repeat(copyOf(parts), 1, func() {
			v.store(at(to, 0), v.mul(factor, at(from, 0)))
			build.ADDQ(stride, from)
			build.ADDQ(stride, to)
		})
	}, dst, x)
}
