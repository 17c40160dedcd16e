// Package imaging moves pictures in and out of files, with their metadata, and measures their likeness.
//
// It reads PNG, JPEG, TIFF, BMP, WebP and NumPy's .npy, telling them by their content, and writes all but
// BMP and WebP. Integer samples mean 0..1. Float samples are taken, and written, as they are.
package imaging

import (
	"fmt"
	"image"
	"slices"

	"github.com/prslev/prslev/imaging/internal/sample"
	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/solver"
)

// The limits on what is read. They are checked before memory is taken.
const (
	MaxPixels = sample.MaxPixels // of one page
	MaxSide   = sample.MaxSide
	MaxPages  = sample.MaxPages
)

// An Image is an upright picture. Each plane holds Height rows of Width samples.
type Image[T solver.Float] struct {
	Width, Height int
	Planes        [][]T // grey, or red, green and blue
	Alpha         []T   // straight, not premultiplied; nil if the picture has none

	// Depth is the way of storing samples that loses nothing of the picture's file.
	Depth Depth
	// Levels is the integer that stood for 1 in the file, or 0 if it held floats.
	Levels float64
	Metadata
}

// Metadata is what a file says besides its pixels. It survives a change of format where the new one has room for it.
type Metadata struct{ tags sample.Metadata }

// ICC returns the colour profile, or nil.
func (m Metadata) ICC() []byte { return m.tags.ICC }

// EXIF returns the camera's data, laid out as a TIFF file, or nil.
func (m Metadata) EXIF() []byte { return m.tags.EXIF }

// Quantisation returns the 8×8 steps, in levels of 255, by which a JPEG rounded its luminance. Other files give nil.
func (m Metadata) Quantisation() []uint16 { return m.tags.Quantisation }

// New returns a black picture of float depth, with 1 or 3 channels.
func New[T solver.Float](width, height, channels int) *Image[T] {
	return &Image[T]{Width: width, Height: height, Planes: memory.Planes[T](channels, width*height), Depth: Float32}
}

// Grey wraps one plane as a picture of float depth.
func Grey[T solver.Float](width, height int, plane []T) *Image[T] {
	return &Image[T]{Width: width, Height: height, Planes: [][]T{plane}, Depth: Float32}
}

// Validate returns an error unless the planes fit the picture's size.
func (m *Image[T]) Validate() error {
	misfit := func(plane []T) bool { return len(plane) != m.Width*m.Height }
	if len(m.Planes) != 1 && len(m.Planes) != 3 || slices.ContainsFunc(m.Planes, misfit) || m.Alpha != nil && misfit(m.Alpha) {
		return fmt.Errorf("a picture of %d×%d needs 1 or 3 planes of that size", m.Width, m.Height)
	}
	return sample.CheckSize(m.Width, m.Height)
}

// Bounds returns the picture's rectangle.
func (m *Image[T]) Bounds() image.Rectangle { return image.Rect(0, 0, m.Width, m.Height) }

// Crop returns a copy of the part of the picture that lies in a region.
func (m *Image[T]) Crop(region image.Rectangle) *Image[T] {
	region = region.Intersect(m.Bounds())
	return m.remap(region.Dx(), region.Dy(), func(dst, src []T) {
		for y := range region.Dy() {
			copy(dst[y*region.Dx():][:region.Dx()], src[(region.Min.Y+y)*m.Width+region.Min.X:])
		}
	})
}

// remap returns a picture of a new size, whose planes and alpha are each filled from the old one's.
func (m *Image[T]) remap(width, height int, fill func(dst, src []T)) *Image[T] {
	out := *m
	out.Width, out.Height, out.Planes = width, height, memory.Planes[T](len(m.Planes), width*height)
	for c, plane := range out.Planes {
		fill(plane, m.Planes[c])
	}
	if m.Alpha != nil {
		out.Alpha = memory.Make[T](width * height)
		fill(out.Alpha, m.Alpha)
	}
	return &out
}

// A Depth is a way of storing samples. The zero value leaves the choice to the picture and the format.
type Depth int

// The depths. PNG holds the first two, JPEG the first, and TIFF and .npy all.
const (
	Uint8 Depth = iota + 1
	Uint16
	Uint32
	Int8
	Int16
	Int32
	Float32
	Float64
)

var depthTypes = [...]sample.Type{
	Uint8: {Kind: sample.Unsigned, Bits: 8}, Uint16: {Kind: sample.Unsigned, Bits: 16}, Uint32: {Kind: sample.Unsigned, Bits: 32},
	Int8: {Kind: sample.Signed, Bits: 8}, Int16: {Kind: sample.Signed, Bits: 16}, Int32: {Kind: sample.Signed, Bits: 32},
	Float32: {Kind: sample.Float, Bits: 32}, Float64: {Kind: sample.Float, Bits: 64},
}

// IsFloat reports whether samples are stored unclipped.
func (d Depth) IsFloat() bool { return d >= Float32 }

// depthOf returns the narrowest depth that holds a stored type.
func depthOf(stored sample.Type) Depth {
	for depth, t := range depthTypes {
		if t.Kind == stored.Kind && t.Bits >= stored.Bits {
			return Depth(depth)
		}
	}
	return Float64
}
