package tiff

import (
	"io"
	"slices"
	"strings"

	"github.com/prslev/prslev/imaging/internal/sample"
	"github.com/prslev/prslev/internal/simd"
)

// A Writer lays all pixels end to end, as ImageJ expects of a stack, and the directories after them.
// So it can choose between TIFF and BigTIFF last, when the size is known.
type Writer struct {
	file   io.WriteSeeker
	end    int64
	pages  []writtenPage
	imageJ string
	// classicLimit is the longest file that 32-bit offsets can serve.
	classicLimit int64
}

type writtenPage struct {
	tags           fields
	offset, length int64
}

const headerRoom = 16

// NewWriter starts a file.
func NewWriter(file io.WriteSeeker) (*Writer, error) {
	_, err := file.Write(make([]byte, headerRoom))
	return &Writer{file: file, end: headerRoom, classicLimit: 1<<32 - 1}, err
}

// Append writes a page.
func Append[T simd.Float](w *Writer, page sample.Page[T], m sample.Metadata) error {
	tags := ParseEXIF(m.EXIF).main.descriptiveFields()
	each := func(value int) field { return integers(typeShort, slices.Repeat([]int{value}, page.Channels)...) }
	tags[tagWidth], tags[tagHeight] = integers(typeLong, page.Width), integers(typeLong, page.Height)
	tags[tagRowsPerStrip], tags[tagSamplesPerPixel] = tags[tagHeight], integers(typeShort, page.Channels)
	tags[tagBitsPerSample] = each(page.Type.Bits)
	tags[tagSampleFormat] = each(map[sample.Kind]int{sample.Unsigned: 1, sample.Signed: 2, sample.Float: 3}[page.Type.Kind])
	tags[tagCompression], tags[tagPlanar] = integers(typeShort, compressionNone), integers(typeShort, 1)
	if tags[tagPhotometric] = integers(typeShort, blackIsZero); page.Channels >= 3 {
		tags[tagPhotometric] = integers(typeShort, rgb)
	}
	if page.Channels%2 == 0 {
		tags[tagExtraSamples] = integers(typeShort, 2) // straight alpha
	}
	if m.Density[0] > 0 {
		tags[tagXResolution], tags[tagYResolution] = rational(m.Density[0]), rational(m.Density[1])
		tags[tagResolutionUnit] = integers(typeShort, int(m.Unit))
	}
	if len(m.ICC) > 0 {
		tags[tagICC] = field{kind: typeUndefined, data: m.ICC}
	}
	if len(m.XMP) > 0 {
		tags[tagXMP] = field{kind: typeByte, data: m.XMP}
	}
	if len(w.pages) == 0 {
		w.imageJ = m.ImageJ
	}
	length, err := sample.WriteRaw(w.file, page)
	w.pages = append(w.pages, writtenPage{tags, w.end, length})
	w.end += length
	return err
}

// Close writes the directories and the header.
func (w *Writer) Close() error {
	if strings.HasPrefix(w.imageJ, "ImageJ=") && imageJPages(w.imageJ) == len(w.pages) {
		w.pages[0].tags[tagDescription] = field{kind: typeASCII, data: []byte(w.imageJ + "\x00")}
	}
	start := uint64(w.end + w.end%2)
	header, directories := appendWord([]byte("II*\x00"), 4, start), w.directories(4, typeLong)
	if w.end+int64(len(directories)) > w.classicLimit {
		header, directories = appendWord([]byte("II+\x00\x08\x00\x00\x00"), 8, start), w.directories(8, typeLong8)
	}
	if _, err := w.file.Write(directories); err != nil {
		return err
	}
	if _, err := w.file.Seek(0, io.SeekStart); err != nil {
		return err
	}
	_, err := w.file.Write(header)
	return err
}

func (w *Writer) directories(wordSize uint64, offsetType uint16) []byte {
	b, link := make([]byte, w.end%2), 0
	for i, page := range w.pages {
		if i > 0 {
			copy(b[link:], appendWord(nil, wordSize, uint64(w.end)+uint64(len(b))))
		}
		page.tags[tagStripOffsets], page.tags[tagStripByteCounts] = integers(offsetType, int(page.offset)), integers(offsetType, int(page.length))
		b, link = page.tags.appendTo(b, uint64(w.end), wordSize)
	}
	return b
}
