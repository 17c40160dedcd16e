package imaging

import (
	"image"
	"image/color"

	"github.com/prslev/prslev/imaging/internal/sample"
	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/parallel"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/solver"
)

// bandRows is how many rows a thread converts at a time.
const bandRows = 64

var bytesType, wordsType = depthTypes[Uint8], sample.Type{Kind: sample.Unsigned, Bits: 16, BigEndian: true}

// toPlanes converts what a decoder returns. With grey set, it keeps one of the three equal colours.
// With profiled set, a palette of greys stays RGB, as its colour profile requires.
func toPlanes[T solver.Float](picture image.Image, format Format, grey, profiled bool) sample.Page[T] {
	size := picture.Bounds().Size()
	packed := func(pixels []byte, stride int, t sample.Type, step int, channels ...int) sample.Page[T] {
		page := newPage[T](size, len(channels), t)
		parallel.Spans(0, size.Y, bandRows, func(top, bottom int) {
			for y := top; y < bottom; y++ {
				for c, channel := range channels {
					sample.Decode(page.Planes[c][y*size.X:][:size.X], pixels[y*stride:], t, channel, step)
				}
			}
		})
		return page
	}
	withAlpha := []int{0, 1, 2, 3}
	if grey {
		withAlpha = []int{0, 3}
	}
	switch p := picture.(type) {
	case *image.Gray:
		return packed(p.Pix, p.Stride, bytesType, 1, 0)
	case *image.Gray16:
		return packed(p.Pix, p.Stride, wordsType, 1, 0)
	case *image.RGBA: // the decoders use these two only for opaque pictures
		return packed(p.Pix, p.Stride, bytesType, 4, 0, 1, 2)
	case *image.RGBA64:
		return packed(p.Pix, p.Stride, wordsType, 4, 0, 1, 2)
	case *image.NRGBA:
		if format != PNG && p.Opaque() { // the other decoders give alpha whether or not the file has it
			withAlpha = withAlpha[:3]
		}
		return packed(p.Pix, p.Stride, bytesType, 4, withAlpha...)
	case *image.NRGBA64:
		return packed(p.Pix, p.Stride, wordsType, 4, withAlpha...)
	case *image.YCbCr:
		return fromYCbCr[T](p, format == WebP)
	case *image.NYCbCrA:
		page := fromYCbCr[T](&p.YCbCr, format == WebP)
		page.Channels, page.Planes = 4, append(page.Planes, packed(p.A, p.AStride, bytesType, 1, 0).Planes[0])
		return page
	}
	// Palettes and inks. Only the channels that the picture uses are kept.
	pixels, coloured, clear := make([]byte, 0, 4*size.X*size.Y), false, false
	for i := range size.X * size.Y {
		c := color.NRGBAModel.Convert(picture.At(i%size.X, i/size.X)).(color.NRGBA)
		pixels, coloured, clear = append(pixels, c.R, c.G, c.B, c.A), coloured || c.R != c.G || c.G != c.B, clear || c.A < 255
	}
	channels := []int{0}
	if coloured || profiled {
		channels = append(channels, 1, 2)
	}
	if clear {
		channels = append(channels, 3)
	}
	return packed(pixels, 4*size.X, bytesType, 4, channels...)
}

func newPage[T solver.Float](size image.Point, channels int, t sample.Type) sample.Page[T] {
	return sample.Page[T]{
		Shape:  sample.Shape{Width: size.X, Height: size.Y, Channels: channels, Type: t},
		Planes: memory.Planes[T](channels, size.X*size.Y),
	}
}

// between returns the two coarse samples round a fine one, and the second's share.
func between[T solver.Float](fine, factor, count int) (a, b int, share T) {
	place := min(max((float64(fine)+0.5)/float64(factor)-0.5, 0), float64(count-1))
	return int(place), min(int(place)+1, count-1), T(place - float64(int(place)))
}

// fromYCbCr interpolates subsampled colour. Repeating it, as package image does, leaves steps that deblurring would sharpen.
// With studio set, the samples have video's range of 16 to 235.
func fromYCbCr[T solver.Float](p *image.YCbCr, studio bool) sample.Page[T] {
	size := p.Rect.Size()
	page := newPage[T](size, 3, bytesType)
	factor := map[image.YCbCrSubsampleRatio]image.Point{
		image.YCbCrSubsampleRatio444: {1, 1}, image.YCbCrSubsampleRatio422: {2, 1}, image.YCbCrSubsampleRatio420: {2, 2},
		image.YCbCrSubsampleRatio440: {1, 2}, image.YCbCrSubsampleRatio411: {4, 1}, image.YCbCrSubsampleRatio410: {4, 2},
	}[p.SubsampleRatio]
	coarse := image.Pt((size.X+factor.X-1)/factor.X, (size.Y+factor.Y-1)/factor.Y)
	black, lightScale, colourScale := T(0), T(1.0/255), T(1.0/255)
	if studio {
		black, lightScale, colourScale = 16, 1.0/219, 1.0/224
	}
	columns, shares := make([]int32, size.X), make([]T, size.X)
	for x := range columns {
		a, _, share := between[T](x, factor.X, coarse.X)
		columns[x], shares[x] = int32(a), share
	}
	parallel.Spans(0, size.Y, bandRows, func(top, bottom int) {
		blue, red := make([]T, coarse.X+1), make([]T, coarse.X+1)
		for y := top; y < bottom; y++ {
			a, b, share := between[T](y, factor.Y, coarse.Y)
			mixRows(blue[:coarse.X], p.Cb[a*p.CStride:], p.Cb[b*p.CStride:], share, colourScale)
			mixRows(red[:coarse.X], p.Cr[a*p.CStride:], p.Cr[b*p.CStride:], share, colourScale)
			rs, gs, bs := page.Planes[0][y*size.X:][:size.X], page.Planes[1][y*size.X:][:size.X], page.Planes[2][y*size.X:][:size.X]
			for x, level := range p.Y[y*p.YStride:][:size.X] {
				i, light := columns[x], (T(level)-black)*lightScale
				cb, cr := blue[i]+shares[x]*(blue[i+1]-blue[i]), red[i]+shares[x]*(red[i+1]-red[i])
				rs[x] = sample.Clamp(light+1.402*cr, 0, 1)
				gs[x] = sample.Clamp(light-0.344136*cb-0.714136*cr, 0, 1)
				bs[x] = sample.Clamp(light+1.772*cb, 0, 1)
			}
		}
	})
	return page
}

func mixRows[T simd.Float](dst []T, a, b []byte, share, scale T) {
	for x := range dst {
		dst[x] = (T(a[x]) + share*T(int(b[x])-int(a[x])) - 128) * scale
	}
}
