package simd

// A Ray crosses the lines First to End−1 of a table of pairs. Its position is in 32.32 fixed point:
// the whole part numbers a pair, and the fraction weighs that pair's second entry.
//
// The assembly trusts that every position lies inside the table.
type Ray struct {
	Start, Step int64 // the position at line First, and its change from line to line
	First, End  int32
}

// clip returns the position at the first of the lines from..to that the ray crosses, and their number.
func (r *Ray) clip(from, to int) (position int64, count int) {
	from = max(from, int(r.First))
	return r.Start + int64(from-int(r.First))*r.Step, min(to, int(r.End)) - from
}

// offset returns a position's fraction, less ½, times 2³².
func offset[T Float](position int64) T { return T(int32(uint32(position) ^ 1<<31)) }

// SumCrossings adds to each ray's value, for each of its crossings with the lines from..to,
// the pair's first entry and (fraction − ½) times its second.
func SumCrossings[T Float](values, table []T, rays []Ray, from, to int) {
	if n := len(rays); n > 0 && assembly[T]() {
		sumCrossings(first(values, n), first(table, 1), &rays[0].Start, n, from, to)
		return
	}
	for i := range rays {
		position, count := rays[i].clip(from, to)
		step := rays[i].Step
		var level, slope T
		for range count {
			pair := (*[2]T)(table[2*(position>>32):])
			level += pair[0]
			slope += pair[1] * offset[T](position)
			position += step
		}
		values[i] += level + slope*0x1p-32
	}
}

// SpreadCrossings is the adjoint of SumCrossings: it adds the values to the table.
func SpreadCrossings[T Float](table, values []T, rays []Ray, from, to int) {
	if n := len(rays); n > 0 && assembly[T]() {
		spreadCrossings(first(values, n), first(table, 1), &rays[0].Start, n, from, to)
		return
	}
	for i := range rays {
		position, count := rays[i].clip(from, to)
		step, level, slope := rays[i].Step, values[i], values[i]*0x1p-32
		for range count {
			pair := (*[2]T)(table[2*(position>>32):])
			pair[0] += level
			pair[1] += slope * offset[T](position)
			position += step
		}
	}
}

// SmearMargin is how many samples at the end Smear may load but does not use.
const SmearMargin = Lanes + 1

// Smear adds to dst[x] the samples, interpolated at (start + slope·x)/d, over d², where d = depth + tilt·x
// must be positive. Places outside the samples read the nearest end.
func Smear[T Float](dst, samples []T, start, slope, depth, tilt T) {
	last := T(len(samples) - SmearMargin - 1)
	n := head[T](len(dst))
	if n > 0 {
		smear(first(dst, n), first(samples, SmearMargin+1), n, float32(start), float32(slope), float32(depth), float32(tilt), float32(last))
	}
	for x := n; x < len(dst); x++ {
		near := 1 / (depth + tilt*T(x))
		place := min(max((start+slope*T(x))*near, 0), last)
		i := int(place)
		dst[x] += near * near * (samples[i] + (place-T(i))*(samples[i+1]-samples[i]))
	}
}
