package simd

// Span is how many patches side by side Distances compares with one, and Classes how many minima Minima finds.
const Span, Classes = 48, 64

// Distances sets dst[y·dstStride + x] to the squared distance between the patch at own and the one at
// others[y·stride + x], for x below Span and y below rows. A patch's side is a multiple of 4.
func Distances[T Float](dst []T, dstStride int, own, others []T, stride, side, rows int) {
	if assembly[T]() {
		distances(first(dst, (rows-1)*dstStride+Span), first(own, (side-1)*stride+side), first(others, (rows+side-2)*stride+Span+side-1), dstStride, stride, side, rows)
		return
	}
	for y := range rows {
		for x := 0; x < Span; x += 4 {
			var s0, s1, s2, s3 T
			for row := range side {
				theirs := others[(y+row)*stride+x:][:side+3]
				for i, value := range own[row*stride:][:side] {
					t := (*[4]T)(theirs[i:])
					d0, d1, d2, d3 := value-t[0], value-t[1], value-t[2], value-t[3]
					s0, s1, s2, s3 = s0+d0*d0, s1+d1*d1, s2+d2*d2, s3+d3*d3
				}
			}
			*(*[4]T)(dst[y*dstStride+x:]) = [4]T{s0, s1, s2, s3}
		}
	}
}

// Minima sets dst[i] to the least of values[i], values[i+Classes], … Classes divides the number of values.
func Minima[T Float](dst *[Classes]T, values []T) {
	if assembly[T]() {
		minima(first(dst[:], Classes), first(values, len(values)), len(values))
		return
	}
	copy(dst[:], values)
	for i, value := range values {
		if value < dst[i%Classes] {
			dst[i%Classes] = value
		}
	}
}

// AtMost returns, in dst, the indices of the values that do not exceed the bound. Classes divides their number.
func AtMost[T Float](dst []int32, values []T, bound T) []int32 {
	if dst = dst[:len(values)]; assembly[T]() {
		return dst[:atMost(&dst[0], first(values, len(values)), len(values), float32(bound))]
	}
	dst = dst[:0]
	for i, value := range values {
		if value <= bound {
			dst = append(dst, int32(i))
		}
	}
	return dst
}

// Gather packs the patches whose top left corners are at the places. Their side is 4 or 8.
// Here and in Scatter, the assembly trusts that they lie inside the picture.
func Gather[T Float](patches, picture []T, places []int32, stride, side int) {
	switch n := len(places); {
	case assembly[T]() && side == 4:
		gather4(first(patches, 16*n), first(picture, 1), &places[0], n, stride)
	case assembly[T]():
		gather8(first(patches, 64*n), first(picture, 1), &places[0], n, stride)
	default:
		for i, place := range places {
			for y := range side {
				copy(patches[(i*side+y)*side:][:side], picture[int(place)+y*stride:])
			}
		}
	}
}

// Scatter adds weight·(patch + shift) to sums at each place, and the weight to weights.
func Scatter[T Float](sums, weights, patches []T, places []int32, stride, side int, weight, shift T) {
	switch n := len(places); {
	case assembly[T]() && side == 4:
		scatter4(first(sums, 1), first(weights, 1), first(patches, 16*n), &places[0], n, stride, float32(weight), float32(shift))
	case assembly[T]():
		scatter8(first(sums, 1), first(weights, 1), first(patches, 64*n), &places[0], n, stride, float32(weight), float32(shift))
	default:
		for i, place := range places {
			for y := range side {
				sums, weights := sums[int(place)+y*stride:][:side], weights[int(place)+y*stride:][:side]
				for x, value := range patches[(i*side+y)*side:][:side] {
					sums[x] += weight * (value + shift)
					weights[x] += weight
				}
			}
		}
	}
}
