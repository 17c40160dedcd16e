package sample

import (
	"errors"
	"io"

	"github.com/prslev/prslev/internal/simd"
)

// A Shape describes a picture before its pixels are read.
type Shape struct {
	Width, Height int
	Channels      int // grey, grey and alpha, RGB, or RGB and alpha
	Type          Type
}

// A Page is a picture as the codecs see it: one plane for each channel.
type Page[T simd.Float] struct {
	Shape
	Planes [][]T
}

// Metadata is what a file says besides its pixels.
type Metadata struct {
	EXIF, ICC, XMP []byte // EXIF is laid out as a TIFF file
	// Density holds the pixels for each Unit, across and down, or zeros.
	Density [2]float64
	Unit    Unit
	// Quantisation holds a JPEG's steps for luminance, in row order and in levels of 255.
	Quantisation []uint16
	// Colour holds the PNG chunks that describe colour without a profile, each with its name in front.
	Colour [][]byte
	// ImageJ is the description in which that program keeps a stack's layout and units.
	ImageJ string
}

// A Unit of resolution, by its number in TIFF.
type Unit int

// The units.
const (
	AspectOnly Unit = 1
	Inch       Unit = 2
	Centimetre Unit = 3
)

// MaxMetadata limits any one profile or block of tags.
const MaxMetadata = 32 << 20

// ErrCut marks a file that ends too soon.
var ErrCut = errors.New("the file is cut short")

// ReadAt returns n bytes of a file, after checking that it holds them.
func ReadAt(file *io.SectionReader, offset, n uint64) ([]byte, error) {
	if size := uint64(file.Size()); offset > size || n > size-offset {
		return nil, ErrCut
	}
	data := make([]byte, n)
	if _, err := file.ReadAt(data, int64(offset)); err != nil && n > 0 {
		return nil, err
	}
	return data, nil
}

// WriteRaw writes a page's samples, pixel by pixel, and returns their size in bytes.
func WriteRaw[T simd.Float](w io.Writer, page Page[T]) (size int64, err error) {
	const run = 1 << 16
	pixels, pixelBytes := page.Width*page.Height, page.Channels*page.Type.Bits/8
	raw := make([]byte, min(run, pixels)*pixelBytes)
	for from := 0; from < pixels && err == nil; from += run {
		to := min(pixels, from+run)
		Interleave(raw, page.Planes, from, to, page.Type)
		_, err = w.Write(raw[:(to-from)*pixelBytes])
	}
	return int64(pixels) * int64(pixelBytes), err
}
