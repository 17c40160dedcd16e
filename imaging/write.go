package imaging

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"unsafe"

	"github.com/prslev/prslev/imaging/internal/jpeg"
	"github.com/prslev/prslev/imaging/internal/npy"
	"github.com/prslev/prslev/imaging/internal/png"
	"github.com/prslev/prslev/imaging/internal/sample"
	"github.com/prslev/prslev/imaging/internal/tiff"
	"github.com/prslev/prslev/solver"
)

// DefaultQuality keeps restored detail in a JPEG.
const DefaultQuality = 95

// WriteOptions say how samples are stored. The zero value keeps as much of a picture's depth as the format can.
type WriteOptions struct {
	Depth   Depth
	Quality int // of a JPEG, from 1 to 100
}

// Stores returns the depth at which the format stores a picture of the given depth, unless told otherwise.
// A .npy file holds floats of the picture's own precision, so for that format the answer is only nominal.
func (f Format) Stores(depth Depth) Depth {
	switch {
	case f == JPEG || f == PNG && depth == Uint8:
		return Uint8
	case f == PNG:
		return Uint16
	case f == NPY:
		return Float32
	}
	return cmp.Or(depth, Float32)
}

// StoresFloats reports whether a picture of floats, written with these options, keeps them unclipped.
func (f Format) StoresFloats(options WriteOptions) bool {
	return cmp.Or(options.Depth, f.Stores(Float32)).IsFloat()
}

// Holds returns an error unless the format can be written at the depth, which may be 0.
func (f Format) Holds(depth Depth) error {
	switch {
	case !f.Writable():
		return errors.New("pictures are written as .png, .jpg, .tif or .npy")
	case depth < 0 || depth > Float64:
		return fmt.Errorf("there is no depth numbered %d", depth)
	case depth != 0 && !f.HoldsStacks() && f.Stores(depth) != depth:
		return fmt.Errorf("a %s file cannot hold that depth: write .tif or .npy", f)
	}
	return nil
}

// A Writer writes a picture, or a stack page by page.
type Writer[T solver.Float] struct {
	file           io.WriteSeeker
	format         Format
	options        WriteOptions
	pages, written int
	first          sample.Shape
	tiff           *tiff.Writer
}

// NewWriter starts a file that will hold a stack of that many pages, or a single picture if pages is 0.
func NewWriter[T solver.Float](file io.WriteSeeker, format Format, pages int, options WriteOptions) (w *Writer[T], err error) {
	if err := format.Holds(options.Depth); err != nil {
		return nil, err
	}
	if pages > 1 && !format.HoldsStacks() {
		return nil, fmt.Errorf("a %s file cannot hold %d pages: write .tif or .npy", format, pages)
	}
	w = &Writer[T]{file: file, format: format, options: options, pages: pages}
	if format == TIFF {
		w.tiff, err = tiff.NewWriter(file)
	}
	return w, err
}

// Write adds a page. A JPEG has no room for its alpha, and a .npy file none for its metadata.
func (w *Writer[T]) Write(m *Image[T]) error {
	page := sample.Page[T]{Planes: m.Planes}
	if m.Alpha != nil && w.format != JPEG {
		page.Planes = append(slices.Clip(m.Planes), m.Alpha)
	}
	if err := m.Validate(); err != nil {
		return err
	}
	depth := cmp.Or(w.options.Depth, w.format.Stores(m.Depth))
	if w.format == NPY && w.options.Depth == 0 && unsafe.Sizeof(T(0)) == 8 {
		depth = Float64
	}
	page.Shape = sample.Shape{Width: m.Width, Height: m.Height, Channels: len(page.Planes), Type: depthTypes[depth]}
	tags, exif := m.tags, tiff.ParseEXIF(m.tags.EXIF)
	exif.Describe(m.Width, m.Height)
	tags.EXIF = exif.Bytes
	if w.written++; w.written > max(w.pages, 1) {
		return errors.New("more pages are written than were announced")
	}
	switch w.format {
	case PNG:
		return png.Encode(w.file, page, tags)
	case JPEG:
		return jpeg.Encode(w.file, page, tags, cmp.Or(w.options.Quality, DefaultQuality))
	case TIFF:
		return tiff.Append(w.tiff, page, tags)
	}
	return w.writeArray(page)
}

func (w *Writer[T]) writeArray(page sample.Page[T]) error {
	if page.Channels == 2 { // a last axis of 2 would read back as a stack
		page.Channels, page.Planes = 4, [][]T{page.Planes[0], page.Planes[0], page.Planes[0], page.Planes[1]}
	}
	if w.written == 1 {
		w.first = page.Shape
		if err := npy.WriteHeader(w.file, page.Shape, w.pages); err != nil {
			return err
		}
	}
	if page.Shape != w.first {
		return errors.New("pages of different sizes cannot share a .npy file: write .tif")
	}
	_, err := sample.WriteRaw(w.file, page)
	return err
}

// Close finishes the content. It does not close the underlying file.
func (w *Writer[T]) Close() error {
	if w.written != max(w.pages, 1) {
		return fmt.Errorf("%d pages were written, of %d", w.written, max(w.pages, 1))
	}
	if w.tiff != nil {
		return w.tiff.Close()
	}
	return nil
}

// Encode writes one picture.
func Encode[T solver.Float](file io.WriteSeeker, format Format, m *Image[T], options WriteOptions) error {
	w, err := NewWriter[T](file, format, 0, options)
	if err != nil {
		return err
	}
	if err := w.Write(m); err != nil {
		return err
	}
	return w.Close()
}

// Write writes one picture to a path, in the format that its extension names. It replaces any file there.
func Write[T solver.Float](path string, m *Image[T], options WriteOptions) error {
	if err := cmp.Or(FormatOf(path).Holds(options.Depth), m.Validate()); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return cmp.Or(Encode(file, FormatOf(path), m, options), file.Close())
}
