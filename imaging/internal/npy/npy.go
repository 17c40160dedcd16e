// Package npy reads and writes NumPy's .npy files a page at a time, which no Go library does.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/prslev/prslev/imaging/internal/sample"
	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/simd"
)

// Magic opens every file.
const Magic = "\x93NUMPY"

// A File is an array, read as (pages, rows, columns, channels).
type File struct {
	sample.Shape
	Pages   int
	Stacked bool // whether the array has an axis of pages

	data    *io.SectionReader
	fortran bool
	whole   func() ([]byte, error) // in Fortran order every page is spread over the whole file
}

var (
	typeField  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([a-zA-Z])(\d*)[^'"]*['"]`)
	orderField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\d\s,L]*)\)`)
	number     = regexp.MustCompile(`\d+`)
)

// Open reads the header. With colour set, the last of three axes holds channels if its length is 1, 3 or 4.
func Open(file *io.SectionReader, colour bool) (*File, error) {
	lead, err := sample.ReadAt(file, 0, 12)
	if err != nil {
		return nil, err
	}
	start, length := uint64(10), uint64(binary.LittleEndian.Uint16(lead[8:]))
	if lead[6] > 1 {
		start, length = 12, uint64(binary.LittleEndian.Uint32(lead[8:]))
	}
	header, err := sample.ReadAt(file, start, min(length, 1<<16))
	if err != nil {
		return nil, err
	}
	kind, order, shape := typeField.FindSubmatch(header), orderField.FindSubmatch(header), shapeField.FindSubmatch(header)
	if kind == nil || order == nil || shape == nil {
		return nil, errors.New("the .npy header does not describe a plain array of numbers")
	}
	f := &File{fortran: string(order[1]) == "True"}
	size, _ := strconv.Atoi(string(kind[3]))
	f.Type = sample.Type{Kind: sample.Kind(kind[2][0]), Bits: 8 * min(size, 99), BigEndian: string(kind[1]) == ">"}
	if f.Type.Kind == 'b' && size == 1 {
		f.Type.Kind = boolean
	} else if !f.Type.Valid() {
		return nil, fmt.Errorf("the array's type is %s%s: save it as real numbers, with array.astype('float32')", kind[2], kind[3])
	}
	if err := f.setAxes(number.FindAllString(string(shape[1]), -1), colour); err != nil {
		return nil, err
	}
	bytes := int64(f.Pages) * int64(f.pageBytes())
	if int64(start+length)+bytes > file.Size() {
		return nil, sample.ErrCut
	}
	f.data = io.NewSectionReader(file, int64(start+length), bytes)
	f.whole = sync.OnceValues(func() ([]byte, error) { return sample.ReadAt(f.data, 0, uint64(bytes)) })
	return f, nil
}

// boolean samples are bytes that hold 0 or 1.
const boolean sample.Kind = 'b'

func (f *File) setAxes(lengths []string, colour bool) error {
	axes := make([]int, len(lengths))
	for i, length := range lengths {
		axes[i], _ = strconv.Atoi(length) // too large a number gives the largest
	}
	channels := func(n int) bool { return n == 1 || n == 3 || n == 4 }
	switch n := len(axes); {
	case n == 1:
		axes = []int{1, 1, axes[0], 1}
	case n == 2:
		axes = []int{1, axes[0], axes[1], 1}
	case n == 3 && colour && channels(axes[2]):
		axes = append([]int{1}, axes...)
	case n == 3:
		axes, f.Stacked = append(axes, 1), true
	case n == 4 && channels(axes[3]):
		f.Stacked = true
	default:
		return fmt.Errorf("an array of shape (%s) is neither a picture nor a stack", strings.Join(lengths, ", "))
	}
	f.Pages, f.Height, f.Width, f.Channels = axes[0], axes[1], axes[2], axes[3]
	if f.Pages < 1 || f.Pages > sample.MaxPages {
		return fmt.Errorf("a stack holds 1 to %d pages, not %d", sample.MaxPages, f.Pages)
	}
	return sample.CheckSize(f.Width, f.Height)
}

func (f *File) pageBytes() int { return f.Width * f.Height * f.Channels * f.Type.Bits / 8 }

// Read decodes one page.
func Read[T simd.Float](f *File, index int) (sample.Page[T], error) {
	page := sample.Page[T]{Shape: f.Shape, Planes: memory.Planes[T](f.Channels, f.Width*f.Height)}
	if f.Type.Kind == boolean {
		page.Type.Kind = sample.Unsigned
	}
	decode := func(c, y int, raw []byte, first, step int) {
		row := page.Planes[c][y*f.Width:][:f.Width]
		if sample.Decode(row, raw, page.Type, first, step); f.Type.Kind == boolean {
			simd.Scale(row, 255, row)
		}
	}
	if f.fortran {
		raw, err := f.whole()
		if err != nil {
			return page, err
		}
		for i := range f.Channels * f.Height {
			c, y := i/f.Height, i%f.Height
			decode(c, y, raw, index+f.Pages*(y+c*f.Height*f.Width), f.Pages*f.Height)
		}
		return page, nil
	}
	rowBytes := f.pageBytes() / f.Height
	rows := min(f.Height, 1<<18/rowBytes+1)
	raw := make([]byte, rows*rowBytes)
	for y := range f.Height {
		if y%rows == 0 {
			offset := int64(index)*int64(f.pageBytes()) + int64(y)*int64(rowBytes)
			if _, err := f.data.ReadAt(raw[:min(rows, f.Height-y)*rowBytes], offset); err != nil {
				return page, err
			}
		}
		for c := range f.Channels {
			decode(c, y, raw[y%rows*rowBytes:], c, f.Channels)
		}
	}
	return page, nil
}

// WriteHeader starts a file. With pages at 0, the array has no axis of pages.
func WriteHeader(w io.Writer, shape sample.Shape, pages int) error {
	axes := fmt.Sprintf("%d, %d", shape.Height, shape.Width)
	if pages > 0 {
		axes = fmt.Sprintf("%d, %s", pages, axes)
	}
	if shape.Channels > 1 {
		axes = fmt.Sprintf("%s, %d", axes, shape.Channels)
	}
	header := fmt.Sprintf("{'descr': '<%c%d', 'fortran_order': False, 'shape': (%s), }", shape.Type.Kind, shape.Type.Bits/8, axes)
	header += strings.Repeat(" ", 63-(10+len(header))%64) + "\n"
	_, err := w.Write(append(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(header))), header...))
	return err
}
