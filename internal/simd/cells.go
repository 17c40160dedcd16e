package simd

// Cell is the length of a cell: Lanes real parts, followed by their imaginary parts.
const Cell = 2 * Lanes

func cellAt[T Float](s []T, i int) *[Cell]T { return (*[Cell]T)(s[i*Cell:]) }

// MultiplyCells sets dst = a·x, for complex numbers in cells.
func MultiplyCells[T Float](dst, a, x []T) {
	if n := len(dst); assembly[T]() {
		multiplyCells(first(dst, n), first(a, n), first(x, n), n)
		return
	}
	for i := range len(dst) / Cell {
		d, a, x := cellAt(dst, i), cellAt(a, i), cellAt(x, i)
		for l := range Lanes {
			d[l], d[l+Lanes] = a[l]*x[l]-a[l+Lanes]*x[l+Lanes], a[l]*x[l+Lanes]+a[l+Lanes]*x[l]
		}
	}
}

// CombineCells sets dst = a·x + b·y, for complex numbers in cells.
func CombineCells[T Float](dst, a, x, b, y []T) {
	if n := len(dst); assembly[T]() {
		combineCells(first(dst, n), first(a, n), first(x, n), first(b, n), first(y, n), n)
		return
	}
	for i := range len(dst) / Cell {
		d, a, x, b, y := cellAt(dst, i), cellAt(a, i), cellAt(x, i), cellAt(b, i), cellAt(y, i)
		for l := range Lanes {
			m := l + Lanes
			d[l], d[m] = a[l]*x[l]-a[m]*x[m]+b[l]*y[l]-b[m]*y[m], a[l]*x[m]+a[m]*x[l]+b[l]*y[m]+b[m]*y[l]
		}
	}
}

// CopyCells copies n runs of Cell floats, which lie the given strides apart.
func CopyCells[T Float](dst []T, dstStride int, src []T, srcStride, n int) {
	if assembly[T]() {
		copyCells(first(dst, (n-1)*dstStride+Cell), first(src, (n-1)*srcStride+Cell), dstStride, srcStride, n)
		return
	}
	for i := range n {
		copy(dst[i*dstStride:][:Cell], src[i*srcStride:])
	}
}

// Transpose copies a tile of Lanes×Lanes floats with its rows and columns exchanged.
func Transpose[T Float](dst []T, dstStride int, src []T, srcStride int) {
	if assembly[T]() {
		transpose(first(dst, (Lanes-1)*dstStride+Lanes), first(src, (Lanes-1)*srcStride+Lanes), dstStride, srcStride)
		return
	}
	for row := range Lanes {
		for column, value := range (*[Lanes]T)(src[row*srcStride:]) {
			dst[column*dstStride+row] = value
		}
	}
}

// Untangle separates the transform of a + ib into twice the transforms of the real signals a and b.
// Each pair names the cells of a frequency and of its negative, and gives one row of Cell floats
// in re and in im: a's lanes, then b's.
func Untangle[T Float](re, im, strip []T, pairs [][2]int32) {
	if n := len(pairs); assembly[T]() {
		untangle(first(re, n*Cell), first(im, n*Cell), first(strip, len(strip)), &pairs[0], n)
		return
	}
	for i, pair := range pairs {
		a, b, re, im := cellAt(strip, int(pair[0])), cellAt(strip, int(pair[1])), cellAt(re, i), cellAt(im, i)
		for l := range Lanes {
			m := l + Lanes
			re[l], re[m], im[l], im[m] = a[l]+b[l], a[m]+b[m], a[m]-b[m], b[l]-a[l]
		}
	}
}

// Tangle undoes Untangle, but for a factor of 2.
func Tangle[T Float](strip, re, im []T, pairs [][2]int32) {
	if n := len(pairs); assembly[T]() {
		tangle(first(strip, len(strip)), first(re, n*Cell), first(im, n*Cell), &pairs[0], n)
		return
	}
	for i, pair := range pairs {
		a, b, re, im := cellAt(strip, int(pair[0])), cellAt(strip, int(pair[1])), cellAt(re, i), cellAt(im, i)
		for l := range Lanes {
			m := l + Lanes
			a[l], a[m] = re[l]-im[m], re[m]+im[l]
			b[l], b[m] = re[l]+im[m], re[m]-im[l]
		}
	}
}

// TransposeMatrix copies a matrix of any size with its rows and columns exchanged.
func TransposeMatrix[T Float](dst []T, dstStride int, src []T, srcStride, rows, columns int) {
	for top := 0; top < rows; top += Lanes {
		for left := 0; left < columns; left += Lanes {
			if top+Lanes <= rows && left+Lanes <= columns {
				Transpose(dst[left*dstStride+top:], dstStride, src[top*srcStride+left:], srcStride)
				continue
			}
			for row := top; row < min(rows, top+Lanes); row++ {
				for column := left; column < min(columns, left+Lanes); column++ {
					dst[column*dstStride+row] = src[row*srcStride+column]
				}
			}
		}
	}
}
