package imaging

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/prslev/prslev/imaging/internal/npy"
	"github.com/prslev/prslev/imaging/internal/sample"
	"github.com/prslev/prslev/imaging/internal/tiff"
	"github.com/prslev/prslev/solver"
)

// A File is an open picture or stack, of which only the header has been read.
// Its pages can be read concurrently. Its errors are of type *fs.PathError.
type File struct {
	Format Format
	Pages  int
	// Stacked tells a stack, even of one page, from a single picture.
	Stacked bool
	// Width, Height and Channels are those of the first page as it is stored: with alpha, and not yet turned upright.
	Width, Height, Channels int

	name    string
	closer  io.Closer
	content *io.SectionReader
	tiff    *tiff.File
	npy     *npy.File
}

// Open opens a picture or a stack. In a .npy array of three axes, a last axis of 1, 3 or 4 holds the channels.
func Open(path string) (*File, error) { return openPath(path, true) }

// OpenStack is Open, except that a .npy array of three axes is always (pages, rows, columns).
func OpenStack(path string) (*File, error) { return openPath(path, false) }

func openPath(path string, colour bool) (*File, error) {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() { // opening a pipe could wait for ever
		err = errors.New("it is a folder or a device, not a file")
	}
	if err != nil {
		return nil, readError(path, err)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, readError(path, err)
	}
	f := &File{name: path, closer: file, content: io.NewSectionReader(file, 0, info.Size())}
	if err := f.readHeader(colour); err != nil {
		file.Close()
		return nil, readError(path, err)
	}
	return f, nil
}

func readError(path string, err error) error {
	var inner *fs.PathError
	switch {
	case errors.As(err, &inner):
		err = inner.Err
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		err = sample.ErrCut
	case errors.Is(err, tiff.ErrCameraRaw):
		err = errCameraRaw
	}
	return &fs.PathError{Op: "read", Path: path, Err: err}
}

func (f *File) readHeader(colour bool) error {
	head, err := sample.ReadAt(f.content, 0, uint64(min(f.content.Size(), signatureLength)))
	if err != nil {
		return err
	}
	if f.Format, err = identify(head); err != nil {
		return err
	}
	var shape sample.Shape
	switch f.Pages = 1; f.Format {
	case TIFF:
		if f.tiff, err = tiff.Open(f.content); err != nil {
			return err
		}
		f.Pages, f.Stacked = f.tiff.Pages, f.tiff.Pages > 1
		if _, err = f.tiff.Shape(f.Pages - 1); err != nil { // finds a cut stack before any work is done on it
			return err
		}
		shape, err = f.tiff.Shape(0)
	case NPY:
		if f.npy, err = npy.Open(f.content, colour); err != nil {
			return err
		}
		f.Pages, f.Stacked, shape = f.npy.Pages, f.npy.Stacked, f.npy.Shape
	default:
		shape, err = rasterShape(f.Format, f.content)
	}
	f.Width, f.Height, f.Channels = shape.Width, shape.Height, shape.Channels
	return err
}

// Close closes the file.
func (f *File) Close() error { return f.closer.Close() }

// ReadPage decodes a page, numbered from 0, and turns it upright.
func ReadPage[T solver.Float](f *File, index int) (*Image[T], error) {
	var page sample.Page[T]
	var tags sample.Metadata
	var err error
	switch {
	case index < 0 || index >= f.Pages:
		err = errors.New("there is no such page")
	case f.Format == TIFF:
		page, tags, err = tiff.Read[T](f.tiff, index)
	case f.Format == NPY:
		page, err = npy.Read[T](f.npy, index)
	default:
		page, tags, err = readRaster[T](f.Format, f.content)
	}
	if err != nil {
		if f.Stacked {
			err = fmt.Errorf("page %d: %v", index+1, err)
		}
		return nil, readError(f.name, err)
	}
	m := &Image[T]{Width: page.Width, Height: page.Height, Planes: page.Planes, Depth: depthOf(page.Type), Levels: page.Type.Levels(), Metadata: Metadata{tags}}
	if n := len(m.Planes); n%2 == 0 {
		m.Planes, m.Alpha = m.Planes[:n-1:n-1], m.Planes[n-1]
	}
	return m.upright(), nil
}

// Read returns the picture in a file of one page.
func Read[T solver.Float](path string) (*Image[T], error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if f.Pages > 1 {
		return nil, readError(path, fmt.Errorf("it holds %d pages, where one picture is wanted", f.Pages))
	}
	return ReadPage[T](f, 0)
}
