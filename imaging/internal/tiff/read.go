package tiff

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/prslev/prslev/imaging/internal/sample"
	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/parallel"
	"github.com/prslev/prslev/internal/simd"
)

// Read decodes a page to grey or RGB, with straight alpha if it has any.
func Read[T simd.Float](f *File, index int) (sample.Page[T], sample.Metadata, error) {
	l, err := f.layout(index)
	if err != nil {
		return sample.Page[T]{}, sample.Metadata{}, err
	}
	reversed, tables, colours := l.value(tagFillOrder, 1) == 2, l.bytes(tagJPEGTables), l.numbers(tagColourMap)
	premultiplied := l.value(tagExtraSamples, 0) == 1
	if l.err != nil {
		return sample.Page[T]{}, sample.Metadata{}, l.err
	}
	planes := memory.Planes[T](l.samples, l.width*l.height)
	err = parallel.Try(0, len(l.offsets), func(_, chunk int) error {
		if l.lengths[chunk] == 0 { // a sparse file leaves empty chunks out
			return nil
		}
		in, err := l.openChunk(chunk, reversed, tables)
		if err != nil {
			return err
		}
		defer in.Close()
		return readChunk(planes, l, chunk, in)
	})
	if err != nil {
		return sample.Page[T]{}, sample.Metadata{}, fmt.Errorf("the TIFF's pixels are corrupt: %w", err)
	}
	page := sample.Page[T]{Shape: l.shape(), Planes: interpret(planes, l, colours)}
	if page.Channels = len(page.Planes); premultiplied && page.Channels%2 == 0 {
		unpremultiply(page.Planes)
	}
	return page, l.metadata(), nil
}

func readChunk[T simd.Float](planes [][]T, l *layout, chunk int, in io.Reader) error {
	left, top := chunk%l.across()*l.chunkWidth, chunk/l.across()%l.down()*l.chunkRows
	planes = planes[chunk/(l.across()*l.down()):][:l.chunkSamples()]
	rows := make([]byte, 2*l.rowBytes())
	row, scratch := rows[:len(rows)/2], rows[len(rows)/2:]
	for y := top; y < top+l.rows(chunk); y++ {
		if _, err := io.ReadFull(in, row); err != nil {
			return err
		}
		stored := l.unpredict(row, scratch)
		for c, plane := range planes {
			sample.Decode(plane[y*l.width+left:][:min(l.chunkWidth, l.width-left)], row, stored, c, len(planes))
		}
	}
	return nil
}

// interpret turns stored samples into light.
func interpret[T simd.Float](planes [][]T, l *layout, colours []uint64) [][]T {
	switch l.photometric {
	case whiteIsZero:
		for i, value := range planes[0] {
			planes[0][i] = 1 - value
		}
	case cmyk:
		for _, plane := range planes[:3] {
			for i, ink := range plane {
				plane[i] = (1 - ink) * (1 - planes[3][i])
			}
		}
		return slices.Delete(planes, 3, 4)
	case palette:
		n, white := len(colours)/3, T(65535)
		if slices.Max(colours) < 256 { // some writers fill only the low byte
			white = 255
		} else if !slices.ContainsFunc(colours, func(c uint64) bool { return c%256 != 0 }) { // and some the high one
			white = 255 * 256
		}
		channels := 3
		if !l.has(tagICC) && slices.Equal(colours[:n], colours[n:2*n]) && slices.Equal(colours[:n], colours[2*n:]) {
			channels = 1
		}
		shown := memory.Planes[T](channels, len(planes[0]))
		for c, plane := range shown {
			for i, index := range planes[0] {
				plane[i] = T(colours[c*n+int(math.Round(float64(index)*float64(n-1)))]) / white
			}
		}
		return append(shown, planes[1:]...)
	}
	return planes
}

func unpremultiply[T simd.Float](planes [][]T) {
	for _, plane := range planes[:len(planes)-1] {
		for i, alpha := range planes[len(planes)-1] {
			if alpha > 0 {
				plane[i] /= alpha
			}
		}
	}
}
