package tiff

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/prslev/prslev/imaging/internal/sample"
)

// ErrCameraRaw marks a camera's raw file, most of which start as TIFF does.
var ErrCameraRaw = errors.New("camera raw")

// A File is a list of pages.
type File struct {
	Pages int

	source  *source
	offsets []uint64 // of each page's directory
}

var imageJCount = regexp.MustCompile(`(?m)^images=(\d+)$`)

// imageJPages returns how many pages a description from ImageJ counts.
func imageJPages(description string) int {
	pages := 1
	if match := imageJCount.FindStringSubmatch(description); match != nil && strings.HasPrefix(description, "ImageJ=") {
		pages, _ = strconv.Atoi(match[1])
	}
	return pages
}

// Open finds the pages. Thumbnails and masks are not among them.
func Open(file *io.SectionReader) (*File, error) {
	s, offset, err := openSource(file)
	if err != nil {
		return nil, err
	}
	f := &File{source: s}
	for seen := map[uint64]bool{}; offset != 0 && !seen[offset] && len(seen) <= sample.MaxPages; {
		d, err := s.directory(offset)
		if err != nil {
			return nil, err
		}
		minor, colours := d.value(tagSubfileType, 0)&0b101 != 0, d.value(tagPhotometric, 0)
		if d.has(tagDNGVersion) || colours == colourArray || colours == linearRaw || len(seen) == 0 && minor && d.has(tagSubIFDs) {
			return nil, ErrCameraRaw
		}
		if !minor || len(seen) == 0 && d.next == 0 {
			f.offsets = append(f.offsets, offset)
		}
		if len(seen) == 0 && d.next == 0 && d.value(tagCompression, 1) == 1 {
			// Past 4 GB, ImageJ writes one directory and lays the other pages after the first.
			f.Pages = imageJPages(d.text(tagDescription))
		}
		seen[offset], offset = true, d.next
	}
	if f.Pages = max(f.Pages, len(f.offsets)); f.Pages < 1 || f.Pages > sample.MaxPages {
		return nil, fmt.Errorf("a TIFF holds 1 to %d pages, not %d", sample.MaxPages, f.Pages)
	}
	return f, nil
}

// Shape returns the shape of a page.
func (f *File) Shape(index int) (sample.Shape, error) {
	l, err := f.layout(index)
	if err != nil {
		return sample.Shape{}, err
	}
	return l.shape(), nil
}

func (l *layout) metadata() (m sample.Metadata) {
	d := *l.directory // a copy, so that a damaged caption does not fail the picture
	kept, description := d.descriptiveFields(), d.text(tagDescription)
	if strings.HasPrefix(description, "ImageJ=") {
		m.ImageJ = description
	}
	// These descriptions tell how the file is stored.
	if m.ImageJ != "" || strings.HasPrefix(description, `{"shape"`) || strings.Contains(description, "<OME") {
		delete(kept, tagDescription)
	}
	if len(kept) > 0 {
		m.EXIF = kept.block()
	}
	if m.XMP = d.bytes(tagXMP); l.photometric != cmyk {
		m.ICC = d.bytes(tagICC)
	}
	return m
}
