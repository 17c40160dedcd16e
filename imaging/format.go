package imaging

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
)

// A Format is a kind of file. Its value is its usual extension.
type Format string

// The formats. BMP and WebP are only read.
const (
	PNG  Format = ".png"
	JPEG Format = ".jpg"
	TIFF Format = ".tif"
	NPY  Format = ".npy"
	BMP  Format = ".bmp"
	WebP Format = ".webp"
)

var extensions = map[string]Format{
	".png": PNG, ".jpg": JPEG, ".jpeg": JPEG, ".jpe": JPEG, ".jfif": JPEG, ".tif": TIFF, ".tiff": TIFF, ".btf": TIFF,
	".npy": NPY, ".bmp": BMP, ".webp": WebP,
}

// FormatOf returns the format that a path's extension names, or "".
func FormatOf(path string) Format { return extensions[strings.ToLower(filepath.Ext(path))] }

// Writable reports whether pictures can be written in the format.
func (f Format) Writable() bool { return f == PNG || f == JPEG || f.HoldsStacks() }

// HoldsStacks reports whether one file can hold many pages, and float samples.
func (f Format) HoldsStacks() bool { return f == TIFF || f == NPY }

// ErrFormat marks a file that is in no format that can be read.
var ErrFormat = errors.New("not a format that can be read")

func foreign(name, advice string) error { return fmt.Errorf("%s is %w: %s", name, ErrFormat, advice) }

var errCameraRaw = foreign("camera raw", "export a 16-bit TIFF from your raw developer, or run `dcraw -T -6 FILE`")

// signatures are tried in order on a file's first bytes, which are read as Latin-1.
var signatures = []struct {
	pattern string
	format  Format
	err     error
}{
	{`\x89PNG\r\n\x1a\n`, PNG, nil},
	{`\xff\xd8\xff`, JPEG, nil},
	{`\x93NUMPY`, NPY, nil},
	{`II\*\x00....CR|IIRO|IIRS|MMOR|IIU\x00|FUJIFILMCCD|....ftypcrx `, "", errCameraRaw},
	{`.{128}DICM`, "", foreign("DICOM", "convert it with `dcm2pnm +on2 FILE OUTPUT.png`, or save it as TIFF from ImageJ")},
	{`II[*+]\x00|MM\x00[*+]`, TIFF, nil},
	{`BM.{13}\x00\x00\x00`, BMP, nil},
	{`RIFF....WEBP`, WebP, nil},
	{`....ftypavi[fs]`, "", foreign("AVIF", "convert it with `avifdec FILE OUTPUT.png`")},
	{`....ftyp(hei[cmsx]|hev[cx]|m[is]f1)`, "", foreign("HEIC", "convert it with `heif-convert FILE OUTPUT.png`, or export a JPEG")},
	{`\x89HDF`, "", foreign("HDF5", "save the dataset from Python, with numpy.save('OUTPUT.npy', h5py.File('FILE')['DATASET'])")},
	{`GIF8[79]a`, "", foreign("GIF", "convert it with `magick FILE OUTPUT.png`")},
	{`\xff\x0a|\x00\x00\x00\x0cJXL `, "", foreign("JPEG XL", "convert it with `djxl FILE OUTPUT.png`")},
	{`8BPS`, "", foreign("Photoshop's PSD", "export a TIFF or a PNG")},
	{`PK\x03\x04`, "", foreign("a zip or .npz archive", "unpack it first")},
}

const signatureLength = 132

// identify tells a file's format from its first bytes.
func identify(head []byte) (Format, error) {
	if len(head) == 0 {
		return "", errors.New("the file is empty")
	}
	runes := make([]rune, len(head))
	for i, b := range head {
		runes[i] = rune(b)
	}
	text := string(runes)
	for i, pattern := range signaturePatterns() {
		if pattern.MatchString(text) {
			return signatures[i].format, signatures[i].err
		}
	}
	return "", errNoPicture
}

// errNoPicture is what a file of no known kind gives.
var errNoPicture = fmt.Errorf("%w: it is not PNG, JPEG, TIFF, BMP, WebP or .npy", ErrFormat)

var signaturePatterns = sync.OnceValue(func() (patterns []*regexp.Regexp) {
	for _, s := range signatures {
		patterns = append(patterns, regexp.MustCompile(`(?s)^(`+s.pattern+`)`))
	}
	return patterns
})
