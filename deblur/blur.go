package deblur

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/prslev/prslev/operators"
)

// MaxKernel limits a kernel's width and height.
const MaxKernel = 1025

// A Shape is a family of blurs.
type Shape string

// The shapes. Auto and Shake are estimated from the picture.
const (
	Auto     Shape = "auto"
	Shake    Shape = "shake"
	None     Shape = "none"
	Gaussian Shape = "gaussian"
	Disk     Shape = "disk"
	Box      Shape = "box"
	Motion   Shape = "motion"
	Measured Shape = "kernel"
)

// A Blur describes what softened a picture. The zero value is Auto.
type Blur struct {
	Shape Shape
	// Size is in pixels: a Gaussian's σ, a disk's radius, a box's width, a streak's length, or the widest shake to look for.
	Size float64
	// Degrees is a streak's direction, anticlockwise from horizontal.
	Degrees float64
	// Taps is a Gaussian's width, if not 2⌈4σ⌉+1.
	Taps int
	// Measured is the kernel of the shape of that name.
	Measured operators.Kernel
}

// forms gives the way each shape is written, and the least and most numbers that it takes.
var forms = map[Shape]struct {
	text        string
	least, most int
}{
	Auto: {"auto", 0, 0}, None: {"none", 0, 0}, Shake: {"shake[:SIZE]", 0, 1}, Gaussian: {"gaussian:SIGMA[,WIDTH]", 1, 2},
	Disk: {"disk:RADIUS", 1, 1}, Box: {"box:WIDTH", 1, 1}, Motion: {"motion:LENGTH,DEGREES", 2, 2},
}

// ParseBlur reads a blur as String writes it, such as "disk:4.2" or "motion:15,30".
func ParseBlur(text string) (Blur, error) {
	name, list, hasNumbers := strings.Cut(strings.ToLower(strings.TrimSpace(text)), ":")
	b := Blur{Shape: Shape(name)}
	form, known := forms[b.Shape]
	if !known {
		return b, fmt.Errorf("no blur is named %q: choose auto, shake, gaussian:SIGMA, disk:RADIUS, box:WIDTH, motion:LENGTH,DEGREES or none", name)
	}
	var fields []string
	if hasNumbers {
		fields = strings.Split(list, ",")
	}
	misspelt := fmt.Errorf("%q is not of the form %s", text, form.text)
	if len(fields) < form.least || len(fields) > form.most {
		return b, misspelt
	}
	var numbers [2]float64
	for i, field := range fields {
		var err error
		if numbers[i], err = strconv.ParseFloat(strings.TrimSpace(field), 64); err != nil {
			return b, misspelt
		}
	}
	if b.Size = numbers[0]; b.Shape == Motion {
		b.Degrees = numbers[1]
	} else if len(fields) == 2 {
		if b.Taps = int(min(numbers[1], 2*MaxKernel)); b.Taps < 1 || numbers[1] != math.Trunc(numbers[1]) {
			return b, fmt.Errorf("in %q, the width must be a whole number of taps", text)
		}
	}
	if hasNumbers && b.Size == 0 {
		b.Size = -1
	}
	return b, b.validate()
}

func (b Blur) validate() error {
	across := map[Shape]float64{Gaussian: 8*b.Size + 1, Disk: 2 * b.Size}[b.Shape]
	across = cmp.Or(float64(b.Taps), across, b.Size)
	_, known := forms[cmp.Or(b.Shape, Auto)]
	switch {
	case b.Shape == Measured:
		across = float64(max(b.Measured.Width, b.Measured.Height))
	case !known:
		return fmt.Errorf("no blur is named %q", b.Shape)
	case !(b.Size > 0 || b.Size == 0 && forms[b.Shape].least == 0) || math.IsInf(b.Size, 0) || b.Taps < 0:
		return fmt.Errorf("the size of a %s blur must be a number above 0", b.Shape)
	case math.IsNaN(b.Degrees - b.Degrees):
		return fmt.Errorf("the angle of a %s blur must be a number", b.Shape)
	}
	if across > MaxKernel {
		return fmt.Errorf("the blur is %.0f pixels across, and the limit is %d", across, MaxKernel)
	}
	return nil
}

// String returns the blur in the form that ParseBlur reads. A Measured one gives "kernel".
func (b Blur) String() string {
	switch {
	case b.Shape == Motion:
		return fmt.Sprintf("%s:%g,%g", b.Shape, b.Size, b.Degrees)
	case b.Taps > 0:
		return fmt.Sprintf("%s:%g,%d", b.Shape, b.Size, b.Taps)
	case b.Size > 0:
		return fmt.Sprintf("%s:%g", b.Shape, b.Size)
	}
	return string(cmp.Or(b.Shape, Auto))
}

// Known reports whether the blur has a kernel without looking at a picture.
func (b Blur) Known() bool { return b.Shape != "" && b.Shape != Auto && b.Shape != Shake }

// Kernel returns the kernel of a known blur.
func (b Blur) Kernel() (operators.Kernel, error) {
	if err := b.validate(); err != nil {
		return operators.Kernel{}, err
	}
	switch b.Shape {
	case None:
		return operators.Identity(), nil
	case Gaussian:
		return operators.Gaussian(b.Size, b.Taps), nil
	case Disk:
		return operators.Disk(b.Size), nil
	case Box:
		return operators.Box(b.Size), nil
	case Motion:
		return operators.Motion(b.Size, b.Degrees), nil
	case Measured:
		return operators.NewKernel(b.Measured.Width, b.Measured.Height, b.Measured.Taps)
	}
	return operators.Kernel{}, fmt.Errorf("the blur %q has no kernel until it is estimated from a picture", b)
}

// fitKernel trims a kernel, and flattens it for a picture of one row or column.
func fitKernel(k operators.Kernel, width, height int) (operators.Kernel, error) {
	k = k.Trim()
	if width == 1 || height == 1 {
		flat := operators.Kernel{Width: k.Width, Height: k.Height}
		if width == 1 {
			flat.Width = 1
		}
		if height == 1 {
			flat.Height = 1
		}
		flat.Taps = make([]float64, flat.Width*flat.Height)
		for i, tap := range k.Taps {
			flat.Taps[i/k.Width%flat.Height*flat.Width+i%k.Width%flat.Width] += tap
		}
		k = flat
	}
	if k.Width > width || k.Height > height {
		return k, fmt.Errorf("the kernel (%d×%d) is larger than the picture (%d×%d)", k.Width, k.Height, width, height)
	}
	return k, nil
}
