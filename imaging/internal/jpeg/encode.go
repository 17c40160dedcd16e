package jpeg

import (
	"bytes"
	"fmt"
	"image"
	"image/jpeg"
	"io"
	"math"

	"github.com/prslev/prslev/imaging/internal/sample"
	"github.com/prslev/prslev/internal/simd"
)

// MaxSide is the longest side that common decoders take.
const MaxSide = 65500

// stripRows are encoded in one piece, between restart markers. At MaxSide their blocks just fit a 16-bit count.
const stripRows = 64

// fromRGB turns 0..1 into JFIF's Y, Cb and Cr, in levels of 255.
var fromRGB = [3][3]float32{
	{255 * 0.299, 255 * 0.587, 255 * 0.114},
	{255 * -0.168736, 255 * -0.331264, 255 * 0.5},
	{255 * 0.5, 255 * -0.418688, 255 * -0.081312},
}

// down is the 8×8 DCT. along holds its transpose twice on the diagonal, for two blocks side by side.
var down, along = func() (down [8 * 8]float32, along [16 * 16]float32) {
	for i := range down {
		k, x := i/8, i%8
		if down[i] = float32(math.Cos(float64((2*x+1)*k)*math.Pi/16) / 2); k == 0 {
			down[i] = math.Sqrt2 / 4
		}
		along[16*x+k], along[16*(x+8)+k+8] = down[i], down[i]
	}
	return down, along
}()

// tables hold the codes and the reciprocal steps of luminance and of colour.
type tables struct {
	segments []byte
	codes    [2][2]huffman
	scales   [2][64]float32 // in zigzag order
}

// standardTables takes the usual tables for a quality from what image/jpeg writes.
func standardTables(quality int) (*tables, error) {
	var example bytes.Buffer
	if err := jpeg.Encode(&example, image.NewRGBA(image.Rect(0, 0, 1, 1)), &jpeg.Options{Quality: quality}); err != nil {
		return nil, err
	}
	t := new(tables)
	return t, eachSegment(&example, func(marker byte, data []byte) {
		switch marker {
		case markerHuffman:
			readHuffman(&t.codes, data)
		case markerSteps:
			eachTable(data, func(id byte, steps []uint16) {
				for i, place := range zigzag {
					t.scales[id][i] = 1 / float32(steps[place])
				}
			})
		default:
			return
		}
		t.segments = appendSegment(t.segments, marker, data)
	})
}

// Encode writes a grey or RGB page as a baseline JPEG, without chroma subsampling.
func Encode[T simd.Float](w io.Writer, page sample.Page[T], m sample.Metadata, quality int) error {
	if max(page.Width, page.Height) > MaxSide {
		return fmt.Errorf("a JPEG holds at most %d pixels a side: write PNG or TIFF", MaxSide)
	}
	t, err := standardTables(quality)
	if err != nil {
		return err
	}
	frame, scan := []byte{byte(page.Channels)}, []byte{byte(page.Channels)}
	for c := range byte(page.Channels) {
		frame, scan = append(frame, c+1, 0x11, min(c, 1)), append(scan, c+1, 0x11*min(c, 1))
	}
	b := append(appendMetadata([]byte{0xff, markerStart}, m), t.segments...)
	b = appendSegment(b, markerFrame, []byte{8}, shorts(page.Height, page.Width), frame)
	b = appendSegment(b, markerInterval, shorts((page.Width+7)/8*stripRows/8))
	if _, err := w.Write(appendSegment(b, markerScan, scan, []byte{0, 63, 0})); err != nil {
		return err
	}
	strips := (page.Height + stripRows - 1) / stripRows
	return sample.EncodeStrips(strips, func(i int) []byte { return encodeStrip(page, t, i*stripRows) }, func(i int, data []byte) error {
		marker := byte(markerRestart + i%8)
		if i == strips-1 {
			marker = markerEnd
		}
		_, err := w.Write(append(data, 0xff, marker))
		return err
	})
}

func encodeStrip[T simd.Float](page sample.Page[T], t *tables, top int) []byte {
	width := (page.Width+15)/16*16 | 16 // an odd number of cache lines
	var light, coefficients [3][]float32
	for c := range page.Channels {
		light[c], coefficients[c] = make([]float32, 8*width), make([]float32, 8*width)
	}
	half := make([]float32, 8*width)
	out := bitWriter{bytes: make([]byte, 0, stripRows*width/2)}
	var previous [3]int32
	var block [64]int32
	var places [64]int
	for i, place := range zigzag {
		places[i] = place/8*width + place%8
	}
	for y := top; y < min(page.Height, top+stripRows); y += 8 {
		for c, plane := range page.Planes {
			loadRows(light[c], plane, page.Width, y)
		}
		for c, band := range coefficients[:page.Channels] {
			if page.Channels == 1 {
				simd.Scale(band, 255, light[0])
			} else {
				simd.Axpby(band, fromRGB[c][0], light[0], fromRGB[c][1], light[1])
				simd.Axpby(band, 1, band, fromRGB[c][2], light[2])
			}
			simd.MatMul(half, down[:], band, 8, 8, width)
			simd.MatMul(band, half, along[:], width/2, 16, 16)
		}
		for x := 0; x < page.Width; x += 8 {
			coefficients[0][x] -= 8 * 128 // luminance is stored about mid-grey
			for c, band := range coefficients[:page.Channels] {
				id := min(c, 1)
				used := quantise(&block, band[x:], &places, &t.scales[id])
				out.putBlock(&t.codes[0][id], &t.codes[1][id], &block, used, previous[c])
				previous[c] = block[0]
			}
		}
	}
	return out.finish()
}

// loadRows clamps eight rows into dst, and repeats the last row and column past the picture's edges.
func loadRows[T simd.Float](dst []float32, plane []T, width, top int) {
	for y := range 8 {
		row := dst[y*len(dst)/8:][:len(dst)/8]
		for x, value := range plane[min((top+y)*width, len(plane)-width):][:width] {
			row[x] = float32(sample.Clamp(value, 0, 1))
		}
		for x := width; x < len(row); x++ {
			row[x] = row[x-1]
		}
	}
}

func quantise(block *[64]int32, band []float32, places *[64]int, scales *[64]float32) (used uint64) {
	const rounder = 3 << 22 // adding it leaves the nearest integer in a float's low bits
	for i := 63; i >= 0; i-- {
		level := int32(math.Float32bits(band[places[i]]*scales[i]+rounder) - math.Float32bits(rounder))
		block[i], used = level, used<<1|uint64(uint32(level|-level)>>31)
	}
	return used
}
